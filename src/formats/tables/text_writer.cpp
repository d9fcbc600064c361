#include "base/words.hpp"
#include "formats/tables/cells/text_output.hpp"
#include "formats/tables/text_signal.hpp"
#include "formats/tables/time/time_column.hpp"

namespace wavebank {
namespace {

class TextWriter : public SignalWriter {
 public:
  TextWriter(const File& out, const SignalInfo& info, char delimiter)
      : out_(out, delimiter),
        time_(info.time_column),
        single_(info.sample_format == SampleFormat::f32) {
    if (time_) out_.put_name(heading(*time_));
    for (std::size_t c = 0; c < info.channels.size(); ++c) {
      if (c > 0 || time_) out_.put_delimiter();
      out_.put_name(info.channels[c]);
    }
    out_.put('\n');
  }

  void write(const Frames& frames) override {
    for (std::size_t i = 0; i < frame_count(frames); ++i, ++row_) {
      if (time_) put_time(out_, *time_, row_);
      for (std::size_t c = 0; c < frames.size(); ++c) {
        if (c > 0 || time_) out_.put_delimiter();
        out_.put_number(frames[c][i], single_);
      }
      out_.put('\n');
    }
    out_.flush();  // the reader of a live pipe is waiting
  }

  void finish() override { out_.flush(); }

 private:
  TextOutput out_;
  std::optional<TimeColumn> time_;
  bool single_;
  std::uint64_t row_ = 0;
};

}  // namespace

std::unique_ptr<SignalWriter> write_text(const File& out, const SignalInfo& info, char delimiter) {
  return std::make_unique<TextWriter>(out, info, delimiter);
}

std::unique_ptr<SignalWriter> write_table(Output& output, const SignalInfo& info,
                                          const Warn& /*warn*/) {
  return write_text(output.file(), info, lower_case(output.name()).ends_with(".tsv") ? '\t' : ',');
}

}  // namespace wavebank
