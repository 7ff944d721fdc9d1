!> Problems with a condition for each body and a coefficient for each region.
module bywi_problems
    use, intrinsic :: iso_c_binding, only: c_int32_t, c_null_ptr, c_ptr
    use, intrinsic :: iso_fortran_env, only: int64, real64
    use byw_abi, only: byw_problem_create, byw_problem_destroy, byw_problem_set_applied, byw_solve_matrix, &
                       byw_problem_set_plane_waves, BYW_OUTSIDE, BYW_STOKES
    use bywi_arrays, only: check_columns, check_vector, flat_array
    use bywi_handles, only: address_of, adopt, handle
    use bywi_layers, only: layers, layers_on
    use bywi_outcomes, only: outcome
    use bywi_settings, only: byw_options, byw_progress_procedure, call_options
    use bywi_surfaces, only: byw_surface
    implicit none(type, external)
    private
    public :: byw_problem, kernel_of_problem

    type, extends(handle) :: byw_problem
        private
        type(layers) :: fields
    contains
        procedure :: create, set_applied, set_plane_waves, solve_matrix
    end type byw_problem

contains

    integer(c_int32_t) function kernel_of_problem(problem)
        type(byw_problem), intent(in) :: problem

        kernel_of_problem = problem%fields%kernel
    end function kernel_of_problem

    !> conditions has one of BYW_FIXED, BYW_FLOATING, BYW_GIVEN_FLUX, BYW_ROBIN and BYW_INTERFACE per body. The default
    !> side is BYW_OUTSIDE. coefficients are those of the unbounded region and then of the region within each body.
    !> given(bodies) holds potentials and charges, or for BYW_STOKES given(6, bodies) motions and loads.
    !> BYW_HELMHOLTZ takes complex_given in its place.
    subroutine create(self, conditions, kernel, side, coefficients, given, centers, complex_given, stat, errmsg)
        class(byw_problem), intent(inout) :: self
        integer(c_int32_t), intent(in) :: conditions(:)
        integer(c_int32_t), intent(in), optional :: kernel, side
        real(real64), intent(in), optional :: coefficients(:), centers(:, :)
        real(real64), intent(in), optional, target :: given(..)
        complex(real64), intent(in), optional, target :: complex_given(:)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: state
        type(layers) :: fields
        type(flat_array), target :: known
        type(c_ptr) :: new
        integer(c_int32_t) :: chosen_side
        integer(int64) :: count

        new = c_null_ptr
        count = size(conditions, kind=int64)
        fields = layers_on(0_int64, kernel)
        chosen_side = BYW_OUTSIDE
        if (present(side)) chosen_side = side
        call check_vector("coefficients", coefficients, count + 1, state)
        call check_columns("centers", centers, count, state)
        call known%view("given", given, state)
        if (.not. present(given)) call known%view_complex("complex_given", complex_given, state)
        call fields%require(known, merge(6_int64, fields%width, fields%kernel == BYW_STOKES), count, state)
        if (state%ok()) then
            call state%take(byw_problem_create(fields%kernel, chosen_side, count, conditions, coefficients, &
                                               known%values, centers, new))
        end if
        call adopt(self, new, byw_problem_destroy)
        if (state%ok()) self%fields = fields
        call state%report(stat, errmsg)
    end subroutine create

    !> Far away the solution tends to offset + matmul(gradient, x): offset(1) and gradient(3), or for BYW_STOKES
    !> offset(3) and gradient(3, 3). Charges or point forces lie at sources(3, m), with strengths(m) or strengths(3, m).
    !> BYW_HELMHOLTZ takes complex_strengths in their place.
    subroutine set_applied(self, offset, gradient, sources, strengths, complex_strengths, stat, errmsg)
        class(byw_problem), intent(in) :: self
        real(real64), intent(in), optional :: sources(:, :)
        real(real64), intent(in), optional, target :: offset(:), gradient(..), strengths(..)
        complex(real64), intent(in), optional, target :: complex_strengths(:)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: state
        type(flat_array), target :: start, slopes, amounts
        type(c_ptr) :: address
        integer(int64) :: count

        address = address_of(self, "problem", state)
        count = 0
        if (present(sources)) count = size(sources, 2, int64)
        call check_columns("sources", sources, count, state)
        call start%view("offset", offset, state)
        call slopes%view("gradient", gradient, state)
        call amounts%view("strengths", strengths, state)
        if (.not. present(strengths)) call amounts%view_complex("complex_strengths", complex_strengths, state)
        call self%fields%require(start, self%fields%width, 1_int64, state)
        call self%fields%require(slopes, self%fields%width, 3_int64, state)
        call self%fields%require(amounts, self%fields%width, count, state)
        if (state%ok()) then
            call state%take(byw_problem_set_applied(address, start%values, slopes%values, count, sources, &
                                                    amounts%values))
        end if
        call state%report(stat, errmsg)
    end subroutine set_applied

    !> The incident waves of a Helmholtz problem, along directions(3, m), with amplitudes(m) or else with ones.
    subroutine set_plane_waves(self, directions, amplitudes, stat, errmsg)
        class(byw_problem), intent(in) :: self
        real(real64), intent(in) :: directions(:, :)
        complex(real64), intent(in), optional, target :: amplitudes(:)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: state
        type(flat_array), target :: flat
        type(c_ptr) :: address
        integer(int64) :: count

        address = address_of(self, "problem", state)
        count = size(directions, 2, int64)
        call check_columns("directions", directions, count, state)
        call flat%view_complex("amplitudes", amplitudes, state)
        call flat%require_field(1_int64, count, state)
        if (state%ok()) call state%take(byw_problem_set_plane_waves(address, count, directions, flat%values))
        call state%report(stat, errmsg)
    end subroutine set_plane_waves

    !> The square matrix that takes what is given on the fixed and floating bodies to what is found on them: the
    !> capacitance, resistance or mobility matrix. error receives its estimated relative error.
    subroutine solve_matrix(self, surface, matrix, accuracy, error, max_levels, max_nodes, smallest_feature, threads, &
                            progress, options, stat, errmsg, warning)
        class(byw_problem), intent(in) :: self
        type(byw_surface), intent(in) :: surface
        real(real64), intent(inout) :: matrix(:, :)
        real(real64), intent(in) :: accuracy
        real(real64), intent(out), optional :: error
        class(*), intent(in), optional :: max_levels, max_nodes, threads
        real(real64), intent(in), optional :: smallest_feature
        procedure(byw_progress_procedure), optional :: progress
        type(byw_options), intent(in), optional :: options
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        character(len=*), intent(out), optional :: warning
        type(outcome) :: state
        type(call_options) :: chosen
        type(c_ptr) :: address, parent

        address = address_of(self, "problem", state)
        parent = address_of(surface, "surface", state)
        call state%require_shape("matrix", shape(matrix, int64), spread(size(matrix, 1, int64), 1, 2))
        call chosen%start(state, options, threads, progress)
        call chosen%put_limits(max_levels, max_nodes, smallest_feature, state)
        call chosen%join(options, state)
        if (state%ok()) then
            call state%take_with_warning(byw_solve_matrix(parent, address, accuracy, chosen%address, &
                                                          size(matrix, kind=int64), matrix, error))
        end if
        call chosen%finish()
        if (associated(chosen%callbacks)) deallocate (chosen%callbacks)
        call state%report(stat, errmsg, warning)
    end subroutine solve_matrix
end module bywi_problems
