#include "formats/bands/description.hpp"

#include <algorithm>
#include <charconv>

#include "engine/boundary.hpp"

namespace wavebank {

Metadata described(const Description& description, const std::vector<std::string>& names,
                   std::size_t channels, const std::string& file) {
  int levels = 0;
  bool packets = false;
  for (const std::string& name : names) {
    int level = 0;
    if (!name.empty() && name.find_first_not_of("ad") == std::string::npos) {
      packets = true;
      level = static_cast<int>(name.size());
    } else if (name.starts_with('a') || name.starts_with('d')) {
      std::from_chars(name.data() + 1, name.data() + name.size(), level);
    }
    levels = std::max(levels, level);
  }
  if (std::ranges::count(names, "v1_re") > 0 ||
      (description.transform != nullptr && !description.transform->has_bank())) {
    fail("{}: has no metadata, which the bands of cwt cannot do without; restore it from a copy",
         file);
  }
  if (levels == 0) {
    fail("{}: holds no bands; name them a3, d3, d2, d1 and so on, coarse to fine", file);
  }
  const TransformKind* kind = description.transform;
  if (!description.filter || !description.length ||
      !(description.mode || (kind != nullptr && kind->undecimated))) {
    fail("{}: has no metadata; describe its bands with -f FILTER, -m MODE and --length N", file);
  }
  const FilterSet& filter = *description.filter;
  if (kind == nullptr) kind = packets ? find_transform("wpt") : &transform_suiting(filter);
  const Recipe recipe{&transform_meant(*kind, filter), filter,
                      description.mode.value_or(Mode::periodization), levels};
  check_channel_count(channels, file);
  return {
      recipe,
      Precision::f64,
      {.kind = "npy", .length = description.length, .channels = default_channel_names(channels)}};
}

void check_agreement(const Description& description, const Metadata& metadata,
                     const std::string& file) {
  const Recipe& recipe = metadata.recipe;
  const auto expect = [&](bool agrees, std::string_view recorded, std::string_view option) {
    if (!agrees) fail<UsageError>("{}: records {}; leave out {}", file, recorded, option);
  };
  expect(!description.filter || description.filter->banks == recipe.filter.banks,
         "the filter " + recipe.wavelet(), "-f");
  expect(!description.mode || recipe.kind->has_bank(), "a transform with no mode", "-m");
  const bool same_circle = recipe.kind->undecimated && recipe.mode == Mode::periodization &&
                           description.mode == Mode::periodic;
  expect(description.mode.value_or(recipe.mode) == recipe.mode || same_circle,
         fmt::format("the mode {}", modes[recipe.mode]), "-m");
  expect(description.transform == nullptr ||
             &transform_meant(*description.transform, recipe.filter) == recipe.kind,
         "the transform " + recipe.kind->name, "--transform");
  expect(!description.length || description.length == metadata.signal.length, "its own length",
         "--length");
}

}  // namespace wavebank
