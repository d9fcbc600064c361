#include "formats/bands/stream.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

#include "formats/archives/checksum.hpp"
#include "formats/bands/coefficients.hpp"
#include "formats/tables/time/listed_axis.hpp"
#include "io/bytes.hpp"

namespace wavebank {
namespace {

constexpr std::string_view stream_magic = "\x89WBS\r\n\x1A\n";
constexpr std::uint64_t stream_version = 1;
constexpr std::size_t frame_header_bytes = 16;  // tag, size, and a checksum of those two
constexpr std::size_t run_header_bytes = 16;    // first index and count

std::string with_checksum(std::string bytes) {
  append_number(bytes, checksum(bytes), 4);
  return bytes;
}

std::string frame_header(std::string tag, std::uint64_t size) {
  append_number(tag, size, 8);
  return with_checksum(std::move(tag));
}

std::string whole_frame(const std::string& tag, const std::string& body) {
  return frame_header(tag, body.size()) + with_checksum(body);
}

class StreamWriter final : public BandWriter {
 public:
  StreamWriter(const File& out, const Metadata& metadata)
      : out_(out), precision_(metadata.precision) {
    std::string start(stream_magic);
    append_number(start, stream_version, 4);
    out_.write(start + whole_frame("META", metadata_text(metadata)));
    if (const ListedAxis* axis = listed_axis(metadata.signal)) {
      axis->for_each_block([&](std::uint64_t, std::string_view records) {
        out_.write(whole_frame("AXIS", std::string(records)));
      });
    }
  }

  void prepare(BandBlock& block) override {
    const std::size_t width = width_of(format_of(precision_));
    std::string index;
    std::size_t size = 0;
    append_number(index, block.covered, 8);
    for (const BandBlock::Run& run : block.runs) {
      append_number(index, run.count() > 0 ? run.first : 0, 8);
      append_number(index, run.count(), 8);
      size += run.count() * run.frames.size() * width;
    }
    size += index.size();

    block.encoded.resize(frame_header_bytes + size + 4);
    char* const body = std::ranges::copy(frame_header("DATA", size), block.encoded.data()).out;
    char* next = std::ranges::copy(index, body).out;
    for (const BandBlock::Run& run : block.runs) {
      for (const auto& channel : run.frames) {
        encode_run(precision_, channel, next);
        next += channel.size() * width;
      }
    }
    const std::uint32_t sum = checksum({body, size});
    std::memcpy(next, &sum, sizeof sum);
  }

  void write(const BandBlock& block) override { out_.write(view_of<char>(block.encoded)); }

  void finish(std::uint64_t signal_length) override {
    std::string body;
    append_number(body, signal_length, 8);
    out_.write(whole_frame("END ", body));
  }

 private:
  const File& out_;
  Precision precision_;
};

// The frames of a stream, each checked before it is used.
class StreamFrames {
 public:
  explicit StreamFrames(Input input) : input_(std::move(input)) {
    if (take(stream_magic.size()) != stream_magic) fail("{}: is not a band stream", name());
    if (const auto version = number_at(take(4), 0, 4); version != stream_version) {
      fail("{}: is a band stream of version {}, and this wavebank reads version {}; upgrade it",
           name(), version, stream_version);
    }
  }

  const std::string& name() const { return input_.name(); }
  bool at_end() { return input_.peek(1).empty(); }
  bool next_is(std::string_view tag) { return input_.peek(tag.size()) == tag; }

  // Returns the tag, and the body, which is valid until the next call.
  std::pair<std::string, std::string_view> next() {
    start_ = input_.position();
    const std::string header(checked(frame_header_bytes - 4));
    const std::uint64_t size = number_at(header, 4, 8);
    if (header.starts_with("META")) check_json_size(size, name() + ": its metadata");
    expect(size >> 48 == 0, "a frame has an impossible size");
    return {header.substr(0, 4), checked(size)};
  }

  void expect(bool holds, std::string_view otherwise) const {
    if (holds) return;
    fail("{}: the band stream is damaged at byte {}: {}; make it again", name(), start_, otherwise);
  }

 private:
  // Memory grows with what arrives, not with what a header claims.
  std::string_view take(std::uint64_t count) {
    for (bytes_.clear(); bytes_.size() < count;) {
      const std::size_t held = bytes_.size();
      bytes_.resize(std::min<std::uint64_t>(count, 2 * held + (1 << 21)));
      if (input_.read(std::span(bytes_).subspan(held)) != bytes_.size() - held) {
        fail("{}: the band stream is cut short after {} bytes; see why its writer stopped", name(),
             input_.position());
      }
    }
    return view_of<char>(bytes_);
  }

  std::string_view checked(std::uint64_t count) {
    const std::string_view bytes = take(count + 4);
    expect(checksum(bytes.substr(0, count)) == number_at(bytes, count, 4), "a checksum fails");
    return bytes.substr(0, count);
  }

  Input input_;
  Buffer<char> bytes_;
  std::uint64_t start_ = 0;
};

class StreamReader final : public BandReader {
 public:
  StreamReader(Metadata metadata, StreamFrames frames)
      : BandReader(std::move(metadata), frames.name()),
        frames_(std::move(frames)),
        stored_as_(metadata_.precision),
        received_(metadata_.bands().size()) {}

  bool next(BandBlock& block) override {
    const auto [tag, body] = frames_.next();
    if (tag == "END ") {
      end(number_at(body, 0, 8));
      return false;
    }
    const std::size_t index_bytes = 8 + run_header_bytes * received_.size();
    frames_.expect(tag == "DATA" && body.size() >= index_bytes, "a frame is of no known kind");
    block.covered = number_at(body, 0, 8);
    frames_.expect(block.covered >= covered_ &&
                       block.covered <= metadata_.signal.length.value_or(block.covered),
                   "a block is out of order");
    covered_ = block.covered;

    const std::size_t width = width_of(format_of(stored_as_));
    std::string_view values = body.substr(index_bytes);
    block.runs.resize(received_.size());
    for (std::size_t b = 0; b < received_.size(); ++b) {
      BandBlock::Run& run = block.runs[b];
      run.first = number_at(body, 8 + b * run_header_bytes, 8);
      const std::uint64_t count = number_at(body, 16 + b * run_header_bytes, 8);
      frames_.expect(count <= values.size() / width / metadata_.channels(), "a block is too short");
      resize(run.frames, metadata_.channels(), count);
      for (auto& channel : run.frames) {
        decode_run(stored_as_, values, channel);
        check_finite(b, run.first, channel);
        values.remove_prefix(count * width);
      }
      admit(b, block);
    }
    frames_.expect(values.empty(), "a block is too long");
    return true;
  }

 private:
  struct Range {
    std::uint64_t first = 0;
    std::uint64_t end = 0;
  };

  // Checksums cannot tell that a whole frame was lost, doubled or moved; the indices can.
  void admit(std::size_t band, const BandBlock& block) {
    const BandLayout& layout = *metadata_.layout;
    const BandBlock::Run& run = block.runs[band];
    if (const auto partner = layout.bands[band].partner; partner && *partner < band) {
      const BandBlock::Run& other = block.runs[*partner];
      frames_.expect(other.first == run.first && other.count() == run.count(), "a pair is split");
    }
    if (run.count() == 0) return;
    Range& range = received_[band];
    if (range.end == 0 && layout.forward_wraps && run.first <= layout.reach)
      range = {run.first, run.first};
    if (run.first == range.end) {
      range.end = run.end();
    } else {
      frames_.expect(run.first == 0 && run.end() == range.first,
                     "a block is missing or out of order");
      range.first = 0;
    }
    frames_.expect(range.end <= layout.bands[band].length(covered_),
                   "a band runs ahead of the signal");
  }

  void end(std::uint64_t length) {
    frames_.expect(
        length > 0 && length == covered_ && length == metadata_.signal.length.value_or(length),
        "its end mark has another length than its blocks");
    metadata_.signal.length = length;
    for (std::size_t b = 0; b < received_.size(); ++b) {
      frames_.expect(received_[b].first == 0 && received_[b].end == metadata_.band_length(b),
                     fmt::format("part of band {} is missing", metadata_.bands()[b].name));
    }
    frames_.expect(frames_.at_end(), "more follows its end mark");
  }

  StreamFrames frames_;
  Precision stored_as_;
  std::vector<Range> received_;
  std::uint64_t covered_ = 0;
};

}  // namespace

std::unique_ptr<BandWriter> write_stream(const File& out, const Metadata& metadata) {
  return std::make_unique<StreamWriter>(out, metadata);
}

bool is_stream(Input& input) {
  const std::string_view start = input.peek(stream_magic.size());
  return !start.empty() && stream_magic.starts_with(start);
}

std::unique_ptr<BandReader> read_stream(Input input, const BandReadOptions& options) {
  StreamFrames frames(std::move(input));
  const auto [tag, body] = frames.next();
  frames.expect(tag == "META", "it does not start with metadata");
  Metadata metadata = parse_metadata(body, frames.name(), false);
  if (ListedAxis* axis = listed_axis(metadata.signal)) {
    while (frames.next_is("AXIS")) axis->append(frames.next().second, axis->width(), frames.name());
    frames.expect(frames.next_is("DATA") && axis->rows() > 0, "its axis is cut short or missing");
    finish_listed_axis(metadata.signal, frames.name(), options.warn);
  }
  return std::make_unique<StreamReader>(std::move(metadata), std::move(frames));
}

}  // namespace wavebank
