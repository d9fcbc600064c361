#include <cstdlib>
#include <filesystem>
#include <string>
#include <vector>

#include <doctest/doctest.h>
#include <fmt/core.h>
#include <unistd.h>

#include "formats/archives/checksum.hpp"
#include "formats/archives/zip.hpp"
#include "formats/archives/zip_reader.hpp"
#include "io/output.hpp"
#include "io/temporary.hpp"

namespace wavebank {

TEST_CASE("unzip, Python and we read ZIP64") {
  // The first member needs no ZIP64 record, and the others need one for their size, their offset,
  // and both. So does the directory.
  constexpr std::uint64_t zip64_from = 1000;
  const std::vector<std::string> contents{"small", std::string(2000, 'b'), "late",
                                          std::string(1000, 'd')};
  std::vector<ZipMember> members;
  std::string joined;
  for (const std::string& content : contents) {
    members.push_back({std::to_string(members.size()), content.size(), checksum(content, 0)});
    joined += content;
  }
  const TemporaryPath path(std::filesystem::temp_directory_path() /
                           ("wavebank-" + std::to_string(::getpid()) + ".zip"));
  Output output(Destination{path.path()});
  lay_out_zip(members, zip64_from);
  for (std::size_t m = 0; m < members.size(); ++m) {
    output.file().write_at(members[m].offset, contents[m]);
  }
  write_zip_records(output.file(), members, zip64_from);
  output.commit();

  Input archive = Input::open(path.path());
  CHECK(archive.peek(1 << 16).find("PK\6\6") != std::string::npos);
  const ZipReader reader(archive);
  REQUIRE(reader.members().size() == contents.size());
  for (std::size_t m = 0; m < members.size(); ++m) {
    CHECK(reader.extract(reader.members()[m], 1 << 16).peek(1 << 16) == contents[m]);
  }
  for (const std::string peer :
       {"unzip -p",
        "/usr/bin/python3 -c 'import sys, zipfile; z = zipfile.ZipFile(sys.argv[1]); "
        "print(*(z.read(name).decode() for name in z.namelist()), sep=\"\")'"}) {
    const std::string command =
        fmt::format("text=$({} '{}') && test \"$text\" = {}", peer, path.path().string(), joined);
    CHECK_MESSAGE(std::system(command.c_str()) == 0, peer);
  }
}

}  // namespace wavebank
