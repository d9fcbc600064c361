#include "formats/io/spool.hpp"
#include "formats/text/numbers.hpp"
#include "formats/text/rows.hpp"
#include "formats/text/text_signal.hpp"

namespace wavebank {
namespace {

class TextReader : public SignalReader {
 public:
  explicit TextReader(const Input& input) {
    info_.kind = "csv";
    RowReader rows(input, {input.position()}, ',');
    for (Row row; rows.next(row);) {
      if (row.is_blank() || row.is_comment()) continue;
      if (columns_.empty()) {
        columns_.resize(row.width());
        info_.channels = default_channel_names(row.width());
        if (!parse_number(row[0], '.')) {
          for (std::size_t c = 0; c < row.width(); ++c) info_.channels[c] = row.cells[c].content();
          continue;
        }
      }
      for (std::size_t c = 0; c < columns_.size(); ++c) {
        const auto value = parse_number(row[c], '.');
        if (!value) fail("{}:{}: column {} is not a number", input.name(), row.place.line, c + 1);
        columns_[c].push_back(*value);
      }
    }
    if (columns_.empty()) fail("{}: holds no numbers", input.name());
    info_.length = columns_[0].size();
  }

  std::size_t read(Frames& frames, std::size_t count) override {
    count = std::min(count, *info_.length - position_);
    resize(frames, columns_.size(), count);
    for (std::size_t c = 0; c < columns_.size(); ++c) {
      std::copy_n(columns_[c].begin() + position_, count, frames[c].begin());
    }
    position_ += count;
    return count;
  }

 private:
  std::vector<std::vector<double>> columns_;
  std::uint64_t position_ = 0;
};

}  // namespace

std::unique_ptr<SignalReader> read_text(Input input, const ReadOptions& /*options*/) {
  return std::make_unique<TextReader>(prepared_text(std::move(input)));
}

}  // namespace wavebank
