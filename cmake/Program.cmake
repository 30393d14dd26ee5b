# The command line is an object library without main(), so that the Python package can offer it too.
include(GNUInstallDirs)

file(GLOB cli_sources CONFIGURE_DEPENDS src/cli/*.cpp)
list(FILTER cli_sources EXCLUDE REGEX "/main\\.cpp$")
add_library(stillfilm_cli OBJECT ${cli_sources})
target_link_libraries(stillfilm_cli PUBLIC stillfilm PRIVATE stillfilm_internal CLI11::CLI11)
# Nothing here is hot, and CLI11 is slow to optimise.
target_compile_options(stillfilm_cli PRIVATE -O0)
target_compile_options(stillfilm_commands PRIVATE -O0)

add_executable(stillfilm_program src/cli/main.cpp)
target_link_libraries(stillfilm_program PRIVATE stillfilm_cli stillfilm_internal)
set_target_properties(stillfilm_program PROPERTIES OUTPUT_NAME stillfilm
                                                   RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# MPI is a module that only `sweep` loads, and only under a launcher.
set(module_directory ${CMAKE_INSTALL_LIBDIR}/stillfilm)
file(RELATIVE_PATH module_from_program ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/stillfilm)
target_compile_definitions(stillfilm_commands PRIVATE STILLFILM_MODULE_DIR="${module_from_program}")
if(STILLFILM_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI COMPONENTS CXX)
endif()
if(STILLFILM_MPI AND MPI_CXX_FOUND)
  add_library(stillfilm_mpi MODULE src/cli/mpi/module.cpp)
  target_include_directories(stillfilm_mpi PRIVATE src)
  target_link_libraries(stillfilm_mpi PRIVATE MPI::MPI_CXX)
  set_target_properties(stillfilm_mpi PROPERTIES PREFIX "" OUTPUT_NAME stillfilm-mpi
                                                 LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  add_dependencies(stillfilm_program stillfilm_mpi)
  install(TARGETS stillfilm_mpi LIBRARY DESTINATION ${module_directory})
endif()
