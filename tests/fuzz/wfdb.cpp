// NULs divide the bytes into a header, the header of a segment s, and the file r.dat.
#include <unistd.h>

#include <filesystem>
#include <fstream>

#include "formats/recordings/recording.hpp"
#include "io/temporary.hpp"
#include "target.hpp"

namespace wavebank {

FUZZ_TARGET(wfdb, std::string_view bytes) {
  namespace fs = std::filesystem;
  const ReadOptions options{.audio = {.allow_truncated = bytes.size() % 2 == 1}};
  const TemporaryPath folder(fs::temp_directory_path() / fmt::format("fuzz-wfdb-{}", ::getpid()));
  fs::create_directory(folder.path());
  for (const char* name : {"r.hea", "s.hea", "r.dat"}) {
    const bool is_data = std::string_view(name) == "r.dat";
    const std::string_view part = is_data ? bytes : bytes.substr(0, bytes.find('\0'));
    std::ofstream(folder.path() / name, std::ios::binary) << part;
    bytes.remove_prefix(std::min(part.size() + 1, bytes.size()));
  }
  const auto signal = read_wfdb(Input::open(folder.path() / "r.hea"), options);
  // The gaps between segments may be of any length.
  if (signal->info().length < 10000) read_through(*signal);
}

}  // namespace wavebank
