find_package(WavekinFFTW REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(Eigen3 QUIET NO_MODULE)  # headers only
if(NOT Eigen3_FOUND OR Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "Install Eigen 3.4 or later (libeigen3-dev on Debian), or set Eigen3_ROOT")
endif()

add_library(wavekin_flags INTERFACE)
target_include_directories(wavekin_flags INTERFACE . ../include)
# A host that builds us in its own tree may bring -ffast-math, or no optimisation at all.
target_compile_options(wavekin_flags INTERFACE
  -fno-fast-math -ffp-contract=off -fno-math-errno -fvisibility=hidden -fvisibility-inlines-hidden
  $<$<CONFIG:>:-O3>)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
list(FILTER sources EXCLUDE REGEX "/kernels.cpp$|^runner/")
add_library(wavekin_objects OBJECT ${sources})
target_link_libraries(wavekin_objects PRIVATE wavekin_flags wavekin::fftw OpenMP::OpenMP_CXX)
target_compile_definitions(wavekin_objects PRIVATE WK_VERSION="${PROJECT_VERSION}")
wavekin_precompile(wavekin_objects)
wavekin_unite_by_folder(wavekin_objects)
set(objects $<TARGET_OBJECTS:wavekin_objects>)
if(WAVEKIN_TESTS AND NOT WAVEKIN_UNITE)
  # The ABI check reads the entry points' types from their debug information.
  file(GLOB entry_points api/c_*.cpp api/boundary.cpp api/fortran77*.cpp api/mpi.c)
  set_source_files_properties(${entry_points} PROPERTIES COMPILE_OPTIONS -g SKIP_PRECOMPILE_HEADERS ON)
endif()

# One copy of the inner loops per instruction set. support/simd.cpp picks one at run time.
function(add_kernels name symbol lanes)
  add_library(wavekin_${name} OBJECT schemes/uniform/lanes/kernels.cpp
    schemes/logarithmic/kernels/kernels.cpp schemes/logarithmic/quartets/kernels/kernels.cpp
    time/linear/eigen/kernels.cpp)
  target_link_libraries(wavekin_${name} PRIVATE wavekin_flags Eigen3::Eigen)
  target_compile_definitions(wavekin_${name} PRIVATE WK_LANES=${lanes} Eigen=wk_eigen_${name}
    WK_KERNELS=k${symbol}Kernels WK_LOG_KERNELS=k${symbol}LogKernels
    WK_DENSE_KERNELS=k${symbol}DenseKernels WK_QUARTET_KERNELS=k${symbol}QuartetKernels)
  # No vector crosses the boundary of these files, so how they are passed concerns nobody else.
  target_compile_options(wavekin_${name} PRIVATE -Wno-psabi ${ARGN})
  set(objects ${objects} $<TARGET_OBJECTS:wavekin_${name}> PARENT_SCOPE)
endfunction()

if(WAVEKIN_SANITIZE)
  # Eigen's own arithmetic would take most of the tests' time under UBSan.
  set_source_files_properties(time/linear/eigen/kernels.cpp PROPERTIES COMPILE_OPTIONS -fno-sanitize=undefined)
  # These would triple the time to compile the inlined kernels. ASan still checks each access.
  set_source_files_properties(schemes/logarithmic/kernels/kernels.cpp schemes/uniform/lanes/kernels.cpp
    schemes/logarithmic/quartets/kernels/kernels.cpp PROPERTIES COMPILE_OPTIONS
    "-fno-sanitize=null,alignment,object-size,pointer-overflow,vptr;-fno-sanitize-address-use-after-scope")
endif()

add_kernels(baseline Baseline 2)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64")
  target_compile_definitions(wavekin_objects PRIVATE WK_X86_KERNELS)
  add_kernels(avx2 Avx2 4 -mavx2 -mfma)
  if(WAVEKIN_SANITIZE)
    # Eight lanes from narrower instructions, so that any processor tests that layout.
    target_compile_definitions(wavekin_objects PRIVATE WK_EMULATE_AVX512)
    add_kernels(avx512 Avx512 8)
  else()
    add_kernels(avx512 Avx512 8 -mavx512f -mfma)
  endif()
endif()

include(CheckLinkerFlag)

# Sets `result` to those of the flags that this linker knows.
function(known_link_flags result)
  set(known)
  foreach(flag IN LISTS ARGN)
    string(REGEX REPLACE "=.*" "" name ${flag})
    string(MAKE_C_IDENTIFIER "WAVEKIN_${name}" name)
    check_linker_flag(CXX ${flag} ${name})
    if(${name})
      list(APPEND known ${flag})
    endif()
  endforeach()
  set(${result} ${known} PARENT_SCOPE)
endfunction()

function(publish target name)
  add_library(wavekin::${name} ALIAS ${target})
  set_target_properties(${target} PROPERTIES EXPORT_NAME ${name})
  target_include_directories(${target} PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  get_target_property(type ${target} TYPE)
  if(type STREQUAL SHARED_LIBRARY)
    set(map ${CMAKE_CURRENT_SOURCE_DIR}/api/exports.map)
    set_target_properties(${target} PROPERTIES
      VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR} LINK_DEPENDS ${map})
    # nodelete: OpenMP's idle threads outlive dlclose, and their code must too.
    known_link_flags(flags -Wl,--version-script=${map} -Wl,-z,nodelete)
    if(APPLE)
      list(APPEND flags "-Wl,-exported_symbol,_wk_*")
    endif()
    target_link_options(${target} PRIVATE ${flags} -fno-fast-math)
    set_target_properties(${target} PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  endif()
endfunction()

add_library(wavekin SHARED ${objects})
target_link_libraries(wavekin PRIVATE wavekin::fftw OpenMP::OpenMP_CXX)
set_target_properties(wavekin PROPERTIES LINKER_LANGUAGE CXX)
publish(wavekin wavekin)

# The shared library carries a private C++ runtime where the toolchain has one. Hosts such as Julia
# load an older libstdc++, or a second unwinder that makes the shared one abort on a throw.
set(private_runtime -static-libstdc++ -static-libgcc)
check_linker_flag(CXX "${private_runtime}" WAVEKIN_PRIVATE_RUNTIME)
if(WAVEKIN_PRIVATE_RUNTIME AND NOT WAVEKIN_SANITIZE)
  known_link_flags(flags -Wl,--gc-sections)
  target_link_options(wavekin PRIVATE ${private_runtime} ${flags})
endif()

# What a static link needs besides FFTW, by name, so that a C or Fortran host can supply it.
set(runtime ${OpenMP_CXX_LIB_NAMES} ${CMAKE_CXX_IMPLICIT_LINK_LIBRARIES})
list(FILTER runtime EXCLUDE REGEX "^(c|gcc|gcc_s|gcc_eh)$")
list(REMOVE_DUPLICATES runtime)
set(WAVEKIN_RUNTIME_LIBRARIES ${runtime} PARENT_SCOPE)

# Clang keeps its OpenMP library in a folder that no other compiler searches.
set(runtime_folders)
foreach(library IN LISTS OpenMP_CXX_LIBRARIES)
  get_filename_component(folder ${library} DIRECTORY)
  if(library MATCHES "/libi?omp5?\\.[^/]*$")
    list(APPEND runtime_folders ${folder})
  endif()
endforeach()
set(WAVEKIN_RUNTIME_FOLDERS ${runtime_folders} PARENT_SCOPE)

add_library(wavekin_static STATIC ${objects})
target_link_libraries(wavekin_static PRIVATE wavekin::fftw ${runtime})
set_target_properties(wavekin_static PROPERTIES OUTPUT_NAME wavekin LINKER_LANGUAGE CXX)
target_link_directories(wavekin_static INTERFACE ${runtime_folders})
publish(wavekin_static static)

if(WAVEKIN_MPI)
  find_package(MPI COMPONENTS C)
endif()
if(WAVEKIN_MPI AND MPI_C_FOUND)
  add_library(wavekin_mpi SHARED api/mpi.c)
  target_link_libraries(wavekin_mpi PUBLIC wavekin MPI::MPI_C)
  target_compile_definitions(wavekin_mpi INTERFACE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
  set_target_properties(wavekin_mpi PROPERTIES INSTALL_RPATH ${WAVEKIN_ORIGIN})
  publish(wavekin_mpi mpi)
endif()
