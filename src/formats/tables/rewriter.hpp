#pragma once

#include <memory>

#include "formats/tables/table.hpp"

namespace wavebank {

// Copies the table as it was typed, with new samples in its signal cells. A cell that a spreadsheet
// would run as a formula gets an apostrophe in front. A table that changes its delimiter gets
// decimal points. `table` and `out` must outlive the writer. Null if the table cannot take that
// style.
std::unique_ptr<SignalWriter> rewrite_table(const Table& table, const File& out,
                                            const RewriteStyle& style);

}  // namespace wavebank
