#include "jobs/magnitudes.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>
#include <vector>

#include "base/pipeline.hpp"
#include "engine/cwt/power.hpp"
#include "engine/kernels/kernels.hpp"
#include "formats/tables/time/time_column.hpp"

namespace wavebank {

Magnitudes::Magnitudes(const CwtOptions& options, Precision precision, std::uint64_t step,
                       std::string file)
    : cwt_(options, 1), precision_(precision), step_(step), file_(std::move(file)) {}

SignalInfo Magnitudes::info(const SignalInfo& original) const {
  SignalInfo info{.sample_format = format_of(precision_)};
  if (original.length) info.length = (*original.length - 1) / step_ + 1;
  if (original.rate_hz) info.rate_hz = *original.rate_hz / step_;
  if (original.time_column) info.time_column = every_nth_row(*original.time_column, step_);
  for (const std::string& channel : original.channels) {
    for (const double frequency : voice_frequencies(cwt_.options())) {
      info.channels.push_back(fmt::format("{}{:.6g}",
                                          original.channels.size() > 1 ? channel + "_" : "",
                                          frequency * original.rate_hz.value_or(1)));
    }
  }
  return info;
}

void Magnitudes::run(SignalReader& signal, SignalWriter& writer, const JobControl& control) const {
  if (precision_ == Precision::f32) {
    run_as<float>(signal, writer, control);
  } else {
    run_as<double>(signal, writer, control);
  }
  writer.finish();
}

template <class T>
void Magnitudes::run_as(SignalReader& signal, SignalWriter& writer,
                        const JobControl& control) const {
  const std::size_t voices = cwt_.voices().size() - 1;
  std::vector<VoicePower<T>> channels(signal.info().channels.size(), VoicePower<T>(cwt_, step_));
  Frames samples;
  std::vector<Frames> rows(std::min<std::size_t>(control.threads, 2),
                           Frames(channels.size() * voices));
  const auto next_tile = [&](Frames& powers) {
    bool found = false;
    for (std::size_t c = 0; c < channels.size(); ++c) {
      found = channels[c].next(std::span(powers).subspan(c * voices, voices));
    }
    return found;
  };
  bool ended = false;
  const auto take = [&](std::size_t t) {
    while (!next_tile(rows[t])) {
      if (ended) return false;
      ended = signal.read(samples, cwt_tile) == 0;
      for (std::size_t c = 0; c < channels.size(); ++c) {
        ended ? channels[c].end() : channels[c].push(samples[c]);
      }
    }
    control.progress(channels[0].done(), signal.info().length);
    return true;
  };
  const auto root = [&](std::size_t t) {
    for (auto& values : rows[t]) {
      if (!kernels().samples.within(values, std::numeric_limits<double>::max())) {
        fail("{}: its scalogram overflows {}; scale the signal down", file_,
             precisions[precision_]);
      }
      for (double& value : values) value = static_cast<T>(std::sqrt(value));
    }
  };
  const auto write = [&](std::size_t t) {
    if (frame_count(rows[t]) > 0) writer.write(rows[t]);
  };
  run_pipeline(rows.size(), take, {{Stage::any_order, root}, {Stage::in_order, write}});
}

}  // namespace wavebank
