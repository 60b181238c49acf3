! Blocks of cells through the module, in each layout that an array can have.
module cells_callbacks
  use, intrinsic :: iso_c_binding
  implicit none
contains
  integer(c_int32_t) function stop_at_once(share, context) bind(C)
    real(c_double), value :: share
    type(c_ptr), value :: context
    stop_at_once = merge(1_c_int32_t, 0_c_int32_t, share >= 0 .and. .not. c_associated(context))
  end function
end module

program cells_host
  use cells_callbacks
  use wavekin
  implicit none

  integer, parameter :: dp = c_double, n1 = 8, n2 = 6, nodes = n1*n2, cells = 6
  real(dp), parameter :: padding = -7, span = 0.1_dp
  type(wk_options) :: options
  type(wk_solver) :: solver
  type(wk_cells) :: block
  real(dp), dimension(nodes, cells) :: start, source, rate, width, expected, flat, q, linewidth
  real(dp) :: k(nodes), strength(cells), own(cells), plane(2, 3), square(nodes, nodes)
  real(dp) :: haloed(n1, n2, 2, 0:4), by_cells(0:cells + 1, n1, n2), work(2*nodes*cells + 5)
  real(dp) :: seven(n1, n2, 1, 2, 1, 3, 1)
  integer :: i, cell, count
  character(:), allocatable :: text

  call ok(wk_options_create(options))
  call ok(wk_options_parse(options, 'grid=polar'//new_line('a')//'points=8'//new_line('a')//'angles=6'))
  call ok(wk_options_parse(options, 'medium=capillary'//new_line('a')//'k_min=0.5'//new_line('a')//'k_max=4'))
  call ok(wk_options_parse(options, 'rtol=1d-7'//new_line('a')//'atol=1d-9'))
  call ok(wk_create(options, solver))
  call ok(wk_get_array(solver, 'k', k))
  do cell = 1, cells
    strength(cell) = 0.3_dp*cell
    start(:, cell) = exp(-k)*[(1 + sin(real(i*cell + i*i, dp))/2, i=1, nodes)]
    source(:, cell) = start(nodes:1:-1, cell)*exp(-k)
    call ok(wk_set_real(solver, 'strength', strength(cell)))
    call ok(wk_set_values(solver, start(:, cell)))
    call ok(wk_set_array(solver, 'source', source(:, cell)))
    call ok(wk_collision(solver, start(:, cell), rate(:, cell)))
    call ok(wk_get_array(solver, 'linewidth', width(:, cell)))
    call ok(wk_set_real(solver, 'time', 0.0_dp))
    call ok(wk_advance(solver, span))
    call ok(wk_get_values(solver, expected(:, cell)))
  end do

  flat = start
  call ok(wk_cells_create(solver, flat, block))
  call ok(wk_cells_set_array(block, 'strength', strength))
  call ok(wk_cells_set_array(block, 'source', source))
  call ok(wk_cells_collision(block, flat, q, linewidth))
  call expect(near(q, rate) .and. near(linewidth, width), 'Q and the linewidth')
  call ok(wk_cells_advance(block, flat, span))
  call expect(near(flat, expected), 'the spectrum fastest')
  call ok(wk_cells_get_int(block, 'cells', count))
  call ok(wk_cells_warnings(block, flat, text))
  call expect(count == cells .and. index(text, 'k_max') > 0, 'a count and the warnings')
  call ok(wk_cells_set_array(block, 'damping', spread(k**4, 2, cells)))
  call ok(wk_cells_settle(block, flat, 1e-10_dp))
  call ok(wk_cells_collision(block, flat, q))
  call expect(near(q + source, spread(k**4, 2, cells)*flat), 'steady states')
  call refused(wk_cells_advance(block, flat(:, 2:), span), 'the same section')
  call refused(wk_cells_collision(block, flat, square(:, 1:2*cells:2)), 'q has')
  call refused(wk_cells_set_array(block, 'source', transpose(source)), 'shape of f')
  call wk_cells_destroy(block)
  call refused(wk_cells_advance(block, flat, span), 'wk_cells_create')

  haloed = padding
  haloed(:, :, :, 1:3) = reshape(start, [n1, n2, 2, 3])
  call ok(wk_cells_create(solver, haloed(:, :, :, 1:3), block))
  call ok(wk_cells_set_array(block, 'strength', reshape(strength, [2, 3])))
  call ok(wk_cells_set_array(block, 'source', reshape(source, [n1, n2, 2, 3])))
  call ok(wk_cells_advance(block, haloed(:, :, :, 1:3), span))
  call ok(wk_cells_get_array(block, 'steps', plane))
  call expect(near(reshape(haloed(:, :, :, 1:3), shape(flat)), expected) .and. all(plane > 0), 'a section')
  call expect(all(abs(haloed(:, :, :, 0:4:4) - padding) <= 0), 'its halo')
  call refused(wk_cells_set_array(block, 'strength', transpose(plane)), 'one for each cell')
  call wk_cells_destroy(block)

  by_cells = padding
  by_cells(1:cells, :, :) = reshape(transpose(start), [cells, n1, n2])
  call ok(wk_cells_create(solver, by_cells(1:cells, :, :), block))
  call ok(wk_cells_set_array(block, 'strength', strength))
  call ok(wk_cells_set_array(block, 'source', reshape(transpose(source), [cells, n1, n2])))
  call ok(wk_cells_advance(block, by_cells(1:cells, :, :), span))
  call expect(near(transpose(reshape(by_cells(1:cells, :, :), [cells, nodes])), expected), 'the cells fastest')
  call ok(wk_cells_get_array(block, 'source', by_cells(1:cells, :, :)))
  call expect(near(transpose(reshape(by_cells(1:cells, :, :), [cells, nodes])), source), 'the source read back')
  call expect(all(abs(by_cells(0:cells + 1:cells + 1, :, :) - padding) <= 0), 'its padding')
  call wk_cells_destroy(block)

  work = padding
  work(1:2*nodes*cells:2) = pack(start, .true.)
  call ok(wk_cells_create(solver, cells, 2, 2*nodes, block))
  call ok(wk_cells_set_array(block, 'strength', strength))
  call ok(wk_cells_set_array(block, 'source', pack(spread(source, 1, 2), .true.)))
  call refused(wk_cells_advance(block, work(:nodes*cells), span), 'span')
  call ok(wk_cells_advance(block, work, span))
  call expect(near(reshape(work(1::2), shape(flat)), expected), 'strides as in C')
  call wk_cells_destroy(block)

  seven = reshape(start, shape(seven))
  call ok(wk_cells_create(solver, seven, block))
  call ok(wk_cells_set_progress(block, stop_at_once))
  call expect(wk_cells_advance(block, seven, span) == WK_STOPPED, 'progress')
  call ok(wk_cells_set_progress(block))
  seven(1, 1, 1, 1, 1, 3, 1) = transfer(-1_c_int64_t, 0.0_dp)  ! NaN
  call expect(wk_cells_advance(block, seven, span) == WK_ERR_VALUE, 'a bad cell')
  call ok(wk_cells_get_array(block, 'status', own))
  call expect(all(nint(own) == [0, 0, 0, 0, 1, 0]*WK_ERR_VALUE), 'that fails alone')
  call wk_cells_destroy(block)

  square = spread(start(:, cells), 1, nodes)
  call refused(wk_cells_create(solver, square, block), "spectrum='first'")
  call refused(wk_cells_create(solver, square, block, 'middle'), "'first' or 'last'")
  call ok(wk_cells_create(solver, square, block, spectrum='last'))
  call ok(wk_cells_advance(block, square, span))
  call expect(near(transpose(square(:2, :)), spread(expected(:, cells), 2, 2)), 'a shape that has two readings')
  call wk_cells_destroy(block)
  call refused(wk_cells_create(solver, flat, block, spectrum='last'), "grid's shape (8, 6)")
  call refused(wk_cells_create(solver, work, block), "grid's shape")
  call refused(wk_cells_create(solver, flat(:, cells:1:-1), block), 'cells lie')
  call refused(wk_cells_create(solver, flat(nodes:1:-1, :), block), 'nodes lie')
  call refused(wk_cells_create(solver, haloed(:, :, :, ::2), block), 'active')
  call ok(wk_cells_create(solver, flat(:, 2:1), block))  ! a rank with no cells
  call ok(wk_cells_set_array(block, 'strength', strength(2:1)))
  call ok(wk_cells_advance(block, flat(:, 2:1), span))
  call wk_cells_destroy(block)
  call wk_destroy(solver)
  call wk_options_destroy(options)

contains

  logical function near(one, other)
    real(dp), intent(in) :: one(:, :), other(:, :)
    near = all(abs(one - other) <= 1e-4_dp*abs(other) + 1e-12_dp)
  end function

  subroutine ok(status)
    integer(c_int32_t), intent(in) :: status
    call expect(status == WK_OK, wk_last_error())
  end subroutine

  subroutine refused(status, phrase)
    integer(c_int32_t), intent(in) :: status
    character(*), intent(in) :: phrase
    call expect(status == WK_ERR_ARGUMENT .and. index(wk_last_error(), phrase) > 0, phrase//': '//wk_last_error())
  end subroutine

  subroutine expect(holds, what)
    logical, intent(in) :: holds
    character(*), intent(in) :: what
    if (holds) return
    print *, 'failed: ', what
    error stop
  end subroutine

end program
