! The Kolmogorov-Zakharov spectrum of capillary waves, over five decades.
program spectrum
  use, intrinsic :: iso_fortran_env, only: int32, real64
  use wavekin
  implicit none

  integer(int32), parameter :: n = 256, low = 103, high = 154  ! k = 100 and 1000
  type(wk_options) :: options
  type(wk_solver) :: solver
  real(real64) :: k(n), f(n), flux(n)

  call check(wk_options_create(options))
  call check(wk_options_set_string(options, 'grid', 'radial'))
  call check(wk_options_set_string(options, 'medium', 'capillary'))
  call check(wk_options_set_int(options, 'points', n))
  call check(wk_options_set_real(options, 'k_min', 1.0_real64))
  call check(wk_options_set_real(options, 'k_max', 1e5_real64))
  call check(wk_create(options, solver))
  call wk_options_destroy(options)

  call check(wk_get_array(solver, 'k', k))
  call check(wk_set_array(solver, 'source', exp(-min((log(k/5)/0.3_real64)**2, 500.0_real64))))
  call check(wk_set_array(solver, 'damping', 5*(2/k)**8 + 1700*(k/30000)**6))
  call check(wk_settle(solver, 1e-8_real64))

  call check(wk_get_values(solver, f))
  call check(wk_get_array(solver, 'energy_flux', flux))
  print '(a, f7.4)', 'slope = ', log(f(high)/f(low))/log(k(high)/k(low))
  print '(a, f5.3)', 'constant = ', f(low)*k(low)**4.25_real64/sqrt(flux(low))
  call wk_destroy(solver)

contains

  subroutine check(status)
    integer(int32), intent(in) :: status
    if (status == WK_OK) return
    print '(a)', wk_last_error()
    error stop
  end subroutine

end program
