#include "cli/band_choice.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>
#include <mutex>
#include <numbers>
#include <set>
#include <utility>

#include "base/errors.hpp"
#include "base/words.hpp"
#include "cli/console.hpp"

namespace wavebank {
namespace {

constexpr double no_upper_edge = std::numeric_limits<double>::infinity();
constexpr double half_octave = std::numbers::sqrt2;

// The inputs of a batch mostly give the same message, which is then worth one line.
bool is_first_mention(const std::string& message) {
  static std::mutex mutex;
  static std::set<std::string> said;
  const std::scoped_lock lock(mutex);
  return said.insert(message).second;
}

// Such as 3400, 3.4k or 3.4kHz.
std::optional<double> parse_frequency(std::string_view typed) {
  std::string text = lower_case(typed);
  if (text.ends_with("hz")) text.resize(text.size() - 2);
  if (text.ends_with('k')) text.replace(text.size() - 1, 1, "e3");
  const auto value = parse_finite(text);
  return value >= 0.0 ? value : std::nullopt;
}

// A factor such as 1.5, or decibels such as -6dB.
std::optional<double> parse_gain(std::string_view typed) {
  if (!lower_case(typed).ends_with("db")) return parse_finite(typed);
  const auto decibels = parse_finite(typed.substr(0, typed.size() - 2));
  const double factor = std::pow(10, decibels.value_or(0) / 20);
  return decibels && std::isfinite(factor) ? std::optional(factor) : std::nullopt;
}

// The two ends of a run such as d1-d3. A single name is both.
std::pair<std::string, std::string> ends_of_run(const std::string& item) {
  const std::size_t dash = item.find('-');
  if (dash == std::string::npos) return {item, item};
  return {item.substr(0, dash), item.substr(dash + 1)};
}

// 3 for d3, a3_re and aad, and 0 for a name that has no level.
int level_in_name(const std::string& name) {
  const std::string family = Band{name}.family();
  if (family.find_first_not_of("ad") == std::string::npos) return static_cast<int>(family.size());
  if (family[0] != 'a' && family[0] != 'd') return 0;
  const std::uint64_t level = parse_whole(family.substr(1)).value_or(0);
  return static_cast<int>(std::min<std::uint64_t>(level, std::numeric_limits<int>::max()));
}

double middle_frequency(const Band& band) { return (band.low + band.high) / 2; }

[[noreturn]] void reject_band_name(const std::string& name, const BandsOnOffer& offer) {
  const std::vector<Band>& bands = offer.layout.bands;
  std::vector<std::string> known = offer.layout.names();
  for (const Band& band : bands) known.push_back(band.family());
  const std::string advice =
      parse_frequency(ends_of_run(name).first)
          ? "write a range of frequencies with a colon, like 8:13"
          : suggestion(name, known, "give a name, a run like d1-d3, or frequencies like 8:13");
  fail<UsageError>("{}: has no band '{}' among {} to {}; {}", offer.file, name, bands.front().name,
                   bands.back().name, advice);
}

// A run is its two families and all the bands that lie between them in frequency.
void choose_by_name(const std::string& item, const BandsOnOffer& offer, std::vector<bool>& chosen) {
  const std::vector<Band>& bands = offer.layout.bands;
  if (const auto band = offer.layout.find(item)) {
    chosen[*band] = true;
    return;
  }
  if (const auto real = offer.layout.find(item + "_re")) {  // a pair, such as d1_2 of doubledual
    if (bands[*real].family() != item) {
      chosen[*real] = chosen[bands[*real].partner.value_or(*real)] = true;
      return;
    }
  }
  const auto frequency_of = [&](const std::string& family) {
    const auto band = std::ranges::find(bands, family, &Band::family);
    if (band == bands.end()) reject_band_name(item, offer);
    return middle_frequency(*band);
  };
  const auto [first, last] = ends_of_run(item);
  const auto [low, high] = std::minmax({frequency_of(first), frequency_of(last)});
  for (std::size_t b = 0; b < bands.size(); ++b) {
    const std::string family = bands[b].family();
    const double middle = middle_frequency(bands[b]);
    if (family == first || family == last || (middle > low && middle < high)) chosen[b] = true;
  }
}

// The bands whose middle lies from `low` to `high`, or else those that overlap the range most.
std::vector<std::size_t> bands_in_range(const std::vector<Band>& bands, double rate, double low,
                                        double high) {
  std::vector<std::size_t> found;
  const Band* best = nullptr;
  double best_overlap = -1;
  for (std::size_t b = 0; b < bands.size(); ++b) {
    const double middle = middle_frequency(bands[b]) * rate;
    if (middle >= low && middle <= high) found.push_back(b);
    const double overlap =
        std::min(high, bands[b].high * rate) - std::max(low, bands[b].low * rate);
    // A range that is a single frequency overlaps its band by 0.
    if (overlap > best_overlap && (overlap > 0 || (overlap == 0 && low == high))) {
      best = &bands[b];
      best_overlap = overlap;
    }
  }
  if (!found.empty() || best == nullptr) return found;
  for (std::size_t b = 0; b < bands.size(); ++b) {
    if (bands[b].low == best->low && bands[b].high == best->high) found.push_back(b);
  }
  return found;
}

bool over_half_an_octave_apart(double one, double other) {
  return std::max(one, other) > half_octave * std::min(one, other);
}

}  // namespace

const char* const band_choice_notes =
    "BANDS is a comma list of names, runs and ranges. A name such as d1 also stands for d1_1 and "
    "d1_2, or d1_re and d1_im. d1-d3 is a run of levels. 8:13, :0.7 and 40: take the bands whose "
    "centre lies in that range, or else the one that overlaps it most; they are in Hz, or in "
    "cycles per sample if there is no rate.";

std::optional<double> parse_finite(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  const bool whole = error == std::errc() && end == text.data() + text.size();
  return whole && std::isfinite(value) ? std::optional(value) : std::nullopt;
}

BandChoice::BandChoice(const Arguments& arguments, const std::string& option)
    : BandChoice(arguments, option, arguments.list(option)) {}

BandChoice::BandChoice(const Arguments& arguments, std::string option,
                       const std::vector<std::string>& items)
    : option_(std::move(option)) {
  for (const std::string& item : items) {
    const std::size_t colon = item.find(':');
    if (colon == std::string::npos) {
      names_.push_back(item);
      continue;
    }
    const auto low = colon == 0 ? 0 : parse_frequency(item.substr(0, colon));
    const auto high =
        colon + 1 == item.size() ? no_upper_edge : parse_frequency(item.substr(colon + 1));
    if (!low || !high || item == ":") {
      arguments.reject(option_, "not a range of frequencies; write it like 8:13, :0.7 or 40:");
    }
    if (*low > *high) arguments.reject(option_, "give the lower frequency of a range first");
    ranges_.push_back({item, *low, *high});
  }
}

std::vector<bool> BandChoice::among(const BandsOnOffer& offer) const {
  std::vector<bool> chosen(offer.layout.bands.size());
  for (const std::string& item : names_) choose_by_name(item, offer, chosen);
  for (const Range& range : ranges_) choose_by_frequency(range, offer, chosen);
  return chosen;
}

void BandChoice::choose_by_frequency(const Range& range, const BandsOnOffer& offer,
                                     std::vector<bool>& chosen) const {
  const std::vector<Band>& bands = offer.layout.bands;
  const double rate = offer.rate_hz.value_or(1);
  const char* unit = offer.rate_hz ? "Hz" : "cycles per sample";
  const std::string asked = option_ + ' ' + range.typed;
  const std::vector<std::size_t> found = bands_in_range(bands, rate, range.low, range.high);
  if (found.empty()) {
    fail<UsageError>("{}: {} overlaps no band, since they reach from 0 to {:.6g} {}; {}",
                     offer.file, asked, rate / 2, unit,
                     offer.rate_hz ? "give lower frequencies" : "give --rate to choose in Hz");
  }
  double low = no_upper_edge;
  double high = 0;
  for (const std::size_t b : found) {
    chosen[b] = true;
    low = std::min(low, bands[b].low * rate);
    high = std::max(high, bands[b].high * rate);
  }

  const std::string got = fmt::format("{} takes {:.5g} to {:.5g} {}", asked, low, high, unit);
  if (!is_first_mention(got)) return;
  if (!offer.rate_hz && range.high > rate / 2 && range.high != no_upper_edge) {
    console::warn(
        fmt::format("{}: has no rate, so {}; give --rate to choose in Hz", offer.file, got));
  } else if (over_half_an_octave_apart(low, range.low) ||
             over_half_an_octave_apart(high, std::min(range.high, rate / 2))) {
    const bool has_voices =
        std::ranges::any_of(bands, [](const Band& band) { return band.frequency.has_value(); });
    console::warn(got + ", since a band is taken whole; " +
                  (has_voices ? "let --fmin and --fmax take in the range"
                              : "--transform cwt has narrower bands"));
  } else {
    console::note_on_terminal(got);
  }
}

void BandChoice::add_to(BandsMentioned& mentioned) const {
  for (const std::string& item : names_) {
    const auto [first, last] = ends_of_run(item);
    mentioned.by_name = true;
    mentioned.deepest_level =
        std::max({mentioned.deepest_level, level_in_name(first), level_in_name(last)});
  }
  for (const Range& range : ranges_) {
    for (const double edge : {range.low, range.high}) {
      if (edge > 0 && edge != no_upper_edge) mentioned.edges.insert(edge);
    }
  }
}

BandValues::BandValues(const Arguments& arguments, const std::string& option,
                       std::optional<double> (*parse)(std::string_view), std::string_view example) {
  const std::string advice = fmt::format("write BANDS=VALUE, like {}", example);
  std::vector<std::string> bands;  // that are waiting for their value
  for (const std::string& item : arguments.list(option)) {
    const std::size_t equals = item.find('=');
    bands.push_back(item.substr(0, equals));
    if (equals == std::string::npos) continue;
    const auto value = parse(std::string_view(item).substr(equals + 1));
    if (!value || equals == 0) arguments.reject(option, advice);
    items_.push_back({{arguments, option, std::exchange(bands, {})}, *value});
  }
  if (!bands.empty()) arguments.reject(option, advice);
}

std::vector<std::optional<double>> BandValues::among(const BandsOnOffer& offer) const {
  std::vector<std::optional<double>> values(offer.layout.bands.size());
  for (const Item& item : items_) {
    const std::vector<bool> chosen = item.bands.among(offer);
    for (std::size_t b = 0; b < values.size(); ++b) {
      if (chosen[b]) values[b] = item.value;
    }
  }
  return values;
}

std::vector<Option> BandGains::options() {
  return {{"--keep", 0, "BANDS", "Set all other bands to 0"},
          {"--zero", 0, "BANDS", "Set these bands to 0"},
          {"--gain", 0, "BANDS=G", "Multiply bands by a factor or in decibels: d3=-6dB,d4=1.5"}};
}

BandGains::BandGains(const Arguments& arguments)
    : arguments_(arguments),
      keep_(arguments, "--keep"),
      zero_(arguments, "--zero"),
      gain_(arguments, "--gain", parse_gain, "d3=-6dB,d4=1.5") {}

std::vector<double> BandGains::among(const BandsOnOffer& offer) const {
  const std::vector<bool> kept = keep_.among(offer);
  const std::vector<bool> zeroed = zero_.among(offer);
  const std::vector<std::optional<double>> given = gain_.among(offer);
  std::vector<double> gains(given.size());
  bool gain_counts = false;
  for (std::size_t b = 0; b < gains.size(); ++b) {
    if (zeroed[b] || !(kept[b] || keep_.empty())) continue;
    gains[b] = given[b].value_or(1);
    gain_counts = gain_counts || given[b].has_value();
  }
  if (!gain_counts) arguments_.no_effect({"--gain"}, "on bands that are set to 0");
  return gains;
}

BandsMentioned BandGains::mentioned() const {
  BandsMentioned all;
  keep_.add_to(all);
  zero_.add_to(all);
  for (const BandValues::Item& item : gain_.items()) item.bands.add_to(all);
  return all;
}

}  // namespace wavebank
