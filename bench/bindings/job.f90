!> The job of job.c, with the same arguments and output.
module torus_job
    use, intrinsic :: iso_fortran_env, only: dp => real64, int64
    use byw, only: byw_potential, byw_quadrature, byw_surface
    implicit none(type, external)
    private
    public :: dp, run

contains

    real(dp) function level(x)
        real(dp), intent(in) :: x(3)

        level = (sqrt(x(1)**2 + x(2)**2) - 0.7_dp)**2 + x(3)**2 - 0.09_dp
    end function level

    subroutine run(cells, built_in, targets, report)
        integer, intent(in) :: cells
        logical, intent(in) :: built_in, report
        real(dp), intent(in) :: targets(:, :)
        real(dp), parameter :: corner(3) = 1.1_dp
        type(byw_surface) :: surface
        type(byw_quadrature) :: quadrature
        type(byw_potential) :: potential
        real(dp), allocatable :: x(:, :), n(:, :), densities(:, :), values(:)
        real(dp) :: growth, u
        integer(int64) :: start, finish, rate, count, i

        call system_clock(start, rate)
        if (built_in) then
            call surface%create_torus(0.7_dp, 0.3_dp)
        else
            call surface%create_function(level, -corner, corner)
        end if
        call quadrature%create(surface, 2.2_dp/cells)
        call potential%create(quadrature, tolerance=1e-6_dp)
        count = quadrature%size()
        allocate (x(3, count), n(3, count), densities(count, 2), values(size(targets, 2)))
        call quadrature%get_nodes(x, n)
        do i = 1, count
            growth = exp(x(3, i))
            u = (sin(x(1, i)) + sin(x(2, i)))*growth
            densities(i, :) = [(n(1, i)*cos(x(1, i)) + n(2, i)*cos(x(2, i)))*growth + n(3, i)*u, -u]
        end do
        call potential%set_densities(densities(:, 1), densities(:, 2))
        call potential%set_targets(targets)
        call potential%evaluate(values)
        call system_clock(finish)
        if (report) print *, real(finish - start, dp)/real(rate, dp), sqrt(sum(values**2)/size(values))
        call potential%free()
        call quadrature%free()
        call surface%free()
    end subroutine run
end module torus_job

program job
    use torus_job, only: dp, run
    implicit none(type, external)
    character(len=4096) :: word
    real(dp), allocatable :: targets(:, :)
    integer :: cells, unit, bytes, pass

    call get_command_argument(1, word)
    read (word, *) cells
    call get_command_argument(2, word)
    open (newunit=unit, file=word, access="stream", action="read", status="old")
    inquire (unit=unit, size=bytes)
    allocate (targets(3, bytes/24))
    read (unit) targets
    close (unit)
    call get_command_argument(3, word)
    do pass = 1, 2
        call run(cells, word == "built_in", targets, pass == 2)
    end do
end program job
