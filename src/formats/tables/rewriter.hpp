#pragma once

#include <memory>

#include "formats/tables/table.hpp"

namespace wavebank {

// Copies the table as it was typed, with new samples in its signal cells and without the columns
// that were left out. `table` and `out` must outlive the writer.
std::unique_ptr<SignalWriter> rewrite_table(const Table& table, const File& out);

}  // namespace wavebank
