module bywi_quadratures
    use, intrinsic :: iso_c_binding, only: c_null_ptr, c_ptr
    use, intrinsic :: iso_fortran_env, only: int64, real64
    use byw_abi, only: byw_quadrature_body_count, byw_quadrature_create, byw_quadrature_create_adaptive, &
                       byw_quadrature_destroy, byw_quadrature_get_bodies, byw_quadrature_get_curvatures, &
                       byw_quadrature_get_nodes, byw_quadrature_get_spacings, byw_quadrature_get_statistic, &
                       byw_quadrature_integrate, byw_quadrature_integrate_bodies, byw_quadrature_interpolate, &
                       byw_quadrature_refine, byw_quadrature_size
    use bywi_arrays, only: check_columns, check_field, check_vector, flat_array, values_per_node
    use bywi_handles, only: address_of, adopt, handle, read_statistic
    use bywi_outcomes, only: outcome
    use bywi_ranks, only: share_on_quadrature
    use bywi_settings, only: byw_options, byw_progress_procedure, call_options
    use bywi_surfaces, only: byw_surface
    implicit none(type, external)
    private
    public :: byw_quadrature

    !> Nodes on a surface, with outward normals and weights.
    type, extends(handle) :: byw_quadrature
    contains
        procedure :: create, create_adaptive, create_refined
        procedure :: get_nodes, points, normals, weights, spacings, bodies, get_curvatures
        procedure :: statistic
        procedure, private :: interpolate_real, interpolate_complex
        generic :: interpolate => interpolate_real, interpolate_complex
        procedure, private :: integrate_scalar, integrate_vector, scalar_by_body, vector_by_body
        procedure, private :: integrate_complex, integrate_complex_vector, complex_by_body, complex_vector_by_body
        generic :: integrate => integrate_scalar, integrate_vector, integrate_complex, integrate_complex_vector
        generic :: integrate_bodies => scalar_by_body, vector_by_body, complex_by_body, complex_vector_by_body
        procedure :: size => node_count, body_count
    end type byw_quadrature

contains

    !> Puts nodes where the lines of the lattice shift + spacing*Z^3 cross the surface without grazing it.
    !> theta is ignored unless the method is "corrected". With BYW_ERROR_UNRESOLVED the quadrature is open all the same.
    subroutine create(self, surface, spacing, method, theta, shift, threads, progress, options, stat, errmsg, &
                      warn_above, strict, warning)
        class(byw_quadrature), intent(inout) :: self
        type(byw_surface), intent(in) :: surface
        real(real64), intent(in) :: spacing
        character(len=*), intent(in), optional :: method
        real(real64), intent(in), optional :: theta, shift(:)
        class(*), intent(in), optional :: threads
        procedure(byw_progress_procedure), optional :: progress
        type(byw_options), intent(in), optional :: options
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        real(real64), intent(in), optional :: warn_above
        class(*), intent(in), optional :: strict
        character(len=*), intent(out), optional :: warning
        type(outcome) :: state
        type(call_options) :: chosen
        type(c_ptr) :: parent, new

        new = c_null_ptr
        parent = address_of(surface, "surface", state)
        call chosen%start(state, options, threads, progress)
        call chosen%put_text("method", method, state)
        call chosen%put_number("theta", theta, state)
        call chosen%put_number("warn_above", warn_above, state)
        call chosen%put_integer("strict", strict, state)
        call check_vector("shift", shift, 3_int64, state)
        if (present(shift) .and. state%ok()) then
            call chosen%put_number("shift_x", shift(1), state)
            call chosen%put_number("shift_y", shift(2), state)
            call chosen%put_number("shift_z", shift(3), state)
        end if
        call chosen%join(options, state)
        if (state%ok()) call state%take_with_warning(byw_quadrature_create(parent, spacing, chosen%address, new))
        call chosen%finish()
        call adopt(self, new, byw_quadrature_destroy, [surface%handle], chosen%callbacks)
        call state%report(stat, errmsg, warning)
    end subroutine create

    !> Lets the spacing follow the surface's shape, so that potentials of densities as smooth as the surface have this
    !> relative error. With BYW_ERROR_UNRESOLVED the quadrature is open all the same.
    subroutine create_adaptive(self, surface, accuracy, max_levels, max_nodes, smallest_feature, threads, progress, &
                               options, stat, errmsg, warning)
        class(byw_quadrature), intent(inout) :: self
        type(byw_surface), intent(in) :: surface
        real(real64), intent(in) :: accuracy
        class(*), intent(in), optional :: max_levels, max_nodes, threads
        real(real64), intent(in), optional :: smallest_feature
        procedure(byw_progress_procedure), optional :: progress
        type(byw_options), intent(in), optional :: options
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        character(len=*), intent(out), optional :: warning
        type(outcome) :: state
        type(call_options) :: chosen
        type(c_ptr) :: parent, new

        new = c_null_ptr
        parent = address_of(surface, "surface", state)
        call chosen%start(state, options, threads, progress)
        call chosen%put_limits(max_levels, max_nodes, smallest_feature, state)
        call chosen%join(options, state)
        if (state%ok()) then
            call state%take_with_warning(byw_quadrature_create_adaptive(parent, accuracy, chosen%address, new))
        end if
        call chosen%finish()
        call adopt(self, new, byw_quadrature_destroy, [surface%handle], chosen%callbacks)
        call state%report(stat, errmsg, warning)
    end subroutine create_adaptive

    !> Finer than coarse where its nodes do not resolve values(n) or values(k, n) to the relative accuracy. One call is
    !> one step: take the values at the new nodes and call again, until statistic("nodes") stays the same.
    subroutine create_refined(self, coarse, values, accuracy, max_levels, max_nodes, smallest_feature, threads, &
                              progress, options, stat, errmsg, warning)
        class(byw_quadrature), intent(inout) :: self
        type(byw_quadrature), intent(in) :: coarse
        real(real64), intent(in), target :: values(..)
        real(real64), intent(in) :: accuracy
        class(*), intent(in), optional :: max_levels, max_nodes, threads
        real(real64), intent(in), optional :: smallest_feature
        procedure(byw_progress_procedure), optional :: progress
        type(byw_options), intent(in), optional :: options
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        character(len=*), intent(out), optional :: warning
        type(outcome) :: state
        type(call_options) :: chosen
        type(flat_array), target :: flat
        type(c_ptr) :: parent, new
        integer(int64) :: length

        new = c_null_ptr
        parent = address_of(coarse, "quadrature", state)
        length = byw_quadrature_size(parent)
        length = length*values_per_node(values, length, state)
        call flat%view("values", values, state)
        call chosen%start(state, options, threads, progress)
        call chosen%put_limits(max_levels, max_nodes, smallest_feature, state)
        call share_on_quadrature(parent, state)
        if (state%ok()) then
            call state%take_with_warning(byw_quadrature_refine(parent, accuracy, length, flat%values, chosen%address, &
                                                               new))
        end if
        call chosen%finish()
        call adopt(self, new, byw_quadrature_destroy, [coarse%handle], chosen%callbacks)
        call state%report(stat, errmsg, warning)
    end subroutine create_refined

    integer(int64) function node_count(self, stat, errmsg)
        class(byw_quadrature), intent(in) :: self
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: state

        node_count = byw_quadrature_size(address_of(self, "quadrature", state))
        call state%report(stat, errmsg)
    end function node_count

    !> The number of connected closed sheets.
    integer(int64) function body_count(self, stat, errmsg)
        class(byw_quadrature), intent(in) :: self
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: state

        body_count = byw_quadrature_body_count(address_of(self, "quadrature", state))
        call state%report(stat, errmsg)
    end function body_count

    !> Fills those given of points(3, n), normals(3, n) and weights(n).
    subroutine get_nodes(self, points, normals, weights, stat, errmsg)
        class(byw_quadrature), intent(in) :: self
        real(real64), intent(out), optional :: points(:, :), normals(:, :), weights(:)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: state
        type(c_ptr) :: address
        integer(int64) :: count

        address = address_of(self, "quadrature", state)
        count = byw_quadrature_size(address)
        call check_columns("points", points, count, state)
        call check_columns("normals", normals, count, state)
        call check_vector("weights", weights, count, state)
        if (state%ok()) call state%take(byw_quadrature_get_nodes(address, count, points, normals, weights))
        call state%report(stat, errmsg)
    end subroutine get_nodes

    !> A new array (3, n). Like normals and weights it stops on a closed handle; get_nodes takes stat.
    function points(self)
        class(byw_quadrature), intent(in) :: self
        real(real64), allocatable :: points(:, :)

        allocate (points(3, self%size()))
        call self%get_nodes(points=points)
    end function points

    function normals(self)
        class(byw_quadrature), intent(in) :: self
        real(real64), allocatable :: normals(:, :)

        allocate (normals(3, self%size()))
        call self%get_nodes(normals=normals)
    end function normals

    function weights(self)
        class(byw_quadrature), intent(in) :: self
        real(real64), allocatable :: weights(:)

        allocate (weights(self%size()))
        call self%get_nodes(weights=weights)
    end function weights

    !> The spacing of the lattice at each node.
    function spacings(self, stat, errmsg)
        class(byw_quadrature), intent(in) :: self
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: state
        real(real64), allocatable :: spacings(:)
        type(c_ptr) :: address

        address = address_of(self, "quadrature", state)
        allocate (spacings(byw_quadrature_size(address)), source=0.0_real64)
        if (state%ok()) call state%take(byw_quadrature_get_spacings(address, size(spacings, kind=int64), spacings))
        call state%report(stat, errmsg)
    end function spacings

    !> Each node's body, from 1.
    function bodies(self, stat, errmsg)
        class(byw_quadrature), intent(in) :: self
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: state
        integer(int64), allocatable :: bodies(:)
        type(c_ptr) :: address

        address = address_of(self, "quadrature", state)
        allocate (bodies(byw_quadrature_size(address)), source=0_int64)
        if (state%ok()) call state%take(byw_quadrature_get_bodies(address, size(bodies, kind=int64), bodies))
        bodies(:) = bodies + 1
        call state%report(stat, errmsg)
    end function bodies

    !> The mean curvature is 1/R on a sphere.
    subroutine get_curvatures(self, mean, gaussian, stat, errmsg)
        class(byw_quadrature), intent(in) :: self
        real(real64), intent(out), optional :: mean(:), gaussian(:)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: state
        type(c_ptr) :: address
        integer(int64) :: count

        address = address_of(self, "quadrature", state)
        count = byw_quadrature_size(address)
        call check_vector("mean", mean, count, state)
        call check_vector("gaussian", gaussian, count, state)
        if (state%ok()) call state%take(byw_quadrature_get_curvatures(address, count, mean, gaussian))
        call state%report(stat, errmsg)
    end subroutine get_curvatures

    !> The surface integral of one value per node.
    real(real64) function integrate_scalar(self, values, stat, errmsg) result(integral)
        class(byw_quadrature), intent(in) :: self
        real(real64), intent(in) :: values(:)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: state
        type(c_ptr) :: address

        integral = 0
        address = address_of(self, "quadrature", state)
        if (state%ok()) call state%take(byw_quadrature_integrate(address, size(values, kind=int64), values, integral))
        call state%report(stat, errmsg)
    end function integrate_scalar

    !> The k integrals of values(k, n).
    function integrate_vector(self, values, stat, errmsg) result(integrals)
        class(byw_quadrature), intent(in) :: self
        real(real64), intent(in) :: values(:, :)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        real(real64) :: integrals(size(values, 1))

        integrals = sum(vector_by_body(self, values, stat, errmsg), 2)
    end function integrate_vector

    !> The integral of values(n) over each body.
    function scalar_by_body(self, values, stat, errmsg) result(integrals)
        class(byw_quadrature), intent(in) :: self
        real(real64), intent(in) :: values(:)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        real(real64), allocatable :: integrals(:)

        integrals = sum(vector_by_body(self, spread(values, 1, 1), stat, errmsg), 1)
    end function scalar_by_body

    !> The integrals of values(k, n) over each body, with shape (k, bodies).
    function vector_by_body(self, values, stat, errmsg) result(integrals)
        class(byw_quadrature), intent(in) :: self
        real(real64), intent(in) :: values(:, :)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        real(real64), allocatable :: integrals(:, :)
        type(outcome) :: state
        type(c_ptr) :: address

        address = address_of(self, "quadrature", state)
        allocate (integrals(size(values, 1), byw_quadrature_body_count(address)), source=0.0_real64)
        call check_field("values", values, size(values, 1, int64), byw_quadrature_size(address), state)
        call share_on_quadrature(address, state)
        if (state%ok()) then
            call state%take(byw_quadrature_integrate_bodies(address, size(values, kind=int64), values, &
                                                            size(integrals, kind=int64), integrals))
        end if
        call state%report(stat, errmsg)
    end function vector_by_body

    !> The same four for complex values.
    function integrate_complex(self, values, stat, errmsg) result(integral)
        class(byw_quadrature), intent(in) :: self
        complex(real64), intent(in) :: values(:)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        complex(real64) :: integral

        integral = sum(complex_by_body(self, values, stat, errmsg))
    end function integrate_complex

    function integrate_complex_vector(self, values, stat, errmsg) result(integrals)
        class(byw_quadrature), intent(in) :: self
        complex(real64), intent(in) :: values(:, :)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        complex(real64) :: integrals(size(values, 1))

        integrals = sum(complex_vector_by_body(self, values, stat, errmsg), 2)
    end function integrate_complex_vector

    function complex_by_body(self, values, stat, errmsg) result(integrals)
        class(byw_quadrature), intent(in) :: self
        complex(real64), intent(in) :: values(:)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        complex(real64), allocatable :: integrals(:)

        integrals = sum(complex_vector_by_body(self, spread(values, 1, 1), stat, errmsg), 1)
    end function complex_by_body

    function complex_vector_by_body(self, values, stat, errmsg) result(integrals)
        class(byw_quadrature), intent(in) :: self
        complex(real64), intent(in) :: values(:, :)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        complex(real64), allocatable :: integrals(:, :)
        real(real64), allocatable :: parts(:, :)

        allocate (parts(2*size(values, 1), size(values, 2, int64)))
        parts(1::2, :) = real(values, real64)
        parts(2::2, :) = aimag(values)
        associate (sums => vector_by_body(self, parts, stat, errmsg))
            integrals = cmplx(sums(1::2, :), sums(2::2, :), real64)
        end associate
    end function complex_vector_by_body

    !> From values(n) or values(k, n) at the nodes, found(m) or found(k, m) at the surface's closest point to each of
    !> points(3, m), which must lie within a few spacings of the surface.
    subroutine interpolate_real(self, values, points, found, stat, errmsg)
        class(byw_quadrature), intent(in) :: self
        real(real64), intent(in), target :: values(..)
        real(real64), intent(in) :: points(:, :)
        real(real64), intent(inout), target :: found(..)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: state
        type(flat_array), target :: at_nodes, at_points

        call at_nodes%view("values", values, state)
        call at_points%view("found", found, state)
        call interpolate_flat(self, at_nodes, points, at_points, state)
        call at_points%write_back(found)
        call state%report(stat, errmsg)
    end subroutine interpolate_real

    subroutine interpolate_complex(self, values, points, found, stat, errmsg)
        class(byw_quadrature), intent(in) :: self
        complex(real64), intent(in), target :: values(..)
        real(real64), intent(in) :: points(:, :)
        complex(real64), intent(inout), target :: found(..)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: state
        type(flat_array), target :: at_nodes, at_points

        call at_nodes%view_complex("values", values, state)
        call at_points%view_complex("found", found, state)
        call interpolate_flat(self, at_nodes, points, at_points, state)
        call at_points%write_back_complex(found)
        call state%report(stat, errmsg)
    end subroutine interpolate_complex

    subroutine interpolate_flat(self, at_nodes, points, at_points, state)
        class(byw_quadrature), intent(in) :: self
        type(flat_array), intent(in) :: at_nodes, at_points
        real(real64), intent(in) :: points(:, :)
        type(outcome), intent(inout) :: state
        type(c_ptr) :: address
        integer(int64) :: count, width

        address = address_of(self, "quadrature", state)
        count = size(points, 2, int64)
        width = 1
        if (size(at_nodes%extents) == 2) width = at_nodes%extents(1)
        call at_nodes%require_field(width, byw_quadrature_size(address), state)
        call check_columns("points", points, count, state)
        call at_points%require_field(width, count, state)
        call share_on_quadrature(address, state)
        if (state%ok()) then
            call state%take(byw_quadrature_interpolate(address, at_nodes%length(), at_nodes%values, count, points, &
                                                       at_points%values))
        end if
    end subroutine interpolate_flat

    !> One figure of the resolution report, such as "area", "error" or "suggested_spacing".
    real(real64) function statistic(self, name, stat, errmsg)
        class(byw_quadrature), intent(in) :: self
        character(len=*), intent(in) :: name
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: state

        statistic = read_statistic(self, "quadrature", byw_quadrature_get_statistic, name, state)
        call state%report(stat, errmsg)
    end function statistic
end module bywi_quadratures
