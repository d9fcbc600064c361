#pragma once

#include <memory>
#include <vector>

#include "formats/archives/zip_reader.hpp"
#include "formats/arrays/named_arrays.hpp"

namespace wavebank {

// Whether the input is a ZIP archive with a NumPy array in it.
bool is_npz(Input& input);

// The arrays of a NumPy archive. Their headers are read at once, and checked against their sizes.
class NpzArrays final : public NamedArrays {
 public:
  // Where an array lies in the archive.
  struct Place {
    const ZipMember* member;
    std::uint64_t header_bytes;
  };

  explicit NpzArrays(Input& input);

  const ZipReader& zip() const { return zip_; }
  const Place& place(std::size_t index) const { return places_[index]; }
  std::optional<std::string> text(std::size_t index) const override;
  Input items(std::size_t index) const override;

 private:
  void add(const ZipMember& member);

  ZipReader zip_;
  std::vector<Place> places_;
};

// An archive that holds no bands, by the rules of array_signal.hpp.
std::unique_ptr<SignalReader> read_npz_signal(Input input, const ReadOptions& options);

}  // namespace wavebank
