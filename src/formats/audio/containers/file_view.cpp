#include "formats/audio/containers/file_view.hpp"

#include <algorithm>
#include <iterator>

#include "io/bytes.hpp"

namespace wavebank {

FileSlice FileSlice::part(std::uint64_t offset, std::uint64_t count) const {
  offset = std::min(offset, size);
  return {file, start + offset, std::min(count, size - offset)};
}

std::string FileSlice::bytes(std::uint64_t offset, std::uint64_t count) const {
  const FileSlice wanted = part(offset, count);
  std::string text(wanted.size, '\0');
  text.resize(file->read_at(wanted.start, text));
  return text;
}

std::uint64_t FileSlice::little_endian(std::uint64_t offset, std::size_t width) const {
  return number_at(bytes(offset, width), 0, width);
}

std::uint64_t FileSlice::big_endian(std::uint64_t offset, std::size_t width) const {
  return big_number_at(bytes(offset, width), 0, width);
}

EditedFile::EditedFile(const FileSlice& slice, const FileEdits& edits) : pieces_{{0, "", slice}} {
  for (const auto& [offset, edit] : edits) {
    Piece& last = pieces_.back();
    last.rest = last.rest.part(0, slice.start + offset - last.rest.start);
    pieces_.push_back({last.offset + last.text.size() + last.rest.size, edit.text,
                       slice.part(offset).part(edit.count)});
  }
  size_ = pieces_.back().offset + pieces_.back().text.size() + pieces_.back().rest.size;
}

std::size_t EditedFile::read_at(std::uint64_t offset, std::span<char> bytes) const {
  std::size_t done = 0;
  for (auto piece = std::prev(std::ranges::upper_bound(pieces_, offset, {}, &Piece::offset));
       piece != pieces_.end() && done < bytes.size(); ++piece) {
    std::uint64_t within = offset + done - piece->offset;
    if (within < piece->text.size()) {
      done += piece->text.copy(&bytes[done], bytes.size() - done, within);
      within = piece->text.size();
    }
    const FileSlice wanted = piece->rest.part(within - piece->text.size(), bytes.size() - done);
    const std::size_t got = wanted.file->read_at(wanted.start, bytes.subspan(done, wanted.size));
    done += got;
    if (got < wanted.size) break;
  }
  return done;
}

}  // namespace wavebank
