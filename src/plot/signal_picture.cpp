#include "plot/signal_picture.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <filesystem>
#include <limits>
#include <numeric>

#include "base/words.hpp"
#include "engine/cwt/power.hpp"

namespace wavebank {
namespace {

// A stretch is transformed with this many cycles of the lowest voice on either side, if the signal
// has them, so that its own ends leave no mark.
constexpr double context_cycles = 5;

// Calls visit(first, frames, offset, count) with each block's part of the range. Returns how many
// samples were read, which is the length if the range passes the end.
template <class Visit>
std::uint64_t read_range(SignalReader& signal, plot::SampleRange range, const JobControl& control,
                         const Visit& visit) {
  const std::size_t at_once =
      std::clamp<std::size_t>(block_values / signal.info().channels.size(), 1, cwt_tile);
  auto total = signal.info().length;
  if (total) total = std::min(*total, range.end);
  std::uint64_t done = 0;
  // An empty range is read to the end, so that the message about it can give the length.
  for (Frames frames;
       (done < range.end || range.count() == 0) && signal.read(frames, at_once) > 0;) {
    const std::uint64_t first = std::max(done, range.first);
    const std::uint64_t end = std::min(done + frame_count(frames), range.end);
    if (first < end) visit(first, frames, first - done, end - first);
    done += frame_count(frames);
    control.progress(std::min(done, range.end), total);
  }
  return done;
}

}  // namespace

SignalPicture::SignalPicture(SignalReader& signal, std::size_t channels,
                             const plot::StretchWords& stretch, const std::string& file,
                             const JobControl& control)
    : axis_(signal.info(), file), range_(axis_.find(stretch)) {
  const SignalInfo& info = signal.info();
  for (std::size_t c = 0; c < channels; ++c) {
    const bool nameless = info.channels == default_channel_names(1);
    chart_.channels.push_back({nameless ? "" : info.channels[c], plot::Series(range_.first, 1)});
  }
  // Scaled down, so that no sum overflows. A block's samples are fewer than 2^16.
  constexpr double shrink = 0x1p-16;
  std::vector<plot::Wide> sums(channels);
  const auto add = [&](std::uint64_t first, const Frames& frames, std::size_t offset,
                       std::size_t count) {
    for (std::size_t c = 0; c < channels; ++c) {
      const auto samples = std::span(frames[c]).subspan(offset, count);
      chart_.channels[c].waveform.add(first - range_.first, samples);
      sums[c] += std::transform_reduce(samples.begin(), samples.end(), 0.0, std::plus(),
                                       [](double x) { return x * shrink; });
    }
  };
  range_ = axis_.within(range_, read_range(signal, range_, control, add));
  for (std::size_t c = 0; c < channels; ++c) {
    const plot::Extent values = chart_.channels[c].waveform.values();
    means_.push_back(std::clamp(static_cast<double>(sums[c] / shrink / range_.count()), values.low,
                                values.high));
  }
  chart_.time = axis_.axis(range_.extent());
  chart_.heading = {plot::shortened(std::filesystem::path(file).filename().string(), 60),
                    counted(range_.count(), "sample")};
  if (info.rate_hz && !axis_.is_slow()) {
    chart_.heading.details += fmt::format(" at {} Hz", plot::figure(*info.rate_hz, 6));
  }
}

void SignalPicture::add_scalogram(SignalReader& signal, const CwtOptions& options,
                                  const JobControl& control) {
  // Two to four steps of time for each pixel, with at least two coefficients in each.
  const std::uint64_t step = std::max<std::uint64_t>(1, range_.count() / (2 * plot::panel_width));
  const Cwt cwt(options, static_cast<std::int64_t>(std::bit_floor((step + 1) / 2)));
  const std::size_t voices = cwt.voices().size() - 1;
  const auto context = static_cast<std::uint64_t>(context_cycles / options.fmin);
  const std::uint64_t steps_before = std::min(context, range_.first) / step;
  const std::uint64_t steps = (range_.count() + step - 1) / step;
  const plot::SampleRange read{range_.first - steps_before * step, range_.end + context};

  // Single precision is ample for colours, once the mean is out and the scale is near 1.
  std::vector<VoicePower<float>> transforms(chart_.channels.size(), VoicePower<float>(cwt, step));
  std::vector<std::uint64_t> steps_done(transforms.size());
  Frames rows(voices);
  const auto gather = [&](std::size_t c) {
    while (transforms[c].next(rows)) {
      for (std::size_t i = 0; i < frame_count(rows); ++i, ++steps_done[c]) {
        if (steps_done[c] < steps_before || steps_done[c] >= steps_before + steps) continue;
        for (std::size_t v = 0; v < voices; ++v) chart_.channels[c].power[v].push_back(rows[v][i]);
      }
    }
  };
  for (plot::ChannelChart& channel : chart_.channels) {
    const plot::Extent values = channel.waveform.values();
    channel.amplitude = values.high / 2 - values.low / 2;
    channel.power.resize(voices);
  }
  Buffer<double> scaled;
  const auto push = [&](std::uint64_t, const Frames& frames, std::size_t offset,
                        std::size_t count) {
    scaled.resize(count);
    for (std::size_t c = 0; c < transforms.size(); ++c) {
      constexpr double most = 1e12;  // the context may be any number of times as loud
      const double amplitude = chart_.channels[c].amplitude;
      const double divisor = amplitude > 0 ? amplitude : HUGE_VAL;
      for (std::size_t i = 0; i < count; ++i) {
        scaled[i] =
            std::clamp((frames[c][offset + i] / 2 - means_[c] / 2) / divisor * 2, -most, most);
      }
      transforms[c].push(scaled);
      gather(c);
    }
  };
  const std::uint64_t end = std::min(read.end, read_range(signal, read, control, push));
  if (end < range_.end)
    fail("{}: became shorter while it was read; try again", chart_.heading.title);
  for (std::size_t c = 0; c < transforms.size(); ++c) {
    transforms[c].end();
    gather(c);
  }

  const double half_voice = std::exp2(0.5 / options.voices);
  chart_.frequencies = {options.fmin / half_voice, cwt.voices().back().frequency * half_voice};
  chart_.frequency_axis = axis_.frequency_axis(chart_.frequencies);
  chart_.step = static_cast<double>(step);
  chart_.cone = {{static_cast<double>(read.first), end - 1.0}, cone_cycles(options.wavelet)};
  chart_.heading.details += fmt::format("; {} wavelet, {} per octave",
                                        options.wavelet == CwtWavelet::morlet ? "Morlet" : "Morse",
                                        counted(options.voices, "voice"));
  const plot::Extent clear = chart_.cone.clear_at(options.fmin);
  const double pixel = 1.0 * range_.count() / plot::panel_width;
  if (clear.low > range_.first + pixel || clear.high < range_.end - pixel) {
    chart_.heading.details += "; cone of influence in grey";
  }
}

}  // namespace wavebank
