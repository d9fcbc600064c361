#include <algorithm>
#include "base/words.hpp"

#include "formats/tables/cells/numbers.hpp"
#include "formats/tables/cells/text_output.hpp"
#include "formats/tables/text_signal.hpp"
#include "formats/tables/time/listed_axis.hpp"
#include "formats/tables/time/time_column.hpp"

namespace wavebank {
namespace {

class TextWriter : public SignalWriter {
 public:
  TextWriter(const File& out, const SignalInfo& info, char delimiter)
      : out_(out, delimiter),
        time_(info.time_column),
        single_(info.sample_format == SampleFormat::f32) {
    std::vector<std::string> names;
    if (time_) names = time_->listed ? time_->listed->names() : std::vector{heading(*time_)};
    names.insert(names.end(), info.channels.begin(), info.channels.end());
    for (std::size_t c = 0; c < names.size(); ++c) {
      if (c > 0) out_.put_delimiter();
      out_.put_name(names[c]);
    }
    out_.put('\n');
  }

  void write(const Frames& frames) override {
    const std::size_t count = frame_count(frames);
    if (time_ && time_->listed) {
      time_->listed->for_each_row(row_, count, [&](std::uint64_t row, std::string_view text) {
        put_listed_time(text);
        put_samples(frames, row - row_);
      });
    } else {
      for (std::size_t i = 0; i < count; ++i) {
        if (time_) put_time(out_, *time_, row_ + i);
        put_samples(frames, i);
      }
    }
    row_ += count;
    out_.flush();  // the reader of a live pipe is waiting
  }

  void finish() override { out_.flush(); }

 private:
  // No number or date is a formula, but the axis of bands may have been edited to hold one.
  void put_listed_time(std::string_view text) {
    for (std::size_t c = 0; c < time_->listed->names().size(); ++c) {
      const std::string_view cell = text.substr(0, text.find('\t'));
      text.remove_prefix(std::min(cell.size() + 1, text.size()));
      if (c > 0) out_.put_delimiter();
      const bool is_formula = cell.find_first_of("=+-@") == 0 && !parse_number(cell, '.');
      is_formula ? out_.put_name(cell) : out_.put_cell(cell);
    }
  }

  void put_samples(const Frames& frames, std::size_t i) {
    for (std::size_t c = 0; c < frames.size(); ++c) {
      if (c > 0 || time_) out_.put_delimiter();
      out_.put_number(frames[c][i], single_);
    }
    out_.put('\n');
  }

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
