find_package(doctest REQUIRED)

wavebank_sources(sources base bank engine formats shrink plot)
add_executable(unit_tests main.cpp ${sources})
wavebank_configure(unit_tests)
target_include_directories(unit_tests PRIVATE .)
target_compile_definitions(unit_tests PRIVATE WAVEBANK_DATA="${PROJECT_SOURCE_DIR}/data")
target_link_libraries(unit_tests PRIVATE wavebank_tool doctest::doctest)
add_test(NAME unit COMMAND unit_tests)
