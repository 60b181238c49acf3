cmake_minimum_required(VERSION 3.18)
project(wavekin VERSION 1.2.0 LANGUAGES C CXX
  DESCRIPTION "Solver for 3-wave and 4-wave kinetic and quantum Boltzmann equations")

set(WAVEKIN_TOP_LEVEL OFF)
if(CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  set(WAVEKIN_TOP_LEVEL ON)
endif()

option(WAVEKIN_FORTRAN "Build the Fortran module, if there is a Fortran compiler" ON)
option(WAVEKIN_MPI "Build libwavekin_mpi, if there is an MPI" ${WAVEKIN_TOP_LEVEL})
option(WAVEKIN_RUNNER "Build wavekin-run, if there are HDF5 and muparser" ${WAVEKIN_TOP_LEVEL})
option(WAVEKIN_INSTALL "Add the install rules" ${WAVEKIN_TOP_LEVEL})
option(WAVEKIN_TESTS "Build the tests, examples and benchmarks" OFF)
option(WAVEKIN_WERROR "Treat warnings as errors" OFF)
option(WAVEKIN_SANITIZE "Build with AddressSanitizer and UBSan, and emulate the AVX-512 kernels" OFF)

if(WAVEKIN_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

set(CMAKE_C_STANDARD 99)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
set(CMAKE_ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/src/cmake)
include(GNUInstallDirs)
set(WAVEKIN_ORIGIN $ORIGIN)  # the folder of the file that has a run path
if(APPLE)
  set(WAVEKIN_ORIGIN @loader_path)
endif()

add_compile_options($<$<BOOL:${WAVEKIN_WERROR}>:-Werror>
  "$<$<COMPILE_LANGUAGE:C,CXX>:-Wall;-Wextra;-Wpedantic;-Wshadow>"
  $<$<COMPILE_LANG_AND_ID:Fortran,GNU>:-Wall>)
if(WAVEKIN_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=address,undefined)
endif()

if(WAVEKIN_FORTRAN)
  include(CheckLanguage)
  check_language(Fortran)
  if(CMAKE_Fortran_COMPILER)
    enable_language(Fortran)
  endif()
endif()

# Most of a small file's time would go into reading these.
function(wavekin_precompile target)
  target_precompile_headers(${target} PRIVATE <algorithm> <array> <atomic> <cmath> <functional>
    <map> <memory> <numeric> <optional> <stdexcept> <string> <vector> ${ARGN})
endfunction()

add_subdirectory(src)
add_subdirectory(bindings/fortran)
if(WAVEKIN_RUNNER)
  add_subdirectory(src/runner)
endif()
if(WAVEKIN_INSTALL)
  include(Install)
endif()
if(WAVEKIN_TESTS)
  enable_testing()
  add_subdirectory(examples)
  add_subdirectory(tests)
endif()
