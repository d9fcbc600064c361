#include "formats/archives/inflater.hpp"

#include <zlib.h>

#include <new>
#include <utility>

namespace wavebank {

Inflater::Inflater(Wrapper wrapper, Source source)
    : stream_(std::make_unique<z_stream>()),
      source_(std::move(source)),
      packed_(inflate_piece_bytes / 4) {
  // zlib is told the wrapper through the size of the window.
  int window = MAX_WBITS;
  if (wrapper == Wrapper::none) window = -MAX_WBITS;
  if (wrapper == Wrapper::gzip) window = MAX_WBITS + 16;
  if (inflateInit2(stream_.get(), window) != Z_OK) throw std::bad_alloc();
}

Inflater::~Inflater() { inflateEnd(stream_.get()); }

bool Inflater::has_packed_bytes() {
  if (stream_->avail_in == 0) {
    stream_->avail_in = source_(packed_);
    stream_->next_in = reinterpret_cast<Bytef*>(packed_.data());
  }
  return stream_->avail_in > 0;
}

std::optional<std::size_t> Inflater::read(std::span<char> bytes) {
  stream_->next_out = reinterpret_cast<Bytef*>(bytes.data());
  stream_->avail_out = bytes.size();
  while (!ended_ && stream_->avail_out > 0) {
    has_packed_bytes();  // with none left, zlib may still have output, and else reports an error
    const int status = inflate(stream_.get(), Z_NO_FLUSH);
    if (status == Z_MEM_ERROR) throw std::bad_alloc();
    ended_ = status == Z_STREAM_END;
    if (!ended_ && status != Z_OK) return std::nullopt;
  }
  return bytes.size() - stream_->avail_out;
}

bool Inflater::start_next() {
  while (has_packed_bytes() && *stream_->next_in == 0) {
    ++stream_->next_in;
    --stream_->avail_in;
  }
  ended_ = stream_->avail_in == 0;
  if (!ended_) inflateReset(stream_.get());
  return !ended_;
}

}  // namespace wavebank
