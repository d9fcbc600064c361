#include "formats/unread_formats.hpp"

#include <algorithm>
#include <array>
#include <filesystem>
#include <string_view>

#include "base/errors.hpp"
#include "formats/archives/zip_reader.hpp"

namespace wavebank {
namespace {

struct UnreadFormat {
  std::string_view sign;  // the first bytes of such a file, or the name of a member of its archive
  std::string_view name, way_out;
};

constexpr std::string_view save_as_xlsx = "save it as .xlsx or CSV";
constexpr std::string_view save_as_v7 = "in Octave, load it and save it with save -v7";
constexpr UnreadFormat miniseed{"MS\3", "miniSEED",
                                "convert it with ObsPy: numpy.save(out, obspy.read(path)[0].data)"};

constexpr auto unread_binary_formats = std::to_array<UnreadFormat>({
    {"\xD0\xCF\x11\xE0", "an Excel .xls workbook, or an Office file with a password",
     "save it as .xlsx or CSV, with no password"},
    {"TDSm", "a LabVIEW TDMS file",
     "export it as CSV, as with npTDMS: TdmsFile.read(path).as_dataframe().to_csv(out)"},
    {"TDSh", "the index of a LabVIEW TDMS file", "export the .tdms file as CSV, as with npTDMS"},
    {"PAR1", "a Parquet file", "convert it with pandas.read_parquet(path).to_csv(out)"},
    {"\x89HDF", "plain HDF5 (or NetCDF-4), not a MATLAB file",
     "save one dataset as .npy: numpy.save(out, h5py.File(path)[name])"},
    miniseed,
    {"Octave-1-", "in Octave's binary format", save_as_v7},
    {"BZh", "compressed with bzip2", "unpack it, or pipe it in from bzcat"},
    {"\3757zXZ", "compressed with xz", "unpack it, or pipe it in from xzcat"},
    {"\x28\xB5\x2F\xFD", "compressed with Zstandard", "unpack it, or pipe it in from zstdcat"},
});

constexpr auto unread_archives = std::to_array<UnreadFormat>({
    {"xl/workbook.bin", "a binary Excel workbook (.xlsb)", save_as_xlsx},
    {"content.xml", "an OpenDocument file (.ods)", save_as_xlsx},
});

[[noreturn]] void refuse_format(const Input& input, const UnreadFormat& format) {
  fail("{}: is {}, which wavebank does not read; {}", input.name(), format.name, format.way_out);
}

// A record of version 2 starts with six digits, a letter for its quality and a blank.
bool is_miniseed_2(std::string_view start) {
  using namespace std::string_view_literals;
  return start.size() >= 8 && start.find_first_not_of("0123456789 "sv) == 6 &&
         "DRQM"sv.find(start[6]) != start.npos && (start[7] == ' ' || start[7] == '\0');
}

// Octave's own text holds a block for each variable. One block alone is a table with comments.
bool has_several_octave_variables(Input& input) {
  constexpr std::string_view mark = "\n# name: ";
  if (!input.peek(32).starts_with("# Created by Octave")) return false;
  input.make_seekable();
  std::size_t count = 0;
  std::string piece(1 << 16, '\0');
  // The pieces overlap, so that a mark is whole in exactly one of them.
  for (std::uint64_t at = 0; count < 2 && at < input.size(); at += piece.size() - mark.size() + 1) {
    const std::string_view text(piece.data(), input.file().read_at(at, piece));
    for (std::size_t i = text.find(mark); i != text.npos; i = text.find(mark, i + 1)) ++count;
  }
  return count >= 2;
}

}  // namespace

void refuse_unread_format(Input& input) {
  if (is_zip(input)) {
    const ZipReader zip(input);
    for (const UnreadFormat& format : unread_archives) {
      if (std::ranges::count(zip.members(), format.sign, &ZipMember::name) > 0) {
        refuse_format(input, format);
      }
    }
    refuse_format(input, {"", "a ZIP archive of other files than NumPy arrays",
                          "unpack it, or pipe one file in from unzip -p"});
  }
  if (has_several_octave_variables(input)) {
    refuse_format(input, {"", "several variables in Octave's text format", save_as_v7});
  }
  // A table may start with any of these words, as with a column named PAR1.
  const std::string_view start = input.peek(512);
  if (std::ranges::none_of(start, [](unsigned char c) { return c < '\t'; })) return;
  for (const UnreadFormat& format : unread_binary_formats) {
    if (start.starts_with(format.sign)) refuse_format(input, format);
  }
  if (is_miniseed_2(start)) refuse_format(input, miniseed);
  if (start.size() > 262 && start.substr(257, 5) == "ustar") {
    refuse_format(input, {"", "a tar archive", "unpack it, or pipe one file in from tar -xOf"});
  }
  std::filesystem::path header = input.name();
  if (std::error_code ignored; header.extension() == ".dat" &&
                               std::filesystem::exists(header.replace_extension(".hea"), ignored)) {
    fail("{}: holds the samples of a WFDB record; name its header, {}", input.name(),
         header.string());
  }
}

}  // namespace wavebank
