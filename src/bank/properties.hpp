#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string_view>
#include <vector>

#include "bank/draft.hpp"
#include "base/names.hpp"

namespace wavebank {

enum class BankKind { orthogonal, biorthogonal, tight_frame, frame };
enum class Symmetry { none, symmetric, antisymmetric };

inline constexpr Names<BankKind, 4> bank_kinds{
    {"orthogonal", "biorthogonal", "tight-frame", "frame"}};

// The two properties that make two analysis filters an orthogonal pair, in whichever scaling.
struct Orthogonality {
  // H0(z) H0(1/z) + H0(-z) H0(-1/z), if that is a constant.
  std::optional<double> power_sum;
  // Whether H1(z) = +-z^-P H0(-1/z) for an odd P.
  bool spectral_reverse = false;
};

struct Properties {
  double gain = 0;               // the largest coefficient of T(z)
  std::size_t delay = 0;         // and its place
  std::optional<BankKind> kind;  // none unless the bank reconstructs
  std::array<double, 2> frame_bounds{};
  std::vector<int> vanishing_moments;          // of each analysis highpass
  std::vector<Symmetry> symmetry;              // of each analysis filter
  std::optional<Orthogonality> orthogonality;  // for two channels
  bool lowpass_first = true;  // whether channel 0 passes more at frequency 0 than at 1/2
};

// A property counts if it holds to `tolerance`, or to eight digits as in a printed table.
Properties properties(const Draft& draft, double tolerance);

std::vector<std::string_view> symmetry_names(const Properties& found);

}  // namespace wavebank
