!> A level set with its own data: the volume of a rounded cube, |x|^p + |y|^p + |z|^p = 1.
module rounded_cubes
    use, intrinsic :: iso_fortran_env, only: dp => real64, int32
    implicit none(type, external)
    private
    public :: dp, rounded_cube, cube_values

    type :: rounded_cube
        integer :: power
    end type rounded_cube

contains

    subroutine cube_values(data, points, values, stat)
        class(*), intent(in) :: data
        real(dp), intent(in) :: points(:, :)
        real(dp), intent(out) :: values(:)
        integer(int32), intent(inout) :: stat

        select type (data)
        type is (rounded_cube)
            values = sum(points**data%power, 1) - 1
        class default
            stat = 1
        end select
    end subroutine cube_values
end module rounded_cubes

program level_set
    use byw, only: byw_quadrature, byw_surface
    use rounded_cubes, only: cube_values, dp, rounded_cube
    implicit none(type, external)
    real(dp), parameter :: corner(3) = 1.5_dp, exact = 8*gamma(1.25_dp)**3/gamma(1.75_dp)
    type(byw_surface) :: cube
    type(byw_quadrature) :: quadrature
    character(len=400) :: errmsg
    integer :: stat

    call cube%create_function_with_data(cube_values, rounded_cube(power=4), lower=-corner, upper=corner)
    call quadrature%create(cube, spacing=0.02_dp, stat=stat, errmsg=errmsg)
    if (stat /= 0) error stop trim(errmsg)
    print "(a, f11.8, a, f11.8)", "volume", quadrature%statistic("volume"), ", exact", exact
    if (.not. abs(quadrature%statistic("volume") - exact) < 1e-6_dp) error stop "the error is too large"
    call quadrature%free()
    call cube%free()
end program level_set
