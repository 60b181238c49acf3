! The C functions and callback types as they are. wavekin.f90 includes this file and wraps them.
module wavekin_c
  use, intrinsic :: iso_c_binding
  implicit none

  abstract interface
    real(c_double) function wk_dispersion_fn(k, context) bind(C)
      import
      real(c_double), value :: k
      type(c_ptr), value :: context
    end function
    real(c_double) function wk_kernel_fn(k1, k2, k3, context) bind(C)
      import
      real(c_double), value :: k1, k2, k3
      type(c_ptr), value :: context
    end function
    real(c_double) function wk_vector_dispersion_fn(k, context) bind(C)
      import
      real(c_double), intent(in) :: k(*)
      type(c_ptr), value :: context
    end function
    real(c_double) function wk_vector_kernel_fn(k1, k2, k3, context) bind(C)
      import
      real(c_double), intent(in) :: k1(*), k2(*), k3(*)
      type(c_ptr), value :: context
    end function
    integer(c_int32_t) function wk_progress_fn(time, context) bind(C)
      import
      real(c_double), value :: time
      type(c_ptr), value :: context
    end function
    integer(c_int32_t) function wk_reduce_fn(values, count, operation, context) bind(C)
      import
      integer(c_int64_t), value :: count
      real(c_double), intent(inout) :: values(count)
      integer(c_int32_t), value :: operation
      type(c_ptr), value :: context
    end function
    subroutine wk_hook_fn(context) bind(C)
      import
      type(c_ptr), value :: context
    end subroutine
  end interface

  interface
    type(c_ptr) function c_last_error() &
      bind(C, name='wk_last_error')
      import
    end function
    type(c_ptr) function c_version() &
      bind(C, name='wk_version')
      import
    end function
    integer(c_int32_t) function c_options_create(options) &
      bind(C, name='wk_options_create')
      import
      type(c_ptr), intent(out) :: options
    end function
    integer(c_int32_t) function c_options_set_int(options, name, value) &
      bind(C, name='wk_options_set_int')
      import
      type(c_ptr), value :: options
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int64_t), value :: value
    end function
    integer(c_int32_t) function c_options_set_real(options, name, value) &
      bind(C, name='wk_options_set_real')
      import
      type(c_ptr), value :: options
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), value :: value
    end function
    integer(c_int32_t) function c_options_set_string(options, name, value) &
      bind(C, name='wk_options_set_string')
      import
      type(c_ptr), value :: options
      character(kind=c_char), intent(in) :: name(*), value(*)
    end function
    integer(c_int32_t) function c_options_parse(options, text) &
      bind(C, name='wk_options_parse')
      import
      type(c_ptr), value :: options
      character(kind=c_char), intent(in) :: text(*)
    end function
    integer(c_int32_t) function c_options_get_int(options, name, value) &
      bind(C, name='wk_options_get_int')
      import
      type(c_ptr), value :: options
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int64_t), intent(inout) :: value
    end function
    integer(c_int32_t) function c_options_set_dispersion(options, callback, context) &
      bind(C, name='wk_options_set_dispersion')
      import
      type(c_ptr), value :: options, context
      type(c_funptr), value :: callback
    end function
    integer(c_int32_t) function c_options_set_kernel(options, callback, context) &
      bind(C, name='wk_options_set_kernel')
      import
      type(c_ptr), value :: options, context
      type(c_funptr), value :: callback
    end function
    integer(c_int32_t) function c_options_set_vector_dispersion(options, callback, context) &
      bind(C, name='wk_options_set_vector_dispersion')
      import
      type(c_ptr), value :: options, context
      type(c_funptr), value :: callback
    end function
    integer(c_int32_t) function c_options_set_vector_kernel(options, callback, context) &
      bind(C, name='wk_options_set_vector_kernel')
      import
      type(c_ptr), value :: options, context
      type(c_funptr), value :: callback
    end function
    subroutine c_options_destroy(options) &
      bind(C, name='wk_options_destroy')
      import
      type(c_ptr), value :: options
    end subroutine
    type(c_ptr) function c_option_info(index, name) &
      bind(C, name='wk_option_info')
      import
      integer(c_int64_t), value :: index
      character(kind=c_char), intent(in) :: name(*)
    end function
    integer(c_int32_t) function c_create(options, solver) &
      bind(C, name='wk_create')
      import
      type(c_ptr), value :: options
      type(c_ptr), intent(out) :: solver
    end function
    integer(c_int32_t) function c_create_distributed(options, rank, ranks, reduce, release, &
                                                     context, solver) &
      bind(C, name='wk_create_distributed')
      import
      type(c_ptr), value :: options, context
      integer(c_int64_t), value :: rank, ranks
      type(c_funptr), value :: reduce, release
      type(c_ptr), intent(out) :: solver
    end function
    subroutine c_destroy(solver) &
      bind(C, name='wk_destroy')
      import
      type(c_ptr), value :: solver
    end subroutine
    integer(c_int32_t) function c_step(solver, count) &
      bind(C, name='wk_step')
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: count
    end function
    integer(c_int32_t) function c_advance(solver, time) &
      bind(C, name='wk_advance')
      import
      type(c_ptr), value :: solver
      real(c_double), value :: time
    end function
    integer(c_int32_t) function c_settle(solver, tolerance) &
      bind(C, name='wk_settle')
      import
      type(c_ptr), value :: solver
      real(c_double), value :: tolerance
    end function
    integer(c_int32_t) function c_jacobian(solver, f, jacobian, count) &
      bind(C, name='wk_jacobian')
      import
      type(c_ptr), value :: solver
      real(c_double), intent(in) :: f(*)
      real(c_double), intent(inout) :: jacobian(*)
      integer(c_int64_t), value :: count
    end function
    integer(c_int32_t) function c_set_progress(solver, callback, context) &
      bind(C, name='wk_set_progress')
      import
      type(c_ptr), value :: solver, context
      type(c_funptr), value :: callback
    end function
    integer(c_int32_t) function c_collision(solver, f, q, count) &
      bind(C, name='wk_collision')
      import
      type(c_ptr), value :: solver
      real(c_double), intent(in) :: f(*)
      real(c_double), intent(inout) :: q(*)
      integer(c_int64_t), value :: count
    end function
    integer(c_int32_t) function c_set_values(solver, f, count) &
      bind(C, name='wk_set_values')
      import
      type(c_ptr), value :: solver
      real(c_double), intent(in) :: f(*)
      integer(c_int64_t), value :: count
    end function
    integer(c_int32_t) function c_get_values(solver, f, count) &
      bind(C, name='wk_get_values')
      import
      type(c_ptr), value :: solver
      real(c_double), intent(inout) :: f(*)
      integer(c_int64_t), value :: count
    end function
    integer(c_int32_t) function c_set_coeffs(solver, a, count) &
      bind(C, name='wk_set_coeffs')
      import
      type(c_ptr), value :: solver
      complex(c_double_complex), intent(in) :: a(*)
      integer(c_int64_t), value :: count
    end function
    integer(c_int32_t) function c_get_coeffs(solver, a, count) &
      bind(C, name='wk_get_coeffs')
      import
      type(c_ptr), value :: solver
      complex(c_double_complex), intent(inout) :: a(*)
      integer(c_int64_t), value :: count
    end function
    integer(c_int32_t) function c_get_int(solver, name, value) &
      bind(C, name='wk_get_int')
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int64_t), intent(inout) :: value
    end function
    integer(c_int32_t) function c_get_real(solver, name, value) &
      bind(C, name='wk_get_real')
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), intent(inout) :: value
    end function
    integer(c_int32_t) function c_get_string(solver, name, text, count) &
      bind(C, name='wk_get_string')
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: name(*)
      character(kind=c_char), intent(inout) :: text(*)
      integer(c_int64_t), value :: count
    end function
    integer(c_int32_t) function c_set_real(solver, name, value) &
      bind(C, name='wk_set_real')
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), value :: value
    end function
    integer(c_int32_t) function c_get_array_size(solver, name, value) &
      bind(C, name='wk_get_array_size')
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int64_t), intent(inout) :: value
    end function
    integer(c_int32_t) function c_get_array(solver, name, values, count) &
      bind(C, name='wk_get_array')
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), intent(inout) :: values(*)
      integer(c_int64_t), value :: count
    end function
    integer(c_int32_t) function c_set_array(solver, name, values, count) &
      bind(C, name='wk_set_array')
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), intent(in) :: values(*)
      integer(c_int64_t), value :: count
    end function
    integer(c_int32_t) function c_set_fftw_lock(lock, unlock, context) &
      bind(C, name='wk_set_fftw_lock')
      import
      type(c_funptr), value :: lock, unlock
      type(c_ptr), value :: context
    end function
    integer(c_size_t) function c_strlen(text) &
      bind(C, name='strlen')
      import
      type(c_ptr), value :: text
    end function
    ! The Fortran 77 entry points, which refuse a result that 32 bits cannot hold.
    subroutine narrow_get_int(solver, name, value, status, length) &
      bind(C, name='wk_get_int_')
      import
      type(c_ptr), intent(in) :: solver
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int32_t), intent(inout) :: value
      integer(c_int32_t), intent(out) :: status
      integer(c_size_t), value :: length
    end subroutine
    subroutine narrow_get_array_size(solver, name, value, status, length) &
      bind(C, name='wk_get_array_size_')
      import
      type(c_ptr), intent(in) :: solver
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int32_t), intent(inout) :: value
      integer(c_int32_t), intent(out) :: status
      integer(c_size_t), value :: length
    end subroutine
  end interface

end module
