! Ripples enter a slab at x = 0, and cascade as they cross it: df/dt + v df/dx = Q[f].
! The host moves f by upwind transport, and wavekin collides it. Ranks divide the cells.
! usage: mpirun slab [cells steps strength]
program slab
  use, intrinsic :: iso_fortran_env, only: int32, real64
  use mpi_f08
  use wavekin
  implicit none

  integer(int32), parameter :: dp = real64, points = 24, angles = 16, nodes = points*angles
  type(wk_options) :: options
  type(wk_solver) :: solver
  type(wk_cells) :: block
  real(dp), dimension(nodes) :: k, kx, v, omega, volume, energy, beam
  real(dp), allocatable :: f(:, :), profile(:, :)
  real(dp) :: strength = 1, due, dx, dt
  integer(int32) :: cells = 16, steps = 120, rank, ranks, left, right, first, last, i
  character(32) :: words(3)

  do i = 1, 3
    call get_command_argument(i, words(i))
  end do
  if (command_argument_count() > 0) read (words, *) cells, steps, strength
  dx = 1.0_dp/cells
  dt = 1.0_dp/steps

  call MPI_Init()
  call MPI_Comm_rank(MPI_COMM_WORLD, rank)
  call MPI_Comm_size(MPI_COMM_WORLD, ranks)
  if (ranks > cells) error stop 'each rank needs a cell'
  left = merge(rank - 1, MPI_PROC_NULL, rank > 0)
  right = merge(rank + 1, MPI_PROC_NULL, rank < ranks - 1)
  first = rank*cells/ranks + 1
  last = (rank + 1)*cells/ranks
  allocate (f(nodes, first - 1:last + 1), profile(3, cells), source=0.0_dp)  ! with a halo on each side

  call check(wk_options_create(options))
  call check(wk_options_set_string(options, 'grid', 'polar'))
  call check(wk_options_set_string(options, 'medium', 'capillary'))
  call check(wk_options_set_int(options, 'points', points))
  call check(wk_options_set_int(options, 'angles', angles))
  call check(wk_options_set_real(options, 'k_min', 0.5_dp))
  call check(wk_options_set_real(options, 'k_max', 80.0_dp))
  call check(wk_options_set_real(options, 'strength', strength))
  call check(wk_create(options, solver))
  call check(wk_get_array(solver, 'k', k))
  call check(wk_get_array(solver, 'kx', kx))
  call check(wk_get_array(solver, 'velocity_x', v))
  call check(wk_get_array(solver, 'omega', omega))
  call check(wk_get_array(solver, 'volume', volume))
  call check(wk_cells_create(solver, f(:, first:last), block, spectrum='first'))
  call wk_destroy(solver)
  call wk_options_destroy(options)
  if (maxval(v)*dt/2 > dx) error stop 'transport needs more steps for so many cells'
  energy = omega*volume
  beam = 10*exp(-(log(k/3)/0.6_dp)**2)*max(kx/k, 0.0_dp)**2
  f(:, first:last) = spread(0.2_dp*beam, 2, last - first + 1)
  due = dx*sum(matmul(energy, f))  ! the energy at the start, and later plus the net flow through the walls

  do i = 0, steps - 1  ! Strang splitting
    call transport(i*dt, dt/2)
    call check(wk_cells_advance(block, f(:, first:last), dt))
    call transport((i + 0.5_dp)*dt, dt/2)
  end do

  do i = first, last
    profile(:, i) = [(i - 0.5_dp)*dx, sum(energy*f(:, i)), sum(volume*f(:, i))]
  end do
  call MPI_Allreduce(MPI_IN_PLACE, profile, size(profile), MPI_DOUBLE_PRECISION, MPI_SUM, MPI_COMM_WORLD)
  call MPI_Allreduce(MPI_IN_PLACE, due, 1, MPI_DOUBLE_PRECISION, MPI_SUM, MPI_COMM_WORLD)
  if (rank == 0) then
    print '(a, /, (3es24.15))', '# x, energy and action at t = 1', profile
    print '(a, f15.13)', '# energy in the slab / energy due = ', dx*sum(profile(2, :))/due
  end if
  call wk_cells_destroy(block)
  call MPI_Finalize()

contains

  ! Heun's method, whose second order the splitting needs.
  subroutine transport(time, span)
    real(dp), intent(in) :: time, span
    real(dp), allocatable :: start(:, :)
    allocate (start, source=f)
    call upwind(time, span)
    call upwind(time + span, span)
    f(:, :) = (start + f)/2
  end subroutine

  ! One Euler stage. It has half the weight in Heun's method.
  subroutine upwind(time, span)
    real(dp), intent(in) :: time, span
    real(dp), allocatable :: flux(:, :)
    integer(int32) :: face
    call exchange(last, right, first - 1, left)
    call exchange(first, left, last + 1, right)
    if (first == 1) f(:, 0) = beam*(0.2_dp + 0.8_dp*tanh(time/0.2_dp)**2)
    allocate (flux(nodes, first - 1:last))
    do face = first - 1, last
      flux(:, face) = max(v, 0.0_dp)*f(:, face) + min(v, 0.0_dp)*f(:, face + 1)
    end do
    f(:, first:last) = f(:, first:last) - span/dx*(flux(:, first:last) - flux(:, first - 1:last - 1))
    if (first == 1) due = due + span/2*sum(energy*flux(:, 0))
    if (last == cells) due = due - span/2*sum(energy*flux(:, cells))
  end subroutine

  subroutine exchange(cell, to, halo, from)
    integer(int32), intent(in) :: cell, to, halo, from
    call MPI_Sendrecv(f(:, cell), nodes, MPI_DOUBLE_PRECISION, to, 0, &
                      f(:, halo), nodes, MPI_DOUBLE_PRECISION, from, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE)
  end subroutine

  subroutine check(status)
    integer(int32), intent(in) :: status
    if (status == WK_OK) return
    print '(a)', wk_last_error()
    call MPI_Abort(MPI_COMM_WORLD, 1)
  end subroutine

end program
