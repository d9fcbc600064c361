#include "formats/bands/description.hpp"

#include <algorithm>
#include <charconv>

#include "engine/boundary.hpp"

namespace wavebank {

Metadata described(const Description& description, const std::vector<std::string>& names,
                   std::size_t channels, const std::string& file) {
  Recipe recipe{.levels = 0};
  for (const std::string& name : names) {
    int level = 0;
    if (!name.empty() && name.find_first_not_of("ad") == std::string::npos) {
      recipe.shape = Shape::wpt;
      level = static_cast<int>(name.size());
    } else if (name.starts_with('a') || name.starts_with('d')) {
      std::from_chars(name.data() + 1, name.data() + name.size(), level);
      if (name.ends_with("_re")) recipe.shape = Shape::dtcwt;
    }
    recipe.levels = std::max(recipe.levels, level);
  }
  recipe.shape = description.shape.value_or(recipe.shape);
  if (recipe.levels == 0) {
    fail("{}: holds no bands; name them a3, d3, d2, d1 and so on, coarse to fine", file);
  }
  if (!description.filter || !description.length ||
      (!description.mode && recipe.shape != Shape::swt)) {
    fail("{}: has no metadata; describe its bands with -f FILTER, -m MODE and --length N", file);
  }
  recipe.filter = *description.filter;
  recipe.mode = description.mode.value_or(recipe.mode);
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
         "the filter " + recipe.filter.name, "-f");
  const bool same_circle = recipe.shape == Shape::swt && description.mode == Mode::periodic;
  expect(description.mode.value_or(recipe.mode) == recipe.mode || same_circle,
         fmt::format("the mode {}", modes[recipe.mode]), "-m");
  expect(description.shape.value_or(recipe.shape) == recipe.shape,
         "the transform " + recipe.transform_name(), "--transform");
  expect(!description.length || description.length == metadata.signal.length, "its own length",
         "--length");
}

}  // namespace wavebank
