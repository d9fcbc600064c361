find_package(doctest REQUIRED)

wavebank_sources(sources base bank engine io formats shrink plot)
add_executable(unit_tests main.cpp ${sources})
wavebank_configure(unit_tests)
target_include_directories(unit_tests PRIVATE .)
target_compile_definitions(unit_tests PRIVATE WAVEBANK_DATA="${PROJECT_SOURCE_DIR}/data")
target_link_libraries(unit_tests PRIVATE wavebank_tool doctest::doctest)
add_test(NAME unit COMMAND unit_tests)

# Debian's Python packages belong to /usr/bin/python3, which need not be first on the path.
find_program(WAVEBANK_PYTHON python3 HINTS /usr/bin REQUIRED)
set(WAVEBANK_PYTEST_MARKS "" CACHE STRING "Which command-line tests to run, as for pytest -m")
add_test(NAME command_line WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
         COMMAND ${WAVEBANK_PYTHON} -B -m pytest -q -n auto -m "${WAVEBANK_PYTEST_MARKS}")
# Under AddressSanitizer, a search for leaks would double the time of each of thousands of runs. It
# stays on for the tests marked `leaks`, the unit tests and the fuzz corpus.
set_tests_properties(command_line PROPERTIES
                     ENVIRONMENT "WAVEBANK=$<TARGET_FILE:wavebank>;ASAN_OPTIONS=detect_leaks=0")
