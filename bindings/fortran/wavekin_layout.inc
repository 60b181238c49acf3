! The two strides of a block, from the host's own array. wavekin.f90 includes this file.
module wavekin_layout
  use wavekin_c
  implicit none
  private
  public :: strided, layout, refusal, offset, find_layout, find_memory, find_places

  include 'wavekin.inc'

  integer(c_int32_t), parameter :: long = c_int64_t, max_rank = 7

  !> An array of any rank. Its strides are in bytes.
  type :: strided
    type(c_ptr) :: first = c_null_ptr
    integer(long) :: rank = 0, extent(max_rank) = 1, stride(max_rank) = 0
  end type

  !> `f` has rank 0 if the host gave the strides itself.
  type :: layout
    integer(long) :: cells = 0, node_stride = 0, cell_stride = 0, nodes = 0, span = 0
    type(strided) :: f
    logical(c_bool) :: of_cells(max_rank) = .false.  ! for each dimension of f
  end type

contains

  !> Leaves a message for wk_last_error.
  integer(c_int32_t) function refusal(message, status)
    character(*), intent(in) :: message
    integer(c_int32_t), intent(in), optional :: status
    refusal = WK_ERR_ARGUMENT
    if (present(status)) refusal = status
    refusal = c_refuse(refusal, message//c_null_char)
  end function

  integer(long) function offset(from, to)
    type(c_ptr), intent(in) :: from, to
    offset = transfer(to, 0_c_intptr_t) - transfer(from, 0_c_intptr_t)
  end function

  function listed(numbers) result(text)
    integer(long), intent(in) :: numbers(:)
    character(:), allocatable :: text
    character(22*max_rank) :: buffer
    write (buffer, '(*(i0, :, ", "))') numbers
    text = '('//trim(buffer)//')'
  end function

  function described(array) result(text)
    type(strided), intent(in) :: array
    character(:), allocatable :: text
    text = 'shape '//listed(array%extent(:array%rank))//' and strides '// &
           listed(array%stride(:array%rank)/c_sizeof(0.0_c_double))
  end function

  !> The stride in doubles that runs through the chosen dimensions, the first fastest. It is 0 if
  !> they hold one element, and negative if there is none that a block can take.
  integer(long) function one_stride(array, chosen) result(stride)
    type(strided), intent(in) :: array
    logical(c_bool), intent(in) :: chosen(max_rank)
    integer(long) :: d, bytes, count
    bytes = 0
    count = 1
    stride = -1
    do d = 1, array%rank
      if (.not. chosen(d) .or. array%extent(d) == 1) cycle
      if (count == 1) bytes = array%stride(d)
      if (array%stride(d) /= bytes*count) return
      count = count*array%extent(d)
    end do
    if (mod(bytes, c_sizeof(0.0_c_double)) == 0) stride = bytes/c_sizeof(0.0_c_double)
  end function

  !> How many of the first dimensions hold a spectrum: the grid's, or one for all its nodes, or none.
  integer(long) function leading(extent, grid)
    integer(long), intent(in) :: extent(:), grid(:)
    leading = merge(1, 0, extent(1) == product(grid))
    if (size(extent) < size(grid)) return
    if (all(extent(:size(grid)) == grid)) leading = size(grid)
  end function

  !> `spectrum` is 'first' or 'last', or '' to let the shape decide.
  integer(c_int32_t) function find_layout(f, grid, spectrum, found) result(status)
    type(strided), intent(in) :: f
    integer(long), intent(in) :: grid(:)
    character(*), intent(in) :: spectrum
    type(layout), intent(out) :: found
    integer(long) :: first, last
    first = leading(f%extent(:f%rank), grid)
    last = leading(f%extent(f%rank:1:-1), grid(size(grid):1:-1))
    if (spectrum == 'first') last = 0
    if (spectrum == 'last') first = 0
    found%f = f
    found%nodes = product(grid)
    found%cells = product(f%extent)/found%nodes
    found%of_cells(first + 1:f%rank - merge(0_long, last, first > 0)) = .true.
    found%node_stride = one_stride(f, .not. found%of_cells)
    found%cell_stride = one_stride(f, found%of_cells)
    if (found%cells == 0) found%node_stride = 1
    if (found%cells <= 1) found%cell_stride = found%node_stride*found%nodes

    status = WK_OK
    if (all(spectrum /= ['     ', 'first', 'last '])) then
      status = refusal("spectrum is '"//trim(spectrum)//"'; it must be 'first' or 'last'")
    else if (first == 0 .and. last == 0) then
      status = refusal('f has '//described(f)//", but it must start or end with the grid's shape "// &
                       listed(grid)//', as spectrum says if it is given; pass a section without padding')
    else if (first > 0 .and. last > 0 .and. found%cells > 1) then
      status = refusal('f has '//described(f)//", which both starts and ends with the grid's shape; "// &
                       "pass spectrum='first' or spectrum='last'")
    else if (found%node_stride <= 0) then
      status = refusal('f has '//described(f)//', so its nodes lie at no one positive stride; '// &
                       "use an array with no padding between the grid's axes, and a section that runs forwards")
    else if (found%cell_stride <= 0) then
      status = refusal('f has '//described(f)//', so its cells lie at no one positive stride; '// &
                       'pass the whole array and set active to 0 in its halo, or make a block for each row')
    end if
  end function

  !> The memory of an array, if it has the block's layout.
  integer(c_int32_t) function find_memory(own, array, name, memory) result(status)
    type(layout), intent(in) :: own
    type(strided), intent(in) :: array
    character(*), intent(in) :: name
    real(c_double), pointer, contiguous, intent(out) :: memory(:)
    logical(c_bool), parameter :: every(max_rank) = .true.
    status = WK_OK
    if (own%node_stride == 0) then
      status = refusal('the block does not exist; make it with wk_cells_create')
    else if (own%f%rank == 0) then
      if ((own%span > 0 .and. one_stride(array, every) /= 1) .or. product(array%extent) < own%span) &
        status = refusal(name//' has '//described(array)//', but a block that was made from strides '// &
                         'needs contiguous memory of its span '//listed([own%span]))
    else if (any(array%extent /= own%f%extent .or. array%stride /= own%f%stride)) then
      status = refusal(name//' has '//described(array)//', but the block was made for '// &
                       described(own%f)//'; declare it as that array, and pass the same section')
    end if
    if (status == WK_OK) call c_f_pointer(array%first, memory, [own%span])
  end function

  !> For values of this shape, the library's array, and the place in it of each value: its index,
  !> 1 + i*by(1) + j*by(2) where the values count i up to `inner` and then j.
  integer(c_int32_t) function find_places(own, extent, memory, inner, by) result(status)
    type(layout), intent(in) :: own
    integer(long), intent(in) :: extent(:)
    real(c_double), allocatable, intent(out) :: memory(:)
    integer(long), intent(out) :: inner, by(2)
    integer(long) :: count
    integer(c_int32_t) :: failure
    count = product(extent)
    inner = max(count, 1_long)
    by = [1, 0]
    status = WK_OK
    if (same(extent, own%f%extent(:own%f%rank))) then
      count = own%span
      inner = merge(own%cells, own%nodes, own%of_cells(1))
      by = [own%node_stride, own%cell_stride]
      if (own%of_cells(1)) by = [own%cell_stride, own%node_stride]
    else if (own%f%rank > 0 .and. .not. same(extent, pack(own%f%extent, own%of_cells)) .and. &
             .not. same(extent, [own%cells])) then
      status = refusal('the values have shape '//listed(extent)//'; pass one for each cell, or for '// &
                       'source and damping an array with the shape of f, '//listed(own%f%extent(:own%f%rank)))
      return
    end if
    allocate (memory(count), source=0.0_c_double, stat=failure)
    if (failure /= 0) status = refusal('there is no memory for a copy of the values; use smaller blocks', WK_ERR_MEMORY)
  end function

  logical(c_bool) function same(one, other)
    integer(long), intent(in) :: one(:), other(:)
    same = size(one) == size(other)
    if (same) same = all(one == other)
  end function

end module
