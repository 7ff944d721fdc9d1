! The drag on a 2:1 prolate spheroid that moves along and across its axis, against Oberbeck's formulas.
include "support/progress_bar.f90"

program spheroid_drag
    use, intrinsic :: iso_fortran_env, only: dp => real64
    use byw, only: byw_quadrature, byw_solver, byw_surface, BYW_RESISTANCE
    use progress_bar, only: show_progress
    implicit none(type, external)
    real(dp), parameter :: pi = acos(-1.0_dp), e = sqrt(0.75_dp), logarithm = log((1 + e)/(1 - e))
    real(dp), parameter :: oberbeck(2) = [16*pi*e**3/((1 + e**2)*logarithm - 2*e), &
                                          32*pi*e**3/(2*e + (3*e**2 - 1)*logarithm)]
    type(byw_surface) :: spheroid
    type(byw_quadrature) :: quadrature
    type(byw_solver) :: solver
    real(dp) :: motion(6, 1), load(6, 1), errors(2)

    call spheroid%create_ellipsoid([1.0_dp, 0.5_dp, 0.5_dp])
    call quadrature%create(spheroid, spacing=1.0_dp/32)
    call solver%create(quadrature, BYW_RESISTANCE, progress=show_progress)

    ! By symmetry the two directions do not couple, so one oblique motion gives both drags.
    motion(:, 1) = [1, 1, 0, 0, 0, 0]
    call solver%solve_rigid(motion, load)

    errors = abs(load(1:2, 1)/oberbeck - 1)
    print "(a, f12.8, a, es8.1)", "drag along ", load(1, 1), ", relative error", errors(1)
    print "(a, f12.8, a, es8.1)", "drag across", load(2, 1), ", relative error", errors(2)
    if (.not. all(errors < 1e-6_dp)) error stop "the drag differs from Oberbeck's"
end program spheroid_drag
