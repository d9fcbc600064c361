#include "engine/transforms.hpp"

#include <algorithm>

#include <wavebank/verify.hpp>

#include "base/errors.hpp"
#include "base/limits.hpp"
#include "base/words.hpp"
#include "engine/boundary.hpp"
#include "engine/cwt/cwt.hpp"
#include "engine/tree/tree.hpp"

namespace wavebank {
namespace {

template <Tree::Splits Splits, bool Decimated = true>
std::shared_ptr<const Plan> build_tree(const Recipe& recipe) {
  return std::make_shared<Tree>(Splits, Decimated, recipe.filter.banks, recipe.levels, recipe.mode);
}

std::shared_ptr<const Plan> build_cwt(const Recipe& recipe) {
  return std::make_shared<Cwt>(recipe.cwt);
}

}  // namespace

std::span<const TransformKind> transforms() {
  static const std::vector<TransformKind> table{
      {.name = "dwt",
       .summary = "Discrete wavelet transform, with a two-channel bank",
       .examples = {"wavebank dwt speech.wav -f db4 -J 5 -o speech.npz",
                    "wavebank dwt ecg.csv -f sym8 -m symmetric -o bands/"},
       .notes = "The bands are a5, d5 .. d1 for five levels, from low frequencies to high.",
       .takes = TransformKind::two_channels,
       .default_filter = "farras",
       .level_limit = limits::levels,
       .build = build_tree<Tree::lowpass>},
      {.name = "ddwt",
       .summary = "Double-density DWT, with a bank of three or more channels",
       .examples = {"wavebank ddwt speech.wav -J 5 -o speech.npz",
                    "wavebank ddwt ecg.csv -f filters2 -o bands/"},
       .notes = "The bands are a5, d5_1, d5_2 .. d1_1, d1_2 for five levels.",
       .takes = TransformKind::more_channels,
       .default_filter = "filters1",
       .level_limit = limits::levels,
       .build = build_tree<Tree::lowpass>},
      {.name = "swt",
       .summary = "Undecimated transform, which commutes with shifts",
       .examples = {"wavebank swt speech.wav -f db4 -J 5 -o speech.npz",
                    "wavebank swt ecg.csv -f filters2 -J 3 -m symmetric -o bands.csv"},
       .notes = "The bands are named as for dwt or ddwt, and the signal may have any length.",
       .takes = TransformKind::any_bank,
       .default_filter = "farras",
       .level_limit = limits::swt_levels,
       .undecimated = true,
       .build = build_tree<Tree::lowpass, false>},
      {.name = "wpt",
       .summary = "Wavelet packet transform: bands of equal width",
       .examples = {"wavebank wpt speech.wav -f db8 -J 4 -o packets.npz",
                    "wavebank wpt speech.wav -J 3 | wavebank info"},
       .notes = "A band is named by its path, such as aad. That is not the order of frequency; "
                "wavebank info gives each band's range.",
       .takes = TransformKind::two_channels,
       .default_filter = "farras",
       .level_limit = limits::wpt_levels,
       .build = build_tree<Tree::both>},
      {.name = "swpt",
       .summary = "Undecimated packet transform: bands of equal width",
       .examples = {"wavebank swpt speech.wav -f db8 -J 3 -o packets.npz",
                    "wavebank swpt ecg.csv -J 3 -m symmetric | wavebank info"},
       .notes = "A band is named by its path, as for wpt. J levels give 2^J times as many values "
                "as the signal has.",
       .takes = TransformKind::two_channels,
       .default_filter = "farras",
       .level_limit = limits::swpt_levels,
       .undecimated = true,
       .build = build_tree<Tree::both, false>},
      {.name = "dtcwt",
       .summary = "Dual-tree complex wavelet transform",
       .examples = {"wavebank dtcwt speech.wav -J 5 -o speech.npz",
                    "wavebank dtcwt ecg.csv -m symmetric -o bands.csv"},
       .notes = "The bands come in pairs, such as d1_re and d1_im, whose magnitude hardly changes "
                "with a shift. The double-density sets doubledual and doubledual16 give two pairs "
                "per level: "
                "d1_1_re, d1_1_im, d1_2_re and d1_2_im.",
       .takes = TransformKind::dual_tree,
       .default_filter = "dualtree",
       .level_limit = limits::levels,
       .build = build_tree<Tree::lowpass>},
      {.name = "cwt",
       .summary = "Continuous wavelet transform, which can be inverted",
       .examples = {"wavebank cwt speech.wav --fmin 80 -o speech.npz",
                    "wavebank cwt ecg.csv --magnitude --step 4 -o scalogram.csv"},
       .notes = "The bands are low, then v1_re, v1_im, v2_re and so on for the voices from the "
                "lowest up, and high. low holds what is below the voices, and high all that the "
                "others miss. A tone at a voice's frequency gives it the tone's amplitude as its "
                "magnitude. The signal is mirrored at its ends. wavebank plot draws the scalogram "
                "straight from a signal.",
       .takes = TransformKind::no_bank,
       .build = build_cwt},
  };
  return table;
}

std::vector<std::string> transform_names() {
  std::vector<std::string> names(transforms().size());
  std::ranges::transform(transforms(), names.begin(), &TransformKind::name);
  return names;
}

std::vector<std::string> bank_transform_names() {
  std::vector<std::string> names = transform_names();
  std::erase_if(names, [](const std::string& name) { return !find_transform(name)->has_bank(); });
  return names;
}

const TransformKind* find_transform(std::string_view name) {
  const auto row = std::ranges::find(transforms(), name, &TransformKind::name);
  return row == transforms().end() ? nullptr : &*row;
}

const TransformKind& transform_suiting(const FilterSet& filter) {
  if (filter.is_dual_tree()) return *find_transform("dtcwt");
  return *find_transform(filter.banks[0].channels() == 2 ? "dwt" : "ddwt");
}

const TransformKind& transform_meant(const TransformKind& kind, const FilterSet& filter) {
  const bool either = kind.name == "dwt" || kind.name == "ddwt";
  return either && filter.banks.size() == 1 ? transform_suiting(filter) : kind;
}

std::string Recipe::wavelet() const {
  return kind->has_bank() ? filter.name : std::string(cwt_wavelets[cwt.wavelet]);
}

std::string Recipe::details() const {
  if (kind->has_bank()) return fmt::format("{}, {}", counted(levels, "level"), modes[mode]);
  return counted(cwt.voices, "voice") + " per octave" + (cwt.full_rate ? ", full rate" : "");
}

void Recipe::check_filter() const {
  const std::string name = filter.name.empty() ? "the bank" : filter.name;
  if (filter.is_dual_tree() != (kind->takes == TransformKind::dual_tree)) {
    fail<UsageError>("{}: is {}", name,
                     filter.is_dual_tree()
                         ? "a dual-tree set; use it with dtcwt"
                         : "one bank; dtcwt takes a dual-tree set, such as dualtree");
  }
  const std::size_t channels = filter.banks[0].channels();
  if (kind->takes == (channels == 2 ? TransformKind::more_channels : TransformKind::two_channels)) {
    fail<UsageError>("{}: has {} channels, and {} takes {}; use {}", name, channels, kind->name,
                     channels == 2 ? "three or more" : "two", transform_suiting(filter).name);
  }
  if (std::ranges::count(filter.banks, channels, &Bank::channels) != std::ssize(filter.banks)) {
    fail<UsageError>("{}: the four banks of a dual tree must have as many channels each", name);
  }
}

void Recipe::warn_unless_invertible(const Warn& warn) const {
  double bound = 0;
  for (const Bank& bank : filter.banks) {
    const Verification proof = verify(bank);
    bound = std::max(bound, kind->undecimated ? proof.distortion : proof.error_bound);
  }
  if (bound <= default_tolerance) return;
  warn(fmt::format(
      "{}: does not reconstruct, with an error bound of {:.2g}; wavebank verify-pr{} says why",
      filter.name, bound, kind->undecimated ? " --transform " + kind->name : ""));
}

std::shared_ptr<const Plan> Recipe::plan() const {
  if (!kind->has_bank()) return kind->build(*this);
  if (levels < 1 || levels > kind->level_limit) {
    fail<UsageError>("{} levels are outside the limit of {}; give 1 to {}", levels, kind->name,
                     kind->level_limit);
  }
  check_filter();
  return kind->build(*this);
}

}  // namespace wavebank
