#include "formats/band_output.hpp"

#include <unistd.h>

#include <utility>

#include "formats/bands/band_folder.hpp"
#include "formats/signal_formats.hpp"

namespace wavebank {

BandOutput::BandOutput(Destination destination, const std::string& kind, Warn warn)
    : destination_(std::move(destination)),
      warn_(std::move(warn)),
      format_(find_band_format(kind)) {
  if (signal_format(kind).holds_a_band) folder_kind_ = kind;
  const bool may_be_file = kind.empty() || format_ != nullptr;
  const bool may_be_folder = format_ == nullptr || !folder_kind_.empty();
  if (may_be_folder && (destination_.is_folder() || !may_be_file)) {
    if (destination_.is_standard_output()) {
      fail<UsageError>("--to {} writes a folder of bands; name it with -o FOLDER/", kind);
    }
    return;
  }
  if (const std::string extension = destination_.extension(); kind.empty() && !extension.empty()) {
    format_ = find_band_format(extension);
    if (format_ == nullptr) {
      fail<UsageError>(
          "{}: bands cannot be written as .{}; name it {}, end it in / for a folder, or give --to",
          destination_.path, extension, band_extensions());
    }
  }
  output_.emplace(destination_);
  if (format_ != nullptr && !format_->is_text) output_->refuse_terminal("--to csv");
}

void BandOutput::keep() {
  if (output_) output_->make_seekable();
}

void BandOutput::start(const Metadata& metadata) {
  if (!output_) {
    if (folder_kind_.empty()) folder_kind_ = default_band_file_kind(metadata);
    folder_ = start_band_folder(destination_, metadata, folder_kind_);
  } else {
    const bool from_text = default_output_format(metadata.signal.kind).is_text;
    if (format_ == nullptr) format_ = find_band_format(from_text ? "csv" : "stream");
    if (!format_->is_text) output_->refuse_terminal("--to csv");
    if (format_->seeks) output_->make_seekable();
  }
  if (output_ && format_->write_blocks != nullptr) {
    writer_ = format_->write_blocks(output_->file(), metadata);
  } else {
    auto spool = std::make_unique<BandSpool>(metadata, destination_.name());
    spool_ = spool.get();
    writer_ = std::move(spool);
  }
}

void BandOutput::write(const Metadata& metadata, const JobControl& control,
                       const std::function<void(BandWriter&, const JobControl&)>& fill) {
  start(metadata);
  if (spool_ == nullptr) return fill(*writer_, control);
  // The spool is written out in a second pass, which for text takes most of the time.
  const bool is_text = folder_ ? signal_format(folder_kind_).is_text : format_->is_text;
  const double first_share = is_text ? 0.15 : 0.5;
  fill(*writer_, control.part(0, first_share));
  if (folder_) {
    write_band_folder(*folder_, *spool_, folder_kind_, warn_, control.part(first_share, 1));
  } else {
    format_->write_whole(output_->file(), *spool_, control.part(first_share, 1));
  }
}

std::unique_ptr<BandReader> BandOutput::read_back() const {
  if (folder_) return open_bands(folder_->unfinished(), {});
  ::lseek(output_->file().descriptor(), 0, SEEK_SET);
  return open_bands(Input(output_->file().duplicate(), output_->name()), {});
}

void BandOutput::commit() { folder_ ? folder_->commit() : output_->commit(); }

}  // namespace wavebank
