# The oldest versions that work are those of Debian 12. docs/install.md lists them.
include(${CMAKE_CURRENT_LIST_DIR}/Versions.cmake)

# A compiler from a conda environment goes with that environment's libraries, whatever the system holds too.
get_filename_component(compiler_prefix ${CMAKE_CXX_COMPILER}/../.. ABSOLUTE)
if(EXISTS ${compiler_prefix}/conda-meta)
  list(APPEND CMAKE_PREFIX_PATH ${compiler_prefix})
  set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)
endif()

require_package(Eigen3 3.4)
require_package(fmt 9.1)
require_package(nlohmann_json 3.11)
require_package(tomlplusplus 3.3)
require_package(CLI11 2.1)
find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(PkgConfig REQUIRED)
require_module(FFTW fftw3 3.3.10)
require_module(OPENBLAS openblas 0.3.21)
require_module(NETCDF netcdf 4.9)
require_module(NLOPT nlopt 2.7)
require_module(CMINPACK cminpack 1.3)
# conda-forge's matio.pc asks for an hdf5.pc that it does not supply.
find_path(MATIO_INCLUDE_DIR matio_pubconf.h REQUIRED)
find_library(MATIO_LIBRARY matio REQUIRED)
file(STRINGS ${MATIO_INCLUDE_DIR}/matio_pubconf.h matio_version REGEX "define MATIO_VERSION_STR")
string(REGEX MATCH "[0-9.]+" matio_version "${matio_version}")
require_version(matio ${matio_version} 1.5.23)
# These state no version that CMake could read everywhere.
find_path(UTF8CPP_INCLUDE_DIR utf8.h PATH_SUFFIXES utf8cpp REQUIRED)
find_path(LAPACKE_INCLUDE_DIR lapacke.h HINTS ${OPENBLAS_INCLUDE_DIRS} REQUIRED)
find_library(LAPACKE_LIBRARY lapacke REQUIRED)
find_path(UDUNITS_INCLUDE_DIR udunits2.h PATH_SUFFIXES udunits2 REQUIRED)
find_library(UDUNITS_LIBRARY udunits2 REQUIRED)

# What code inside the project sees: the private headers and every third-party library.
add_library(stillfilm_internal INTERFACE)
target_include_directories(stillfilm_internal INTERFACE ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/src)
target_include_directories(stillfilm_internal SYSTEM INTERFACE
  ${UTF8CPP_INCLUDE_DIR} ${LAPACKE_INCLUDE_DIR} ${MATIO_INCLUDE_DIR} ${UDUNITS_INCLUDE_DIR})
target_compile_definitions(stillfilm_internal INTERFACE EIGEN_USE_BLAS EIGEN_DONT_PARALLELIZE
                                                        STILLFILM_VERSION="${PROJECT_VERSION}")
# Eigen keeps its own products of a matrix and a vector: zgemv of Debian 12's OpenBLAS reads one stride past the
# end of the vector. The definition is the include guard of the header that would hand them over.
target_compile_definitions(stillfilm_internal INTERFACE EIGEN_GENERAL_MATRIX_VECTOR_BLAS_H)
target_link_libraries(stillfilm_internal INTERFACE
  Eigen3::Eigen fmt::fmt nlohmann_json::nlohmann_json tomlplusplus::tomlplusplus OpenMP::OpenMP_CXX
  PkgConfig::FFTW PkgConfig::OPENBLAS PkgConfig::NETCDF PkgConfig::NLOPT PkgConfig::CMINPACK
  ${LAPACKE_LIBRARY} ${MATIO_LIBRARY} ${UDUNITS_LIBRARY} ${CMAKE_DL_LIBS})
