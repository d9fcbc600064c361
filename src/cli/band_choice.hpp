#pragma once

#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "cli/arguments.hpp"
#include "engine/band_layout.hpp"

// The one way in which options choose bands: by name (d1, aad), by a run of levels (d1-d3), or by
// frequency (8:13, :0.7, 40:).
namespace wavebank {

// Explains those forms, at the end of --help.
extern const char* const band_choice_notes;

// The bands that there are to choose from.
struct BandsOnOffer {
  const BandLayout& layout;
  std::optional<double> rate_hz;  // with none, frequencies are in cycles per sample
  const std::string& file;        // for messages
};

// What a choice mentions, from which a command can tell how many bands it has to make.
struct BandsMentioned {
  bool by_name = false;
  int deepest_level = 0;   // in any name
  std::set<double> edges;  // of the ranges, but for open ends and 0
};

class BandChoice {
 public:
  // The option's comma list. It is empty if the option was not given. Throws UsageError.
  BandChoice(const Arguments& arguments, const std::string& option);
  // The same for some of the option's items.
  BandChoice(const Arguments& arguments, std::string option, const std::vector<std::string>& items);

  bool empty() const { return names_.empty() && ranges_.empty(); }
  // For each band, whether it is chosen. Throws UsageError for an item that stands for no band.
  // A range says on a terminal which edges it really got, and warns if they are far off.
  std::vector<bool> among(const BandsOnOffer& offer) const;
  void add_to(BandsMentioned& mentioned) const;

 private:
  struct Range {
    std::string typed;
    double low;
    double high;
  };

  void choose_by_frequency(const Range& range, const BandsOnOffer& offer,
                           std::vector<bool>& chosen) const;

  std::string option_;
  std::vector<std::string> names_;  // and runs
  std::vector<Range> ranges_;
};

// An option that gives numbers to bands, such as d1,d2=0.2,300:3400=0.1.
class BandValues {
 public:
  // `parse` returns nothing for text that is no such value, and `example` shows a right item.
  BandValues(const Arguments& arguments, const std::string& option,
             std::optional<double> (*parse)(std::string_view), std::string_view example);

  struct Item {
    BandChoice bands;
    double value;
  };

  const std::vector<Item>& items() const { return items_; }
  // For each band, the last value that it is given.
  std::vector<std::optional<double>> among(const BandsOnOffer& offer) const;

 private:
  std::vector<Item> items_;
};

// --keep, --zero and --gain, which together give each band a factor.
class BandGains {
 public:
  static std::vector<Option> options();
  // `arguments` must outlive this.
  explicit BandGains(const Arguments& arguments);

  bool empty() const { return keep_.empty() && zero_.empty() && gain_.items().empty(); }
  std::vector<double> among(const BandsOnOffer& offer) const;
  BandsMentioned mentioned() const;

 private:
  const Arguments& arguments_;
  BandChoice keep_;
  BandChoice zero_;
  BandValues gain_;
};

// A finite number, and nothing else.
std::optional<double> parse_finite(std::string_view text);

}  // namespace wavebank
