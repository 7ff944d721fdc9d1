!> What the tests share: assertions, and spheres with their exact potentials.
module checks
    use, intrinsic :: iso_fortran_env, only: dp => real64, int32
    use byw, only: byw_quadrature, byw_surface
    implicit none(type, external)
    private
    public :: dp, pi, check, check_close, check_refused, finish, unit_sphere, cancel_at_once, record_progress

    real(dp), parameter :: pi = acos(-1.0_dp)
    integer :: passed = 0, failed = 0

    integer, public :: stat, progress_calls = 0
    character(len=400), public :: errmsg

contains

    subroutine check(what, holds)
        character(len=*), intent(in) :: what
        logical, intent(in) :: holds

        if (holds) then
            passed = passed + 1
        else
            failed = failed + 1
            print "(2a)", "FAILED: ", what
        end if
    end subroutine check

    subroutine check_close(what, errors, tolerance)
        character(len=*), intent(in) :: what
        real(dp), intent(in) :: errors(:), tolerance
        character(len=10) :: largest

        write (largest, "(es10.2)") maxval(abs(errors))
        call check(what//", off by"//largest, size(errors) > 0 .and. all(abs(errors) <= tolerance))
    end subroutine check_close

    !> The latest call left this status in stat, and these words in errmsg.
    subroutine check_refused(status, words)
        integer(int32), intent(in) :: status
        character(len=*), intent(in) :: words

        call check("a refusal with '"//words//"', not '"//trim(errmsg)//"'", &
                   stat == status .and. index(errmsg, words) > 0)
        stat = -1
        errmsg = ""
    end subroutine check_refused

    subroutine finish()
        print "(i0, a, i0, a)", passed, " checks hold, ", failed, " do not"
        if (failed > 0 .or. passed == 0) error stop 1
    end subroutine finish

    type(byw_quadrature) function unit_sphere(spacing) result(quadrature)
        real(dp), intent(in) :: spacing
        type(byw_surface) :: surface

        call surface%create_ellipsoid([1.0_dp, 1.0_dp, 1.0_dp])
        call quadrature%create(surface, spacing)
        call surface%free()
    end function unit_sphere

    subroutine record_progress(stage, fraction, residual, cancel)
        character(len=*), intent(in) :: stage
        real(dp), intent(in) :: fraction, residual
        integer(int32), intent(inout) :: cancel

        progress_calls = progress_calls + 1
        call check("the arguments of progress", &
                   len(stage) > 0 .and. fraction >= 0 .and. fraction <= 1 .and. residual < 1e3_dp .and. cancel == 0)
    end subroutine record_progress

    subroutine cancel_at_once(stage, fraction, residual, cancel)
        character(len=*), intent(in) :: stage
        real(dp), intent(in) :: fraction, residual
        integer(int32), intent(inout) :: cancel

        call record_progress(stage, fraction, residual, cancel)
        cancel = 1
    end subroutine cancel_at_once
end module checks
