#pragma once

#include <string>
#include <vector>

#include <doctest/doctest.h>

#include "formats/tables/text_signal.hpp"

namespace wavebank::text_test {

using Samples = std::vector<std::vector<double>>;
using Names = std::vector<std::string>;

// All that reading a text as "in.csv" gives.
struct Reading {
  std::unique_ptr<SignalReader> reader;
  SignalInfo info;
  Frames frames;
  Samples samples;
  std::string warnings;

  explicit Reading(std::string_view text, ReadOptions options = {}) {
    options.warn = [this](const std::string& line) { warnings += line + '\n'; };
    reader = read_text(Input::from_bytes(text, "in.csv"), options);
    info = reader->info();
    reader->read(frames, *info.length);
    for (const auto& channel : frames) samples.emplace_back(channel.begin(), channel.end());
  }
};

inline bool has(const std::string& text, std::string_view part) {
  return text.find(part) != std::string::npos;
}

inline void check_refusal(const std::string& text, const std::string& part,
                          const ReadOptions& options = {}) {
  std::string message;
  try {
    const Reading reading(text, options);
  } catch (const Error& error) {
    message = error.what();
  }
  CHECK_MESSAGE(has(message, part), text.substr(0, 200), " gave: ", message);
}

inline std::string contents_of(const File& file) {
  std::string text(file.size(), '\0');
  file.read_at(0, text);
  return text;
}

// What comes of handing `frames` to the writer that `open` makes for a file.
template <class Open>
std::string written(const Frames& frames, Open open) {
  const File file = File::temporary();
  const auto writer = open(file);
  writer->write(frames);
  writer->finish();
  return contents_of(file);
}

}  // namespace wavebank::text_test
