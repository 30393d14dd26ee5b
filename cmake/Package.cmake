# The Python package, `cmake --install`, find_package(stillfilm) and the Debian package.

# An ordinary build makes the Python package too once it is given a Python with nanobind, such as the
# environment of `make test`.
if(NOT Python_EXECUTABLE AND EXISTS ${PROJECT_SOURCE_DIR}/build/venv/bin/python)
  set(Python_EXECUTABLE ${PROJECT_SOURCE_DIR}/build/venv/bin/python)
endif()
option(STILLFILM_PYTHON "Build the Python package, if Python_EXECUTABLE has nanobind" ON)
if(STILLFILM_PYTHON AND Python_EXECUTABLE AND NOT STILLFILM_SANITIZE)
  execute_process(COMMAND ${Python_EXECUTABLE} -c "import nanobind" RESULT_VARIABLE lacks_nanobind ERROR_QUIET)
  if(SKBUILD OR NOT lacks_nanobind)
    add_subdirectory(python)
  endif()
endif()
if(SKBUILD)
  return()
endif()

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

# The program finds its library wherever the two are moved together.
file(RELATIVE_PATH library_from_program ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(stillfilm_program PROPERTIES INSTALL_RPATH $ORIGIN/${library_from_program})
install(TARGETS stillfilm_program)
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)
install(DIRECTORY docs examples DESTINATION ${CMAKE_INSTALL_DOCDIR} OPTIONAL PATTERN __pycache__ EXCLUDE)

# A static library would need its users to find all of our dependencies, so only the shared one is offered.
if(BUILD_SHARED_LIBS)
  set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/stillfilm)
  install(TARGETS stillfilm EXPORT stillfilm INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  install(DIRECTORY include/stillfilm TYPE INCLUDE)
  install(EXPORT stillfilm NAMESPACE stillfilm:: FILE stillfilmConfig.cmake DESTINATION ${config_folder})
  write_basic_package_version_file(stillfilmConfigVersion.cmake COMPATIBILITY SameMajorVersion)
  install(FILES ${PROJECT_BINARY_DIR}/stillfilmConfigVersion.cmake DESTINATION ${config_folder})
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Stillfilm developers")
set(CPACK_PACKAGE_DESCRIPTION "Designs feedback laws that keep a falling liquid film flat, predicts whether they
work, and simulates them in the Navier-Stokes equations. Holds the program, the
library, its headers and its CMake package.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
# dpkg-shlibdeps reads the libraries off the binaries. It cannot see the program that draws the figures.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
file(CONFIGURE OUTPUT CPackProject.cmake
     CONTENT [[set(SHLIBDEPS_EXECUTABLE "@CMAKE_CURRENT_LIST_DIR@/shlibdeps-without-mpi")]] @ONLY)
set(CPACK_PROJECT_CONFIG_FILE ${PROJECT_BINARY_DIR}/CPackProject.cmake)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "gnuplot-nox | gnuplot-x11 | gnuplot-qt")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "ffmpeg, openmpi-bin, libpnetcdf0d")
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
include(CPack)
