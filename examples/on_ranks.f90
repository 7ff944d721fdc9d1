!> A sphere's area, with its nodes spread over ranks. Run it as: mpirun -n 2 on_ranks
program on_ranks
    use, intrinsic :: iso_fortran_env, only: dp => real64
    use byw, only: byw_options, byw_quadrature, byw_surface
    use byw_mpi, only: byw_mpi_set_communicator
    use mpi_f08, only: mpi_comm_rank, mpi_comm_world, mpi_finalize, mpi_init_thread, mpi_thread_funneled
    implicit none(type, external)
    type(byw_options) :: options
    type(byw_surface) :: ball
    type(byw_quadrature) :: share
    real(dp) :: area
    integer :: provided, own_rank

    call mpi_init_thread(mpi_thread_funneled, provided)
    call byw_mpi_set_communicator(options, mpi_comm_world)
    call ball%create_ellipsoid([1.0_dp, 1.0_dp, 1.0_dp])
    call share%create(ball, 0.1_dp, options=options)
    area = share%integrate(spread(1.0_dp, 1, share%size())) ! over the nodes of all ranks

    call mpi_comm_rank(mpi_comm_world, own_rank)
    if (own_rank == 0) print "(f0.2)", area
    call share%free()
    call ball%free()
    call mpi_finalize()
end program on_ranks
