!> Run on 3 ranks, by mpiexec. Each rank compares its share with the whole job done alone.
module test_ranks
    use, intrinsic :: iso_fortran_env, only: int32, int64
    use byw
    use byw_mpi, only: byw_mpi_set_communicator
    use checks
    use mpi_f08, only: mpi_allreduce, mpi_comm_null, mpi_comm_rank, mpi_comm_world, mpi_in_place, mpi_integer8, mpi_sum
    implicit none(type, external)
    private
    public :: run_on_ranks

    integer :: own_rank
    type(byw_options) :: on_world
    type(byw_surface) :: ball
    type(byw_quadrature) :: share, whole

contains

    subroutine run_on_ranks()
        call mpi_comm_rank(mpi_comm_world, own_rank)
        call byw_mpi_set_communicator(on_world, mpi_comm_world)
        call ball%create_ellipsoid([1.0_dp, 1.0_dp, 1.0_dp])
        call share%create(ball, 0.15_dp, options=on_world)
        call whole%create(ball, 0.15_dp)
        call test_nodes()
        call test_failures()
        call test_potentials()
        call test_solving()
        call share%free()
        call whole%free()
        call ball%free()
    end subroutine run_on_ranks

    function wavy(quadrature) result(values)
        type(byw_quadrature), intent(in) :: quadrature
        real(dp), allocatable :: values(:)

        values = cos(matmul([1.0_dp, 2.0_dp, 3.0_dp], quadrature%points()))
    end function wavy

    subroutine test_nodes()
        type(byw_options) :: by_integer
        type(byw_quadrature) :: again
        integer(int64) :: count

        count = share%size()
        call mpi_allreduce(mpi_in_place, count, 1, mpi_integer8, mpi_sum, mpi_comm_world)
        call check("the shares make up the whole", all([share%size() < count, count == whole%size()]))
        call check_close("an integral", [share%integrate(wavy(share)) - whole%integrate(wavy(whole))], 1e-12_dp)

        call byw_mpi_set_communicator(by_integer, mpi_comm_world%mpi_val)
        call again%create(ball, 0.15_dp, options=by_integer)
        call check("an integer handle", again%size() == share%size())
        call byw_mpi_set_communicator(by_integer, int(mpi_comm_null%mpi_val, int64))
        call again%create(ball, 0.15_dp, options=by_integer, stat=stat, errmsg=errmsg)
        call check_refused(BYW_ERROR_ARGUMENT, "MPI_COMM_NULL")
        call again%free()
    end subroutine test_nodes

    !> The first rank has no targets.
    subroutine test_potentials()
        type(byw_potential) :: potential
        real(dp) :: targets(3, 4*own_rank), found(3, 4*own_rank), expected(3, 4*own_rank)
        integer :: i

        targets = reshape([(sin(1.0_dp*i*own_rank), i=1, size(targets))], shape(targets))
        call potential%create(whole, tolerance=1e-9_dp)
        call potential%set_densities(wavy(whole))
        call potential%set_targets(targets)
        call potential%evaluate(expected, BYW_GRADIENT)
        call potential%create(share, tolerance=1e-9_dp)
        call potential%set_densities(wavy(share))
        call potential%set_targets(targets)
        call potential%evaluate(found, BYW_GRADIENT)
        call check("a gradient at each rank's targets", all(abs(found - expected) < 1e-7_dp))
        call potential%free()
    end subroutine test_potentials

    subroutine one_but_on_the_last_rank(x, normal, body, values, failure)
        real(dp), intent(in) :: x(3), normal(3)
        integer(int64), intent(in) :: body
        real(dp), intent(out) :: values(:)
        integer(int32), intent(inout) :: failure

        values = real(body, dp)*dot_product(x, normal)
        if (own_rank == 2) failure = 1
    end subroutine one_but_on_the_last_rank

    real(dp) function one(x)
        real(dp), intent(in) :: x(3)

        one = norm2(x)
    end function one

    subroutine test_solving()
        type(byw_solution) :: solution
        real(dp) :: charge(1)

        call solution%solve(ball, BYW_DIRICHLET_OUTSIDE, data=one_but_on_the_last_rank, accuracy=1e-2_dp, &
                            options=on_world, stat=stat, errmsg=errmsg)
        call check_refused(BYW_ERROR_CALLBACK, "on rank 2")
        call solution%solve(ball, BYW_DIRICHLET_OUTSIDE, one, 1e-2_dp, options=on_world)
        call solution%get_property(BYW_CHARGE, charge)
        call check_close("a sphere's charge", charge/(4*pi) - 1, 1e-2_dp)
        call solution%free()
    end subroutine test_solving

    subroutine check_refused_by_the_last_rank(words)
        character(len=*), intent(in) :: words

        if (own_rank == 2) call check_refused(BYW_ERROR_ARGUMENT, words)
        if (own_rank /= 2) call check_refused(BYW_ERROR_ARGUMENT, "on rank 2")
    end subroutine check_refused_by_the_last_rank

    !> The module refuses an argument of one rank before the library sees it.
    subroutine test_failures()
        type(byw_quadrature) :: other
        type(byw_potential) :: potential
        type(byw_solver) :: solver
        real(dp), allocatable :: values(:), layers(:, :)
        real(dp) :: integrals(1)

        allocate (values(share%size() + own_rank/2), source=1.0_dp)
        integrals = share%integrate_bodies(values, stat, errmsg)
        call check_refused_by_the_last_rank("values has shape")
        call potential%create(share)
        call potential%set_densities(values, stat=stat, errmsg=errmsg)
        call check_refused_by_the_last_rank("single_layer has shape")
        call potential%evaluate(values, stat=stat, errmsg=errmsg)
        call check_refused_by_the_last_rank("values has shape")
        call solver%create(share, BYW_DIRICHLET_INSIDE)
        allocate (layers(share%size(), 2))
        call solver%solve(values, layers(:, 1), layers(:, 2), stat=stat, errmsg=errmsg)
        call check_refused_by_the_last_rank("data has shape")
        call other%create(ball, 0.2_dp, shift=values(:3 + own_rank/2), options=on_world, stat=stat, errmsg=errmsg)
        call check_refused_by_the_last_rank("shift has shape")
        call potential%free()
        call solver%free()
    end subroutine test_failures
end module test_ranks

program main
    use checks, only: finish
    use mpi_f08, only: mpi_finalize, mpi_init_thread, mpi_thread_funneled
    use test_ranks, only: run_on_ranks
    implicit none(type, external)
    integer :: provided

    call mpi_init_thread(mpi_thread_funneled, provided)
    call run_on_ranks()
    call mpi_finalize()
    call finish()
end program main
