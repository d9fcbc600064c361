#include "cli/commands/verify_pr_round_trip.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <random>

#include <wavebank/transform.hpp>

#include "bank/polynomial.hpp"
#include "base/limits.hpp"
#include "base/words.hpp"
#include "cli/signal_input.hpp"
#include "engine/boundary.hpp"
#include "formats/signal_formats.hpp"

namespace wavebank {
namespace {

// A long signal is sent in stretches of this many values, so that memory does not grow with it.
constexpr std::size_t stretch_values = 1 << 20;

// Uniform in [0, 1), and the same with every standard library.
class RandomSignal final : public SignalReader {
 public:
  RandomSignal(std::uint64_t length, std::uint64_t seed) : left_(length), random_(seed) {
    info_.channels = default_channel_names(1);
  }

  std::size_t read(Frames& frames, std::size_t count) override {
    count = std::min<std::uint64_t>(count, left_);
    left_ -= count;
    resize(frames, 1, count);
    for (double& sample : frames[0]) sample = static_cast<double>(random_() >> 11) * 0x1p-53;
    return count;
  }

 private:
  std::uint64_t left_;
  std::mt19937_64 random_;
};

// One list of samples per channel, and empty ones at the end of the signal.
std::vector<std::vector<double>> next_stretch(SignalReader& signal) {
  std::vector<std::vector<double>> stretch(signal.info().channels.size());
  const std::size_t length = stretch_values / stretch.size();
  Frames frames;
  while (stretch[0].size() < length && signal.read(frames, length - stretch[0].size()) > 0) {
    for (std::size_t c = 0; c < stretch.size(); ++c) {
      stretch[c].insert(stretch[c].end(), frames[c].begin(), frames[c].end());
    }
  }
  return stretch;
}

// The engine decimates by 2 only, so other banks go through the plain formula, with zeros past the
// ends. Each further level takes the lowpass band.
std::vector<double> plain_round_trip(const Draft& draft, const std::vector<double>& signal,
                                     int levels) {
  const std::ptrdiff_t step = draft.decimation;
  const std::ptrdiff_t delay = required_delay(draft);
  const std::ptrdiff_t length = std::ssize(signal);
  std::vector<double> back(length);
  for (std::size_t k = 0; k < draft.channels(); ++k) {
    const Filter& h = draft.analysis[k];
    const Filter& g = draft.synthesis[k];
    std::vector<double> band((length + h.size() - 1) / step);
    for (std::ptrdiff_t i = 0; i < std::ssize(band); ++i) {
      for (std::ptrdiff_t m = 0, n = step * (i + 1) - 1; m < std::ssize(h) && n >= 0; ++m, --n) {
        if (n < length) band[i] += h[m] * signal[n];
      }
    }
    if (k == 0 && levels > 1) band = plain_round_trip(draft, band, levels - 1);
    for (std::ptrdiff_t i = 0; i < std::ssize(band); ++i) {
      for (std::ptrdiff_t m = 0, n = step * (i + 1) - 1 - delay; m < std::ssize(g); ++m, ++n) {
        if (n >= 0 && n < length) back[n] += g[m] * band[i];
      }
    }
  }
  return back;
}

}  // namespace

OptionGroup RoundTrip::options() {
  return {"Round trip",
          {{"--length", 0, "N", "How many random samples in [0, 1) to send (default: 64)"},
           {"--seed", 0, "N", "The seed of those samples (default: 0)"},
           {"--signal", 0, "FILE", "Send this signal instead, a million values at a time"},
           {"--levels", 'J', "N|max", "How many levels (default: 1; max is the useful depth)"},
           mode_option()}};
}

RoundTrip::RoundTrip(const Arguments& arguments)
    : arguments_(arguments),
      path_(arguments.text("--signal")),
      reading_(chosen_read_options(arguments)),
      length_(arguments.whole("--length", 1, std::uint64_t{1} << 32).value_or(64)),
      seed_(arguments.whole("--seed", 0).value_or(0)),
      mode_(chosen_mode(arguments).value_or(Mode::periodization)) {
  if (arguments.text("--levels") != "max") {
    levels_ = arguments.whole("--levels", 1, limits::levels).value_or(1);
  }
  for (const char* option : {"--length", "--seed"}) {
    if (path_ && arguments.has(option)) {
      arguments.reject(option, "is for random samples; leave it out with --signal");
    }
  }
  const OptionGroup reading = signal_input_options();
  for (const Option& option : reading.options) {
    if (!path_) arguments.no_effect({option.name}, "without --signal");
  }
}

std::unique_ptr<SignalReader> RoundTrip::open() const {
  if (!path_) return std::make_unique<RandomSignal>(length_, seed_);
  refuse_terminal_input(*path_, "a signal");
  return open_signal(open_signal_input(*path_, reading_), reading_);
}

double RoundTrip::error_of(const Bank& bank, const Draft& draft,
                           const std::vector<double>& samples) const {
  const int levels = levels_.value_or(useful_levels(bank, samples.size()));
  std::vector<double> back;
  if (draft.decimation > 2) {
    back = plain_round_trip(draft, samples, levels);
  } else {
    const auto transform = draft.decimation == undecimated ? Transform::swt(bank, levels, mode_)
                                                           : Transform::dwt(bank, levels, mode_);
    back = transform.inverse(transform.forward(samples), samples.size());
  }
  const auto is_nan = [](double sample) { return std::isnan(sample); };
  if (std::ranges::any_of(back, is_nan)) return std::numeric_limits<double>::infinity();
  return tap_distance(samples, back);
}

std::string RoundTrip::measure(std::vector<SetVerdict>& verdicts) const {
  const std::unique_ptr<SignalReader> signal = open();
  std::uint64_t length = 0;
  for (auto stretch = next_stretch(*signal); !stretch[0].empty(); stretch = next_stretch(*signal)) {
    length += stretch[0].size();
    for (SetVerdict& verdict : verdicts) {
      for (std::size_t i = 0; i < verdict.banks.size(); ++i) {
        double& error = verdict.banks[i].round_trip_error;
        for (const auto& samples : stretch) {
          error = std::max(error, error_of(verdict.set.banks[i], verdict.banks[i].draft, samples));
        }
      }
    }
  }
  const auto is_m_band = [](const SetVerdict& verdict) {
    return verdict.banks[0].draft.decimation > 2;
  };
  const auto m_band = std::ranges::count_if(verdicts, is_m_band);
  std::string ends(modes[mode_]);
  if (m_band > 0) {
    arguments_.no_effect({"--mode"}, "on a bank that decimates by more than 2");
    ends = m_band == std::ssize(verdicts) ? "zero" : ends + ", or zero past a decimation of 2";
  }
  return fmt::format(
      "{}, {}, {}",
      path_ ? counted(length, "sample") + " of " + *path_ : counted(length, "random sample"),
      levels_ ? counted(*levels_, "level") : "the useful depth", ends);
}

}  // namespace wavebank
