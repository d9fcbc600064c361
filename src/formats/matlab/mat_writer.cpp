// Version 5 is written here and not by matio, which needs each variable whole in memory and does
// not report a write that failed.

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "formats/bands/band_arrays.hpp"
#include "formats/bands/coefficients.hpp"
#include "formats/matlab/mat.hpp"
#include "formats/tables/cells/numbers.hpp"
#include "formats/tables/time/listed_axis.hpp"
#include "io/bytes.hpp"

namespace wavebank {
namespace {

// MATLAB reads no larger variable from a file of version 5. A little is left for its header.
constexpr std::uint64_t most_mat_variable_bytes = (std::uint64_t{1} << 31) - 256;

std::uint64_t mat_padded(std::uint64_t bytes) { return (bytes + 7) / 8 * 8; }

void check_mat_size(const File& out, std::string_view name, std::uint64_t rows,
                    std::uint64_t row_bytes) {
  if (rows <= most_mat_variable_bytes / row_bytes) return;
  fail("{}: {} would pass the limit of 2 GiB for a variable of a .mat; write a NumPy file instead",
       out.name(), name);
}

// Lays out variables one after the other. A matrix gets its place first, and its items later.
class MatLayout {
 public:
  struct Matrix {
    std::uint64_t offset, rows;
    Precision precision;
  };

  explicit MatLayout(const File& out) : out_(out) {
    std::string header = "MATLAB 5.0 MAT-file, written by wavebank";
    header.resize(mat_header_bytes - 12, ' ');
    append_number(header, 0, 8);       // there are no objects
    append_number(header, 0x0100, 2);  // the version
    out_.write_at(0, header + "IM");
  }

  Matrix add_matrix(std::string_view name, std::uint64_t rows, std::size_t columns,
                    Precision precision) {
    const bool single = precision == Precision::f32;
    return {add(name, single ? mat_single_class : mat_double_class,
                single ? mat_single : mat_double, rows, columns, width_of(format_of(precision))),
            rows, precision};
  }

  void add_text(std::string_view name, std::string_view ascii) {
    out_.write_at(add(name, mat_char_class, mat_utf8, 1, ascii.size(), 1), ascii);
  }

  void add_axis(const ListedAxis& axis) {
    const std::uint64_t offset =
        add(mat_axis_name, mat_uint8_class, mat_uint8, axis.width(), axis.rows(), 1);
    axis.for_each_block([&](std::uint64_t first, std::string_view records) {
      out_.write_at(offset + first * axis.width(), records);
    });
  }

  void write(const Matrix& matrix, std::size_t column, std::uint64_t first,
             std::span<const double> values) {
    if (values.empty()) return;
    const std::size_t width = width_of(format_of(matrix.precision));
    bytes_.resize(values.size() * width);
    encode_run(matrix.precision, values, bytes_.data());
    out_.write_at(matrix.offset + (column * matrix.rows + first) * width, view_of<char>(bytes_));
  }

 private:
  // Writes all of a variable but its items, and returns their offset.
  std::uint64_t add(std::string_view name, MatClass array_class, MatType type, std::uint64_t rows,
                    std::uint64_t columns, std::size_t width) {
    check_mat_size(out_, name, rows, columns * width);
    const std::uint64_t data_bytes = rows * columns * width;
    std::string head;
    const auto append = [&](std::initializer_list<std::uint64_t> words) {
      for (const std::uint64_t word : words) append_number(head, word, 4);
    };
    constexpr std::uint64_t fixed_bytes = 48;  // the flags, the shape and two tags
    append({mat_matrix, fixed_bytes + mat_padded(name.size()) + mat_padded(data_bytes)});
    append({mat_uint32, 8, array_class, 0});
    append({mat_int32, 8, rows, columns});
    append({mat_int8, name.size()});
    head += name;
    head.resize(mat_padded(head.size()));
    append({type, data_bytes});
    out_.write_at(end_, head);
    const std::uint64_t offset = end_ + head.size();
    end_ = offset + mat_padded(data_bytes);
    out_.write_at(offset + data_bytes, std::string(end_ - offset - data_bytes, '\0'));
    return offset;
  }

  const File& out_;
  std::uint64_t end_ = mat_header_bytes;
  Buffer<char> bytes_;
};

// The small variables come first in both writers, so that a file which is cut between two variables
// lacks one that will be missed.

class MatBandWriter final : public BandWriter {
 public:
  MatBandWriter(const File& out, const Metadata& metadata) : layout_(out) {
    layout_.add_text("meta", metadata_text(metadata));
    if (const ListedAxis* axis = listed_axis(metadata.signal)) layout_.add_axis(*axis);
    for (std::size_t b = 0; b < metadata.bands().size(); ++b) {
      bands_.push_back(layout_.add_matrix(metadata.bands()[b].name, metadata.band_length(b),
                                          metadata.channels(), metadata.precision));
    }
  }

  void write(const BandBlock& block) override {
    for (std::size_t b = 0; b < block.runs.size(); ++b) {
      const BandBlock::Run& run = block.runs[b];
      for (std::size_t c = 0; c < run.frames.size(); ++c) {
        layout_.write(bands_[b], c, run.first, run.frames[c]);
      }
    }
  }

  void finish(std::uint64_t /*signal_length*/) override {}

 private:
  MatLayout layout_;
  std::vector<MatLayout::Matrix> bands_;
};

// The columns of a matrix follow each other, so the samples wait in a spool until their number is
// known.
class MatSignalWriter final : public SignalWriter {
 public:
  MatSignalWriter(const File& out, const SignalInfo& info)
      : out_(out),
        info_(info),
        precision_(info.sample_format == SampleFormat::f32 ? Precision::f32 : Precision::f64),
        spool_(info.channels.size()) {
    check_length(info.length.value_or(0));
  }

  void write(const Frames& frames) override {
    check_length(length_ + frame_count(frames));
    for (std::size_t c = 0; c < frames.size(); ++c) spool_.write(c, length_, frames[c]);
    length_ += frame_count(frames);
  }

  void finish() override {
    MatLayout layout(out_);
    if (info_.rate_hz) {
      layout.write(layout.add_matrix("fs", 1, 1, Precision::f64), 0, 0, {&*info_.rate_hz, 1});
    }
    write_uneven_times(layout);
    const auto x = layout.add_matrix("x", length_, info_.channels.size(), precision_);
    Buffer<double> values;
    for (std::size_t c = 0; c < info_.channels.size(); ++c) {
      for (std::uint64_t first = 0; first < length_; first += values.size()) {
        values.resize(std::min<std::uint64_t>(block_values, length_ - first));
        spool_.read(c, first, values);
        layout.write(x, c, first, values);
      }
    }
  }

 private:
  // The rate does not describe an uneven axis, so one of numbers is written too.
  void write_uneven_times(MatLayout& layout) const {
    const ListedAxis* axis = listed_axis(info_);
    if (axis == nullptr || info_.time_column->kind == TimeColumn::Kind::date ||
        axis->names().size() > 1) {
      return;
    }
    const auto t = layout.add_matrix("t", axis->rows(), 1, Precision::f64);
    Buffer<double> times;
    for (std::uint64_t first = 0; first < axis->rows(); first += times.size()) {
      times.resize(std::min<std::uint64_t>(block_values, axis->rows() - first));
      axis->for_each_row(first, times.size(), [&](std::uint64_t row, std::string_view text) {
        times[row - first] = parse_number(text, '.').value_or(std::nan(""));
      });
      layout.write(t, 0, first, times);
    }
  }

  void check_length(std::uint64_t length) const {
    check_mat_size(out_, "the signal", length,
                   info_.channels.size() * width_of(format_of(precision_)));
  }

  const File& out_;
  SignalInfo info_;
  Precision precision_;
  Spool spool_;
  std::uint64_t length_ = 0;
};

}  // namespace

std::unique_ptr<SignalWriter> write_mat_signal(Output& output, const SignalInfo& info,
                                               const Warn& /*warn*/) {
  output.make_seekable();
  return std::make_unique<MatSignalWriter>(output.file(), info);
}

std::unique_ptr<BandWriter> write_mat_bands(const File& out, const Metadata& metadata) {
  return std::make_unique<MatBandWriter>(out, metadata);
}

}  // namespace wavebank
