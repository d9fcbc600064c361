#include "formats/bands/bands.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

#include "base/words.hpp"
#include "engine/kernels/kernels.hpp"
#include "formats/signal_formats.hpp"

namespace wavebank {

std::size_t block_frames(const Metadata& metadata) {
  double values_per_frame = 0;
  for (const Band& band : metadata.bands())
    values_per_frame += 1.0 * metadata.channels() / band.spacing;
  // Long runs are cheaper to write, but new memory pages are slow: a short signal gets short
  // blocks.
  const double whole =
      metadata.signal.length ? *metadata.signal.length * values_per_frame : HUGE_VAL;
  const double usual = std::clamp(whole / 8, block_values / 8.0, 2.0 * block_values);
  const double runs = metadata.bands().size() * metadata.channels();
  const double values = std::clamp(256 * runs, usual, 8.0 * block_values);
  return std::bit_floor(static_cast<std::size_t>(std::max(1.0, values / values_per_frame)));
}

BandReader::BandReader(Metadata metadata, std::string name)
    : metadata_(std::move(metadata)), name_(std::move(name)) {}

void BandReader::check_finite(std::size_t band, std::uint64_t first,
                              std::span<const double> values) const {
  if (kernels().samples.within(values, std::numeric_limits<double>::max())) return;
  const auto bad = std::ranges::find_if_not(values, [](double x) { return std::isfinite(x); });
  fail("{}: coefficient {} of band {} is {}; correct it, or restore the file from a copy", name_,
       first + (bad - values.begin()), metadata_.bands()[band].name,
       std::isnan(*bad) ? "NaN" : "infinite");
}

bool BandStore::next(BandBlock& block) {
  const std::uint64_t length = *metadata_.signal.length;
  const std::uint64_t from = covered_;
  if (from == length) {
    check();
    return false;
  }
  block.covered = covered_ = std::min<std::uint64_t>(length, from + block_frames(metadata_));
  block.runs.resize(metadata_.bands().size());
  for (std::size_t b = 0; b < block.runs.size(); ++b) {
    const std::uint64_t spacing = metadata_.bands()[b].spacing;
    BandBlock::Run& run = block.runs[b];
    run.first = from / spacing;
    const std::uint64_t end = covered_ == length ? metadata_.band_length(b) : covered_ / spacing;
    resize(run.frames, metadata_.channels(), end - run.first);
    for (std::size_t c = 0; c < run.frames.size(); ++c) read(b, c, run.first, run.frames[c]);
  }
  return true;
}

BandSpool::BandSpool(const Metadata& metadata, std::string name)
    : BandStore(metadata, std::move(name)), spool_(metadata.bands().size() * metadata.channels()) {}

void BandSpool::put(std::size_t band, std::size_t channel, std::uint64_t first,
                    std::span<const double> values) {
  spool_.write(band * metadata_.channels() + channel, first, values);
}

void BandSpool::put(std::size_t band, SignalReader& source, const std::string& file,
                    const Warn& warn) {
  const std::size_t channels = source.info().channels.size();
  check_band_shape(metadata_, band, *source.info().length, channels, file);
  const auto& names = signal_format(source.info().kind).is_table ? source.info().channels
                                                                 : metadata_.signal.channels;
  const auto columns = match_channels(names, metadata_, file, warn);
  Frames frames;
  for (std::uint64_t first = 0; source.read(frames, block_values / channels) > 0;
       first += frame_count(frames)) {
    for (std::size_t c = 0; c < channels; ++c) {
      check_finite(band, first, frames[c]);
      put(band, c, first, frames[columns[c]]);
    }
  }
}

void BandSpool::write(const BandBlock& block) {
  for (std::size_t b = 0; b < block.runs.size(); ++b) {
    const BandBlock::Run& run = block.runs[b];
    for (std::size_t c = 0; c < run.frames.size(); ++c) put(b, c, run.first, run.frames[c]);
  }
}

void BandSpool::read(std::size_t band, std::size_t channel, std::uint64_t first,
                     std::span<double> values) const {
  spool_.read(band * metadata_.channels() + channel, first, values);
}

std::unique_ptr<BandStore> stored(std::unique_ptr<BandReader> reader) {
  if (dynamic_cast<BandStore*>(reader.get()) != nullptr) {
    return std::unique_ptr<BandStore>(static_cast<BandStore*>(reader.release()));
  }
  auto spool = std::make_unique<BandSpool>(reader->metadata(), reader->name());
  for (BandBlock block; reader->next(block);) spool->write(block);
  spool->finish(*reader->metadata().signal.length);
  return spool;
}

std::vector<std::size_t> match_channels(const std::vector<std::string>& names,
                                        const Metadata& metadata, const std::string& file,
                                        const Warn& warn) {
  const auto& channels = metadata.signal.channels;
  std::vector<std::size_t> left(names.size());
  std::iota(left.begin(), left.end(), 0);
  std::vector<std::size_t> columns(channels.size());
  std::vector<std::size_t> unnamed;
  for (std::size_t c = 0; c < channels.size(); ++c) {
    const auto named =
        std::ranges::find(left, channels[c], [&](std::size_t i) { return names[i]; });
    if (named == left.end()) {
      unnamed.push_back(c);
    } else {
      columns[c] = *named;
      left.erase(named);
    }
  }
  if (unnamed.empty() && !left.empty()) {
    warn(fmt::format("{}: column '{}' is no channel of these bands, and is left out", file,
                     names[left[0]]));
  } else if (unnamed.size() != left.size()) {
    fail("{}: has no column for channel '{}'; restore it", file, channels[unnamed[0]]);
  } else if (!unnamed.empty() && channels.size() > 1) {
    warn(fmt::format("{}: took column '{}' for channel '{}'; give it that name to be sure", file,
                     names[left[0]], channels[unnamed[0]]));
  }
  for (std::size_t i = 0; i < unnamed.size(); ++i) columns[unnamed[i]] = left[i];
  return columns;
}

void check_band_shape(const Metadata& metadata, std::size_t band, std::uint64_t length,
                      std::uint64_t channels, const std::string& file) {
  if (length == metadata.band_length(band) && channels == metadata.channels()) return;
  fail("{}: band {} has {} in {}, but a signal of {} needs {} in {}; keep each band's shape", file,
       metadata.bands()[band].name, counted(length, "coefficient"), counted(channels, "channel"),
       counted(*metadata.signal.length, "sample"), metadata.band_length(band), metadata.channels());
}

}  // namespace wavebank
