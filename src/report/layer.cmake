# The report's style sheet, player and gnuplot style are compiled in, so the library needs no data files.
file(GLOB assets CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/assets/*)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${assets})
set(definitions "")
foreach(asset IN LISTS assets)
  get_filename_component(name ${asset} NAME)
  string(MAKE_C_IDENTIFIER ${name} name)
  file(READ ${asset} text)
  string(APPEND definitions "inline constexpr std::string_view ${name} = R\"asset(${text})asset\";\n")
endforeach()
file(CONFIGURE OUTPUT generated/report_assets.hpp @ONLY CONTENT [[
#pragma once
#include <string_view>
namespace stillfilm::assets {
@definitions@}
]])
target_include_directories(stillfilm_report SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
