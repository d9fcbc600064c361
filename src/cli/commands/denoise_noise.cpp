#include "cli/commands/denoise_noise.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <filesystem>
#include <utility>

#include "base/limits.hpp"
#include "base/words.hpp"
#include "cli/signal_input.hpp"
#include "formats/signal_formats.hpp"
#include "shrink/noise/noise.hpp"

namespace wavebank {
namespace {

constexpr std::uint64_t most_noise_values = 1 << 21;  // of all channels; a file's rest is not read
constexpr double noise_rate_tolerance = 0.01;  // a rate that comes from a time column is not exact

std::optional<double> parse_stretch_end(std::string_view text) {
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(value)) return {};
  return value;
}

}  // namespace

NoiseOption::NoiseOption(const Arguments& arguments, const ReadOptions& reading) {
  const auto text = arguments.text("--noise");
  if (!text) return;
  if (*text == "-")
    arguments.reject("--noise", "must name a file; standard input is for the signal");
  if (std::error_code ignored;
      std::filesystem::exists(*text, ignored) ||
      (text->find(':') == std::string::npos && !parse_stretch_end(*text))) {
    sample_ = read_sample(*text, reading);
    file_.add(*text);
    return;
  }
  stretch_ = parse_stretch(*text);
  if (!stretch_ || stretch_->from < 0 || (stretch_->to && stretch_->to <= stretch_->from)) {
    arguments.reject("--noise", "is neither a file nor a stretch such as 0:1.5");
  }
}

std::optional<NoiseOption::Stretch> NoiseOption::parse_stretch(std::string_view text) {
  const std::size_t colon = text.find(':');
  if (colon == std::string_view::npos) return {};
  const auto from = colon == 0 ? 0 : parse_stretch_end(text.substr(0, colon));
  const auto to = parse_stretch_end(text.substr(colon + 1));
  if (!from || (!to && colon + 1 < text.size())) return {};
  return Stretch{*from, to};
}

// The file is read with the signal's options, since it usually comes from the same instrument.
NoiseOption::Sample NoiseOption::read_sample(const std::string& path, ReadOptions reading) {
  const std::string named = signal_kind_of(Destination{path}.extension());
  if (!named.empty() && !signal_format(named).headerless) {
    reading.kind.clear();  // --from describes a pipe; this file tells its own kind
  }
  Input input = open_signal_input(path, reading);
  std::string name = input.name();
  const auto signal = open_signal(std::move(input), reading);
  SignalWindow window(*signal);
  window.read_until(
      std::max(most_noise_values / signal->info().channels.size(), shortest_noise_sample));
  Excerpt excerpt = window.held();
  excerpt.signal_length = excerpt.end();
  if (excerpt.end() < shortest_noise_sample) {
    fail("{}: has {}; a file of noise needs at least {}", name, counted(excerpt.end(), "sample"),
         shortest_noise_sample);
  }
  return {std::move(name), signal->info().rate_hz, std::move(excerpt)};
}

void NoiseOption::protect_from(const Destination& output) const {
  if (!output.is_standard_output()) file_.refuse(output.path, output.name());
}

void NoiseOption::apply(const std::string& name, const SignalInfo& signal,
                        BlendOptions& options) const {
  if (stretch_) {
    const auto place = [&](double time) -> std::uint64_t {
      return std::min<double>(std::round(time * signal.rate_hz.value_or(1)), limits::signal_length);
    };
    options.noise_range = {place(stretch_->from)};
    if (stretch_->to) options.noise_range->end = place(*stretch_->to);
  }
  if (!sample_) return;
  const std::size_t channels = sample_->excerpt.frames.size();
  if (channels != 1 && channels != signal.channels.size()) {
    fail("{}: has {}, but the noise in {} has {}; give it as many, or one", name,
         counted(signal.channels.size(), "channel"), sample_->name, channels);
  }
  if (signal.rate_hz && sample_->rate_hz &&
      std::abs(*sample_->rate_hz / *signal.rate_hz - 1) > noise_rate_tolerance) {
    fail("{}: is at {:g} Hz, but the noise in {} is at {:g} Hz; resample the noise", name,
         *signal.rate_hz, sample_->name, *sample_->rate_hz);
  }
  options.noise_sample = &sample_->excerpt;
}

}  // namespace wavebank
