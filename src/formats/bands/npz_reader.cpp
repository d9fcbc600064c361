#include <algorithm>
#include <utility>

#include "formats/archives/checksum.hpp"
#include "formats/bands/band_arrays.hpp"
#include "formats/bands/coefficients.hpp"
#include "formats/bands/npz.hpp"

namespace wavebank {
namespace {

// Reads the bands where they lie in the archive, and checks them as they pass.
class NpzStore final : public BandStore {
 public:
  NpzStore(std::unique_ptr<NpzArrays> arrays, BandArrays bands)
      : BandStore(std::move(bands.metadata), arrays->file_name()),
        arrays_(std::move(arrays)),
        bands_(std::move(bands.indices)),
        checksums_(bands_.size()) {}

  // Whether each channel of the array is one run of plain floats in the archive.
  static bool can_read(const NpzArrays& arrays, std::size_t index) {
    const NamedArray& array = arrays.all()[index];
    return !arrays.place(index).member->compressed && array.header.plain_format() &&
           (array.header.fortran_order || array.extents().size() < 2);
  }

  void read(std::size_t band, std::size_t channel, std::uint64_t first,
            std::span<double> values) const override {
    const std::size_t width = arrays_->all()[bands_[band]].header.width;
    const std::uint64_t offset = arrays_->place(bands_[band]).header_bytes +
                                 (channel * metadata_.band_length(band) + first) * width;
    if (width == sizeof(double)) {
      load(band, offset, bytes_of(values));
    } else {
      Buffer<char> bytes(values.size() * width);
      load(band, offset, bytes);
      decode_run(Precision::f32, bytes, values);
    }
    check_finite(band, first, values);
  }

  void check() const override {
    Buffer<char> bytes;
    for (std::size_t b = 0; b < bands_.size(); ++b) {
      const ZipMember& member = *arrays_->place(bands_[b]).member;
      for (std::uint64_t seen = 0; (seen = checksums_[b].prefix().first) < member.size;) {
        bytes.resize(std::min<std::uint64_t>(member.size - seen, 1 << 16));
        load(b, seen, bytes);
      }
      if (checksums_[b].prefix().second != member.checksum) arrays_->zip().fail_damaged(member);
    }
  }

 private:
  void load(std::size_t band, std::uint64_t offset, std::span<char> bytes) const {
    const ZipMember& member = *arrays_->place(bands_[band]).member;
    if (bytes.empty()) return;
    if (arrays_->zip().file().read_at(member.offset + offset, bytes) != bytes.size()) {
      arrays_->zip().fail_damaged(member);
    }
    checksums_[band].add(offset, {bytes.data(), bytes.size()});
  }

  std::unique_ptr<NpzArrays> arrays_;
  std::vector<std::size_t> bands_;  // the index of each among the arrays
  mutable std::vector<ScatteredChecksum> checksums_;
};

}  // namespace

bool npz_holds_bands(Input& input) { return arrays_are_bands(NpzArrays(input)); }

std::unique_ptr<BandReader> read_npz(Input input, const BandReadOptions& options) {
  auto arrays = std::make_unique<NpzArrays>(input);
  BandArrays bands = find_band_arrays(*arrays, options);
  const auto in_place = [&](std::size_t index) { return NpzStore::can_read(*arrays, index); };
  if (!std::ranges::all_of(bands.indices, in_place)) return spool_band_arrays(*arrays, bands);
  return std::make_unique<NpzStore>(std::move(arrays), std::move(bands));
}

}  // namespace wavebank
