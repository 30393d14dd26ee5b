# The Python package. In a wheel it holds a static copy of the library, beside the program itself. In an
# ordinary build it can be imported from the build's python/ folder.
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir OUTPUT_VARIABLE nanobind_ROOT
                OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
find_package(nanobind CONFIG REQUIRED)

# nanobind's own sources are not written for a unity build.
set(unity ${CMAKE_UNITY_BUILD})
set(CMAKE_UNITY_BUILD OFF)
file(GLOB sources CONFIGURE_DEPENDS bindings/*.cpp)
nanobind_add_module(_core NB_SUPPRESS_WARNINGS ${sources})
target_link_libraries(_core PRIVATE stillfilm stillfilm_cli stillfilm_internal)
set(package ${CMAKE_CURRENT_BINARY_DIR}/stillfilm)
set_target_properties(_core PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package} UNITY_BUILD "${unity}")

if(SKBUILD)
  install(TARGETS _core LIBRARY DESTINATION stillfilm)
  install(TARGETS stillfilm_program RUNTIME DESTINATION ${SKBUILD_SCRIPTS_DIR})
  # UDUNITS reads its table of units from files. src/case/units.cpp looks for them here.
  get_filename_component(udunits_prefix ${UDUNITS_INCLUDE_DIR}/.. ABSOLUTE)
  find_path(UDUNITS_TABLES udunits2.xml HINTS ${udunits_prefix} ${udunits_prefix}/..
            PATH_SUFFIXES share/udunits share/xml/udunits REQUIRED)
  install(DIRECTORY ${UDUNITS_TABLES}/ DESTINATION stillfilm/udunits)
else()
  file(MAKE_DIRECTORY ${package})
  file(GLOB modules CONFIGURE_DEPENDS stillfilm/*.py stillfilm/*.pyi stillfilm/py.typed)
  foreach(module IN LISTS modules)
    get_filename_component(name ${module} NAME)
    file(CREATE_LINK ${module} ${package}/${name} SYMBOLIC)
  endforeach()
endif()
