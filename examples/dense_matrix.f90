! A small Dirichlet problem inside an ellipsoid, solved with the dense matrix and LAPACK.
include "support/progress_bar.f90"

program dense_matrix
    use, intrinsic :: iso_fortran_env, only: dp => real64, int32
    use byw, only: byw_potential, byw_quadrature, byw_surface, BYW_DOUBLE_LAYER
    use progress_bar, only: show_progress
    implicit none(type, external)

    interface
        subroutine dgesv(n, nrhs, a, lda, ipiv, b, ldb, info)
            import :: dp, int32
            implicit none(type, external)
            integer(int32), intent(in) :: n, nrhs, lda, ldb
            real(dp), intent(inout) :: a(lda, n), b(ldb, nrhs)
            integer(int32), intent(out) :: ipiv(n), info
        end subroutine dgesv
    end interface

    ! The centre, and a point just under the surface.
    real(dp), parameter :: targets(3, 2) = reshape([0.0_dp, 0.0_dp, 0.0_dp, 0.6_dp, 0.0_dp, 0.64_dp - 1e-6_dp], [3, 2])
    type(byw_surface) :: ellipsoid
    type(byw_quadrature) :: quadrature
    type(byw_potential) :: potential
    real(dp), allocatable :: matrix(:, :), density(:)
    integer(int32), allocatable :: pivots(:)
    integer(int32) :: n, info
    real(dp) :: values(2), error

    call ellipsoid%create_ellipsoid([1.0_dp, 0.9_dp, 0.8_dp])
    call quadrature%create(ellipsoid, spacing=0.1_dp)
    n = int(quadrature%size(), int32)
    allocate (matrix(n, n), pivots(n))

    ! u = D[density]. Seen from inside, the matrix of D holds its jump: it is that of D - 1/2.
    call potential%create(quadrature, side="inside", progress=show_progress)
    call potential%get_matrix(matrix, BYW_DOUBLE_LAYER)
    density = harmonic(quadrature%points())
    call dgesv(n, 1_int32, matrix, n, pivots, density, n, info)
    if (info /= 0) error stop "the matrix is singular"

    call potential%set_densities(double_layer=density)
    call potential%set_targets(targets)
    call potential%evaluate(values)
    error = maxval(abs(values - harmonic(targets)))
    print "(i0, a, es8.1)", n, " unknowns, largest error", error
    if (.not. error < 1e-4_dp) error stop "the solution is wrong"

contains

    pure function harmonic(points) result(u)
        real(dp), intent(in) :: points(:, :)
        real(dp) :: u(size(points, 2))

        u = cos(points(1, :))*exp(points(3, :))
    end function harmonic
end program dense_matrix
