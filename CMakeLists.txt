cmake_minimum_required(VERSION 3.25)
project(wavebank VERSION 1.1.0 LANGUAGES CXX
        DESCRIPTION "Wavelet filter banks for 1-D signals")

option(WAVEBANK_TESTS "Build the tests" OFF)
option(WAVEBANK_BENCHMARK "Build the engine benchmark" OFF)
option(WAVEBANK_FUZZ "Build the fuzz targets with libFuzzer; needs Clang" OFF)
option(WAVEBANK_MATIO "Build the module that reads MATLAB files" ${PROJECT_IS_TOP_LEVEL})
option(WAVEBANK_WERROR "Treat warnings as errors" OFF)
if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

# Compiling several files as one makes a first build about three times as fast.
if(NOT DEFINED CMAKE_UNITY_BUILD)
  set(CMAKE_UNITY_BUILD ON)
endif()
set(CMAKE_UNITY_BUILD_BATCH_SIZE 32)
if(WAVEBANK_FUZZ)
  add_compile_options(-g -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()

include(cmake/catalogue.cmake)
include(cmake/dependencies.cmake)

# Compiler settings of every target of ours. No contraction: only the kernels fuse a multiply and
# an add, and they do so by name, so results do not depend on the optimiser.
function(wavebank_configure target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_include_directories(${target} PRIVATE ${wavebank_SOURCE_DIR}/src)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow -Wno-missing-field-initializers
                         -ffp-contract=off $<$<BOOL:${WAVEBANK_WERROR}>:-Werror>)
  # GCC 12 raises these two falsely inside its own vector and string.
  target_compile_options(${target} PRIVATE
                         $<$<CXX_COMPILER_ID:GNU>:-Wno-stringop-overflow -Wno-restrict>)
  if(NOT CMAKE_UNITY_BUILD AND target MATCHES "^(wavebank|wavebank_library|wavebank_tool|unit_tests)$"
     AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
    target_precompile_headers(${target} PRIVATE <algorithm> <chrono> <complex> <filesystem>
                              <functional> <map> <memory> <mutex> <ranges> <vector> <fmt/format.h>)
  endif()
endfunction()

function(wavebank_sources variable)
  list(TRANSFORM ARGN APPEND /*.cpp)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${ARGN})
  set(${variable} ${sources} PARENT_SCOPE)
endfunction()

# The public library: banks, the engine, denoising and filter files.
wavebank_sources(sources src/base src/bank src/engine src/io src/formats/filters src/shrink)
wavebank_catalogue(catalogue)
add_library(wavebank_library STATIC ${sources} ${catalogue})
add_library(wavebank::wavebank ALIAS wavebank_library)
wavebank_configure(wavebank_library)
set_target_properties(wavebank_library PROPERTIES OUTPUT_NAME wavebank EXPORT_NAME wavebank
                      POSITION_INDEPENDENT_CODE ON)
target_include_directories(wavebank_library PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_link_libraries(wavebank_library PRIVATE fmt::fmt Threads::Threads
                      $<BUILD_INTERFACE:Eigen3::Eigen>
                      $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)

target_include_directories(wavebank_library SYSTEM PRIVATE ${WAVEBANK_BOOST_HEADERS})

# The build type Check, of the sanitizers and ARM, saves time by optimising only the arithmetic.
target_compile_options(wavebank_library PRIVATE $<$<CONFIG:Check>:-O1>)

# Only Highway's headers are used, so its assertions are off. Nothing here traps, and saying so lets
# PCM rounding vectorise.
target_include_directories(wavebank_library SYSTEM PRIVATE
                           $<TARGET_PROPERTY:hwy::hwy,INTERFACE_INCLUDE_DIRECTORIES>)
set_source_files_properties(src/engine/kernels/targets.cpp src/engine/cwt/targets.cpp
  src/shrink/targets.cpp PROPERTIES
  COMPILE_OPTIONS -fno-trapping-math COMPILE_DEFINITIONS "NDEBUG;HWY_IS_DEBUG_BUILD=0"
  SKIP_UNITY_BUILD_INCLUSION ON
  SKIP_PRECOMPILE_HEADERS ON)

# What the program adds to it, apart from the command line, so that tests can link it.
wavebank_sources(sources src/formats src/jobs src/plot)
list(FILTER sources EXCLUDE REGEX /src/formats/filters/)
add_library(wavebank_tool STATIC ${sources})
wavebank_configure(wavebank_tool)
target_link_libraries(wavebank_tool PUBLIC wavebank_library fmt::fmt nlohmann_json::nlohmann_json
                      PRIVATE PkgConfig::wavebank_codecs ${CMAKE_DL_LIBS})

wavebank_sources(sources src/cli)
add_executable(wavebank ${sources})
wavebank_configure(wavebank)
target_compile_definitions(wavebank PRIVATE WAVEBANK_VERSION="${PROJECT_VERSION}")
target_link_libraries(wavebank PRIVATE wavebank_tool CLI11::CLI11)

# The program loads this only when it meets a MATLAB file: see src/formats/matlab/module.hpp.
if(WAVEBANK_MATIO)
  add_library(wavebank_matio MODULE src/modules/mat73.cpp src/modules/matio.cpp)
  wavebank_configure(wavebank_matio)
  set_target_properties(wavebank_matio PROPERTIES PREFIX "" OUTPUT_NAME wavebank-matio
                        CXX_VISIBILITY_PRESET hidden)
  target_link_libraries(wavebank_matio PRIVATE PkgConfig::wavebank_matio)
  add_dependencies(wavebank wavebank_matio)
endif()

if(PROJECT_IS_TOP_LEVEL)
  include(cmake/install.cmake)
else() # inside another project, the program is built only if asked for
  set_target_properties(wavebank wavebank_tool PROPERTIES EXCLUDE_FROM_ALL ON)
endif()

if(WAVEBANK_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(WAVEBANK_TESTS OR WAVEBANK_FUZZ)
  add_subdirectory(tests/fuzz)
endif()
if(WAVEBANK_BENCHMARK)
  add_subdirectory(tests/bench)
endif()
