#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <wavebank/cwt.hpp>
#include <wavebank/transform.hpp>

#include "bank/filter_set.hpp"
#include "base/errors.hpp"
#include "engine/plan.hpp"

namespace wavebank {

struct Recipe;

// One row of the table of transforms. Its command, every --transform, help, completion and the
// metadata of bands are derived from it.
struct TransformKind {
  enum Takes { any_bank, two_channels, more_channels, dual_tree, no_bank };

  std::string name;
  std::string summary;
  std::vector<std::string> examples;
  std::string notes;  // closes --help
  Takes takes;
  std::string default_filter;
  int level_limit;
  // If so, it inverts even if the alias term of its bank does not cancel, and its modes periodic
  // and periodization are the same.
  bool undecimated = false;
  std::shared_ptr<const Plan> (*build)(const Recipe&);

  // If so, its recipe has a filter, a mode and levels. If not, it has CwtOptions.
  bool has_bank() const { return takes != no_bank; }
};

std::span<const TransformKind> transforms();
std::vector<std::string> transform_names();
std::vector<std::string> bank_transform_names();
// Null if there is none of that name.
const TransformKind* find_transform(std::string_view name);

// The transform that repeats a step of this filter on the lowpass band: dwt, ddwt or dtcwt.
const TransformKind& transform_suiting(const FilterSet& filter);
// `kind` itself, except that dwt and ddwt stand for each other: the bank decides between them.
const TransformKind& transform_meant(const TransformKind& kind, const FilterSet& filter);

// Which transform, with which parameters.
struct Recipe {
  const TransformKind* kind;
  FilterSet filter;
  Mode mode = Mode::periodization;
  int levels = 1;
  bool parts = false;  // mra: each band inverted alone, at full length
  CwtOptions cwt = {};

  // Throws UsageError unless the transform takes this filter.
  void check_filter() const;
  // Warns if a bank does not reconstruct in this transform.
  void warn_unless_invertible(const Warn& warn) const;
  // Throws like check_filter, and for a depth past the limit.
  std::shared_ptr<const Plan> plan() const;
  // The name of the filter set or the wavelet.
  std::string wavelet() const;
  // The other parameters in words: "5 levels, symmetric".
  std::string details() const;
  // "dwt", or "mra of dwt".
  std::string title() const { return (parts ? "mra of " : "") + kind->name; }
};

}  // namespace wavebank
