#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "io/file.hpp"

namespace wavebank {

// A stretch of a file, with offsets of its own. Bytes past its end are missing, or count as zero.
struct FileSlice {
  const File* file;
  std::uint64_t start;
  std::uint64_t size;

  FileSlice part(std::uint64_t offset, std::uint64_t count = UINT64_MAX) const;
  std::string bytes(std::uint64_t offset, std::uint64_t count) const;
  std::uint64_t little_endian(std::uint64_t offset, std::size_t width) const;
  std::uint64_t big_endian(std::uint64_t offset, std::size_t width) const;
};

// So many bytes are replaced by the text, which may have another length.
struct FileEdit {
  std::uint64_t count;
  std::string text;
};

// By offset. They must not overlap.
using FileEdits = std::map<std::uint64_t, FileEdit>;

// A slice as it would read after some edits. The file itself is not changed.
class EditedFile {
 public:
  EditedFile(const FileSlice& slice, const FileEdits& edits);

  std::uint64_t size() const { return size_; }
  std::size_t read_at(std::uint64_t offset, std::span<char> bytes) const;

 private:
  // The text of an edit, and the unchanged bytes from there to the next edit.
  struct Piece {
    std::uint64_t offset;
    std::string text;
    FileSlice rest;
  };

  std::vector<Piece> pieces_;
  std::uint64_t size_ = 0;
};

}  // namespace wavebank
