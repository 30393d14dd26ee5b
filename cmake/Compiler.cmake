include(${CMAKE_CURRENT_LIST_DIR}/Versions.cmake)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  require_version(GCC ${CMAKE_CXX_COMPILER_VERSION} 12)
elseif(CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
  require_version(Clang ${CMAKE_CXX_COMPILER_VERSION} 14)
endif()

# There is no -march flag: the kernels pick their vector instructions when they run (src/core/simd.hpp),
# as FFTW and OpenBLAS do, so one binary is both portable and tuned to its machine.
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
# A whole folder at a time, so that each of Eigen's templates is compiled once.
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)

find_program(STILLFILM_CCACHE ccache)
if(STILLFILM_CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${STILLFILM_CCACHE})
endif()

add_compile_options(-Wall -Wextra -Wno-sign-compare -Wno-missing-field-initializers -Wno-psabi -fno-math-errno
                    -ffp-contract=fast)
# Without it GCC copies a struct of vectors in halves, and the next whole load then waits for them.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  add_compile_options(-mprefer-vector-width=256)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # Complex products without the library call that recovers infinities; division stays scaled.
  add_compile_options(-fcx-fortran-rules -fno-semantic-interposition)
endif()

if(STILLFILM_SANITIZE)
  set(CMAKE_CXX_FLAGS_RELEASE "-Og -g1")
  # UBSan's checks of pointers would double the time to compile, and AddressSanitizer sees the same faults.
  add_compile_options(-fsanitize=address,undefined -fno-sanitize=null,alignment,vptr,pointer-overflow,object-size
                      -fno-sanitize-recover=all -fno-omit-frame-pointer -DEIGEN_DONT_VECTORIZE)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    add_compile_options(--param=asan-instrumentation-with-call-threshold=0)
  endif()
  add_link_options(-fsanitize=address,undefined)
endif()
