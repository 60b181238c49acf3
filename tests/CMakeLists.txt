find_package(Threads REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(WavekinFFTW REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(cmocka REQUIRED IMPORTED_TARGET cmocka)
include_directories(.)

add_library(suite STATIC common/suite.cpp)
target_link_libraries(suite PUBLIC wavekin::wavekin PkgConfig::cmocka Threads::Threads)

function(add_suite source)
  get_filename_component(name ${source} NAME_WE)
  if(WAVEKIN_SANITIZE AND name MATCHES "validation$")
    return()  # the other suites take the same paths, on fewer nodes
  endif()
  add_executable(test_${name} ${source})
  target_compile_options(test_${name} PRIVATE -O1 -fno-sanitize=undefined)  # the library does the work
  target_link_libraries(test_${name} PRIVATE suite ${ARGN})
  if(WAVEKIN_SANITIZE AND name STREQUAL paper)
    # The quantum cases take the same paths as these, for 60,000 steps.
    add_test(NAME ${name} COMMAND test_${name} three_wave*)
  elseif(CMAKE_CXX_FLAGS MATCHES "sanitize=thread" AND name STREQUAL cells)
    # ThreadSanitizer cannot see how libgomp's threads wait for each other.
    add_test(NAME ${name} COMMAND test_${name} the_hosts_threads*)
  elseif(NOT source MATCHES "^mpi/")
    add_test(NAME ${name} COMMAND test_${name})
  endif()
endfunction()

file(GLOB suites CONFIGURE_DEPENDS suites/*.cpp)
foreach(source IN LISTS suites)
  add_suite(${source})
endforeach()

# Ranks start on this machine only, and talk through shared memory.
set(mpi_environment OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
  OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader
  OMPI_MCA_btl_vader_single_copy_mechanism=none OMPI_MCA_oob_tcp_if_include=lo
  OMPI_MCA_plm_rsh_agent=false)

# The distribution's Python, if there is one, is the one that sees its h5py.
find_program(WAVEKIN_PYTHON python3 HINTS /usr/bin REQUIRED)
function(add_python_suite folder name)
  add_test(NAME ${folder}_${name} COMMAND ${WAVEKIN_PYTHON} -B -m unittest -v ${folder}.test_${name} ${ARGN}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${folder}_${name} PROPERTIES
    ENVIRONMENT "WAVEKIN_BUILD=${PROJECT_BINARY_DIR};WAVEKIN_SANITIZE=$<IF:$<BOOL:${WAVEKIN_SANITIZE}>,ON,OFF>;${mpi_environment}")
endfunction()

if(TARGET wavekin-run)
  # Under the sanitizers a start of the runner is slow, so by default only the fuzzing runs there.
  foreach(name cases damaged_files formulas)
    add_python_suite(runner ${name})
  endforeach()
  foreach(name case_text resume batch field_files field_labels log_runs converge forcing quartets)
    if(WAVEKIN_SANITIZE)
      add_python_suite(runner ${name} CONFIGURATIONS all)
    else()
      add_python_suite(runner ${name})
    endif()
  endforeach()
  set_tests_properties(runner_cases PROPERTIES COST 80)  # long tests start first
endif()

include(hosts/Hosts.cmake)
if(WAVEKIN_SANITIZE)
  return()
endif()

if(TARGET wavekin_mpi)
  include(mpi/Mpi.cmake)
endif()

add_executable(options_table package/options_table.c)
target_link_libraries(options_table PRIVATE wavekin::wavekin)
add_python_suite(package interface)
add_python_suite(package installed)
set_tests_properties(package_installed PROPERTIES COST 100)
add_python_suite(package builds CONFIGURATIONS builds)  # only with ctest -C builds
add_python_suite(hosts python)

find_library(WAVEKIN_FFTW_OMP_LIBRARY fftw3_omp REQUIRED)
add_executable(bench bench/bench.cpp bench/cell_sections.cpp bench/log_sections.cpp
  bench/measures.cpp bench/order_sections.cpp bench/peak.cpp bench/quartet_sections.cpp)
wavekin_unite_by_folder(bench)
target_compile_options(bench PRIVATE -ffp-contract=fast)
target_link_libraries(bench PRIVATE wavekin::wavekin ${WAVEKIN_FFTW_OMP_LIBRARY} wavekin::fftw)
