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

# MPI is a module that is loaded only under a launcher. PnetCDF is another, which only a shared run needs.
set(module_directory ${CMAKE_INSTALL_LIBDIR}/stillfilm)
file(RELATIVE_PATH module_from_program ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/stillfilm)
target_compile_definitions(stillfilm_commands PRIVATE STILLFILM_MODULE_DIR="${module_from_program}")
if(STILLFILM_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI COMPONENTS CXX)
endif()
function(add_mpi_module name source)
  add_library(stillfilm_${name} MODULE src/cli/mpi/${source})
  target_include_directories(stillfilm_${name} PRIVATE src)
  target_link_libraries(stillfilm_${name} PRIVATE MPI::MPI_CXX ${ARGN})
  set_target_properties(stillfilm_${name} PROPERTIES PREFIX "" OUTPUT_NAME stillfilm-${name}
                                                     LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  add_dependencies(stillfilm_program stillfilm_${name})
  install(TARGETS stillfilm_${name} LIBRARY DESTINATION ${module_directory})
endfunction()
if(STILLFILM_MPI AND MPI_CXX_FOUND)
  add_mpi_module(mpi module.cpp)
  find_path(PNETCDF_INCLUDE_DIR pnetcdf.h)
  find_library(PNETCDF_LIBRARY pnetcdf)
  if(PNETCDF_INCLUDE_DIR AND PNETCDF_LIBRARY)
    add_mpi_module(pnetcdf pnetcdf_module.cpp ${PNETCDF_LIBRARY})
    target_include_directories(stillfilm_pnetcdf SYSTEM PRIVATE ${PNETCDF_INCLUDE_DIR})
  endif()
endif()
