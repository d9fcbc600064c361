#include "formats/tables/time/listed_axis.hpp"

#include <algorithm>
#include <utility>

#include "base/words.hpp"

namespace wavebank {
namespace {

constexpr std::uint64_t axis_rows_at_once = 4096;

std::string_view without_padding(std::string_view record) {
  return record.substr(0, record.find_last_not_of('\0') + 1);
}

}  // namespace

ListedAxis::ListedAxis(std::vector<std::string> names, std::size_t width)
    : names_(std::move(names)), width_(width) {}

void ListedAxis::put(std::uint64_t row, std::string_view text, const std::string& file) {
  const auto is_control = [](unsigned char c) { return (c < ' ' && c != '\t') || c == 0x7F; };
  if (text.size() > width_ || std::ranges::any_of(text, is_control) ||
      std::ranges::count(text, '\t') >= std::ssize(names_)) {
    fail("{}: row {} of its axis is damaged; restore it from a copy", file, row);
  }
  const std::uint64_t held = pending_.size() / width_;
  if (row != pending_row_ + held || held == axis_rows_at_once) {
    flush();
    pending_row_ = row;
  }
  pending_.append(text).append(width_ - text.size(), '\0');
  ++rows_;
}

void ListedAxis::append(std::string_view records, std::size_t width, const std::string& file) {
  for (std::size_t at = 0; at < records.size(); at += width) {
    put(rows_, without_padding(records.substr(at, width)), file);
  }
}

void ListedAxis::flush() { file_.write_at(pending_row_ * width_, std::exchange(pending_, {})); }

std::string ListedAxis::records(std::uint64_t first, std::uint64_t count) const {
  std::string bytes(count * width_, '\0');
  file_.read_at(first * width_, bytes);
  return bytes;
}

std::string ListedAxis::text(std::uint64_t row) const {
  return std::string(without_padding(records(row, 1)));
}

void ListedAxis::for_each_row(
    std::uint64_t first, std::uint64_t count,
    const std::function<void(std::uint64_t row, std::string_view)>& visit) const {
  for (const std::uint64_t end = first + count; first < end;) {
    const std::string block = records(first, std::min(end - first, axis_rows_at_once));
    for (std::size_t at = 0; at < block.size(); at += width_) {
      visit(first++, without_padding(std::string_view(block).substr(at, width_)));
    }
  }
}

void ListedAxis::for_each_block(const Visit& visit) const {
  for (std::uint64_t first = 0; first < rows_; first += axis_rows_at_once) {
    visit(first, records(first, std::min(rows_ - first, axis_rows_at_once)));
  }
}

ListedAxis* listed_axis(const SignalInfo& signal) {
  return signal.time_column ? signal.time_column->listed.get() : nullptr;
}

void finish_listed_axis(SignalInfo& signal, const std::string& file, const Warn& warn) {
  ListedAxis* axis = listed_axis(signal);
  if (axis == nullptr) return;
  axis->flush();
  if (axis->rows() == 0) {
    warn(
        fmt::format("{}: its axis is missing, so the signal has no column '{}'; to keep it, copy "
                    "the axis along with the bands",
                    file, signal.time_column->name));
    signal.time_column.reset();
  } else if (axis->rows() != signal.length) {
    fail("{}: its axis has {} for {}; restore it from a copy", file, counted(axis->rows(), "row"),
         counted(signal.length.value_or(0), "sample"));
  }
}

}  // namespace wavebank
