#include "formats/arrays/array_signal.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/words.hpp"
#include "formats/arrays/array_timing.hpp"
#include "io/spool.hpp"

namespace wavebank {
namespace {

using ArrayIndices = std::vector<std::size_t>;

// How many variables a message lists.
constexpr std::size_t most_listed_arrays = 20;

// More than one number, real or complex.
bool is_series(const NamedArray& array) {
  const auto extents = array.extents();
  return (array.header.is_real() || array.header.type == 'c') && !extents.empty() &&
         std::ranges::count(extents, 0) == 0;
}

// "x (100x2), spectrum (51, complex)".
std::string listed_arrays(const NamedArrays& arrays, const ArrayIndices& indices) {
  std::string list;
  for (std::size_t i = 0; i < std::min(indices.size(), most_listed_arrays); ++i) {
    const NamedArray& array = arrays.all()[indices[i]];
    std::string shape;
    for (const std::uint64_t size : array.extents()) {
      shape += (shape.empty() ? "" : "x") + std::to_string(size);
    }
    list += fmt::format("{}{} ({}{})", i > 0 ? ", " : "", array.name, shape.empty() ? "1" : shape,
                        array.header.type == 'c' ? ", complex" : "");
  }
  if (indices.size() <= most_listed_arrays) return list;
  return fmt::format("{} and {} more", list, indices.size() - most_listed_arrays);
}

// Decides which arrays are the signal and which is its axis.
class ArrayChooser {
 public:
  ArrayChooser(const NamedArrays& arrays, const ReadOptions& options)
      : arrays_(arrays), options_(options), file_(arrays.file_name()) {
    for (const std::string& wanted : options.variables) add_named(wanted);
    if (options.variables.empty()) add_unnamed("");
    if (signals.empty()) {
      fail(
          "{}: has no array of more than one number; save the signal as a plain array, not in a "
          "table or another object",
          file_);
    }
    find_axis();
    if (guessed_) require_one_signal();
    for (const std::size_t index : signals) check_shape(index);
  }

  // Whether the array's rows are its channels.
  bool transposed(std::size_t index) const {
    const auto extents = arrays_.all()[index].extents();
    if (extents.size() != 2) return false;
    if (options_.table.transpose) return true;
    if (extents[0] == extents[1]) return false;
    if (axis && std::ranges::count(extents, axis->length) > 0) return extents[1] == axis->length;
    if (signals.size() == 1 && options_.channels == std::ranges::max(extents)) {
      return extents[0] > extents[1];
    }
    return extents[0] < extents[1];
  }

  std::uint64_t length(std::size_t index) const {
    const auto extents = arrays_.all()[index].extents();
    return extents.empty() ? 1 : extents[transposed(index) ? 1 : 0];
  }

  ArrayIndices signals;
  std::optional<ArrayAxis> axis;

 private:
  ArrayIndices series() const {
    ArrayIndices indices(arrays_.all().size());
    std::iota(indices.begin(), indices.end(), 0);
    std::erase_if(indices, [&](std::size_t i) { return !is_series(arrays_.all()[i]); });
    return indices;
  }

  // The series whose names start so. Those in cells count only where there are no others.
  void add_unnamed(const std::string& prefix) {
    ArrayIndices plain;
    ArrayIndices in_cells;
    for (const std::size_t index : series()) {
      const std::string& name = arrays_.all()[index].name;
      if (!name.starts_with(prefix)) continue;
      const bool in_cell = name.find('{', prefix.size()) != name.npos;
      (in_cell ? in_cells : plain).push_back(index);
    }
    const ArrayIndices& found = plain.empty() ? in_cells : plain;
    signals.insert(signals.end(), found.begin(), found.end());
    guessed_ = true;
  }

  // The index of the array with that name, or of the only field that has it.
  std::optional<std::size_t> find_named(const std::string& wanted) const {
    if (const auto index = arrays_.find(wanted)) return index;
    const auto is_field = [&](const NamedArray& array) { return field_name(array.name) == wanted; };
    if (std::ranges::count_if(arrays_.all(), is_field) != 1) return std::nullopt;
    return std::ranges::find_if(arrays_.all(), is_field) - arrays_.all().begin();
  }

  [[noreturn]] void fail_unknown(const std::string& wanted) const {
    const std::string list = listed_arrays(arrays_, series());
    fail("{}: has no variable '{}'; {}", file_, wanted,
         suggestion(wanted, arrays_.names(), "it has " + (list.empty() ? "no arrays" : list)));
  }

  // A struct or a cell array stands for the series in it.
  void add_named(const std::string& wanted) {
    const std::size_t before = signals.size();
    if (const auto index = find_named(wanted)) return signals.push_back(*index);
    for (const char* opening : {".", "{", "("}) add_unnamed(wanted + opening);
    if (signals.size() == before) fail_unknown(wanted);
  }

  // Whether a vector of that length could be the axis of the first signal other than itself.
  bool fits_signal(std::size_t index) const {
    const auto extents = arrays_.all()[index].extents();
    const auto other = std::ranges::find_if(signals, [&](std::size_t i) { return i != index; });
    return extents.size() == 1 && other != signals.end() &&
           std::ranges::count(arrays_.all()[*other].extents(), extents[0]) > 0;
  }

  void find_axis() {
    const auto& wanted = options_.table.time_column;
    if (wanted == "none") return;
    if (wanted) {
      const auto index = find_named(*wanted);
      if (!index) fail_unknown(*wanted);
      if (!fits_signal(*index)) {
        fail("{}: {} is no vector as long as the signal; name another with --time-column", file_,
             listed_arrays(arrays_, {*index}));
      }
      axis.emplace(arrays_, *index);
    }
    for (const std::size_t index : nearest_first(arrays_, series(), signals.front())) {
      if (axis) break;
      const NamedArray& array = arrays_.all()[index];
      const bool asked_for = !guessed_ && std::ranges::count(signals, index) > 0;
      if (asked_for || !array.header.is_real() || !is_name_of_time(array.name)) continue;
      if (fits_signal(index) && !axis.emplace(arrays_, index).rises()) axis.reset();
    }
    if (axis && guessed_) std::erase(signals, axis->index);
  }

  void require_one_signal() const {
    const auto is_channel = [&](std::size_t index) {
      const NamedArray& array = arrays_.all()[index];
      return array.header.is_real() && array.extents().size() == 1 &&
             length(index) == length(signals.front());
    };
    if (signals.size() == 1 || std::ranges::all_of(signals, is_channel)) return;
    fail("{}: has several variables: {}; choose with --variable", file_,
         listed_arrays(arrays_, signals));
  }

  void check_shape(std::size_t index) const {
    const NamedArray& array = arrays_.all()[index];
    array.header.require_real(fmt::format("{}: {}", file_, array.name));
    if (array.extents().size() > 2) {
      fail("{}: {} has more than two dimensions; save a slice of it, or reshape it", file_,
           listed_arrays(arrays_, {index}));
    }
    if (length(index) != length(signals.front())) {
      fail("{}: {} differ in length; give --variable only those of one length", file_,
           listed_arrays(arrays_, {signals.front(), index}));
    }
  }

  const NamedArrays& arrays_;
  const ReadOptions& options_;
  const std::string& file_;
  bool guessed_ = false;  // the user did not name each of the signals
};

class ArraySignalReader final : public SignalReader {
 public:
  ArraySignalReader(const NamedArrays& arrays, const std::string& kind,
                    const ReadOptions& options) {
    const ArrayChooser choice(arrays, options);
    info_ = {.kind = kind, .length = choice.length(choice.signals.front())};
    name_channels(arrays, choice);
    if (choice.signals.size() == 1) {
      only_ = arrays.read(choice.signals.front(), choice.transposed(choice.signals.front()));
    } else {
      gather(arrays, choice);
    }
    const bool single = std::ranges::all_of(choice.signals, [&](std::size_t index) {
      const NpyHeader& header = arrays.all()[index].header;
      return header.type == 'f' && header.width <= 4;
    });
    if (single) info_.sample_format = SampleFormat::f32;
    settle_array_timing(arrays, choice.signals.front(), choice.axis, options, info_);
  }

  std::size_t read(Frames& frames, std::size_t count) override {
    if (only_) return only_->read(frames, count);
    count = std::min<std::uint64_t>(count, *info_.length - done_);
    resize(frames, info_.channels.size(), count);
    for (std::size_t c = 0; c < frames.size(); ++c) spool_->read(c, done_, frames[c]);
    done_ += count;
    return count;
  }

 private:
  void name_channels(const NamedArrays& arrays, const ArrayChooser& choice) {
    for (const std::size_t index : choice.signals) {
      const NamedArray& array = arrays.all()[index];
      const auto extents = array.extents();
      if (extents.size() < 2) {
        info_.channels.push_back(array.name);
        continue;
      }
      const std::uint64_t count = extents[choice.transposed(index) ? 0 : 1];
      check_channel_count(count, arrays.file_name());
      check_channel_count(count + info_.channels.size(), arrays.file_name());
      for (const std::string& name : default_channel_names(count)) {
        info_.channels.push_back(choice.signals.size() == 1 ? name : array.name + "_" + name);
      }
    }
    check_channel_count(info_.channels.size(), arrays.file_name());
  }

  // The arrays are read in turn, since each takes a temporary file while it is open.
  void gather(const NamedArrays& arrays, const ArrayChooser& choice) {
    spool_.emplace(info_.channels.size());
    std::size_t first_run = 0;
    Frames frames;
    for (const std::size_t index : choice.signals) {
      const auto array = arrays.read(index, choice.transposed(index));
      const std::size_t channels = array->info().channels.size();
      for (std::uint64_t at = 0; array->read(frames, block_values / channels) > 0;
           at += frame_count(frames)) {
        for (std::size_t c = 0; c < channels; ++c) spool_->write(first_run + c, at, frames[c]);
      }
      first_run += channels;
    }
  }

  std::unique_ptr<SignalReader> only_;  // if the signal is one array
  std::optional<Spool> spool_;          // if it is several
  std::uint64_t done_ = 0;
};

}  // namespace

std::unique_ptr<SignalReader> read_array_signal(const NamedArrays& arrays, const std::string& kind,
                                                const ReadOptions& options) {
  return std::make_unique<ArraySignalReader>(arrays, kind, options);
}

}  // namespace wavebank
