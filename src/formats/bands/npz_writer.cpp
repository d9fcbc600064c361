#include "formats/archives/checksum.hpp"
#include "formats/archives/zip.hpp"
#include "formats/arrays/npy_header.hpp"
#include "formats/bands/coefficients.hpp"
#include "formats/bands/npz.hpp"
#include "formats/tables/time/listed_axis.hpp"
#include "io/bytes.hpp"

namespace wavebank {
namespace {

// NumPy keeps text as UTF-32, so that item() gives a str. The JSON is ASCII.
std::string metadata_array(const Metadata& metadata) {
  const std::string text = metadata_text(metadata);
  std::string bytes = npy_header_text({.type = 'U', .width = 4 * text.size()});
  for (const char c : text) append_number(bytes, c, 4);
  return bytes;
}

class NpzWriter final : public BandWriter {
 public:
  NpzWriter(const File& out, const Metadata& metadata)
      : out_(out),
        precision_(metadata.precision),
        width_(width_of(format_of(precision_))),
        checksums_(metadata.bands().size() + 2) {
    std::vector<std::string> starts;
    for (std::size_t b = 0; b < metadata.bands().size(); ++b) {
      lengths_.push_back(metadata.band_length(b));
      const NpyHeader header{.width = width_,
                             .fortran_order = metadata.channels() > 1,
                             .shape = signal_shape(lengths_[b], metadata.channels())};
      starts.push_back(npy_header_text(header));
      members_.push_back(
          {metadata.bands()[b].name + ".npy", npy_header_bytes + header.data_bytes()});
    }
    starts.push_back(metadata_array(metadata));
    members_.push_back({"meta.npy", starts.back().size()});
    const ListedAxis* axis = listed_axis(metadata.signal);
    if (axis != nullptr) {
      const NpyHeader header{.type = 'S', .width = axis->width(), .shape = {axis->rows()}};
      starts.push_back(npy_header_text(header));
      members_.push_back({"axis.npy", npy_header_bytes + header.data_bytes()});
    }
    lay_out_zip(members_);
    const auto store = [&](std::size_t member, std::uint64_t offset, std::string_view bytes) {
      out_.write_at(members_[member].offset + offset, bytes);
      checksums_[member].add(offset, bytes);
    };
    for (std::size_t m = 0; m < members_.size(); ++m) store(m, 0, starts[m]);
    if (axis == nullptr) return;
    axis->for_each_block([&](std::uint64_t first, std::string_view records) {
      store(members_.size() - 1, npy_header_bytes + first * axis->width(), records);
    });
  }

  void prepare(BandBlock& block) override {
    block.encoded.clear();
    for (const BandBlock::Run& run : block.runs) {
      for (std::size_t c = 0; precision_ == Precision::f32 && c < run.frames.size(); ++c) {
        const std::size_t used = block.encoded.size();
        block.encoded.resize(used + run.count() * width_);
        encode_run(precision_, run.frames[c], block.encoded.data() + used);
      }
    }
    for_each_run(block, [&](std::size_t band, std::uint64_t offset, std::string_view bytes) {
      checksums_[band].add(offset, bytes);
    });
  }

  void write(const BandBlock& block) override {
    for_each_run(block, [&](std::size_t band, std::uint64_t offset, std::string_view bytes) {
      out_.write_at(members_[band].offset + offset, bytes);
    });
  }

  void finish(std::uint64_t /*signal_length*/) override {
    for (std::size_t m = 0; m < members_.size(); ++m) {
      members_[m].checksum = checksums_[m].prefix().second;
    }
    write_zip_records(out_, members_);
  }

 private:
  // Calls visit(band, offset within its member, stored bytes). Doubles are stored as they lie.
  template <class Visit>
  void for_each_run(const BandBlock& block, const Visit& visit) const {
    const char* narrowed = block.encoded.data();
    for (std::size_t b = 0; b < block.runs.size(); ++b) {
      const BandBlock::Run& run = block.runs[b];
      for (std::size_t c = 0; run.count() > 0 && c < run.frames.size(); ++c) {
        std::string_view bytes = view_of<double>(run.frames[c]);
        if (precision_ == Precision::f32) {
          bytes = {narrowed, run.count() * width_};
          narrowed += bytes.size();
        }
        visit(b, npy_header_bytes + (c * lengths_[b] + run.first) * width_, bytes);
      }
    }
  }

  const File& out_;
  Precision precision_;
  std::size_t width_;
  std::vector<std::uint64_t> lengths_;
  std::vector<ZipMember> members_;
  std::vector<ScatteredChecksum> checksums_;
};

}  // namespace

std::unique_ptr<BandWriter> write_npz(const File& out, const Metadata& metadata) {
  return std::make_unique<NpzWriter>(out, metadata);
}

}  // namespace wavebank
