! A host with another compiler builds the module by compiling this one file.
include 'wavekin_c.inc'

!> The functions of wavekin.h with Fortran strings and arrays. Each that can fail returns a status.
!> Arrays carry their own size: f(ix, iy) or f(ix, iy, iz), with complex coefficients alike.
module wavekin
  use wavekin_c
  implicit none

  include 'wavekin.inc'

  ! Every public name starts with wk_, or comes from iso_c_binding.
  private :: options_set_int_32, options_set_int_64, option_info_32, option_info_64
  private :: create_distributed_32, create_distributed_64, step_32, step_64, get_int_64
  private :: get_int_32, get_array_size_64, get_array_size_32, set_values_1d, set_values_2d
  private :: set_values_3d, get_values_1d, get_values_2d, get_values_3d, set_coeffs_1d
  private :: set_coeffs_2d, set_coeffs_3d, get_coeffs_1d, get_coeffs_2d, get_coeffs_3d
  private :: set_array_1d, set_array_2d, set_array_3d, get_array_1d, get_array_2d, get_array_3d
  private :: collision_1d, collision_2d, collision_3d, to_c, from_c, or_null, common_size
  private :: c_last_error, c_version, c_options_create, c_options_set_int, c_options_set_real
  private :: c_options_set_string, c_options_parse, c_options_set_dispersion, c_options_set_kernel
  private :: c_options_destroy, c_option_info, c_create, c_create_distributed, c_destroy, c_step
  private :: c_advance, c_set_progress, c_collision, c_set_values, c_get_values, c_set_coeffs
  private :: c_get_coeffs, c_get_int, c_get_real, c_get_string, c_set_real, c_get_array_size
  private :: c_get_array, c_set_array, c_set_fftw_lock, c_strlen, narrow_get_int
  private :: narrow_get_array_size, c_settle, c_jacobian, jacobian_1d, jacobian_2d
  private :: c_options_set_vector_dispersion, c_options_set_vector_kernel, c_options_get_int

  !> An options set that was never created stands for the defaults.
  type :: wk_options
    type(c_ptr) :: handle = c_null_ptr
  end type

  type :: wk_solver
    type(c_ptr) :: handle = c_null_ptr
  end type

  interface wk_options_set_int
    module procedure options_set_int_32, options_set_int_64
  end interface
  interface wk_option_info
    module procedure option_info_32, option_info_64
  end interface
  interface wk_create_distributed
    module procedure create_distributed_32, create_distributed_64
  end interface
  interface wk_step
    module procedure step_32, step_64
  end interface
  interface wk_get_int
    module procedure get_int_64, get_int_32
  end interface
  interface wk_get_array_size
    module procedure get_array_size_64, get_array_size_32
  end interface
  interface wk_set_values
    module procedure set_values_1d, set_values_2d, set_values_3d
  end interface
  interface wk_get_values
    module procedure get_values_1d, get_values_2d, get_values_3d
  end interface
  interface wk_set_coeffs
    module procedure set_coeffs_1d, set_coeffs_2d, set_coeffs_3d
  end interface
  interface wk_get_coeffs
    module procedure get_coeffs_1d, get_coeffs_2d, get_coeffs_3d
  end interface
  interface wk_set_array
    module procedure set_array_1d, set_array_2d, set_array_3d
  end interface
  interface wk_get_array
    module procedure get_array_1d, get_array_2d, get_array_3d
  end interface
  interface wk_collision
    module procedure collision_1d, collision_2d, collision_3d
  end interface
  !> jacobian(i, j) is dQ(i)/df(j), with the nodes counted as they lie in memory.
  interface wk_jacobian
    module procedure jacobian_1d, jacobian_2d
  end interface

contains

  function wk_last_error() result(text)
    character(:), allocatable :: text
    text = from_c(c_last_error())
  end function

  function wk_version() result(text)
    character(:), allocatable :: text
    text = from_c(c_version())
  end function

  integer(c_int32_t) function wk_options_create(options) result(status)
    type(wk_options), intent(out) :: options
    status = c_options_create(options%handle)
  end function

  integer(c_int32_t) function options_set_int_32(options, name, value) result(status)
    type(wk_options), intent(in) :: options
    character(*), intent(in) :: name
    integer(c_int32_t), intent(in) :: value
    status = c_options_set_int(options%handle, to_c(name), int(value, c_int64_t))
  end function

  integer(c_int32_t) function options_set_int_64(options, name, value) result(status)
    type(wk_options), intent(in) :: options
    character(*), intent(in) :: name
    integer(c_int64_t), intent(in) :: value
    status = c_options_set_int(options%handle, to_c(name), value)
  end function

  integer(c_int32_t) function wk_options_set_real(options, name, value) result(status)
    type(wk_options), intent(in) :: options
    character(*), intent(in) :: name
    real(c_double), intent(in) :: value
    status = c_options_set_real(options%handle, to_c(name), value)
  end function

  integer(c_int32_t) function wk_options_set_string(options, name, value) result(status)
    type(wk_options), intent(in) :: options
    character(*), intent(in) :: name, value
    status = c_options_set_string(options%handle, to_c(name), to_c(value))
  end function

  integer(c_int32_t) function wk_options_parse(options, text) result(status)
    type(wk_options), intent(in) :: options
    character(*), intent(in) :: text
    status = c_options_parse(options%handle, to_c(text))
  end function

  integer(c_int32_t) function wk_options_get_int(options, name, value) result(status)
    type(wk_options), intent(in) :: options
    character(*), intent(in) :: name
    integer(c_int64_t), intent(inout) :: value
    status = c_options_get_int(options%handle, to_c(name), value)
  end function

  integer(c_int32_t) function wk_options_set_dispersion(options, dispersion, context) result(status)
    type(wk_options), intent(in) :: options
    procedure(wk_dispersion_fn) :: dispersion
    type(c_ptr), intent(in), optional :: context
    status = c_options_set_dispersion(options%handle, c_funloc(dispersion), or_null(context))
  end function

  integer(c_int32_t) function wk_options_set_kernel(options, kernel, context) result(status)
    type(wk_options), intent(in) :: options
    procedure(wk_kernel_fn) :: kernel
    type(c_ptr), intent(in), optional :: context
    status = c_options_set_kernel(options%handle, c_funloc(kernel), or_null(context))
  end function

  integer(c_int32_t) function wk_options_set_vector_dispersion(options, dispersion, context) &
    result(status)
    type(wk_options), intent(in) :: options
    procedure(wk_vector_dispersion_fn) :: dispersion
    type(c_ptr), intent(in), optional :: context
    status = c_options_set_vector_dispersion(options%handle, c_funloc(dispersion), or_null(context))
  end function

  integer(c_int32_t) function wk_options_set_vector_kernel(options, kernel, context) &
    result(status)
    type(wk_options), intent(in) :: options
    procedure(wk_vector_kernel_fn) :: kernel
    type(c_ptr), intent(in), optional :: context
    status = c_options_set_vector_kernel(options%handle, c_funloc(kernel), or_null(context))
  end function

  subroutine wk_options_destroy(options)
    type(wk_options), intent(inout) :: options
    call c_options_destroy(options%handle)
    options%handle = c_null_ptr
  end subroutine

  function option_info_32(index, field) result(text)
    integer(c_int32_t), intent(in) :: index
    character(*), intent(in) :: field
    character(:), allocatable :: text
    text = from_c(c_option_info(int(index, c_int64_t), to_c(field)))
  end function

  function option_info_64(index, field) result(text)
    integer(c_int64_t), intent(in) :: index
    character(*), intent(in) :: field
    character(:), allocatable :: text
    text = from_c(c_option_info(index, to_c(field)))
  end function

  integer(c_int32_t) function wk_create(options, solver) result(status)
    type(wk_options), intent(in) :: options
    type(wk_solver), intent(out) :: solver
    status = c_create(options%handle, solver%handle)
  end function

  integer(c_int32_t) function create_distributed_32(options, rank, ranks, reduce, release, &
                                                    context, solver) result(status)
    type(wk_options), intent(in) :: options
    integer(c_int32_t), intent(in) :: rank, ranks
    procedure(wk_reduce_fn) :: reduce
    procedure(wk_hook_fn) :: release
    type(c_ptr), intent(in) :: context
    type(wk_solver), intent(out) :: solver
    status = c_create_distributed(options%handle, int(rank, c_int64_t), int(ranks, c_int64_t), &
                                  c_funloc(reduce), c_funloc(release), context, solver%handle)
  end function

  integer(c_int32_t) function create_distributed_64(options, rank, ranks, reduce, release, &
                                                    context, solver) result(status)
    type(wk_options), intent(in) :: options
    integer(c_int64_t), intent(in) :: rank, ranks
    procedure(wk_reduce_fn) :: reduce
    procedure(wk_hook_fn) :: release
    type(c_ptr), intent(in) :: context
    type(wk_solver), intent(out) :: solver
    status = c_create_distributed(options%handle, int(rank, c_int64_t), int(ranks, c_int64_t), &
                                  c_funloc(reduce), c_funloc(release), context, solver%handle)
  end function

  subroutine wk_destroy(solver)
    type(wk_solver), intent(inout) :: solver
    call c_destroy(solver%handle)
    solver%handle = c_null_ptr
  end subroutine

  integer(c_int32_t) function step_32(solver, steps) result(status)
    type(wk_solver), intent(in) :: solver
    integer(c_int32_t), intent(in) :: steps
    status = c_step(solver%handle, int(steps, c_int64_t))
  end function

  integer(c_int32_t) function step_64(solver, steps) result(status)
    type(wk_solver), intent(in) :: solver
    integer(c_int64_t), intent(in) :: steps
    status = c_step(solver%handle, steps)
  end function

  integer(c_int32_t) function wk_advance(solver, time) result(status)
    type(wk_solver), intent(in) :: solver
    real(c_double), intent(in) :: time
    status = c_advance(solver%handle, time)
  end function

  integer(c_int32_t) function wk_settle(solver, tolerance) result(status)
    type(wk_solver), intent(in) :: solver
    real(c_double), intent(in) :: tolerance
    status = c_settle(solver%handle, tolerance)
  end function

  !> Without `progress`, this removes the callback.
  integer(c_int32_t) function wk_set_progress(solver, progress, context) result(status)
    type(wk_solver), intent(in) :: solver
    procedure(wk_progress_fn), optional :: progress
    type(c_ptr), intent(in), optional :: context
    type(c_funptr) :: callback
    callback = c_null_funptr
    if (present(progress)) callback = c_funloc(progress)
    status = c_set_progress(solver%handle, callback, or_null(context))
  end function

  !> Without arguments, this restores the library's own lock.
  integer(c_int32_t) function wk_set_fftw_lock(lock, unlock, context) result(status)
    procedure(wk_hook_fn), optional :: lock, unlock
    type(c_ptr), intent(in), optional :: context
    type(c_funptr) :: hooks(2)
    hooks = c_null_funptr
    if (present(lock)) hooks(1) = c_funloc(lock)
    if (present(unlock)) hooks(2) = c_funloc(unlock)
    status = c_set_fftw_lock(hooks(1), hooks(2), or_null(context))
  end function

  integer(c_int32_t) function get_int_64(solver, name, value) result(status)
    type(wk_solver), intent(in) :: solver
    character(*), intent(in) :: name
    integer(c_int64_t), intent(inout) :: value
    status = c_get_int(solver%handle, to_c(name), value)
  end function

  integer(c_int32_t) function get_int_32(solver, name, value) result(status)
    type(wk_solver), intent(in) :: solver
    character(*), intent(in) :: name
    integer(c_int32_t), intent(inout) :: value
    call narrow_get_int(solver%handle, name, value, status, len(name, c_size_t))
  end function

  integer(c_int32_t) function get_array_size_64(solver, name, value) result(status)
    type(wk_solver), intent(in) :: solver
    character(*), intent(in) :: name
    integer(c_int64_t), intent(inout) :: value
    status = c_get_array_size(solver%handle, to_c(name), value)
  end function

  integer(c_int32_t) function get_array_size_32(solver, name, value) result(status)
    type(wk_solver), intent(in) :: solver
    character(*), intent(in) :: name
    integer(c_int32_t), intent(inout) :: value
    call narrow_get_array_size(solver%handle, name, value, status, len(name, c_size_t))
  end function

  integer(c_int32_t) function wk_get_real(solver, name, value) result(status)
    type(wk_solver), intent(in) :: solver
    character(*), intent(in) :: name
    real(c_double), intent(inout) :: value
    status = c_get_real(solver%handle, to_c(name), value)
  end function

  integer(c_int32_t) function wk_get_string(solver, name, text) result(status)
    type(wk_solver), intent(in) :: solver
    character(*), intent(in) :: name
    character(:), allocatable, intent(out) :: text
    character(4096, c_char) :: buffer
    buffer = c_null_char
    status = c_get_string(solver%handle, to_c(name), buffer, len(buffer, c_int64_t))
    text = buffer(:index(buffer, c_null_char) - 1)
  end function

  integer(c_int32_t) function wk_set_real(solver, name, value) result(status)
    type(wk_solver), intent(in) :: solver
    character(*), intent(in) :: name
    real(c_double), intent(in) :: value
    status = c_set_real(solver%handle, to_c(name), value)
  end function

  integer(c_int32_t) function set_values_1d(solver, f) result(status)
    type(wk_solver), intent(in) :: solver
    real(c_double), intent(in) :: f(:)
    status = c_set_values(solver%handle, f, size(f, kind=c_int64_t))
  end function

  integer(c_int32_t) function set_values_2d(solver, f) result(status)
    type(wk_solver), intent(in) :: solver
    real(c_double), intent(in) :: f(:, :)
    status = c_set_values(solver%handle, f, size(f, kind=c_int64_t))
  end function

  integer(c_int32_t) function set_values_3d(solver, f) result(status)
    type(wk_solver), intent(in) :: solver
    real(c_double), intent(in) :: f(:, :, :)
    status = c_set_values(solver%handle, f, size(f, kind=c_int64_t))
  end function

  integer(c_int32_t) function get_values_1d(solver, f) result(status)
    type(wk_solver), intent(in) :: solver
    real(c_double), intent(inout) :: f(:)
    status = c_get_values(solver%handle, f, size(f, kind=c_int64_t))
  end function

  integer(c_int32_t) function get_values_2d(solver, f) result(status)
    type(wk_solver), intent(in) :: solver
    real(c_double), intent(inout) :: f(:, :)
    status = c_get_values(solver%handle, f, size(f, kind=c_int64_t))
  end function

  integer(c_int32_t) function get_values_3d(solver, f) result(status)
    type(wk_solver), intent(in) :: solver
    real(c_double), intent(inout) :: f(:, :, :)
    status = c_get_values(solver%handle, f, size(f, kind=c_int64_t))
  end function

  integer(c_int32_t) function set_coeffs_1d(solver, a) result(status)
    type(wk_solver), intent(in) :: solver
    complex(c_double_complex), intent(in) :: a(:)
    status = c_set_coeffs(solver%handle, a, size(a, kind=c_int64_t))
  end function

  integer(c_int32_t) function set_coeffs_2d(solver, a) result(status)
    type(wk_solver), intent(in) :: solver
    complex(c_double_complex), intent(in) :: a(:, :)
    status = c_set_coeffs(solver%handle, a, size(a, kind=c_int64_t))
  end function

  integer(c_int32_t) function set_coeffs_3d(solver, a) result(status)
    type(wk_solver), intent(in) :: solver
    complex(c_double_complex), intent(in) :: a(:, :, :)
    status = c_set_coeffs(solver%handle, a, size(a, kind=c_int64_t))
  end function

  integer(c_int32_t) function get_coeffs_1d(solver, a) result(status)
    type(wk_solver), intent(in) :: solver
    complex(c_double_complex), intent(inout) :: a(:)
    status = c_get_coeffs(solver%handle, a, size(a, kind=c_int64_t))
  end function

  integer(c_int32_t) function get_coeffs_2d(solver, a) result(status)
    type(wk_solver), intent(in) :: solver
    complex(c_double_complex), intent(inout) :: a(:, :)
    status = c_get_coeffs(solver%handle, a, size(a, kind=c_int64_t))
  end function

  integer(c_int32_t) function get_coeffs_3d(solver, a) result(status)
    type(wk_solver), intent(in) :: solver
    complex(c_double_complex), intent(inout) :: a(:, :, :)
    status = c_get_coeffs(solver%handle, a, size(a, kind=c_int64_t))
  end function

  integer(c_int32_t) function set_array_1d(solver, name, values) result(status)
    type(wk_solver), intent(in) :: solver
    character(*), intent(in) :: name
    real(c_double), intent(in) :: values(:)
    status = c_set_array(solver%handle, to_c(name), values, size(values, kind=c_int64_t))
  end function

  integer(c_int32_t) function set_array_2d(solver, name, values) result(status)
    type(wk_solver), intent(in) :: solver
    character(*), intent(in) :: name
    real(c_double), intent(in) :: values(:, :)
    status = c_set_array(solver%handle, to_c(name), values, size(values, kind=c_int64_t))
  end function

  integer(c_int32_t) function set_array_3d(solver, name, values) result(status)
    type(wk_solver), intent(in) :: solver
    character(*), intent(in) :: name
    real(c_double), intent(in) :: values(:, :, :)
    status = c_set_array(solver%handle, to_c(name), values, size(values, kind=c_int64_t))
  end function

  integer(c_int32_t) function get_array_1d(solver, name, values) result(status)
    type(wk_solver), intent(in) :: solver
    character(*), intent(in) :: name
    real(c_double), intent(inout) :: values(:)
    status = c_get_array(solver%handle, to_c(name), values, size(values, kind=c_int64_t))
  end function

  integer(c_int32_t) function get_array_2d(solver, name, values) result(status)
    type(wk_solver), intent(in) :: solver
    character(*), intent(in) :: name
    real(c_double), intent(inout) :: values(:, :)
    status = c_get_array(solver%handle, to_c(name), values, size(values, kind=c_int64_t))
  end function

  integer(c_int32_t) function get_array_3d(solver, name, values) result(status)
    type(wk_solver), intent(in) :: solver
    character(*), intent(in) :: name
    real(c_double), intent(inout) :: values(:, :, :)
    status = c_get_array(solver%handle, to_c(name), values, size(values, kind=c_int64_t))
  end function

  integer(c_int32_t) function collision_1d(solver, f, q) result(status)
    type(wk_solver), intent(in) :: solver
    real(c_double), intent(in) :: f(:)
    real(c_double), intent(inout) :: q(:)
    status = c_collision(solver%handle, f, q, &
                         common_size(size(f, kind=c_int64_t), size(q, kind=c_int64_t)))
  end function

  integer(c_int32_t) function collision_2d(solver, f, q) result(status)
    type(wk_solver), intent(in) :: solver
    real(c_double), intent(in) :: f(:, :)
    real(c_double), intent(inout) :: q(:, :)
    status = c_collision(solver%handle, f, q, &
                         common_size(size(f, kind=c_int64_t), size(q, kind=c_int64_t)))
  end function

  integer(c_int32_t) function collision_3d(solver, f, q) result(status)
    type(wk_solver), intent(in) :: solver
    real(c_double), intent(in) :: f(:, :, :)
    real(c_double), intent(inout) :: q(:, :, :)
    status = c_collision(solver%handle, f, q, &
                         common_size(size(f, kind=c_int64_t), size(q, kind=c_int64_t)))
  end function

  integer(c_int32_t) function jacobian_1d(solver, f, jacobian) result(status)
    type(wk_solver), intent(in) :: solver
    real(c_double), intent(in) :: f(:)
    real(c_double), intent(inout) :: jacobian(:, :)
    status = c_jacobian(solver%handle, f, jacobian, common_size(size(f, kind=c_int64_t), &
                        common_size(size(jacobian, 1, c_int64_t), size(jacobian, 2, c_int64_t))))
  end function

  integer(c_int32_t) function jacobian_2d(solver, f, jacobian) result(status)
    type(wk_solver), intent(in) :: solver
    real(c_double), intent(in) :: f(:, :)
    real(c_double), intent(inout) :: jacobian(:, :)
    status = c_jacobian(solver%handle, f, jacobian, common_size(size(f, kind=c_int64_t), &
                        common_size(size(jacobian, 1, c_int64_t), size(jacobian, 2, c_int64_t))))
  end function

  pure function to_c(text) result(terminated)
    character(*), intent(in) :: text
    character(len(text) + 1, c_char) :: terminated
    terminated = trim(text)//c_null_char
  end function

  function from_c(pointer) result(text)
    type(c_ptr), intent(in) :: pointer
    character(:), allocatable :: text
    character(kind=c_char), pointer :: letters(:)
    text = ''
    if (.not. c_associated(pointer)) return
    call c_f_pointer(pointer, letters, [c_strlen(pointer)])
    text = transfer(letters, repeat(' ', size(letters)))
  end function

  type(c_ptr) function or_null(context)
    type(c_ptr), intent(in), optional :: context
    or_null = c_null_ptr
    if (present(context)) or_null = context
  end function

  !> The size of two arrays, or -1 if they differ, which the library refuses.
  pure integer(c_int64_t) function common_size(one, other)
    integer(c_int64_t), intent(in) :: one, other
    common_size = merge(one, -1_c_int64_t, one == other)
  end function

end module
