find_package(MPI REQUIRED COMPONENTS C)

function(add_mpi_test name ranks target)
  add_test(NAME ${name} COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} $<TARGET_FILE:${target}>)
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${mpi_environment};OMP_WAIT_POLICY=passive" TIMEOUT 300)
endfunction()

add_suite(mpi/ranks.cpp wavekin::mpi wavekin::fftw)
foreach(ranks 1 2 3)
  add_mpi_test(mpi_${ranks} ${ranks} test_ranks)
endforeach()

if(TARGET wavekin_fortran)
  find_package(MPI REQUIRED COMPONENTS Fortran)
  add_executable(fortran_ranks mpi/fortran_ranks.f90 mpi/legacy_ranks.f)
  target_link_libraries(fortran_ranks PRIVATE wavekin::fortran wavekin::mpi MPI::MPI_Fortran)
  add_mpi_test(mpi_fortran 2 fortran_ranks)
endif()

add_executable(bench_mpi bench/bench_mpi.cpp)
target_link_libraries(bench_mpi PRIVATE wavekin::mpi)
