#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "formats/bands/bands.hpp"
#include "formats/bands/description.hpp"
#include "io/output.hpp"
#include "io/output_folder.hpp"

namespace wavebank {

// What --to may say of bands. wav and npy mean a folder of such files.
inline const std::vector<std::string> band_kinds{"npz",    "csv", "stream", "wbs",
                                                 "folder", "wav", "npy"};

struct BandReadOptions {
  std::string kind;  // empty: told by content
  Description description;
  std::optional<double> rate_hz;
  Warn warn = [](const std::string&) {};
};

// npz, stream or csv if the input holds bands, else "".
std::string band_kind_of(Input& input);

std::unique_ptr<BandReader> open_bands(Input input, const BandReadOptions& options);
// A folder too.
std::unique_ptr<BandReader> open_bands(const std::string& path, const BandReadOptions& options);

// Where bands go, and in which form. Made first, so that a refusal comes before any work.
class BandOutput {
 public:
  // `kind` is what --to says, or "".
  BandOutput(Destination destination, std::string kind, Warn warn);

  // Whether blocks leave as they are made. If not, the signal's length must be known to start().
  bool streams() const { return kind_ == "stream" || kind_.empty(); }
  // Whether, besides, someone may be waiting for them.
  bool is_live() const { return streams() && !output_->seekable(); }
  // Keeps what is written, so that read_back() can give it.
  void keep();

  BandWriter& start(const Metadata& metadata);
  // The rest of the writing, after the writer's own finish().
  void complete(std::size_t threads);
  std::unique_ptr<BandReader> read_back() const;
  void commit();

 private:
  Destination destination_;
  std::string kind_;  // of the one file, or of the files in the folder; "" until the signal is seen
  Warn warn_;
  std::optional<Output> output_;
  std::unique_ptr<OutputFolder> folder_;
  std::unique_ptr<BandWriter> writer_;
  const BandSpool* spool_ = nullptr;  // the writer, for the forms that are written band by band
};

}  // namespace wavebank
