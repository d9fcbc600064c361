#pragma once

#include <span>
#include <string>

#include "formats/bands/metadata.hpp"

// The # lines on top of a table of bands. Without their marks they are the metadata as JSON. A
// spreadsheet cuts lines at commas, rounds what looks like a number and drops quotes, so each line
// holds one value and its only comma is at the end. The list of bands, which comes last and follows
// from the rest, has a line per band.
namespace wavebank {

std::string metadata_lines(const Metadata& metadata);

// Takes the lines as they were written, or as a spreadsheet saved them: quoted and padded.
Metadata metadata_from_lines(std::span<const std::string> lines, const std::string& file);

}  // namespace wavebank
