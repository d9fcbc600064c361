#include "formats/arrays/npz_arrays.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "base/limits.hpp"
#include "formats/arrays/array_signal.hpp"
#include "io/encoding.hpp"
#include "io/json.hpp"

namespace wavebank {
namespace {

constexpr std::string_view npy_extension = ".npy";

bool is_array_member(const ZipMember& member) { return member.name.ends_with(npy_extension); }

}  // namespace

bool is_npz(Input& input) {
  if (!is_zip(input)) return false;
  const ZipReader zip(input);
  return std::ranges::any_of(zip.members(), is_array_member);
}

NpzArrays::NpzArrays(Input& input) : zip_(input) {
  file_name_ = zip_.name();
  std::set<std::string_view> seen;
  for (const ZipMember& member : zip_.members()) {
    if (!is_array_member(member)) continue;
    if (!seen.insert(member.name).second) {
      fail("{}: holds {} twice; save it again with numpy.savez", file_name_, member.name);
    }
    add(member);
  }
}

void NpzArrays::add(const ZipMember& member) {
  Input start = member.compressed ? zip_.extract(member, limits::field_bytes)
                                  : Input(zip_.file().duplicate(),
                                          fmt::format("{}: {}", file_name_, member.name));
  const std::uint64_t offset = member.compressed ? 0 : member.offset;
  start.seek(offset);
  NpyHeader header = read_npy_header(start);
  const std::uint64_t header_bytes = start.position() - offset;
  const bool size_is_known = header.is_real() || header.is_text();
  if (header_bytes > member.size ||
      (size_is_known && header.data_bytes() != member.size - header_bytes)) {
    zip_.fail_damaged(member);
  }
  arrays_.push_back(
      {member.name.substr(0, member.name.size() - npy_extension.size()), std::move(header)});
  places_.push_back({&member, header_bytes});
}

Input NpzArrays::items(std::size_t index) const {
  const auto [member, header_bytes] = places_[index];
  Input array = zip_.extract(*member, member->size);
  array.seek(header_bytes);
  return array;
}

std::optional<std::string> NpzArrays::text(std::size_t index) const {
  const NpyHeader& header = arrays_[index].header;
  if (!header.is_text() || header.data_bytes() != header.width) return std::nullopt;
  const bool wide = header.type == 'U';
  check_json_size(header.width / (wide ? 4 : 1), file_name_ + ": its metadata");
  std::string bytes = items(index).read_string(header.width);
  if (wide) bytes = utf8_from(header.big_endian ? "UTF-32BE" : "UTF-32LE", bytes);
  bytes.erase(bytes.find_last_not_of('\0') + 1);
  return bytes;
}

std::unique_ptr<SignalReader> read_npz_signal(Input input, const ReadOptions& options) {
  return read_array_signal(NpzArrays(input), "npz", options);
}

}  // namespace wavebank
