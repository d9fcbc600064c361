#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/archives/zip_reader.hpp"
#include "formats/workbooks/cell_dates.hpp"

namespace wavebank {

struct Sheet {
  std::string name;
  const ZipMember* part = nullptr;  // null for a chart
  bool hidden = false;
};

struct SheetCell {
  // A formula is `uncomputed` if the program that wrote it stored no result.
  enum class Holds { number, date, text, uncomputed };

  std::uint64_t row = 0, column = 0;  // from 1
  Holds holds = Holds::number;
  std::string text;  // a number as it is stored, a date in ISO 8601, or the start of a text
};

// An Office Open XML workbook (.xlsx), as ECMA-376 specifies it.
class Workbook {
 public:
  explicit Workbook(Input& input);

  // In the order of their tabs.
  const std::vector<Sheet>& sheets() const { return sheets_; }
  // Streams the cells that are not empty, row after row, for as long as `take` returns true.
  void read(const Sheet& sheet, const std::function<bool(SheetCell&)>& take) const;

 private:
  class StringsHandler;
  class SheetHandler;

  const ZipMember* find_part(const std::string& path) const;
  const ZipMember& part(const std::string& path) const;
  void read_styles(const ZipMember& styles);

  ZipReader zip_;
  std::vector<Sheet> sheets_;
  bool from_1904_ = false;
  std::vector<Shows> styles_;
  // The texts that cells share, end to end. A deque grows without ever holding them twice.
  std::deque<char> strings_;
  std::deque<std::uint32_t> string_starts_{0};
};

}  // namespace wavebank
