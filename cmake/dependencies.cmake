find_package(CLI11 2.1 REQUIRED)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(fmt 9 REQUIRED)
find_package(hwy 1.0 REQUIRED)
find_package(nlohmann_json 3.11 REQUIRED)
find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(wavebank_codecs REQUIRED IMPORTED_TARGET expat libdeflate zlib)
pkg_check_modules(wavebank_sndfile REQUIRED sndfile) # its header; the library is loaded on demand
if(WAVEBANK_MATIO) # its pkg-config file would link HDF5 too, which only matio itself needs
  find_library(WAVEBANK_MATIO_LIBRARY matio REQUIRED)
  find_path(WAVEBANK_MATIO_HEADERS matio.h REQUIRED)
endif()
