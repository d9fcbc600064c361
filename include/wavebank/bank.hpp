#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace wavebank {

/// The taps of a causal filter, in the order that convolution takes them.
using Filter = std::vector<double>;

/// Analysis and synthesis filters for two or more channels, each decimated by 2. Channel 0 is the
/// lowpass. All filters are held at one even length L, the common form, in which a bank that
/// reconstructs does so at delay L - 1.
class Bank {
 public:
  /// Filters of one even length that reconstruct at delay L - 1 are taken as given. Others are
  /// padded with zeros to the common form. Throws Error unless there are 2 to 16 channels on each
  /// side, of 1 to 1024 finite taps.
  Bank(std::vector<Filter> analysis, std::vector<Filter> synthesis);

  /// The bank whose synthesis filters are the analysis filters reversed, times `synthesis_gain`.
  static Bank from_analysis(std::vector<Filter> analysis, double synthesis_gain = 1);

  /// The two-channel orthogonal bank whose synthesis lowpass is `scaling`.
  static Bank from_scaling(Filter scaling);

  std::size_t channels() const { return analysis_.size(); }
  std::size_t taps() const { return analysis_.front().size(); }
  const std::vector<Filter>& analysis() const { return analysis_; }
  const std::vector<Filter>& synthesis() const { return synthesis_; }

  bool operator==(const Bank&) const = default;

 private:
  std::vector<Filter> analysis_;
  std::vector<Filter> synthesis_;
};

/// The four banks of a dual-tree complex transform. All have two channels, or for the
/// double-density dual tree all have three.
struct DualTreeBanks {
  Bank first_re;
  Bank first_im;
  Bank later_re;
  Bank later_im;
};

/// A bank of the catalogue, in any letter case, or the bank in a filter file: JSON or plain text.
/// The names of version 1.0 come before a file of the same name, and later names after it. No name
/// will ever hold a slash or end in .json.
Bank load_bank(const std::string& name_or_path);

/// The same for a dual-tree set.
DualTreeBanks load_dual_tree(const std::string& name_or_path = "dualtree");

/// The names in the catalogue, family by family.
std::vector<std::string> catalogue_names();

}  // namespace wavebank
