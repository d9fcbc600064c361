#pragma once

#include <cstdint>
#include <string>

#include "formats/audio/containers/file_view.hpp"
#include "formats/audio/labels.hpp"
#include "io/input.hpp"

namespace wavebank {

// What we find out about an audio file before libsndfile decodes it. libsndfile reads what it can
// of a cut file and says nothing, ignores the order of the speakers, and misreads or refuses some
// valid files. So we follow the sizes in the file ourselves, and show it an edited version.
struct Container {
  std::string name;  // of the file, for messages
  FileSlice slice;   // the part of the file that libsndfile is shown,
  FileEdits edits;   // with these changes

  std::string truncation;          // what is missing from the end; empty if nothing is
  std::string warning;             // of a fault that does not stop the reading
  std::uint64_t least_length = 0;  // a whole file decodes to at least so many samples
  bool is_mpeg = false;
  Tags tags;
  Speakers speakers;               // if the format lists them,
  std::uint32_t channel_mask = 0;  // or else

  // Notes a truncation unless the slice has `count` bytes at `offset`.
  void expect_bytes(std::uint64_t offset, std::uint64_t count);
  [[noreturn]] void fail_unreadable(std::string_view reason) const;
};

// Throws for faults other than a missing end. The input must be seekable, and outlive the result.
Container inspect_container(const Input& input);

// The functions for each family of formats, which inspect_container chooses among.
void inspect_riff(Container& container);  // WAV in either byte order, and RF64
void inspect_w64(Container& container);
void inspect_aiff(Container& container);
void inspect_svx(Container& container);
void inspect_caf(Container& container);
void inspect_voc(Container& container);
void inspect_ogg(Container& container);
void inspect_flac(Container& container);
void inspect_mpeg(Container& container);

// The size of the ID3v2 tag that starts at `offset`, or 0 if none does.
std::uint64_t id3_tag_size(const FileSlice& slice, std::uint64_t offset);

}  // namespace wavebank
