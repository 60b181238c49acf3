! Both Fortran entries of libwavekin_mpi give the serial Q.
program fortran_ranks
  use, intrinsic :: iso_c_binding
  use mpi
  use wavekin
  use wavekin_mpi
  implicit none

  type(wk_options) :: defaults
  type(wk_solver) :: alone, shared
  real(c_double) :: f(64, 64), expected(64, 64), q(64, 64)
  integer(c_int32_t) :: ierr, i, ranks

  call MPI_Init(ierr)
  f = reshape([(1 + sin(real(i, c_double)**2), i=1, size(f))], shape(f))
  if (wk_create(defaults, alone) /= WK_OK) error stop 1
  if (wk_collision(alone, f, expected) /= WK_OK) error stop 2
  if (wk_create_mpi(defaults, MPI_COMM_WORLD, shared) /= WK_OK) error stop 3
  if (wk_get_int(shared, 'ranks', ranks) /= WK_OK) error stop 4
  if (wk_collision(shared, f, q) /= WK_OK .or. ranks /= 2) error stop 5
  if (maxval(abs(q - expected)) > 1e-12_c_double*maxval(abs(expected))) error stop 6
  call wk_destroy(shared)
  call wk_destroy(alone)
  call without_module(MPI_COMM_WORLD, f, q)
  if (maxval(abs(q - expected)) > 1e-12_c_double*maxval(abs(expected))) error stop 7
  call MPI_Finalize(ierr)
end program
