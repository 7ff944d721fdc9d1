!> Spreads a problem over the ranks of an MPI communicator. docs/fortran.md is the manual.
module byw_mpi
    use, intrinsic :: iso_c_binding, only: c_int
    use, intrinsic :: iso_fortran_env, only: int32, int64
    use bywi_settings, only: byw_options, communicator_setter, keep_communicator
    implicit none(type, external)
    private
    public :: byw_mpi_set_communicator

    ! The MPI standard fixes this definition, and Fortran takes bind(c) types that are defined alike for one type. So
    ! this is the type of mpi_f08, and the module compiles without MPI's own, which few compilers can read.
    type, bind(c) :: mpi_comm
        integer(c_int) :: mpi_val
    end type mpi_comm

    interface byw_mpi_set_communicator
        module procedure set_typed, set_integer, set_long_integer
    end interface byw_mpi_set_communicator

    procedure(communicator_setter), bind(c, name="byw_mpi_set_fortran_communicator") :: set_in_library

contains

    !> Quadratures and solutions that are made from a surface with these options are spread over the communicator's
    !> ranks. Each of those calls checks and duplicates it, so it must last as long as the options are used.
    subroutine set_typed(options, communicator)
        type(byw_options), intent(inout) :: options
        type(mpi_comm), intent(in) :: communicator

        call set_long_integer(options, int(communicator%mpi_val, int64))
    end subroutine set_typed

    !> The same for a handle of the module mpi or of mpif.h.
    subroutine set_integer(options, communicator)
        type(byw_options), intent(inout) :: options
        integer(int32), intent(in) :: communicator

        call set_long_integer(options, int(communicator, int64))
    end subroutine set_integer

    subroutine set_long_integer(options, communicator)
        type(byw_options), intent(inout) :: options
        integer(int64), intent(in) :: communicator

        call keep_communicator(options, communicator, set_in_library)
    end subroutine set_long_integer
end module byw_mpi
