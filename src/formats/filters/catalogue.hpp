#pragma once

#include <span>
#include <string_view>

namespace wavebank {

// A file of filters/, as text: only the one that is asked for gets parsed.
struct CatalogueFile {
  std::string_view name;
  std::string_view json;
};

// In natural order of names. cmake/catalogue.cmake writes the definition.
std::span<const CatalogueFile> catalogue_files();

}  // namespace wavebank
