# The command line is an object library without main(), so that the Python package can offer it too.
find_package(CLI11 REQUIRED)
include(GNUInstallDirs)

file(GLOB cli_sources CONFIGURE_DEPENDS src/cli/*.cpp)
list(FILTER cli_sources EXCLUDE REGEX "/main\\.cpp$")
add_library(stillfilm_cli OBJECT ${cli_sources})
target_link_libraries(stillfilm_cli PUBLIC stillfilm ${CMAKE_DL_LIBS} PRIVATE stillfilm_internal CLI11::CLI11)
# Nothing here is hot, and CLI11 is slow to optimise.
target_compile_options(stillfilm_cli PRIVATE -O0)

add_executable(stillfilm_program src/cli/main.cpp)
target_link_libraries(stillfilm_program PRIVATE stillfilm_cli stillfilm_internal)
set_target_properties(stillfilm_program PROPERTIES OUTPUT_NAME stillfilm
                                                   RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
