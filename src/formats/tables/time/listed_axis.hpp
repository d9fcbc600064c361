#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/signal.hpp"
#include "io/spool.hpp"

namespace wavebank {

// The cells of an axis that even steps do not describe, as they were typed. They are kept in a
// temporary file, a record per row: the row's cells in UTF-8 with tabs between them, and zero bytes
// up to the one width of all records.
class ListedAxis {
 public:
  static constexpr std::size_t most_width = 256;
  using Visit = std::function<void(std::uint64_t first, std::string_view records)>;

  // `names` has one for each cell of a row.
  ListedAxis(std::vector<std::string> names, std::size_t width);

  const std::vector<std::string>& names() const { return names_; }
  std::size_t width() const { return width_; }
  std::uint64_t rows() const { return rows_; }

  // Takes rows in any order. Throws, naming `file`, if the text is too wide or has control codes.
  void put(std::uint64_t row, std::string_view text, const std::string& file);
  // Appends records of this width, which may be another than ours.
  void append(std::string_view records, std::size_t width, const std::string& file);
  // Must follow the last put() or append().
  void flush();

  // These are safe from several threads. The first two give text without the padding.
  std::string text(std::uint64_t row) const;
  void for_each_row(std::uint64_t first, std::uint64_t count,
                    const std::function<void(std::uint64_t row, std::string_view)>& visit) const;
  void for_each_block(const Visit& visit) const;

  // One run: what each row stands for, as TimeColumn::start counts; NaN where a cell is empty.
  // Only the reader of a signal knows these, since bands store the text alone.
  std::optional<Spool> times;

 private:
  std::string records(std::uint64_t first, std::uint64_t count) const;

  std::vector<std::string> names_;
  std::size_t width_;
  std::uint64_t rows_ = 0;
  File file_ = File::temporary();
  std::string pending_;  // the records from `pending_row_` on, which are not yet in the file
  std::uint64_t pending_row_ = 0;
};

// Null unless the signal has such an axis.
ListedAxis* listed_axis(const SignalInfo& signal);

// For a reader of bands, once it has put in what it found of the axis. With no rows at all, the
// signal loses its time column, with a warning. Throws if it has other than a row per sample.
void finish_listed_axis(SignalInfo& signal, const std::string& file, const Warn& warn);

}  // namespace wavebank
