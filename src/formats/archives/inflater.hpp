#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>

#include "base/buffer.hpp"

struct z_stream_s;  // NOLINT(readability-identifier-naming): zlib's name

namespace wavebank {

// How much is unpacked at once.
inline constexpr std::size_t inflate_piece_bytes = 1 << 18;

// Unpacks a DEFLATE stream piece by piece.
class Inflater {
 public:
  // What stands around the stream. The last two end in a checksum, which is checked.
  enum class Wrapper { none, zlib, gzip };
  // Gives the next packed bytes and returns how many: 0 only at the end.
  using Source = std::function<std::size_t(std::span<char>)>;

  Inflater(Wrapper wrapper, Source source);
  Inflater(const Inflater&) = delete;
  Inflater& operator=(const Inflater&) = delete;
  ~Inflater();

  // Fills `bytes` and returns their count, which falls short only at the end of the stream. Returns
  // nothing if the stream is damaged or cut short.
  std::optional<std::size_t> read(std::span<char> bytes);
  // After the end of one stream: starts on another, if anything but zeros follows.
  bool start_next();

 private:
  bool has_packed_bytes();

  std::unique_ptr<z_stream_s> stream_;
  Source source_;
  Buffer<char> packed_;
  bool ended_ = false;
};

}  // namespace wavebank
