# A project of its own, since libFuzzer needs Clang and only the case layer, with the
# library for the names of its models and laws. scripts/fuzz builds and runs it.
cmake_minimum_required(VERSION 3.25)
project(stillfilm_fuzz LANGUAGES CXX)

find_package(Eigen3 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS ../src/case/*.cpp)
list(FILTER sources EXCLUDE REGEX "/build\\.cpp$")
add_executable(fuzzer fuzzer.cpp ${sources})
set_target_properties(fuzzer PROPERTIES CXX_STANDARD 20 UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_include_directories(fuzzer PRIVATE ../include ../src)
# toml++ is compiled in from its headers, so that its branches guide the search too.
target_compile_definitions(fuzzer PRIVATE STILLFILM_VERSION="fuzz" _GLIBCXX_ASSERTIONS)
set(sanitizers -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
target_compile_options(fuzzer PRIVATE -O1 -gline-tables-only ${sanitizers})
target_link_options(fuzzer PRIVATE ${sanitizers})
target_link_libraries(fuzzer PRIVATE Eigen3::Eigen fmt::fmt udunits2 ${CMAKE_CURRENT_SOURCE_DIR}/../build/libstillfilm.so)
