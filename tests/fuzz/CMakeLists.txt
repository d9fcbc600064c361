# One target for each parser of our own. Without libFuzzer, each replays its corpus as a test.
if(NOT WAVEBANK_FUZZ)
  add_library(fuzz_replay OBJECT replay.cpp)
  wavebank_configure(fuzz_replay)
endif()

foreach(name IN ITEMS audio_container band_stream band_table edf filter_file gzip mat metadata npy npz
                      npz_signal text_signal wav wfdb xlsx)
  add_executable(fuzz_${name} ${name}.cpp)
  wavebank_configure(fuzz_${name})
  target_link_libraries(fuzz_${name} PRIVATE wavebank_tool)
  if(WAVEBANK_FUZZ)
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  else()
    target_link_libraries(fuzz_${name} PRIVATE fuzz_replay)
    add_test(NAME corpus_${name} COMMAND fuzz_${name} ${CMAKE_CURRENT_SOURCE_DIR}/corpus/${name})
  endif()
endforeach()

if(WAVEBANK_MATIO) # a program looks for the module beside itself
  add_dependencies(fuzz_mat wavebank_matio)
  add_custom_command(TARGET fuzz_mat POST_BUILD VERBATIM COMMAND ${CMAKE_COMMAND} -E create_symlink
                     $<TARGET_FILE:wavebank_matio>
                     $<TARGET_FILE_DIR:fuzz_mat>/$<TARGET_FILE_NAME:wavebank_matio>)
endif()
