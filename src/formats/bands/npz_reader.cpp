#include <algorithm>
#include <map>
#include <utility>

#include "base/limits.hpp"
#include "formats/archives/checksum.hpp"
#include "formats/archives/zip.hpp"
#include "formats/arrays/npy.hpp"
#include "formats/arrays/npy_header.hpp"
#include "formats/bands/coefficients.hpp"
#include "formats/bands/npz.hpp"
#include "io/encoding.hpp"

namespace wavebank {
namespace {

// The arrays of an archive, by name.
class NpzArrays {
 public:
  struct Array {
    const ZipMember* member;
    NpyHeader header;
    std::uint64_t header_bytes;

    std::uint64_t channels() const { return header.shape.size() == 2 ? header.shape[1] : 1; }
  };

  explicit NpzArrays(Input input) : input_(std::move(input)), zip_(input_) {
    for (const ZipMember& member : zip_.members()) {
      if (!member.name.ends_with(".npy")) continue;
      if (!members_.emplace(member.name.substr(0, member.name.size() - 4), &member).second) {
        fail("{}: holds {} twice; save it again with numpy.savez", file_name(), member.name);
      }
    }
  }

  const std::string& file_name() const { return input_.name(); }
  const File& file() const { return input_.file(); }
  const ZipReader& zip() const { return zip_; }
  bool has(const std::string& name) const { return members_.contains(name); }

  std::vector<std::string> names() const {
    std::vector<std::string> all;
    all.reserve(members_.size());
    for (const auto& [name, member] : members_) all.push_back(name);
    return all;
  }

  // Reads only the header, and checks it against the member's size.
  Array array(const std::string& name) const {
    if (!has(name))
      fail("{}: band {} is missing; put it back, as zeros if need be", file_name(), name);
    const ZipMember& member = *members_.at(name);
    Input start = member.compressed
                      ? zip_.extract(member, limits::field_bytes)
                      : Input(file().duplicate(), fmt::format("{}: {}", file_name(), member.name));
    const std::uint64_t offset = member.compressed ? 0 : member.offset;
    start.seek(offset);
    Array found{&member, read_npy_header(start), start.position() - offset};
    if (found.header_bytes > member.size ||
        found.header.data_bytes() != member.size - found.header_bytes) {
      zip_.fail_damaged(member);
    }
    return found;
  }

  Input extract(const Array& array) const {
    return zip_.extract(*array.member, array.member->size);
  }

 private:
  Input input_;
  ZipReader zip_;
  std::map<std::string, const ZipMember*> members_;
};

Metadata stored_metadata(const NpzArrays& arrays) {
  const auto meta = arrays.array("meta");
  const NpyHeader& header = meta.header;
  const std::string& file = arrays.file_name();
  if (header.is_numeric() || header.data_bytes() != header.width) {
    fail("{}: its meta array is not one text; keep it as numpy.load gave it", file);
  }
  const bool wide = header.type == 'U';
  check_json_size(header.width / (wide ? 4 : 1), file + ": its metadata");
  Input array = arrays.extract(meta);
  array.skip(meta.header_bytes);
  std::string text = array.read_string(header.width);
  if (wide) text = utf8_from(header.big_endian ? "UTF-32BE" : "UTF-32LE", text);
  text.erase(text.find_last_not_of('\0') + 1);
  return parse_metadata(text, file);
}

Metadata npz_metadata(const NpzArrays& arrays, const Description& description) {
  if (arrays.has("meta")) return stored_metadata(arrays);
  Metadata mono = described(description, arrays.names(), 1, arrays.file_name());
  const std::size_t channels = arrays.array(mono.bands()[0].name).channels();
  return described(description, arrays.names(), channels, arrays.file_name());
}

// Reads the bands where they lie in the archive, and checks them as they pass.
class NpzStore final : public BandStore {
 public:
  NpzStore(Metadata metadata, std::unique_ptr<NpzArrays> arrays,
           std::vector<NpzArrays::Array> bands)
      : BandStore(std::move(metadata), arrays->file_name()),
        arrays_(std::move(arrays)),
        bands_(std::move(bands)),
        checksums_(bands_.size()) {}

  static bool can_read(const NpzArrays::Array& array) {
    return !array.member->compressed && array.header.plain_format() &&
           (array.header.fortran_order || array.channels() == 1);
  }

  void read(std::size_t band, std::size_t channel, std::uint64_t first,
            std::span<double> values) const override {
    const NpzArrays::Array& array = bands_[band];
    const std::size_t width = array.header.width;
    const std::uint64_t offset =
        array.header_bytes + (channel * array.header.shape[0] + first) * width;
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
      const ZipMember& member = *bands_[b].member;
      for (std::uint64_t seen = 0; (seen = checksums_[b].prefix().first) < member.size;) {
        bytes.resize(std::min<std::uint64_t>(member.size - seen, 1 << 16));
        load(b, seen, bytes);
      }
      if (checksums_[b].prefix().second != member.checksum) arrays_->zip().fail_damaged(member);
    }
  }

 private:
  void load(std::size_t band, std::uint64_t offset, std::span<char> bytes) const {
    const ZipMember& member = *bands_[band].member;
    if (bytes.empty()) return;
    if (arrays_->file().read_at(member.offset + offset, bytes) != bytes.size()) {
      arrays_->zip().fail_damaged(member);
    }
    checksums_[band].add(offset, {bytes.data(), bytes.size()});
  }

  std::unique_ptr<NpzArrays> arrays_;
  std::vector<NpzArrays::Array> bands_;
  mutable std::vector<ScatteredChecksum> checksums_;
};

}  // namespace

bool is_npz(Input& input) { return input.peek(4) == "PK\3\4" || input.peek(4) == "PK\5\6"; }

std::unique_ptr<BandReader> read_npz(Input input, const BandReadOptions& options) {
  input.make_seekable();
  auto arrays = std::make_unique<NpzArrays>(std::move(input));
  const std::string file = arrays->file_name();
  Metadata metadata = npz_metadata(*arrays, options.description);

  std::vector<NpzArrays::Array> bands;
  for (const Band& band : metadata.bands()) {
    const auto& array = bands.emplace_back(arrays->array(band.name));
    const auto& shape = array.header.shape;
    if (shape.empty() || shape.size() > 2) {
      fail("{}: band {} has shape {}; keep each band's shape", file, band.name,
           array.header.shape_text());
    }
    check_band_shape(metadata, bands.size() - 1, shape[0], array.channels(), file);
  }
  for (const std::string& name : arrays->names()) {
    if (name != "meta" && !metadata.layout->find(name)) {
      options.warn(fmt::format("{}: left out the array '{}', which is no band of this transform",
                               file, name));
    }
  }
  if (std::ranges::all_of(bands, NpzStore::can_read)) {
    return std::make_unique<NpzStore>(std::move(metadata), std::move(arrays), std::move(bands));
  }
  auto spool = std::make_unique<BandSpool>(metadata, file);
  for (std::size_t b = 0; b < bands.size(); ++b) {
    spool->put(b, *read_npy(arrays->extract(bands[b]), {.channels = metadata.channels()}), file,
               options.warn);
  }
  return spool;
}

}  // namespace wavebank
