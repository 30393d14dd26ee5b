# One GoogleTest program, from a folder for each of src/. The tests of whole commands are in Python, beside them.
find_package(GTest REQUIRED)
include(GoogleTest)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_executable(stillfilm_tests ${sources})
# They are compiled last, so in two halves, to keep a second core busy.
list(LENGTH sources count)
math(EXPR half "(${count} + 1) / 2")
set_target_properties(stillfilm_tests PROPERTIES UNITY_BUILD_BATCH_SIZE ${half})
target_include_directories(stillfilm_tests PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(stillfilm_tests PRIVATE STILLFILM_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_compile_options(stillfilm_tests PRIVATE -O0)
target_link_libraries(stillfilm_tests PRIVATE stillfilm stillfilm_internal GTest::gmock GTest::gtest_main)
# Hides the program's unoptimised copies of Eigen, which the library would otherwise call in place of its own.
target_link_options(stillfilm_tests PRIVATE -Wl,--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
gtest_discover_tests(stillfilm_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES
                     PROPERTIES ENVIRONMENT OMP_NUM_THREADS=1)
