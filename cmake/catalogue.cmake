# Writes a source file that holds the text of every file in filters/, and names it in `variable`.
function(wavebank_catalogue variable)
  file(GLOB files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/filters/*.json)
  list(SORT files COMPARE NATURAL)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${files})
  set(entries "")
  foreach(file IN LISTS files)
    cmake_path(GET file STEM LAST_ONLY name)
    file(READ ${file} json)
    string(APPEND entries "      {\"${name}\", R\"json(${json})json\"},\n")
  endforeach()

  set(source ${PROJECT_BINARY_DIR}/generated/catalogue_files.cpp)
  file(CONFIGURE OUTPUT ${source} @ONLY CONTENT [[
// Made from filters/ by cmake/catalogue.cmake.
#include "formats/filters/catalogue.hpp"

std::span<const wavebank::CatalogueFile> wavebank::catalogue_files() {
  static constexpr CatalogueFile files[] = {
@entries@  };
  return files;
}
]])
  set(${variable} ${source} PARENT_SCOPE)
endfunction()
