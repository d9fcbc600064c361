#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "base/job_control.hpp"
#include "formats/band_formats.hpp"
#include "io/output.hpp"
#include "io/output_folder.hpp"

namespace wavebank {

// Where bands go, and in which format. It is made first, so that a refusal comes before any work.
class BandOutput {
 public:
  // `kind` is what --to says, or "".
  BandOutput(Destination destination, const std::string& kind, Warn warn);

  // Whether blocks may leave as they are made. If not, write() needs the signal's length.
  bool streams() const { return output_ && (format_ == nullptr || format_->streams); }
  // Whether, besides, another program may be waiting for them.
  bool is_live() const { return streams() && !output_->seekable(); }
  // Keeps what is written, so that read_back() can give it.
  void keep();

  // `fill` is to send all the bands to the writer that it is given, and report its progress.
  void write(const Metadata& metadata, const JobControl& control,
             const std::function<void(BandWriter&, const JobControl&)>& fill);
  std::unique_ptr<BandReader> read_back() const;
  void commit();

 private:
  void start(const Metadata& metadata);

  Destination destination_;
  Warn warn_;
  // One file, or else a folder. If no format was named, start() picks one to suit the signal.
  std::optional<Output> output_;
  const BandFormat* format_ = nullptr;
  std::unique_ptr<OutputFolder> folder_;
  std::string folder_kind_;
  std::unique_ptr<BandWriter> writer_;
  const BandSpool* spool_ = nullptr;  // the writer, for the formats that are written at the end
};

}  // namespace wavebank
