find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(spectra REQUIRED)
find_path(UTF8CPP_INCLUDE_DIR utf8.h PATH_SUFFIXES utf8cpp REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(PkgConfig REQUIRED)
pkg_check_modules(FFTW REQUIRED IMPORTED_TARGET fftw3)
pkg_check_modules(LAPACKE REQUIRED IMPORTED_TARGET lapacke)
pkg_check_modules(OPENBLAS REQUIRED IMPORTED_TARGET openblas)
pkg_check_modules(NETCDF REQUIRED IMPORTED_TARGET netcdf)
pkg_check_modules(MATIO REQUIRED IMPORTED_TARGET matio)
find_path(UDUNITS_INCLUDE_DIR udunits2.h PATH_SUFFIXES udunits2 REQUIRED)
find_library(UDUNITS_LIBRARY udunits2 REQUIRED)
pkg_check_modules(NLOPT REQUIRED IMPORTED_TARGET nlopt)

# What code inside the project sees: the private headers and every third-party library.
add_library(stillfilm_internal INTERFACE)
target_include_directories(stillfilm_internal INTERFACE ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/src)
target_include_directories(stillfilm_internal SYSTEM INTERFACE ${UTF8CPP_INCLUDE_DIR} ${UDUNITS_INCLUDE_DIR})
target_compile_definitions(stillfilm_internal INTERFACE EIGEN_USE_BLAS EIGEN_DONT_PARALLELIZE
                                                        STILLFILM_VERSION="${PROJECT_VERSION}")
# Eigen keeps its own products of a matrix and a vector: zgemv of Debian 12's OpenBLAS reads one stride past the
# end of the vector. The definition is the include guard of the header that would hand them over.
target_compile_definitions(stillfilm_internal INTERFACE EIGEN_GENERAL_MATRIX_VECTOR_BLAS_H)
target_link_libraries(stillfilm_internal INTERFACE
  Eigen3::Eigen Spectra::Spectra fmt::fmt nlohmann_json::nlohmann_json tomlplusplus::tomlplusplus OpenMP::OpenMP_CXX
  PkgConfig::FFTW PkgConfig::OPENBLAS PkgConfig::LAPACKE PkgConfig::NETCDF PkgConfig::NLOPT PkgConfig::MATIO
  ${UDUNITS_LIBRARY} ${CMAKE_DL_LIBS})
