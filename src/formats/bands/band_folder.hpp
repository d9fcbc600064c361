#pragma once

#include <filesystem>
#include <memory>
#include <string>

#include "base/job_control.hpp"
#include "formats/bands/bands.hpp"
#include "formats/bands/description.hpp"
#include "io/output_folder.hpp"

namespace wavebank {

// A folder of meta.json and one signal file per band. File names come from the transform, never
// from the metadata, so they cannot lead outside the folder.

// The kind of those files when none is asked for: wav for audio, csv for text, else npy.
std::string default_band_file_kind(const Metadata& metadata);

// Checks what may be replaced, and starts the folder.
std::unique_ptr<OutputFolder> start_band_folder(const Destination& destination,
                                                const Metadata& metadata, const std::string& kind);

void write_band_folder(const OutputFolder& folder, const BandStore& bands, const std::string& kind,
                       const Warn& warn, const JobControl& control);

std::unique_ptr<BandStore> read_band_folder(const std::filesystem::path& folder,
                                            const Description& description, const Warn& warn);

Metadata read_folder_metadata(const std::filesystem::path& folder);

// One level from a plain signal file for each channel of the bank. With no length given, it is the
// even one.
std::unique_ptr<BandStore> read_channel_files(const std::vector<std::string>& paths,
                                              const Recipe& recipe,
                                              std::optional<std::uint64_t> length,
                                              const ReadOptions& options);

}  // namespace wavebank
