find_package(benchmark REQUIRED)
find_package(GSL REQUIRED)

add_executable(engine_benchmark engine.cpp)
wavebank_configure(engine_benchmark)
target_link_libraries(engine_benchmark PRIVATE wavebank::wavebank benchmark::benchmark GSL::gsl)
