#include "formats/band_formats.hpp"

#include <unistd.h>

#include <filesystem>
#include <utility>

#include "formats/bands/band_folder.hpp"
#include "formats/bands/band_table.hpp"
#include "formats/bands/npz.hpp"
#include "formats/bands/stream.hpp"

namespace wavebank {
namespace {

std::unique_ptr<BandReader> as_described(std::unique_ptr<BandReader> reader,
                                         const BandReadOptions& options) {
  check_agreement(options.description, reader->metadata(), reader->name());
  if (options.rate_hz) reader->set_rate(*options.rate_hz);
  return reader;
}

std::string band_kind_named(const Destination& destination) {
  std::string extension = destination.extension();
  if (extension == "wbs") return "stream";
  if (extension == "txt") return "csv";
  if (extension.empty() || extension == "npz" || extension == "csv") return extension;
  fail<UsageError>(
      "{}: bands cannot be written as .{}; name it .npz, .csv or .wbs, end it in / for a folder, "
      "or give --to",
      destination.path, extension);
}

}  // namespace

std::string band_kind_of(Input& input) {
  const std::string_view start = input.peek(stream_magic.size());
  if (start.starts_with("PK\3\4") || start.starts_with("PK\5\6")) return "npz";
  if (!start.empty() && stream_magic.starts_with(start)) return "stream";
  if (start.starts_with("RIFF") || start.starts_with("RF64"))
    return "";  // perhaps live: do not wait
  return is_band_table(input.peek(512)) ? "csv" : "";
}

std::unique_ptr<BandReader> open_bands(Input input, const BandReadOptions& options) {
  if (input.peek(1).empty()) fail("{}: is empty; it should hold bands", input.name());
  const std::string kind = options.kind.empty() ? band_kind_of(input) : options.kind;
  std::unique_ptr<BandReader> reader;
  if (kind == "npz") {
    reader = read_npz(std::move(input), options.description, options.warn);
  } else if (kind == "csv") {
    reader = read_band_table(std::move(input), options.description, options.warn);
  } else if (kind == "stream" || kind == "wbs") {
    reader = read_stream(std::move(input));
  } else {
    fail("{}: does not hold bands; {}", input.name(),
         input.name().ends_with("meta.json") ? "name its folder"
                                             : "make them first, as with wavebank dwt");
  }
  return as_described(std::move(reader), options);
}

std::unique_ptr<BandReader> open_bands(const std::string& path, const BandReadOptions& options) {
  std::error_code ignored;
  if (path == "-" || !std::filesystem::is_directory(path, ignored)) {
    return open_bands(Input::open(path), options);
  }
  return as_described(read_band_folder(path, options.description, options.warn), options);
}

BandOutput::BandOutput(Destination destination, std::string kind, Warn warn)
    : destination_(std::move(destination)), kind_(std::move(kind)), warn_(std::move(warn)) {
  if (kind_ == "wbs") kind_ = "stream";
  const bool one_file = kind_ == "npz" || kind_ == "stream";
  if (kind_ == "folder" || kind_ == "wav" || kind_ == "npy" ||
      (destination_.is_folder() && !one_file)) {
    if (destination_.is_standard_output()) {
      fail<UsageError>("--to {} writes a folder of bands; name it with -o FOLDER/", kind_);
    }
    if (kind_.empty()) kind_ = "folder";
    return;
  }
  if (kind_.empty()) kind_ = band_kind_named(destination_);
  output_.emplace(destination_);
  if (one_file) output_->refuse_terminal("--to csv");
}

void BandOutput::keep() {
  if (output_) output_->make_seekable();
}

BandWriter& BandOutput::start(const Metadata& metadata) {
  if (kind_.empty()) kind_ = metadata.signal.kind == "csv" ? "csv" : "stream";
  if (kind_ == "folder") kind_ = default_band_file_kind(metadata);
  if (kind_ == "stream") {
    output_->refuse_terminal("--to csv");
    writer_ = write_stream(output_->file(), metadata);
  } else if (kind_ == "npz") {
    output_->make_seekable();
    writer_ = write_npz(output_->file(), metadata);
  } else {
    if (!output_) folder_ = start_band_folder(destination_, metadata, kind_);
    auto spool = std::make_unique<BandSpool>(metadata, destination_.name());
    spool_ = spool.get();
    writer_ = std::move(spool);
  }
  return *writer_;
}

void BandOutput::complete(std::size_t threads) {
  if (folder_) {
    write_band_folder(*folder_, *spool_, kind_, warn_);
  } else if (spool_ != nullptr) {
    write_band_table(output_->file(), *spool_, threads);
  }
}

std::unique_ptr<BandReader> BandOutput::read_back() const {
  if (folder_) return open_bands(folder_->unfinished(), {});
  ::lseek(output_->file().descriptor(), 0, SEEK_SET);
  return open_bands(Input(output_->file().duplicate(), output_->name()), {});
}

void BandOutput::commit() { folder_ ? folder_->commit() : output_->commit(); }

}  // namespace wavebank
