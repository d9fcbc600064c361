find_package(benchmark REQUIRED)
find_package(GSL REQUIRED)

add_executable(engine_benchmark engine.cpp)
wavebank_configure(engine_benchmark)
target_link_libraries(engine_benchmark PRIVATE wavebank::wavebank benchmark::benchmark GSL::gsl)

# FFTW is a peer here, and is linked into nothing else.
pkg_check_modules(wavebank_fftw REQUIRED IMPORTED_TARGET fftw3 fftw3f)
add_executable(cwt_benchmark cwt.cpp)
wavebank_configure(cwt_benchmark)
target_link_libraries(cwt_benchmark PRIVATE wavebank::wavebank PkgConfig::wavebank_fftw)
