! Every procedure of the module. Built with floating-point traps, and again with 8-byte integers.
module callbacks
  use, intrinsic :: iso_c_binding
  implicit none
  integer :: hook_calls = 0
contains
  real(c_double) function omega(k, context) bind(C)
    real(c_double), value :: k
    type(c_ptr), value :: context
    real(c_double), pointer :: exponent
    call c_f_pointer(context, exponent)
    omega = k**exponent
  end function

  real(c_double) function kernel(k1, k2, k3, context) bind(C)
    real(c_double), value :: k1, k2, k3
    type(c_ptr), value :: context
    kernel = omega(k1*k2*k3, context)
  end function

  ! On resonance it is the context's number.
  real(c_double) function quartet_kernel(k1, k2, k3, k4, context) bind(C)
    real(c_double), value :: k1, k2, k3, k4
    type(c_ptr), value :: context
    quartet_kernel = log(omega(exp(1.0_c_double), context)) + (k1**2 + k2**2 - k3**2 - k4**2)**2
  end function

  real(c_double) function vector_omega(k, context) bind(C)
    real(c_double), intent(in) :: k(*)
    type(c_ptr), value :: context
    vector_omega = omega(norm2(k(:2)), context)
  end function

  real(c_double) function vector_kernel(k1, k2, k3, context) bind(C)
    real(c_double), intent(in) :: k1(*), k2(*), k3(*)
    type(c_ptr), value :: context
    vector_kernel = kernel(norm2(k1(:2)), norm2(k2(:2)), norm2(k3(:2)), context)
  end function

  integer(c_int32_t) function stop_late(time, context) bind(C)
    real(c_double), value :: time
    type(c_ptr), value :: context
    stop_late = merge(1_c_int32_t, 0_c_int32_t, time > 0.01_c_double .and. .not. c_associated(context))
  end function

  integer(c_int32_t) function pulse(time, source, damping, count, context) bind(C)
    real(c_double), value :: time
    integer(c_int64_t), value :: count
    real(c_double), intent(inout) :: source(count), damping(count)
    type(c_ptr), value :: context
    source = source*sin(time)**2
    damping = 0
    pulse = merge(1_c_int32_t, 0_c_int32_t, c_associated(context))
  end function

  subroutine hook(context) bind(C)
    type(c_ptr), value :: context
    if (.not. c_associated(context)) hook_calls = hook_calls + 1
  end subroutine

  ! Stands for a second rank whose share equals this one's.
  integer(c_int32_t) function twin(values, count, operation, context) bind(C)
    integer(c_int64_t), value :: count
    real(c_double), intent(inout) :: values(count)
    integer(c_int32_t), value :: operation
    type(c_ptr), value :: context
    if (operation == 0 .and. .not. c_associated(context)) values = 2*values
    twin = 0
  end function
end module

program module_host
  use, intrinsic :: ieee_arithmetic
  use callbacks
  use wavekin
  implicit none

  integer, parameter :: dp = c_double
  type(wk_options) :: options
  type(wk_solver) :: solver, other
  real(dp) :: axis(12), plane(12, 12), cube(6, 6, 6), q(12, 12), q2(12, 12), wide(24, 12), value
  real(dp) :: expected2(2, 12, 12), expected3(2, 6, 6, 6)
  real(dp), target :: exponent = 1.5_dp
  complex(dp) :: a2(12, 12), a3(6, 6, 6)
  integer :: ix, iy, iz, whole, unit
  character(4096) :: path
  character(:), allocatable :: text
  logical(4) :: trapping

  call get_environment_variable('WAVEKIN_REFERENCE', path)
  open (newunit=unit, file=path, status='old')
  read (unit, *) expected2, expected3

  call ok(wk_options_create(options))
  call ok(wk_options_parse(options, 'radius = 3.0d0   '))
  call ok(wk_options_set_int(options, 'points    ', 12))
  call ok(wk_options_set_int(options, 'threads', 2_c_int64_t))
  call ok(wk_create(options, solver))
  call ok(wk_get_array_size(solver, 'axis', whole))
  call ok(wk_get_array(solver, 'axis', axis(:whole)))
  plane = reshape([((lopsided(axis(ix), axis(iy), 0.0_dp), ix=1, 12), iy=1, 12)], shape(plane))
  wide(::2, :) = plane
  call ok(wk_set_values(solver, wide(::2, :)))
  call ok(wk_step(solver, 3))
  call ok(wk_get_coeffs(solver, a2))
  call expect(maxval(abs(a2 - cmplx(expected2(1, :, :), expected2(2, :, :), dp))) < 1e-15_dp, '2D coefficients')
  call ok(wk_get_values(solver, q))
  call ok(wk_set_coeffs(solver, 2*a2))
  call ok(wk_get_values(solver, wide(2::2, :)))
  call expect(maxval(abs(wide(2::2, :) - 2*q)) < 1e-14_dp, 'strided values')

  call ok(wk_get_int(solver, 'steps', whole))
  call ok(wk_get_string(solver, 'method', text))
  call expect(whole == 3 .and. text == 'pair_sum' .and. len(text) == 8, 'scalars')
  call expect(wk_option_info(0, 'name') == 'dim' .and. wk_option_info(999, 'name') == '', 'option info')
  call expect(index(wk_version(), '.') > 0, 'version')
  call expect(wk_collision(solver, plane, wide) == WK_ERR_ARGUMENT, 'sizes that differ')
  call expect(wk_get_real(solver, 'enrgy', value) == WK_ERR_NAME, 'bad name')
  call expect(index(wk_last_error(), "'energy'") > 0, 'message')

  call ok(wk_set_array(solver, 'damping', plane))
  call ok(wk_get_array(solver, 'damping', q))
  call expect(maxval(abs(q - plane)) <= 0, 'damping')
  call ok(wk_set_progress(solver, stop_late))
  call expect(wk_advance(solver, 1.0_dp) == WK_STOPPED, 'progress')
  call ok(wk_set_progress(solver))
  call ok(wk_set_real(solver, 'dt', 100.0_dp))
  call expect(wk_step(solver, 1000_c_int64_t) == WK_ERR_DIVERGED, 'divergence')
  call ieee_get_halting_mode(ieee_overflow, trapping)
  call expect(logical(trapping .or. .not. ieee_support_halting(ieee_overflow), kind(.true.)), &
              'the traps are still set')

  call ok(wk_collision(solver, plane, q))
  call wk_destroy(solver)
  do ix = 0, 1
    call ok(wk_create_distributed(options, ix, 2, twin, hook, c_null_ptr, other))
    call ok(wk_collision(other, plane, q2))
    q = q - q2/2
    call wk_destroy(other)
  end do
  call expect(maxval(abs(q)) < 1e-12_dp .and. hook_calls == 2, 'two ranks')

  call ok(wk_set_fftw_lock(hook, hook))
  call ok(wk_options_set_real(options, 'alpha', 1.5_dp))
  call ok(wk_options_set_string(options, 'scheme', 'conservative  '))
  call ok(wk_create(options, solver))
  call ok(wk_set_fftw_lock())
  call wk_options_destroy(options)
  call ok(wk_options_create(options))
  call ok(wk_options_parse(options, 'radius=3'//new_line('a')//'points=12'//new_line('a')//'scheme=conservative'))
  call ok(wk_options_set_dispersion(options, omega, c_loc(exponent)))
  call ok(wk_options_set_kernel(options, kernel, c_loc(exponent)))
  call ok(wk_create(options, other))
  call ok(wk_collision(solver, plane, q))
  call ok(wk_collision(other, plane, q2))
  call expect(maxval(abs(q - q2)) < 1e-10_dp*maxval(abs(q)) .and. hook_calls > 2, 'callbacks')
  call wk_destroy(solver)
  call wk_destroy(other)
  call wk_options_destroy(options)

  call ok(wk_options_create(options))
  call ok(wk_options_parse(options, 'radius=3'//new_line('a')//'points=6'//new_line('a')//'dim=3'))
  call ok(wk_create(options, solver))
  call ok(wk_get_array(solver, 'axis', axis(:6)))
  cube = reshape([(((lopsided(axis(ix), axis(iy), axis(iz)), ix=1, 6), iy=1, 6), iz=1, 6)], shape(cube))
  call ok(wk_set_values(solver, cube))
  call ok(wk_step(solver, 3))
  call ok(wk_get_coeffs(solver, a3))
  call expect(maxval(abs(a3 - cmplx(expected3(1, :, :, :), expected3(2, :, :, :), dp))) < 1e-15_dp, '3D coefficients')
  call wk_destroy(solver)
  call wk_destroy(solver)
  call wk_options_destroy(options)
  call expect(wk_step(solver, 1) == WK_ERR_ARGUMENT, 'a destroyed solver')
  call log_grid()
  call gas()

contains

  subroutine gas()
    real(dp) :: k(16), rate(16), own(16)
    call ok(wk_options_create(options))
    call ok(wk_options_parse(options, 'grid=radial'//new_line('a')//'points=16'//new_line('a')//'dim=3'))
    call ok(wk_options_parse(options, 'k_min=0.3'//new_line('a')//'k_max=3'//new_line('a')//'alpha=2'))
    call ok(wk_options_set_string(options, 'collisions', 'quartets'))
    call ok(wk_create(options, solver))
    call ok(wk_options_set_quartet_kernel(options, quartet_kernel, c_loc(exponent)))
    call ok(wk_create(options, other))
    call wk_options_destroy(options)
    call ok(wk_set_real(solver, 'strength4', exponent))
    call ok(wk_get_array(solver, 'k', k))
    call ok(wk_collision(solver, exp(-k), rate))
    call ok(wk_collision(other, exp(-k), own))
    call expect(maxval(abs(own - rate)) < 1e-9_dp*maxval(abs(rate)), "the host's K4")
    call wk_destroy(solver)
    call wk_destroy(other)
  end subroutine

  subroutine log_grid()
    real(dp) :: f(6, 5), rate(6, 5), jacobian(30, 30), square(29, 29)
    integer(c_int64_t) :: rows
    integer(c_int32_t) :: narrow
    call ok(wk_options_create(options))
    call ok(wk_options_parse(options, 'grid=quadrant'//new_line('a')//'points=6'//new_line('a')//'points2=5'))
    call ok(wk_options_parse(options, 'k_min=1'//new_line('a')//'equation=three_wave'))
    call ok(wk_options_set_vector_dispersion(options, vector_omega, c_loc(exponent)))
    call ok(wk_options_set_vector_omega(options, vector_omega, c_loc(exponent)))
    call ok(wk_options_set_vector_kernel(options, vector_kernel, c_loc(exponent)))
    call ok(wk_options_get_int(options, 'points2', rows))
    call ok(wk_options_set_int(options, 'memory_limit', 5000000000_c_int64_t))
    call ok(wk_create(options, solver))
    call ok(wk_options_get_int(options, 'points', narrow))
    call expect(wk_get_int(solver, 'memory_limit', narrow) == WK_ERR_VALUE, 'an integer that is too narrow')
    call expect(narrow == 6 .and. index(wk_last_error(), '64 bits') > 0, 'its cure')
    call wk_options_destroy(options)
    call ok(wk_get_array(solver, 'kx', f))
    call ok(wk_collision(solver, f, rate))
    call ok(wk_jacobian(solver, f, jacobian))
    call expect(maxval(abs(matmul(jacobian, pack(f, .true.)) - 2*pack(rate, .true.))) < 1e-9_dp*maxval(abs(rate)), &
                'Q is of degree 2')
    call expect(rows == 5, 'an option read back')
    call expect(wk_jacobian(solver, pack(f, .true.), square) == WK_ERR_ARGUMENT, 'a matrix of another size')
    call ok(wk_set_array(solver, 'source', f))
    call expect(wk_settle(solver, 1e-8_dp) == WK_ERR_UNSTEADY, 'no damping')
    call ok(wk_set_array(solver, 'damping', 1e4_dp*f))
    call ok(wk_settle(solver, 1e-8_dp))
    call wk_destroy(solver)

    call ok(wk_options_create(options))
    call ok(wk_options_parse(options, 'grid=polar'//new_line('a')//'points=6'//new_line('a')//'angles=5'))
    call ok(wk_options_parse(options, 'alpha=1.5'//new_line('a')//'strength=0'//new_line('a')//'rtol=1d-8'))
    call ok(wk_create(options, solver))
    call wk_options_destroy(options)
    call ok(wk_set_array(solver, 'source', f))
    call ok(wk_set_array(solver, 'damping', f))
    call ok(wk_set_forcing(solver, pulse))
    call ok(wk_advance(solver, 2.0_dp))
    call ok(wk_get_values(solver, rate))
    call expect(maxval(abs(rate/f - 1 + sin(4.0_dp)/4)) < 1e-6_dp, 'the integral of a pulse')
    call ok(wk_set_forcing(solver, pulse, c_loc(exponent)))
    call expect(wk_advance(solver, 3.0_dp) == WK_STOPPED, 'a forcing that stops')
    call ok(wk_set_forcing(solver))
    call ok(wk_advance(solver, 3.0_dp))
    call wk_destroy(solver)
  end subroutine

  real(dp) function lopsided(x, y, z)
    real(dp), intent(in) :: x, y, z
    lopsided = exp(-(x - 0.7_dp)**2 - (0.8_dp*y + 0.3_dp)**2 - (1.2_dp*z - 0.2_dp)**2)
  end function

  subroutine ok(status)
    integer(c_int32_t), intent(in) :: status
    call expect(status == WK_OK, wk_last_error())
  end subroutine

  subroutine expect(holds, what)
    logical, intent(in) :: holds
    character(*), intent(in) :: what
    if (holds) return
    print *, 'failed: ', what
    error stop
  end subroutine

end program
