// The command that shows what a bank looks like.

#include <algorithm>
#include <cmath>
#include <utility>

#include "bank/response.hpp"
#include "base/limits.hpp"
#include "base/words.hpp"
#include "cli/console.hpp"
#include "cli/options.hpp"
#include "cli/tasks.hpp"
#include "engine/boundary.hpp"
#include "formats/signal_formats.hpp"
#include "jobs/impulse.hpp"
#include "plot/impulse_picture.hpp"

namespace wavebank {
namespace {

constexpr int default_function_levels = 8;

// Refuses the options that would have no effect on the form.
ImpulseForm chosen_form(const Arguments& arguments) {
  const bool response = arguments.has("--response");
  const bool coefficient = arguments.has("--length") && arguments.has("--band");
  for (const char* option :
       {"--length", "--band", "--index", "--mode", "--transform", "--rate", "--sample-format"}) {
    if (!arguments.has(option)) continue;
    if (response) arguments.reject(option, "does not go with --response; give one of the two");
    if (!coefficient) {
      arguments.reject(option, "is for the inverse of one coefficient; give --length N --band B");
    }
  }
  if (response && arguments.has("--levels")) {
    arguments.reject("--levels", "--response shows the filters of one level; leave it out");
  }
  if (!response && arguments.has("--db")) {
    fail<UsageError>("--db is for frequency responses; give --response too");
  }
  if (response) return ImpulseForm::response;
  return coefficient ? ImpulseForm::coefficient : ImpulseForm::functions;
}

// The fewest levels that have a band of this name.
int levels_of_band(const std::string& name, int limit) {
  const std::string stem = Band{name}.family();
  const std::uint64_t levels = stem.find_first_not_of("ad") == std::string::npos
                                   ? stem.size()
                                   : parse_whole(stem.substr(1)).value_or(default_function_levels);
  return static_cast<int>(std::clamp<std::uint64_t>(levels, 1, limit));
}

Recipe impulse_recipe(const Arguments& arguments) {
  if (const auto* transform = chosen_bank_transform(arguments))
    return chosen_recipe(arguments, transform);
  const FilterSet filter = chosen_filter(arguments, transforms().front().default_filter);
  Recipe recipe{&transform_suiting(filter), filter,
                chosen_mode(arguments).value_or(Mode::periodization)};
  recipe.warn_unless_invertible(console::warn);
  return recipe;
}

Impulse chosen_coefficient(const Arguments& arguments, Recipe recipe, Side side) {
  const std::string name = *arguments.text("--band");
  recipe.levels = arguments.whole("--levels", 1, recipe.kind->level_limit)
                      .value_or(levels_of_band(name, recipe.kind->level_limit));
  const Metadata metadata(recipe, Precision::f64,
                          {.length = arguments.whole("--length", 1, limits::signal_length)});
  const auto band = metadata.layout->find(name);
  if (!band) {
    arguments.reject(
        "--band",
        fmt::format("unknown; the bands of {} are {} to {}", counted(recipe.levels, "level"),
                    metadata.bands().front().name, metadata.bands().back().name));
  }
  const std::uint64_t count = metadata.band_length(*band);
  const std::uint64_t index = arguments.whole("--index", 0).value_or(count / 2);
  if (index >= count) {
    arguments.reject("--index", fmt::format("{} has {}; give 0 to {}", name,
                                            counted(count, "coefficient"), count - 1));
  }
  return {ImpulseForm::coefficient, unit_response(metadata, *band, index), recipe.filter.name,
          fmt::format("The {} function of coefficient {} of {}; {}, {}", sides[side], index, name,
                      recipe.kind->name, modes[metadata.recipe.mode])};
}

// A table in dB goes down to the rounding of the taps. A picture shows the sidelobes with some room
// below them, but no more, since the nulls between them are endlessly deep.
Impulse chosen_response(const Arguments& arguments, const FilterSet& filter, Side side,
                        bool drawn) {
  constexpr double table_floor_db = -320;
  constexpr double least_drawn_db = 80;
  constexpr double room_db = 40;
  const Bank& bank = filter.banks.back();
  const Stopband lowpass =
      stopband((side == Side::analysis ? bank.analysis() : bank.synthesis())[0]);
  std::string details = fmt::format("Frequency responses of the {} filters", sides[side]);
  std::optional<double> floor_db;
  if (arguments.has("--db")) {
    const double depth =
        std::max(least_drawn_db, 20 * std::ceil((lowpass.attenuation_db + room_db) / 20));
    floor_db = drawn ? std::max(-depth, table_floor_db) : table_floor_db;
    details += fmt::format("; the lowpass is {:.2f} dB down from {:.4g}", lowpass.attenuation_db,
                           lowpass.edge);
  }
  return {ImpulseForm::response, frequency_responses(filter, side, floor_db), filter.name, details,
          floor_db.has_value()};
}

Impulse chosen_impulse(const Arguments& arguments, ImpulseForm form, bool drawn) {
  const Side side = arguments.choice("--side", sides)
                        .value_or(form == ImpulseForm::response ? Side::analysis : Side::synthesis);
  Recipe recipe = impulse_recipe(arguments);
  if (form == ImpulseForm::response) return chosen_response(arguments, recipe.filter, side, drawn);
  if (side == Side::analysis) recipe.filter = dual_of(recipe.filter);
  if (form == ImpulseForm::coefficient) return chosen_coefficient(arguments, recipe, side);
  const int levels =
      arguments.whole("--levels", 1, limits::levels).value_or(default_function_levels);
  return {form, wavelet_functions(recipe.filter, levels), recipe.filter.name,
          fmt::format("The {} functions after {}", sides[side], counted(levels, "level"))};
}

std::vector<std::string> impulse_kinds() {
  std::vector<std::string> kinds = writable_signal_kinds();
  kinds.emplace_back("svg");
  return kinds;
}

std::string chosen_impulse_kind(const Arguments& arguments, ImpulseForm form,
                                const Destination& destination) {
  const std::string extension = destination.extension();
  std::string kind =
      extension == "svg" ? extension : signal_kind_of(extension.empty() ? "csv" : extension);
  kind = arguments.choice("--to", impulse_kinds()).value_or(kind);
  if (kind.empty()) {
    fail<UsageError>("{}: cannot be written as .{}; name it .csv, .npy or .svg, or give --to",
                     destination.path, extension);
  }
  if (form != ImpulseForm::coefficient && kind != "svg" && signal_format(kind).is_audio) {
    fail<UsageError>(
        "{}: a table cannot be written as {}; use csv, npy or svg, or get a signal with --length N "
        "--band B",
        destination.name(), kind);
  }
  return kind;
}

void write_rows(SignalReader& table, SignalWriter& writer, const JobControl& control) {
  const SignalInfo& info = table.info();
  Frames frames;
  for (std::uint64_t done = 0; table.read(frames, block_values / info.channels.size()) > 0;) {
    writer.write(frames);
    control.progress(done += frame_count(frames), info.length);
  }
  writer.finish();
}

int run_impulse_wavelet(const Arguments& arguments) {
  const ImpulseForm form = chosen_form(arguments);
  const std::string kind =
      chosen_impulse_kind(arguments, form, {arguments.text("--output").value_or("-")});
  const bool is_picture = kind == "svg";
  const Impulse impulse = chosen_impulse(arguments, form, is_picture);
  SignalInfo info = impulse.table->info();
  info.kind = kind;
  info.rate_hz = arguments.positive("--rate");
  info.sample_format =
      arguments.choice("--sample-format", sample_formats).value_or(SampleFormat::f64);
  const std::string on_output = fmt::format("on this {} output", kind);
  if (!is_picture && !signal_format(kind).holds_rate) arguments.no_effect({"--rate"}, on_output);
  if (is_picture || (!signal_format(kind).is_audio && !is_float(info.sample_format))) {
    arguments.no_effect({"--sample-format"}, on_output);
  }
  run_alone(arguments, "", [&](const Task& task) {
    Output output(task.output);
    if (is_picture) {
      output.file().write(impulse_picture(impulse, info.rate_hz, task.control));
    } else {
      write_rows(*impulse.table, *write_signal(output, info, console::warn), task.control);
    }
    output.commit();
  });
  return exit_done;
}

std::vector<OptionGroup> impulse_options() {
  return {{"What to show",
           {filter_option(transforms().front().default_filter),
            {"--levels", 'J', "N",
             "How many levels: 2^N rows per unit of t (default: 8, or as deep as --band)"},
            {"--side", 0, "SIDE",
             "synthesis, or analysis for the dual functions (default: synthesis; with --response, "
             "analysis)",
             sides.all()},
            {"--response", 0, "", "The filters' magnitudes from 0 to 0.5 cycles per sample"},
            {"--db", 0, "", "With --response: in decibels, 20 log10 of the magnitude"}}},
          {"The inverse of one coefficient",
           {{"--length", 0, "N", "The length of the signal"},
            {"--band", 0, "B", "The band that holds the 1, such as d3"},
            {"--index", 0, "I", "Its place there, from 0 (default: the middle)"},
            mode_option(),
            bank_transform_option(" (default: as suits the filter)"),
            {"--rate", 0, "HZ", "The sample rate, which audio needs"},
            {"--sample-format", 0, "F", "u8, s16, s24, s32, f32 or f64 (default)",
             sample_formats.all()}}},
          {"Output",
           {output_option("A .csv, .npy or .svg file; for one coefficient also audio or .raw"),
            {"--to", 0, "KIND", alternatives(impulse_kinds()) + " (default: by the name, else csv)",
             impulse_kinds()},
            force_option(),
            quiet_option()}}};
}

}  // namespace

Command impulse_wavelet_command() {
  return {"impulse-wavelet",
          "",
          "Scaling function and wavelets, as data or a picture",
          {"wavebank impulse-wavelet -f filters1 -o psi.svg",
           "wavebank impulse-wavelet -f bior4.4 --response",
           "wavebank impulse-wavelet -f fk22 --response --db -o response.svg",
           "wavebank impulse-wavelet --length 64 --band d3 --index 4"},
          "The columns are t, phi and psi; psi_1, psi_2 for three channels; and phi_re, phi_im, "
          "psi_re, psi_im for a dual tree, or psi_1_re and so on if it has three channels. "
          "--response gives frequency, h0, h1 and so on, or g0, g1 "
          "for synthesis. An .npy file has the same columns.",
          impulse_options(),
          run_impulse_wavelet};
}

}  // namespace wavebank
