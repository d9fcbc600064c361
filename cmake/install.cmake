# What `cmake --install` lays down, and the .deb that `cpack` makes of it.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(generated ${PROJECT_BINARY_DIR}/generated)
set(share ${CMAKE_INSTALL_DATADIR})

install(TARGETS wavebank)
if(WAVEBANK_MATIO) # where the program looks for it, starting from its own folder
  cmake_path(SET modules NORMALIZE ${CMAKE_INSTALL_BINDIR}/../lib/wavebank)
  install(TARGETS wavebank_matio DESTINATION ${modules})
endif()
install(FILES man/wavebank.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES man/wavebank-formats.5 DESTINATION ${CMAKE_INSTALL_MANDIR}/man5)
install(FILES README.md LICENSE TYPE DOC)
install(DIRECTORY docs TYPE DOC)
install(DIRECTORY filters DESTINATION ${share}/wavebank)
install(FILES data/speech.wav scripts/slurm-array DESTINATION ${share}/wavebank)

# The program prints its own completion scripts.
function(wavebank_completion shell folder name)
  set(script ${generated}/completion.${shell})
  add_custom_command(TARGET wavebank POST_BUILD BYPRODUCTS ${script}
                     COMMAND wavebank completion ${shell} > ${script} VERBATIM)
  install(FILES ${script} DESTINATION ${share}/${folder} RENAME ${name})
endfunction()
if(NOT CMAKE_CROSSCOMPILING)
  wavebank_completion(bash bash-completion/completions wavebank)
  wavebank_completion(zsh zsh/site-functions _wavebank)
  wavebank_completion(fish fish/vendor_completions.d wavebank.fish)
endif()

# The library. Any later release will do for a program that asks for an earlier one.
set(package ${CMAKE_INSTALL_LIBDIR}/cmake/wavebank)
install(TARGETS wavebank_library EXPORT wavebank-targets
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/wavebank TYPE INCLUDE)
install(EXPORT wavebank-targets NAMESPACE wavebank:: DESTINATION ${package})
write_basic_package_version_file(${generated}/wavebank-config-version.cmake
                                 COMPATIBILITY AnyNewerVersion)
install(FILES cmake/wavebank-config.cmake ${generated}/wavebank-config-version.cmake
        DESTINATION ${package})

# Its paths start from the file itself, so that the installation may be moved.
file(RELATIVE_PATH include_from_lib ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/wavebank.pc.in ${generated}/wavebank.pc @ONLY)
install(FILES ${generated}/wavebank.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The wavebank authors")
set(CPACK_PACKAGE_DESCRIPTION "Transforms, denoises and draws audio, tables and arrays, in files
or in pipes, and proves that a filter bank reconstructs. The package holds
the program, and a static C++ library with its headers.")
set(CPACK_STRIP_FILES ON)
set(CPACK_PRE_BUILD_SCRIPTS ${PROJECT_SOURCE_DIR}/cmake/debian-layout.cmake)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# This is needed to link the static library.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libfmt-dev (>= ${fmt_VERSION})")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS librsvg2-bin) # for pictures as PNG and PDF
include(CPack)
