!> Solving to an accuracy: a surface, a problem and a procedure for the data in, a potential out.
module bywi_solutions
    use, intrinsic :: iso_c_binding, only: c_int32_t, c_loc, c_null_ptr, c_ptr
    use, intrinsic :: iso_fortran_env, only: int64, real64
    use byw_abi, only: byw_solve, byw_solve_rigid, BYW_LAPLACE, BYW_MOBILITY, BYW_RESISTANCE, BYW_STOKES, &
                       BYW_TRANSMISSION, byw_solution_get_flux, byw_solution_get_property, byw_solution_get_value, &
                       byw_solution_get_far_field, byw_solve_problem, byw_solver_get_solution, BYW_HELMHOLTZ
    use bywi_arrays, only: check_columns, check_rigid, flat_array
    use bywi_boundary_data, only: boundary_data, byw_complex_data, byw_point_data
    use bywi_handles, only: address_of
    use bywi_level_sets, only: byw_point_gradient, byw_point_value
    use bywi_outcomes, only: outcome
    use bywi_potentials, only: adopt_potential, byw_potential, is_complex
    use bywi_problems, only: byw_problem, kernel_of_problem
    use bywi_ranks, only: share_on_potential
    use bywi_settings, only: byw_options, byw_progress_procedure, call_options
    use bywi_solvers, only: byw_solver, kernel_of_solver
    use bywi_surfaces, only: byw_surface
    implicit none(type, external)
    private
    public :: byw_solution

    !> A potential that finds its own nodes and densities. With BYW_ERROR_UNRESOLVED it is open all the same, and is the
    !> best that was reached. statistic("error") is its estimated relative error.
    type, extends(byw_potential) :: byw_solution
    contains
        procedure :: solve, solve_rigid, solve_problem, from_solver, get_property, get_far_field
        procedure, private :: value_real, value_complex, flux_real, flux_complex
        generic :: get_value => value_real, value_complex
        generic :: get_flux => flux_real, flux_complex
    end type byw_solution

contains

    subroutine take_data(kernel, fields, source, state, data, complex_data)
        integer(c_int32_t), intent(in) :: kernel
        integer(int64), intent(in) :: fields
        type(boundary_data), intent(out) :: source
        type(outcome), intent(inout) :: state
        procedure(byw_point_data), optional :: data
        procedure(byw_complex_data), optional :: complex_data

        source%width = merge(3, merge(2, 1, kernel == BYW_HELMHOLTZ), kernel == BYW_STOKES)
        source%fields = fields
        if (present(data)) source%general => data
        if (present(complex_data)) source%of_waves => complex_data
        if (present(data) .and. kernel == BYW_HELMHOLTZ) then
            call state%fail("data is real, but this kernel is complex; pass complex_data")
        else if (present(complex_data) .and. kernel /= BYW_HELMHOLTZ) then
            call state%fail("complex_data is complex, but this kernel is real; pass data")
        end if
    end subroutine take_data

    !> The boundary data are one of: value(x), a number; velocity(x), which makes BYW_STOKES the default kernel; the
    !> subroutine data, which also gets the normal and the body; and complex_data, which implies BYW_HELMHOLTZ.
    subroutine solve(self, surface, problem, value, accuracy, velocity, data, kernel, inside_coefficient, &
                     outside_coefficient, side, max_levels, max_nodes, smallest_feature, threads, progress, options, &
                     stat, errmsg, warning, complex_data, wavenumber, screening, inside_wavenumber, inside_screening)
        class(byw_solution), intent(inout) :: self
        type(byw_surface), intent(in) :: surface
        integer(c_int32_t), intent(in) :: problem
        real(real64), intent(in), optional :: wavenumber, screening, inside_wavenumber, inside_screening
        procedure(byw_complex_data), optional :: complex_data
        procedure(byw_point_value), optional :: value
        real(real64), intent(in) :: accuracy
        procedure(byw_point_gradient), optional :: velocity
        procedure(byw_point_data), optional :: data
        integer(c_int32_t), intent(in), optional :: kernel
        real(real64), intent(in), optional :: inside_coefficient, outside_coefficient
        character(len=*), intent(in), optional :: side
        class(*), intent(in), optional :: max_levels, max_nodes, threads
        real(real64), intent(in), optional :: smallest_feature
        procedure(byw_progress_procedure), optional :: progress
        type(byw_options), intent(in), optional :: options
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        character(len=*), intent(out), optional :: warning
        type(outcome) :: state
        type(call_options) :: chosen
        type(boundary_data), target :: source
        type(c_ptr) :: parent, new
        integer(c_int32_t) :: chosen_kernel

        new = c_null_ptr
        parent = address_of(surface, "surface", state)
        chosen_kernel = merge(BYW_STOKES, BYW_LAPLACE, present(velocity))
        if (present(complex_data)) chosen_kernel = BYW_HELMHOLTZ
        if (present(kernel)) chosen_kernel = kernel
        call take_data(chosen_kernel, merge(2_int64, 1_int64, problem == BYW_TRANSMISSION), source, state, data, &
                       complex_data)
        if (present(value)) source%scalar => value
        if (present(velocity)) source%vector => velocity
        if (any(problem == [BYW_RESISTANCE, BYW_MOBILITY])) then
            call state%fail("the problem is one of rigid bodies; call solve_rigid")
        else if (count([present(value), present(velocity), present(data), present(complex_data)]) /= 1) then
            call state%fail("the boundary data are missing or given twice; pass one of value, velocity and data")
        else if (source%width == 2 .and. .not. present(complex_data)) then
            call state%fail("the data are real, but this kernel is complex; pass complex_data")
        else if (source%fields == 2 .and. (present(value) .or. present(velocity))) then
            call state%fail("a transmission problem has two jumps at each point; pass a subroutine as data")
        else if (present(value) .and. source%width == 3) then
            call state%fail("value gives one number, and Stokes flow needs three; pass velocity or data")
        else if (present(velocity) .and. source%width == 1) then
            call state%fail("velocity gives three numbers, and the kernel needs one; pass value or data")
        end if
        call chosen%start(state, options, threads, progress)
        call chosen%put_limits(max_levels, max_nodes, smallest_feature, state)
        call chosen%put_number("inside_coefficient", inside_coefficient, state)
        call chosen%put_number("outside_coefficient", outside_coefficient, state)
        call chosen%put_text("side", side, state)
        call chosen%put_medium(chosen_kernel, wavenumber, screening, state, inside_wavenumber, &
                               inside_screening)
        call chosen%join(options, state)
        if (state%ok()) then
            call state%take_with_warning(byw_solve(parent, chosen_kernel, problem, source%callback(), c_loc(source), &
                                                   accuracy, chosen%address, new))
        end if
        call adopt_potential(self, new, chosen_kernel, surface%handle, chosen)
        call state%report(stat, errmsg, warning)
    end subroutine solve

    !> BYW_RESISTANCE or BYW_MOBILITY, with given, found and centers as for a solver. The solution is the flow.
    !> slip(x), or the subroutine slip_data, gives the velocity that the surface has on top of its rigid motion.
    subroutine solve_rigid(self, surface, problem, given, found, accuracy, centers, slip, slip_data, max_levels, &
                           max_nodes, smallest_feature, threads, progress, options, stat, errmsg, warning)
        class(byw_solution), intent(inout) :: self
        type(byw_surface), intent(in) :: surface
        integer(c_int32_t), intent(in) :: problem
        real(real64), intent(in) :: given(:, :), accuracy
        real(real64), intent(out) :: found(:, :)
        real(real64), intent(in), optional :: centers(:, :)
        procedure(byw_point_gradient), optional :: slip
        procedure(byw_point_data), optional :: slip_data
        class(*), intent(in), optional :: max_levels, max_nodes, threads
        real(real64), intent(in), optional :: smallest_feature
        procedure(byw_progress_procedure), optional :: progress
        type(byw_options), intent(in), optional :: options
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        character(len=*), intent(out), optional :: warning
        type(outcome) :: state
        type(call_options) :: chosen
        type(boundary_data), target :: source
        type(c_ptr) :: parent, new

        new = c_null_ptr
        parent = address_of(surface, "surface", state)
        call check_rigid(given, found, centers, state)
        source = boundary_data(width=3)
        if (present(slip)) source%vector => slip
        if (present(slip_data)) source%general => slip_data
        if (present(slip) .and. present(slip_data)) call state%fail("the slip is given twice; pass slip or slip_data")
        call chosen%start(state, options, threads, progress)
        call chosen%put_limits(max_levels, max_nodes, smallest_feature, state)
        call chosen%join(options, state)
        if (state%ok()) then
            call state%take_with_warning(byw_solve_rigid(parent, problem, size(given, 2, int64), centers, given, &
                                                         found, source%callback(), c_loc(source), accuracy, &
                                                         chosen%address, new))
        end if
        call adopt_potential(self, new, BYW_STOKES, surface%handle, chosen)
        call state%report(stat, errmsg, warning)
    end subroutine solve_rigid

    !> For a problem with a condition for each body. The subroutine data gives the values of both fields at a point.
    subroutine solve_problem(self, surface, problem, accuracy, data, max_levels, max_nodes, smallest_feature, threads, &
                             progress, options, stat, errmsg, warning, complex_data, wavenumber, screening, &
                             inside_wavenumber, inside_screening)
        class(byw_solution), intent(inout) :: self
        type(byw_surface), intent(in) :: surface
        type(byw_problem), intent(in) :: problem
        real(real64), intent(in), optional :: wavenumber, screening, inside_wavenumber, inside_screening
        procedure(byw_complex_data), optional :: complex_data
        real(real64), intent(in) :: accuracy
        procedure(byw_point_data), optional :: data
        class(*), intent(in), optional :: max_levels, max_nodes, threads
        real(real64), intent(in), optional :: smallest_feature
        procedure(byw_progress_procedure), optional :: progress
        type(byw_options), intent(in), optional :: options
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        character(len=*), intent(out), optional :: warning
        type(outcome) :: state
        type(call_options) :: chosen
        type(boundary_data), target :: source
        type(c_ptr) :: parent, description, new

        new = c_null_ptr
        parent = address_of(surface, "surface", state)
        description = address_of(problem, "problem", state)
        call take_data(kernel_of_problem(problem), 2_int64, source, state, data, complex_data)
        call chosen%start(state, options, threads, progress)
        call chosen%put_limits(max_levels, max_nodes, smallest_feature, state)
        call chosen%put_medium(kernel_of_problem(problem), wavenumber, screening, state, inside_wavenumber, &
                               inside_screening)
        call chosen%join(options, state)
        if (state%ok()) then
            call state%take_with_warning(byw_solve_problem(parent, description, source%callback(), c_loc(source), &
                                                           accuracy, chosen%address, new))
        end if
        call adopt_potential(self, new, kernel_of_problem(problem), surface%handle, chosen)
        call state%report(stat, errmsg, warning)
    end subroutine solve_problem

    !> Becomes the solver's latest solution.
    subroutine from_solver(self, solver, stat, errmsg)
        class(byw_solution), intent(inout) :: self
        type(byw_solver), intent(in) :: solver
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: state
        type(call_options) :: none
        type(c_ptr) :: parent, new

        new = c_null_ptr
        parent = address_of(solver, "solver", state)
        if (state%ok()) call state%take(byw_solver_get_solution(parent, new))
        call adopt_potential(self, new, kernel_of_solver(solver), solver%handle, none)
        call state%report(stat, errmsg)
    end subroutine from_solver

    !> choice is a side or a property, and 0 if it is absent.
    subroutine fetch(self, getter, choice, flat, state)
        class(byw_solution), intent(in) :: self
        procedure(byw_solution_get_value) :: getter
        integer(c_int32_t), intent(in), optional :: choice
        type(flat_array), intent(in) :: flat
        type(outcome), intent(inout) :: state
        type(c_ptr) :: address
        integer(c_int32_t) :: chosen

        chosen = 0
        if (present(choice)) chosen = choice
        address = address_of(self, "solution", state)
        call flat%require_type(is_complex(self), state)
        call share_on_potential(address, state)
        if (state%ok()) call state%take(getter(address, chosen, flat%length(), flat%values))
    end subroutine fetch

    !> At the nodes, with a density's shape. On an interface it is the limit from side, by default BYW_OUTSIDE.
    subroutine value_real(self, values, side, stat, errmsg)
        class(byw_solution), intent(in) :: self
        real(real64), intent(inout), target :: values(..)
        integer(c_int32_t), intent(in), optional :: side
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: state
        type(flat_array), target :: flat

        call flat%view("values", values, state)
        call fetch(self, byw_solution_get_value, side, flat, state)
        call flat%write_back(values)
        call state%report(stat, errmsg)
    end subroutine value_real

    subroutine value_complex(self, values, side, stat, errmsg)
        class(byw_solution), intent(in) :: self
        complex(real64), intent(inout), target :: values(..)
        integer(c_int32_t), intent(in), optional :: side
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: state
        type(flat_array), target :: flat

        call flat%view_complex("values", values, state)
        call fetch(self, byw_solution_get_value, side, flat, state)
        call flat%write_back_complex(values)
        call state%report(stat, errmsg)
    end subroutine value_complex

    !> Likewise the coefficient times the normal derivative, or the traction.
    subroutine flux_real(self, values, side, stat, errmsg)
        class(byw_solution), intent(in) :: self
        real(real64), intent(inout), target :: values(..)
        integer(c_int32_t), intent(in), optional :: side
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: state
        type(flat_array), target :: flat

        call flat%view("values", values, state)
        call fetch(self, byw_solution_get_flux, side, flat, state)
        call flat%write_back(values)
        call state%report(stat, errmsg)
    end subroutine flux_real

    subroutine flux_complex(self, values, side, stat, errmsg)
        class(byw_solution), intent(in) :: self
        complex(real64), intent(inout), target :: values(..)
        integer(c_int32_t), intent(in), optional :: side
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: state
        type(flat_array), target :: flat

        call flat%view_complex("values", values, state)
        call fetch(self, byw_solution_get_flux, side, flat, state)
        call flat%write_back_complex(values)
        call state%report(stat, errmsg)
    end subroutine flux_complex

    !> A property such as BYW_CHARGE or BYW_STRESSLET, with the bodies along the last extent of values.
    subroutine get_property(self, property, values, stat, errmsg)
        class(byw_solution), intent(in) :: self
        real(real64), intent(inout), target :: values(..)
        integer(c_int32_t), intent(in) :: property
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: state
        type(flat_array), target :: flat

        call flat%view("values", values, state)
        call fetch(self, byw_solution_get_property, property, flat, state)
        call flat%write_back(values)
        call state%report(stat, errmsg)
    end subroutine get_property

    !> The scattered wave tends to pattern(j) exp(i k r) / r along directions(:, j).
    subroutine get_far_field(self, directions, pattern, stat, errmsg)
        class(byw_solution), intent(in) :: self
        real(real64), intent(in) :: directions(:, :)
        complex(real64), intent(inout), target :: pattern(:)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: state
        type(flat_array), target :: flat
        type(c_ptr) :: address

        address = address_of(self, "solution", state)
        call check_columns("directions", directions, size(pattern, kind=int64), state)
        call flat%view_complex("pattern", pattern, state)
        call share_on_potential(address, state)
        if (state%ok()) then
            call state%take(byw_solution_get_far_field(address, size(pattern, kind=int64), directions, flat%values))
        end if
        call flat%write_back_complex(pattern)
        call state%report(stat, errmsg)
    end subroutine get_far_field
end module bywi_solutions
