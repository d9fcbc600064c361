#include "plot/impulse_picture.hpp"

#include <array>
#include <utility>

#include "formats/bands/bands.hpp"
#include "plot/curves.hpp"

namespace wavebank {
namespace {

// More rows would take minutes to compute, and would not change the picture.
constexpr std::uint64_t most_drawn_rows = std::uint64_t{1} << 30;
constexpr std::size_t most_curves_per_panel = 4;

std::string subscript(std::string_view number) {
  static constexpr std::array digits{"₀", "₁", "₂", "₃", "₄", "₅", "₆", "₇", "₈", "₉"};
  std::string lowered;
  for (const char digit : number) lowered += digits[digit - '0'];
  return lowered;
}

// psi_2 as ψ₂, phi_re as φ (re), and h0_first_im as |H₀| (im).
std::string curve_label(const std::string& column) {
  const std::size_t start = std::min(column.find_first_of("0123456789"), column.size());
  const std::string number = subscript(column.substr(start, column.find('_', start) - start));
  const std::string part = column.ends_with("_re")   ? " (re)"
                           : column.ends_with("_im") ? " (im)"
                                                     : "";
  if (column.starts_with('p')) return (column.starts_with("phi") ? "φ" : "ψ") + number + part;
  return fmt::format("|{}{}|{}", column.starts_with('h') ? 'H' : 'G', number, part);
}

std::string panel_caption(const std::string& column) {
  if (column.starts_with("phi")) return column == "phi" ? "Scaling function" : "Scaling functions";
  if (column.starts_with("psi")) return column == "psi" ? "Wavelet" : "Wavelets";
  if (column.find("_first") != std::string::npos) return "First level";
  return column.find("_later") != std::string::npos ? "Later levels" : "";
}

// The first column gives the places of the others, unless it is a lone signal.
std::vector<plot::Series> read_series(SignalReader& table, double lone_step,
                                      const JobControl& control) {
  const std::size_t columns = table.info().channels.size();
  std::vector<plot::Series> series;
  Frames frames;
  for (std::uint64_t done = 0; table.read(frames, block_values / columns) > 0;) {
    if (done == 0) series.assign(columns, {0, columns == 1 ? lone_step : frames[0][1]});
    for (std::size_t c = 0; c < columns; ++c) series[c].add(done, frames[c]);
    control.progress(done += frame_count(frames), table.info().length);
  }
  return series;
}

void add_curves(plot::CurveChart& chart, const Impulse& impulse, std::vector<plot::Series> series) {
  const std::vector<std::string>& columns = impulse.table->info().channels;
  for (std::size_t c = 1; c < columns.size(); ++c) {
    const std::string caption = panel_caption(columns[c]);
    // The trees of a dual-tree set share a panel, curve for curve.
    const std::size_t most = impulse.form == ImpulseForm::response && !caption.empty()
                                 ? 2 * most_curves_per_panel
                                 : most_curves_per_panel;
    if (c == 1 || chart.panels.back().caption != caption ||
        chart.panels.back().curves.size() == most) {
      chart.panels.push_back({caption});
    }
    // The two trees have the same magnitudes, so one would hide the other.
    const bool dashed = impulse.form == ImpulseForm::response && columns[c].ends_with("_im");
    chart.panels.back().curves.push_back({curve_label(columns[c]), std::move(series[c]), dashed});
  }
}

}  // namespace

std::string impulse_picture(const Impulse& impulse, std::optional<double> rate_hz,
                            const JobControl& control) {
  const std::uint64_t rows = *impulse.table->info().length;
  if (rows > most_drawn_rows) {
    fail<UsageError>(
        "{} samples are past a picture's limit of 2^30; give {}", rows,
        impulse.form == ImpulseForm::functions ? "fewer levels" : "a shorter --length");
  }
  plot::CurveChart chart{{plot::shortened(impulse.filter_name, 60), impulse.details}};
  const plot::Clock clock(rate_hz);
  std::vector<plot::Series> series = read_series(*impulse.table, clock.step(), control);
  if (impulse.form == ImpulseForm::coefficient) {
    chart.axis = clock.axis(clock.duration(rows));
    chart.value_title = "Value";
    chart.discrete = true;
    chart.panels.push_back({"", {{"", std::move(series[0])}}});
  } else {
    const bool response = impulse.form == ImpulseForm::response;
    chart.axis = {response ? clock.frequency_title() : "t", series[0].places()};
    chart.value_title = impulse.in_db ? "Magnitude (dB)" : (response ? "Magnitude" : "Value");
    add_curves(chart, impulse, std::move(series));
  }
  return plot::curves_svg(chart);
}

}  // namespace wavebank
