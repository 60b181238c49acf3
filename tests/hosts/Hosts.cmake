add_suite(hosts/guest.cpp OpenMP::OpenMP_CXX wavekin::fftw)
set(locales ${CMAKE_CURRENT_BINARY_DIR}/locales)
file(MAKE_DIRECTORY ${locales})
add_test(NAME guest_locale COMMAND localedef -i de_DE -f UTF-8 ${locales}/de_DE.UTF-8)
set_tests_properties(guest_locale PROPERTIES FIXTURES_SETUP locale)
set_tests_properties(guest PROPERTIES FIXTURES_REQUIRED locale ENVIRONMENT LOCPATH=${locales})

add_suite(hosts/null_plans.cpp)
target_include_directories(test_null_plans PRIVATE ${WAVEKIN_FFTW_INCLUDE_DIR})

add_executable(plugin_host hosts/plugin_host.c)
target_include_directories(plugin_host PRIVATE ../include)
target_link_libraries(plugin_host PRIVATE ${CMAKE_DL_LIBS})
add_test(NAME plugin_host COMMAND plugin_host $<TARGET_FILE:wavekin>)
set_tests_properties(plugin_host PROPERTIES ENVIRONMENT OMP_NUM_THREADS=2)

add_suite(hosts/forks.cpp OpenMP::OpenMP_CXX)
add_executable(late_loader hosts/late_loader.cpp)
target_include_directories(late_loader PRIVATE ../include)
target_link_libraries(late_loader PRIVATE OpenMP::OpenMP_CXX ${CMAKE_DL_LIBS})
add_test(NAME late_loader COMMAND late_loader $<TARGET_FILE:wavekin>)

add_suite(hosts/dense.cpp wavekin::static)
target_include_directories(test_dense PRIVATE ../src)

if(WAVEKIN_SANITIZE)
  return()
endif()

# It stands in for functions that the sanitizers have taken.
add_suite(hosts/scarcity.cpp OpenMP::OpenMP_CXX ${CMAKE_DL_LIBS})

find_program(WAVEKIN_QEMU qemu-x86_64)
if(WAVEKIN_QEMU AND CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  add_test(NAME processor_without_avx
    COMMAND ${WAVEKIN_QEMU} -cpu qemu64 $<TARGET_FILE:test_state>)
  add_test(NAME bits_whatever_the_caches COMMAND sh -ec
    "a=$($0 -cpu Nehalem $1 a_deep*) && b=$($0 -cpu phenom $1 a_deep*) && test \"$a\" = \"$b\""
    ${WAVEKIN_QEMU} $<TARGET_FILE:test_dense>)
  add_test(NAME log_grids_without_avx CONFIGURATIONS builds
    COMMAND ${WAVEKIN_QEMU} -cpu qemu64 $<TARGET_FILE:test_log_stepping> every_grid*)
endif()

set(reference ${CMAKE_CURRENT_BINARY_DIR}/reference.txt)
add_executable(reference hosts/reference.cpp)
target_link_libraries(reference PRIVATE wavekin::wavekin)
add_test(NAME reference COMMAND reference ${reference})
set_tests_properties(reference PROPERTIES FIXTURES_SETUP reference)

function(add_language_test name)
  add_test(NAME ${name} COMMAND ${ARGN})
  set_tests_properties(${name} PROPERTIES FIXTURES_REQUIRED reference SKIP_RETURN_CODE 77
    ENVIRONMENT "WAVEKIN_REFERENCE=${reference};WAVEKIN_LIBRARY=$<TARGET_FILE:wavekin>")
endfunction()

add_python_suite(hosts python_cells)
add_python_suite(hosts python_labels)
add_python_suite(hosts python_signals)
add_python_suite(hosts slab)
add_language_test(julia ${CMAKE_CURRENT_SOURCE_DIR}/hosts/julia.sh)

if(TARGET wavekin_fortran)
  foreach(bytes 4 8)
    foreach(source module_host.f90 cells_host.f90 legacy_host.f)
      get_filename_component(name ${source} NAME_WE)
      set(name fortran_${name}_integer${bytes})
      add_executable(${name} hosts/${source})
      set_target_properties(${name} PROPERTIES Fortran_MODULE_DIRECTORY ${name}.modules)
      target_compile_options(${name} PRIVATE -ffpe-trap=invalid,zero,overflow -fcheck=bounds
        $<$<EQUAL:${bytes},8>:-fdefault-integer-8>)
      target_link_libraries(${name} PRIVATE $<IF:$<STREQUAL:${source},legacy_host.f>,wavekin::wavekin,wavekin::fortran>)
      add_language_test(${name} ${name})
    endforeach()
  endforeach()
endif()
