// The containers that are a list of chunks, each with a name and a size.

#include <algorithm>
#include <optional>
#include <utility>

#include "formats/audio/containers/container.hpp"
#include "formats/audio/wav.hpp"
#include "io/bytes.hpp"
#include "io/encoding.hpp"

namespace wavebank {
namespace {

struct ChunkStyle {
  std::uint64_t first = 12;  // the offset of the first chunk
  std::size_t name_bytes = 4;
  std::size_t size_bytes = 4;
  bool big_endian = true;
  std::uint64_t counted_header = 0;  // the bytes of a chunk's header that its size includes
  std::uint64_t alignment = 2;
};

class ChunkWalker {
 public:
  ChunkWalker(Container& container, const ChunkStyle& style)
      : container_(container), style_(style), next_(style.first) {}

  // Moves to the next chunk, and returns false if there is none.
  bool next() {
    const std::size_t header_bytes = style_.name_bytes + style_.size_bytes;
    const std::string header = container_.slice.bytes(next_, header_bytes);
    if (header.size() < header_bytes || header[0] == '\0') return false;
    name_ = header.substr(0, 4);
    start_ = next_;
    body_ = start_ + header_bytes;
    const auto number = style_.big_endian ? big_number_at : number_at;
    const std::uint64_t stated = number(header, style_.name_bytes, style_.size_bytes);
    set_size(stated - std::min(stated, style_.counted_header));
    return true;
  }

  const std::string& name() const { return name_; }
  FileSlice body() const { return container_.slice.part(body_, size_); }
  std::string text() const { return body().bytes(0, largest_tag_chunk); }

  // Gives the chunk a name that libsndfile passes over.
  void hide() { container_.edits[start_] = {4, "JUNK"}; }

  // Hides what follows the chunk, which libsndfile would take for more samples.
  void hide_rest() { container_.slice = container_.slice.part(0, body_ + body().size); }

  // For the chunk of samples, whose size RF64 states elsewhere. Returns false if the size is only a
  // placeholder. If the chunk is cut or has no size, libsndfile is told the size that it has.
  bool check_samples(std::optional<std::uint64_t> long_size = {}) {
    if (long_size && size_ == wav_no_size) set_size(*long_size);
    const bool sized = !is_placeholder_size(size_) || container_.slice.bytes(next_, 4) == "LIST";
    if (sized) container_.expect_bytes(body_, size_);
    if (sized && body().size == size_) return true;
    set_size(container_.slice.size - body_);
    if (long_size) return sized;
    if (style_.size_bytes == 4 && size_ > wav_no_size) {
      container_.fail_unreadable("is longer than 4 GiB, which its header cannot state");
    }
    std::string field;
    const auto append = style_.big_endian ? append_big_number : append_number;
    append(field, size_ + style_.counted_header, style_.size_bytes);
    container_.edits[body_ - field.size()] = {field.size(), field};
    return sized;
  }

 private:
  void set_size(std::uint64_t size) {
    size_ = size;
    const std::uint64_t padding = -size_ % style_.alignment;
    next_ = body_ + body().size + padding;
  }

  Container& container_;
  ChunkStyle style_;
  std::uint64_t next_;
  std::string name_;
  std::uint64_t start_ = 0;
  std::uint64_t body_ = 0;
  std::uint64_t size_ = 0;
};

std::uint32_t mask_in_format_chunk(const FileSlice& format) {
  return format.little_endian(0, 2) == wav_extensible ? format.little_endian(20, 4) : 0;
}

// A program that writes W64 or CAF to a pipe cannot go back to its header, and writes it again.
void refuse_repeated_header(const Container& container) {
  const std::string start = container.slice.bytes(0, 1 << 14);
  if (start.find(start.substr(0, 8), 8) == std::string::npos) return;
  fail(
      "{}: has its header among its samples, as when this format is written to a pipe; pipe WAV "
      "instead",
      container.name);
}

}  // namespace

void inspect_riff(Container& container) {
  constexpr unsigned wav_mp2 = 0x50;
  constexpr unsigned wav_mp3 = 0x55;
  const bool big_endian = container.slice.bytes(0, 4) == "RIFX";
  std::optional<std::uint64_t> long_size;
  std::optional<FileSlice> samples;
  unsigned encoding = 0;
  for (ChunkWalker chunk(container, {.big_endian = big_endian}); chunk.next();) {
    if (chunk.name() == "ds64") long_size = chunk.body().little_endian(8, 8);
    if (chunk.name() == "fmt ") {
      encoding = chunk.body().little_endian(0, 2);
      container.channel_mask = mask_in_format_chunk(chunk.body());
    }
    if (chunk.name() == "LIST" && !big_endian) {
      read_info_list(chunk.text(), container.tags);
      chunk.hide();
    }
    if (chunk.name() == "data" && !samples) {
      chunk.check_samples(long_size);
      samples = chunk.body();
    }
  }
  if (samples && (encoding == wav_mp2 || encoding == wav_mp3)) {
    container.slice = *samples;
    container.edits.clear();
    inspect_mpeg(container);
  }
}

// Its names are GUIDs, which start with the four letters that WAV has.
void inspect_w64(Container& container) {
  refuse_repeated_header(container);
  constexpr ChunkStyle style{.first = 40,
                             .name_bytes = 16,
                             .size_bytes = 8,
                             .big_endian = false,
                             .counted_header = 24,
                             .alignment = 8};
  for (ChunkWalker chunk(container, style); chunk.next();) {
    if (chunk.name() == "fmt ") container.channel_mask = mask_in_format_chunk(chunk.body());
    if (chunk.name() != "data") continue;
    chunk.check_samples();
    chunk.hide_rest();
  }
}

// libsndfile refuses a file with a long text, and misreads a layout that stands before COMM.
void inspect_aiff(Container& container) {
  bool sized = true;
  Tags tags;
  bool continued = false;
  for (ChunkWalker chunk(container, {}); chunk.next();) {
    if (chunk.name() == "COMM") container.least_length = chunk.body().big_endian(2, 4);
    if (chunk.name() == "SSND") sized = chunk.check_samples();
    if (chunk.name() == "CHAN") container.speakers = core_audio_speakers(chunk.text());
    const auto* tag = std::ranges::find(audio_tags, chunk.name(), &TagNames::aiff);
    const bool is_text = tag != audio_tags.end() && chunk.name() != "APPL";
    if (is_text) {
      const std::string more = chunk.text();
      std::string& text = tags[std::string(tag->name)];
      text.append(text.empty() || continued ? "" : "\n").append(more, 0, more.find('\0'));
      continued = more.size() == aiff_text_bytes;
    }
    if (is_text || chunk.name() == "CHAN" || chunk.name() == "COMT") chunk.hide();
  }
  if (!sized) container.least_length = 0;
  for (const auto& [name, text] : tags) {
    if (!text.empty()) container.tags[name] = valid_utf8(text);
  }
}

void inspect_svx(Container& container) {
  constexpr std::uint64_t both_sides = 6;
  for (ChunkWalker chunk(container, {}); chunk.next();) {
    if (chunk.name() == "CHAN" && chunk.body().big_endian(0, 4) >= both_sides) {
      container.fail_unreadable("has its channels one after another, which cannot be read");
    }
    if (chunk.name() != "BODY") continue;
    chunk.check_samples();
    chunk.hide_rest();
  }
}

void inspect_caf(Container& container) {
  refuse_repeated_header(container);
  for (ChunkWalker chunk(container, {.first = 8, .size_bytes = 8, .alignment = 1}); chunk.next();) {
    if (chunk.name() == "chan") container.speakers = core_audio_speakers(chunk.text());
    if (chunk.name() == "data") chunk.check_samples();
  }
}

}  // namespace wavebank
