#pragma once

#include <span>
#include <string>
#include <vector>

#include "formats/tables/cells/text_output.hpp"

namespace wavebank {

// Writes rows of features: as delimited text under a header, or as one JSON object per line.
class FeatureTable {
 public:
  enum class Form { csv, tsv, json };

  // `columns` name the values that follow file, channel and start. `out` must outlive this.
  FeatureTable(const File& out, Form form, std::vector<std::string> columns);

  // Names the signal of the rows that follow.
  void start_channel(const std::string& file, const std::string& channel);
  // A value that is NaN becomes an empty cell, or null.
  void put_row(double start, std::span<const double> values);
  void flush() { text_.flush(); }

 private:
  bool json_;
  TextOutput text_;
  std::vector<std::string> columns_;
  std::string file_;
  std::string channel_;
};

}  // namespace wavebank
