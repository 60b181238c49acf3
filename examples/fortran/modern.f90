! The paper's first case through the wavekin module.
program modern
  use, intrinsic :: iso_fortran_env, only: int32, real64
  use wavekin
  implicit none

  integer(int32), parameter :: n = 64
  type(wk_options) :: options
  type(wk_solver) :: solver
  real(real64) :: axis(n), f(n, n)
  complex(real64) :: a(-n/2:n/2 - 1, -n/2:n/2 - 1)

  call check(wk_options_create(options))
  call check(wk_options_set_int(options, 'points', n))
  call check(wk_create(options, solver))
  call wk_options_destroy(options)

  call check(wk_get_array(solver, 'axis', axis))
  f = exp(-spread(axis**2, 2, n) - spread(axis**2, 1, n))
  call check(wk_set_values(solver, f))
  call check(wk_step(solver, 2016))

  call check(wk_get_values(solver, f))
  call check(wk_get_coeffs(solver, a))
  print '(a, f5.3)', 'max f = ', maxval(f)
  print '(a, f8.6)', 'a(0) = ', real(a(0, 0))
  call wk_destroy(solver)

contains

  subroutine check(status)
    integer(int32), intent(in) :: status
    if (status == WK_OK) return
    print '(a)', wk_last_error()
    error stop
  end subroutine

end program
