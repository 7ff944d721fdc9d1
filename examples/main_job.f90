!> Green's identity on a torus: with u harmonic, S[du/dn] - D[u] is u inside and 0 outside.
!> The targets lie on both sides of the surface, from 0.1 down to 1e-10 away.
program main_job
    use, intrinsic :: iso_fortran_env, only: dp => real64
    use byw, only: byw_potential, byw_quadrature, byw_surface
    implicit none(type, external)
    integer, parameter :: target_count = 10000
    type(byw_surface) :: torus
    type(byw_quadrature) :: quadrature
    type(byw_potential) :: potential
    real(dp), allocatable :: x(:, :), n(:, :), targets(:, :), exact(:), values(:)
    real(dp) :: tube, ring, error
    integer :: i

    allocate (targets(3, 0:target_count - 1), exact(0:target_count - 1), values(target_count))
    do i = 0, target_count - 1
        tube = 0.3_dp + (-1)**i*10.0_dp**(-1 - mod(i/2, 10))
        ring = 0.7_dp + tube*cos(real(i, dp))
        targets(:, i) = [ring*cos(0.01_dp*i), ring*sin(0.01_dp*i), tube*sin(real(i, dp))]
    end do
    exact(:) = harmonic(targets)
    exact(0::2) = 0

    call torus%create_torus(major_radius=0.7_dp, minor_radius=0.3_dp)
    call quadrature%create(torus, spacing=2.2_dp/128)
    allocate (x(3, quadrature%size()), n(3, quadrature%size()))
    call quadrature%get_nodes(points=x, normals=n)
    call potential%create(quadrature)
    call potential%set_densities(single_layer=sum(n(:2, :)*cos(x(:2, :)), 1)*exp(x(3, :)) + n(3, :)*harmonic(x), &
                                 double_layer=-harmonic(x))
    call potential%set_targets(targets)
    call potential%evaluate(values)

    error = norm2(values - exact)/sqrt(real(target_count, dp))
    print "('nodes      ', i0, /, 'norm       ', f0.13, /, 'rms error  ', es7.1)", size(x, 2), norm2(values), error
    call potential%free()
    call quadrature%free()
    call torus%free()
    if (.not. error < 1e-6_dp) error stop "the error is too large"

contains

    function harmonic(points)
        real(dp), intent(in) :: points(:, :)
        real(dp) :: harmonic(size(points, 2))

        harmonic = (sin(points(1, :)) + sin(points(2, :)))*exp(points(3, :))
    end function harmonic
end program main_job
