# One target for each parser of our own. Without libFuzzer, each replays its corpus as a test.
wavebank_sources(sources .)
if(WAVEBANK_FUZZ)
  list(FILTER sources EXCLUDE REGEX /replay.cpp$)
endif()
add_executable(fuzz ${sources})
wavebank_configure(fuzz)
target_link_libraries(fuzz PRIVATE wavebank_tool)

if(WAVEBANK_FUZZ)
  target_link_options(fuzz PRIVATE -fsanitize=fuzzer)
else()
  file(GLOB corpora corpus/*)
  foreach(corpus IN LISTS corpora)
    cmake_path(GET corpus FILENAME name)
    add_test(NAME corpus_${name} COMMAND fuzz ${corpus})
    set_tests_properties(corpus_${name} PROPERTIES ENVIRONMENT FUZZ_TARGET=${name})
  endforeach()
endif()

if(WAVEBANK_MATIO) # a program looks for the module beside itself
  add_dependencies(fuzz wavebank_matio)
  add_custom_command(TARGET fuzz POST_BUILD VERBATIM COMMAND ${CMAKE_COMMAND} -E create_symlink
                     $<TARGET_FILE:wavebank_matio>
                     $<TARGET_FILE_DIR:fuzz>/$<TARGET_FILE_NAME:wavebank_matio>)
endif()
