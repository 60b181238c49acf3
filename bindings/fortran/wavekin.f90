! A host with another compiler builds the module by compiling the installed copy of this one file.
! The build generates what it includes: from wavekin.h, and from the templates by_*.f90.in.
include 'wavekin_c.inc'
include 'wavekin_layout.inc'

!> The functions of wavekin.h with Fortran strings and arrays. Each that can fail returns a status.
!> Arrays carry their own size: f(ix, iy) or f(ix, iy, iz), with complex coefficients alike.
module wavekin
  use wavekin_c
  use wavekin_layout
  implicit none

  include 'wavekin.inc'

  ! Every public name starts with wk_, or comes from iso_c_binding.
  private :: to_c, from_c, or_null, common_size, fitting, text_bytes, c_strlen, c_refuse
  private :: strided, layout, refusal, offset, find_layout, find_memory, find_places
  private :: create_for, create_with, scatter, gather

  integer(c_int64_t), parameter :: text_bytes = 4096  ! hold any text of the library

  !> An options set that was never created stands for the defaults.
  type :: wk_options
    type(c_ptr) :: handle = c_null_ptr
  end type

  type :: wk_solver
    type(c_ptr) :: handle = c_null_ptr
  end type

  type :: wk_cells
    type(c_ptr) :: handle = c_null_ptr
    type(layout), private :: layout
  end type

  include 'wavekin_generics.inc'

contains

  include 'wavekin_specifics.inc'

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

  integer(c_int32_t) function wk_options_set_quartet_kernel(options, kernel, context) result(status)
    type(wk_options), intent(in) :: options
    procedure(wk_quartet_kernel_fn) :: kernel
    type(c_ptr), intent(in), optional :: context
    status = c_options_set_quartet_kernel(options%handle, c_funloc(kernel), or_null(context))
  end function

  integer(c_int32_t) function wk_options_set_vector_dispersion(options, dispersion, context) &
    result(status)
    type(wk_options), intent(in) :: options
    procedure(wk_vector_dispersion_fn) :: dispersion
    type(c_ptr), intent(in), optional :: context
    status = c_options_set_vector_dispersion(options%handle, c_funloc(dispersion), or_null(context))
  end function

  !> The same, in the 31 characters of older compilers.
  integer(c_int32_t) function wk_options_set_vector_omega(options, dispersion, context) &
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

  integer(c_int32_t) function wk_create(options, solver) result(status)
    type(wk_options), intent(in) :: options
    type(wk_solver), intent(out) :: solver
    status = c_create(options%handle, solver%handle)
  end function

  subroutine wk_destroy(solver)
    type(wk_solver), intent(inout) :: solver
    call c_destroy(solver%handle)
    solver%handle = c_null_ptr
  end subroutine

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

  !> Without `forcing`, this removes the callback.
  integer(c_int32_t) function wk_set_forcing(solver, forcing, context) result(status)
    type(wk_solver), intent(in) :: solver
    procedure(wk_forcing_fn), optional :: forcing
    type(c_ptr), intent(in), optional :: context
    type(c_funptr) :: callback
    callback = c_null_funptr
    if (present(forcing)) callback = c_funloc(forcing)
    status = c_set_forcing(solver%handle, callback, or_null(context))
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
    character(text_bytes, c_char) :: buffer
    buffer = c_null_char
    status = c_get_string(solver%handle, to_c(name), buffer, text_bytes)
    text = buffer(:index(buffer, c_null_char) - 1)
  end function

  integer(c_int32_t) function wk_set_real(solver, name, value) result(status)
    type(wk_solver), intent(in) :: solver
    character(*), intent(in) :: name
    real(c_double), intent(in) :: value
    status = c_set_real(solver%handle, to_c(name), value)
  end function

  !> Without `progress`, this removes the callback.
  integer(c_int32_t) function wk_cells_set_progress(block, progress, context) result(status)
    type(wk_cells), intent(in) :: block
    procedure(wk_progress_fn), optional :: progress
    type(c_ptr), intent(in), optional :: context
    type(c_funptr) :: callback
    callback = c_null_funptr
    if (present(progress)) callback = c_funloc(progress)
    status = c_cells_set_progress(block%handle, callback, or_null(context))
  end function

  subroutine wk_cells_destroy(block)
    type(wk_cells), intent(inout) :: block
    call c_cells_destroy(block%handle)
    block = wk_cells(c_null_ptr, layout())
  end subroutine

  integer(c_int32_t) function create_for(solver, f, block, spectrum) result(status)
    type(wk_solver), intent(in) :: solver
    type(strided), intent(in) :: f
    type(wk_cells), intent(out) :: block
    character(*), intent(in), optional :: spectrum
    real(c_double) :: grid(3)
    integer(c_int64_t) :: axes
    type(layout) :: found
    character(:), allocatable :: place
    place = ''
    if (present(spectrum)) place = spectrum
    status = wk_get_array_size(solver, 'shape', axes)
    if (status == WK_OK) status = wk_get_array(solver, 'shape', grid(:axes))
    if (status == WK_OK) status = find_layout(f, nint(grid(:axes), c_int64_t), place, found)
    if (status == WK_OK) status = create_with(solver, found, block)
  end function

  integer(c_int32_t) function create_with(solver, own, block) result(status)
    type(wk_solver), intent(in) :: solver
    type(layout), intent(in) :: own
    type(wk_cells), intent(out) :: block
    status = c_cells_create(solver%handle, own%cells, own%node_stride, own%cell_stride, block%handle)
    if (status /= WK_OK) return
    block%layout = own
    status = c_cells_get_int(block%handle, to_c('span'), block%layout%span)
  end function

  integer(c_int32_t) function scatter(block, name, extent, values) result(status)
    type(wk_cells), intent(in) :: block
    character(*), intent(in) :: name
    integer(c_int64_t), intent(in) :: extent(:)
    real(c_double), intent(in) :: values(0:product(extent) - 1)
    real(c_double), allocatable :: memory(:)
    integer(c_int64_t) :: inner, by(2), i
    status = find_places(block%layout, extent, memory, inner, by)
    if (status /= WK_OK) return
    do i = 0, product(extent) - 1
      memory(1 + mod(i, inner)*by(1) + i/inner*by(2)) = values(i)
    end do
    status = c_cells_set_array(block%handle, to_c(name), memory, size(memory, kind=c_int64_t))
  end function

  integer(c_int32_t) function gather(block, name, extent, values) result(status)
    type(wk_cells), intent(in) :: block
    character(*), intent(in) :: name
    integer(c_int64_t), intent(in) :: extent(:)
    real(c_double), intent(inout) :: values(0:product(extent) - 1)
    real(c_double), allocatable :: memory(:)
    integer(c_int64_t) :: inner, by(2), i
    status = find_places(block%layout, extent, memory, inner, by)
    if (status /= WK_OK) return
    status = c_cells_get_array(block%handle, to_c(name), memory, size(memory, kind=c_int64_t))
    if (status /= WK_OK) return
    do i = 0, product(extent) - 1
      values(i) = memory(1 + mod(i, inner)*by(1) + i/inner*by(2))
    end do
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

  !> Refuses a result that the caller's integer cannot hold.
  integer(c_int32_t) function fitting(name, value, largest) result(status)
    character(*), intent(in) :: name
    integer(c_int64_t), intent(in) :: value, largest
    status = WK_OK
    if (value > largest) status = refusal(trim(name)//' is too large for a 32-bit integer; '// &
                                          'pass one of 64 bits', WK_ERR_VALUE)
  end function

end module
