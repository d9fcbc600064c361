#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

namespace wavebank {

// The numbers and words that the user declared to stand for a missing value.
class MissingValues {
 public:
  MissingValues() = default;
  explicit MissingValues(const std::vector<std::string>& typed);

  bool has_numbers() const { return !numbers_.empty(); }
  bool has_number(double value) const {
    return has_numbers() && std::ranges::find(numbers_, value) != numbers_.end();
  }
  bool has_word(std::string_view cell) const {
    return !words_.empty() && std::ranges::find(words_, cell) != words_.end();
  }

 private:
  std::vector<double> numbers_;
  std::vector<std::string> words_;
};

}  // namespace wavebank
