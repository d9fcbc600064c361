// NULs divide the bytes into the XML parts of a workbook. They are packed here, since a fuzzer
// would never get past the checksums of an archive.
#include "formats/workbooks/xlsx.hpp"

#include <vector>

#include "formats/archives/checksum.hpp"
#include "formats/archives/zip.hpp"
#include "target.hpp"

namespace wavebank {

FUZZ_TARGET(xlsx, std::string_view bytes) {
  std::vector<ZipMember> members;
  std::vector<std::string_view> parts;
  for (const char* name : {"_rels/.rels", "_rels/book.rels", "book", "styles", "texts", "sheet"}) {
    const std::string_view part = parts.emplace_back(bytes.substr(0, bytes.find('\0')));
    bytes.remove_prefix(std::min(part.size() + 1, bytes.size()));
    members.push_back({name, part.size(), checksum(part)});
  }
  lay_out_zip(members);
  File archive = File::temporary();
  for (std::size_t i = 0; i < parts.size(); ++i) archive.write_at(members[i].offset, parts[i]);
  write_zip_records(archive, members);
  read_through(*read_xlsx(Input(std::move(archive), "fuzz"), {.missing = Missing::zero}));
}

}  // namespace wavebank
