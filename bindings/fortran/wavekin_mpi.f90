!> wk_create_mpi of wavekin_mpi.h. Link with `pkg-config --libs wavekin-fortran wavekin-mpi`.
module wavekin_mpi
  use wavekin
  implicit none
  private
  public :: wk_create_mpi

  !> The communicator is the integer of `use mpi`, or comm%MPI_VAL of `use mpi_f08`.
  interface wk_create_mpi
    module procedure create_mpi_32, create_mpi_64
  end interface

  interface
    subroutine c_create_mpi(options, communicator, solver, status) bind(C, name='wk_create_mpi_')
      import
      type(c_ptr), intent(in) :: options
      integer(c_int32_t), intent(in) :: communicator
      type(c_ptr), intent(out) :: solver
      integer(c_int32_t), intent(out) :: status
    end subroutine
  end interface

contains

  integer(c_int32_t) function create_mpi_32(options, communicator, solver) result(status)
    type(wk_options), intent(in) :: options
    integer(c_int32_t), intent(in) :: communicator
    type(wk_solver), intent(out) :: solver
    call c_create_mpi(options%handle, communicator, solver%handle, status)
  end function

  integer(c_int32_t) function create_mpi_64(options, communicator, solver) result(status)
    type(wk_options), intent(in) :: options
    integer(c_int64_t), intent(in) :: communicator
    type(wk_solver), intent(out) :: solver
    status = create_mpi_32(options, int(communicator, c_int32_t), solver)
  end function

end module
