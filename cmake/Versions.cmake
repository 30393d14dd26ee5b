# Refuses a tool or library that is too old, before anything is compiled. find_package's own check would also
# refuse one that is too new: Eigen 5 does not answer to a request for 3.4.
include_guard()

function(require_version name found oldest)
  if(found VERSION_LESS oldest)
    message(FATAL_ERROR "${name} ${found} is too old: Stillfilm needs ${oldest} or later. "
                        "environment.yml has one that works, and needs no root: see docs/install.md.")
  endif()
endfunction()

macro(require_package name oldest)
  find_package(${name} REQUIRED NO_MODULE)
  require_version(${name} "${${name}_VERSION}" ${oldest})
endmacro()

macro(require_module prefix name oldest)
  pkg_check_modules(${prefix} REQUIRED IMPORTED_TARGET ${name})
  require_version(${name} "${${prefix}_VERSION}" ${oldest})
endmacro()
