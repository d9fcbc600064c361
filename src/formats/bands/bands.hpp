#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "base/buffer.hpp"
#include "formats/bands/metadata.hpp"
#include "io/spool.hpp"

namespace wavebank {

// The samples of the signal that make one block of bands.
std::size_t block_frames(const Metadata& metadata);

// What one stretch of the signal adds to each band. A band's runs follow each other without a gap,
// but where the transform wraps they may start past 0, and one last run then fills the start.
struct BandBlock {
  struct Run {
    std::uint64_t first = 0;
    Frames frames;

    std::size_t count() const { return frame_count(frames); }
    std::uint64_t end() const { return first + count(); }
  };

  std::vector<Run> runs;      // one per band, perhaps empty
  std::uint64_t covered = 0;  // samples of the signal up to here
  Buffer<char> encoded;       // for the writer, from prepare() to write()
};

class BandWriter {
 public:
  virtual ~BandWriter() = default;
  // The part of the work that several threads may do at once, each on its own block.
  virtual void prepare(BandBlock& /*block*/) {}
  // Takes the prepared blocks in order.
  virtual void write(const BandBlock& block) = 0;
  virtual void finish(std::uint64_t signal_length) = 0;
};

// Bands in time order. All their values are finite.
class BandReader {
 public:
  BandReader(Metadata metadata, std::string name);
  virtual ~BandReader() = default;

  // The length is known at the latest when next() has returned false.
  const Metadata& metadata() const { return metadata_; }
  const std::string& name() const { return name_; }
  void set_rate(double rate_hz) { metadata_.signal.override_rate(rate_hz); }
  // Of the arithmetic that follows. How the values are read stays as it is.
  void set_precision(Precision precision) { metadata_.precision = precision; }
  virtual bool next(BandBlock& block) = 0;

 protected:
  // Throws, naming the place, unless all of them are.
  void check_finite(std::size_t band, std::uint64_t first, std::span<const double> values) const;

  Metadata metadata_;

 private:
  std::string name_;
};

// Bands that can be read in any order, and from several threads.
class BandStore : public BandReader {
 public:
  using BandReader::BandReader;

  virtual void read(std::size_t band, std::size_t channel, std::uint64_t first,
                    std::span<double> values) const = 0;
  // Throws if what was read turns out to be damaged. To be called before a result is trusted.
  virtual void check() const {}
  bool next(BandBlock& block) final;

 private:
  std::uint64_t covered_ = 0;
};

// Bands kept in a temporary file.
class BandSpool final : public BandStore, public BandWriter {
 public:
  BandSpool(const Metadata& metadata, std::string name);

  void put(std::size_t band, std::size_t channel, std::uint64_t first,
           std::span<const double> values);
  // Takes a whole band from a file of its own, which must have the band's shape.
  void put(std::size_t band, SignalReader& source, const std::string& file, const Warn& warn);
  void write(const BandBlock& block) override;
  void finish(std::uint64_t signal_length) override { metadata_.signal.length = signal_length; }
  void read(std::size_t band, std::size_t channel, std::uint64_t first,
            std::span<double> values) const override;

 private:
  Spool spool_;
};

// The reader itself if it is a store, else all its bands in a spool.
std::unique_ptr<BandStore> stored(std::unique_ptr<BandReader> reader);

// For each channel, which of the columns with these names holds it: that of its own name, or else,
// with a warning if there are several channels, the next that is left.
std::vector<std::size_t> match_channels(const std::vector<std::string>& names,
                                        const Metadata& metadata, const std::string& file,
                                        const Warn& warn);

// Throws unless `length` by `channels` is the shape of that band.
void check_band_shape(const Metadata& metadata, std::size_t band, std::uint64_t length,
                      std::uint64_t channels, const std::string& file);

}  // namespace wavebank
