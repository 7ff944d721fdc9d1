module bywi_solvers
    use, intrinsic :: iso_c_binding, only: c_int32_t, c_null_ptr, c_ptr
    use, intrinsic :: iso_fortran_env, only: int64, real64
    use byw_abi, only: byw_quadrature_size, byw_solver_create, byw_solver_destroy, byw_solver_get_statistic, &
                       byw_solver_set_guess, byw_solver_solve, byw_solver_solve_many, byw_solver_solve_rigid, &
                       byw_solver_solve_rigid_many, byw_solver_create_for, byw_solver_solve_matrix, &
                       BYW_MOBILITY, BYW_RESISTANCE, BYW_STOKES, BYW_TRANSMISSION
    use bywi_arrays, only: check_columns, check_rigid, check_sets, flat_array
    use bywi_handles, only: address_of, adopt, handle, read_statistic
    use bywi_layers, only: layers, layers_on
    use bywi_outcomes, only: outcome
    use bywi_problems, only: byw_problem, kernel_of_problem
    use bywi_quadratures, only: byw_quadrature
    use bywi_ranks, only: share_on_solver
    use bywi_settings, only: byw_options, byw_progress_procedure, call_options
    implicit none(type, external)
    private
    public :: byw_solver, kernel_of_solver

    !> Boundary data in, densities out. Any potential on the same quadrature then evaluates the solution.
    type, extends(handle) :: byw_solver
        private
        type(layers) :: densities
        logical :: has_two_fields = .false.
    contains
        procedure :: create, create_for, solve_rigid, solve_rigid_many, solve_matrix, statistic
        procedure, private :: solve_real, solve_complex, solve_many_real, solve_many_complex, guess_real, guess_complex
        generic :: solve => solve_real, solve_complex
        generic :: solve_many => solve_many_real, solve_many_complex
        generic :: set_guess => guess_real, guess_complex
    end type byw_solver

contains

    !> The default kernel is BYW_STOKES for BYW_RESISTANCE and BYW_MOBILITY, and otherwise BYW_LAPLACE.
    subroutine create(self, quadrature, problem, kernel, tolerance, max_iterations, restart, inside_coefficient, &
                      outside_coefficient, summation, order, delta, threads, progress, options, stat, errmsg, &
                      check, warn_above, strict, wavenumber, screening, inside_wavenumber, inside_screening)
        class(byw_solver), intent(inout) :: self
        type(byw_quadrature), intent(in) :: quadrature
        integer(c_int32_t), intent(in) :: problem
        integer(c_int32_t), intent(in), optional :: kernel
        real(real64), intent(in), optional :: tolerance, inside_coefficient, outside_coefficient, delta
        class(*), intent(in), optional :: max_iterations, restart, order, threads
        character(len=*), intent(in), optional :: summation
        procedure(byw_progress_procedure), optional :: progress
        type(byw_options), intent(in), optional :: options
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        class(*), intent(in), optional :: check, strict
        real(real64), intent(in), optional :: warn_above
        real(real64), intent(in), optional :: wavenumber, screening, inside_wavenumber, inside_screening
        type(outcome) :: state
        type(call_options) :: chosen
        type(layers) :: densities
        type(c_ptr) :: parent, new

        new = c_null_ptr
        parent = address_of(quadrature, "quadrature", state)
        if (any(problem == [BYW_RESISTANCE, BYW_MOBILITY]) .and. .not. present(kernel)) then
            densities = layers_on(byw_quadrature_size(parent), BYW_STOKES)
        else
            densities = layers_on(byw_quadrature_size(parent), kernel)
        end if
        call chosen%start(state, options, threads, progress)
        call chosen%put_summation(tolerance, summation, order, delta, state)
        call chosen%put_integer("max_iterations", max_iterations, state)
        call chosen%put_integer("restart", restart, state)
        call chosen%put_number("inside_coefficient", inside_coefficient, state)
        call chosen%put_number("outside_coefficient", outside_coefficient, state)
        call chosen%put_integer("check", check, state)
        call chosen%put_number("warn_above", warn_above, state)
        call chosen%put_integer("strict", strict, state)
        call chosen%put_medium(densities%kernel, wavenumber, screening, state, inside_wavenumber, &
                               inside_screening)
        if (state%ok()) call state%take(byw_solver_create(parent, densities%kernel, problem, chosen%address, new))
        call chosen%finish()
        call adopt(self, new, byw_solver_destroy, [quadrature%handle], chosen%callbacks)
        if (state%ok()) then
            self%densities = densities
            self%has_two_fields = problem == BYW_TRANSMISSION
        end if
        call state%report(stat, errmsg)
    end subroutine create

    !> For a problem with a condition for each body. Its data are two fields, as those of BYW_TRANSMISSION are.
    subroutine create_for(self, quadrature, problem, tolerance, check, threads, progress, options, stat, errmsg, &
                          wavenumber, screening, inside_wavenumber, inside_screening)
        class(byw_solver), intent(inout) :: self
        type(byw_quadrature), intent(in) :: quadrature
        type(byw_problem), intent(in) :: problem
        real(real64), intent(in), optional :: tolerance
        real(real64), intent(in), optional :: wavenumber, screening, inside_wavenumber, inside_screening
        class(*), intent(in), optional :: check, threads
        procedure(byw_progress_procedure), optional :: progress
        type(byw_options), intent(in), optional :: options
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: state
        type(call_options) :: chosen
        type(c_ptr) :: parent, description, new

        new = c_null_ptr
        parent = address_of(quadrature, "quadrature", state)
        description = address_of(problem, "problem", state)
        call chosen%start(state, options, threads, progress)
        call chosen%put_number("tolerance", tolerance, state)
        call chosen%put_medium(kernel_of_problem(problem), wavenumber, screening, state, inside_wavenumber, &
                               inside_screening)
        call chosen%put_integer("check", check, state)
        if (state%ok()) call state%take(byw_solver_create_for(parent, description, chosen%address, new))
        call chosen%finish()
        call adopt(self, new, byw_solver_destroy, [quadrature%handle], chosen%callbacks)
        if (state%ok()) then
            self%densities = layers_on(byw_quadrature_size(parent), kernel_of_problem(problem))
            self%has_two_fields = .true.
        end if
        call state%report(stat, errmsg)
    end subroutine create_for

    integer(c_int32_t) function kernel_of_solver(solver)
        type(byw_solver), intent(in) :: solver

        kernel_of_solver = solver%densities%kernel
    end function kernel_of_solver

    !> data has a density's shape. For BYW_TRANSMISSION it has one more extent, of 2, or is one vector: the jump of u,
    !> then that of the flux. After create_for, any of the three arrays may be left out.
    !> With BYW_ERROR_NOT_CONVERGED or BYW_ERROR_UNRESOLVED the densities hold the best that was reached.
    subroutine solve_real(self, data, single_layer, double_layer, stat, errmsg, warning)
        class(byw_solver), intent(in) :: self
        real(real64), intent(in), optional, target :: data(..)
        real(real64), intent(inout), optional, target :: single_layer(..), double_layer(..)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        character(len=*), intent(out), optional :: warning
        type(outcome) :: state
        type(flat_array), target :: given, found(2)

        call given%view("data", data, state)
        call found(1)%view("single_layer", single_layer, state)
        call found(2)%view("double_layer", double_layer, state)
        call solve_flat(self, given, found, state)
        call found(1)%write_back(single_layer)
        call found(2)%write_back(double_layer)
        call state%report(stat, errmsg, warning)
    end subroutine solve_real

    subroutine solve_complex(self, data, single_layer, double_layer, stat, errmsg, warning)
        class(byw_solver), intent(in) :: self
        complex(real64), intent(in), target :: data(..)
        complex(real64), intent(inout), optional, target :: single_layer(..), double_layer(..)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        character(len=*), intent(out), optional :: warning
        type(outcome) :: state
        type(flat_array), target :: given, found(2)

        call given%view_complex("data", data, state)
        call found(1)%view_complex("single_layer", single_layer, state)
        call found(2)%view_complex("double_layer", double_layer, state)
        call solve_flat(self, given, found, state)
        call found(1)%write_back_complex(single_layer)
        call found(2)%write_back_complex(double_layer)
        call state%report(stat, errmsg, warning)
    end subroutine solve_complex

    subroutine solve_flat(self, given, found, state)
        class(byw_solver), intent(in) :: self
        type(flat_array), intent(in) :: given, found(2)
        type(outcome), intent(inout) :: state
        type(c_ptr) :: address

        address = address_of(self, "solver", state)
        associate (shapes => self%densities, width => self%densities%width, count => self%densities%node_count)
            if (.not. self%has_two_fields) then
                call shapes%require(given, width, count, state)
            else if (allocated(given%extents)) then
                if (size(given%extents) == 3) call shapes%require(given, width, count, state, 2_int64)
                if (size(given%extents) /= 3) call shapes%require(given, width*count, 2_int64, state)
            end if
            call shapes%require(found(1), width, count, state)
            call shapes%require(found(2), width, count, state)
        end associate
        call share_on_solver(address, state)
        if (state%ok()) then
            call state%take_with_warning(byw_solver_solve(address, given%length(), given%values, found(1)%values, &
                                                          found(2)%values))
        end if
    end subroutine solve_flat

    !> given and found are (6, bodies): a velocity and an angular velocity, or a force and a torque on the fluid.
    !> centers(3, bodies) are the points of reference, by default the centroids.
    subroutine solve_rigid(self, given, found, centers, single_layer, double_layer, stat, errmsg, warning)
        class(byw_solver), intent(in) :: self
        real(real64), intent(in) :: given(:, :)
        real(real64), intent(out) :: found(:, :)
        real(real64), intent(in), optional :: centers(:, :)
        real(real64), intent(inout), optional, target :: single_layer(..), double_layer(..)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        character(len=*), intent(out), optional :: warning
        type(outcome) :: state
        type(flat_array), target :: flow(2)
        type(c_ptr) :: address
        integer(int64) :: count

        address = address_of(self, "solver", state)
        count = size(given, 2, int64)
        call check_rigid(given, found, centers, state)
        call self%densities%view(single_layer, double_layer, flow, state)
        call share_on_solver(address, state)
        if (state%ok()) then
            call state%take_with_warning(byw_solver_solve_rigid(address, count, centers, given, found, flow(1)%values, &
                                                                flow(2)%values))
        end if
        call flow(1)%write_back(single_layer)
        call flow(2)%write_back(double_layer)
        call state%report(stat, errmsg, warning)
    end subroutine solve_rigid

    !> solve for several sets of data, which share most of the work. Each array has one more extent, for the sets.
    subroutine solve_many_real(self, data, single_layer, double_layer, stat, errmsg, warning)
        class(byw_solver), intent(in) :: self
        real(real64), intent(in), target :: data(..)
        real(real64), intent(inout), optional, target :: single_layer(..), double_layer(..)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        character(len=*), intent(out), optional :: warning
        type(outcome) :: state
        type(flat_array), target :: given, found(2)

        call given%view("data", data, state)
        call found(1)%view("single_layer", single_layer, state)
        call found(2)%view("double_layer", double_layer, state)
        call solve_many_flat(self, given, found, state)
        call found(1)%write_back(single_layer)
        call found(2)%write_back(double_layer)
        call state%report(stat, errmsg, warning)
    end subroutine solve_many_real

    subroutine solve_many_complex(self, data, single_layer, double_layer, stat, errmsg, warning)
        class(byw_solver), intent(in) :: self
        complex(real64), intent(in), target :: data(..)
        complex(real64), intent(inout), optional, target :: single_layer(..), double_layer(..)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        character(len=*), intent(out), optional :: warning
        type(outcome) :: state
        type(flat_array), target :: given, found(2)

        call given%view_complex("data", data, state)
        call found(1)%view_complex("single_layer", single_layer, state)
        call found(2)%view_complex("double_layer", double_layer, state)
        call solve_many_flat(self, given, found, state)
        call found(1)%write_back_complex(single_layer)
        call found(2)%write_back_complex(double_layer)
        call state%report(stat, errmsg, warning)
    end subroutine solve_many_complex

    subroutine solve_many_flat(self, given, found, state)
        class(byw_solver), intent(in) :: self
        type(flat_array), intent(in) :: given, found(2)
        type(outcome), intent(inout) :: state
        type(c_ptr) :: address
        integer(int64) :: sets, fields

        address = address_of(self, "solver", state)
        call share_on_solver(address, state)
        if (.not. state%ok()) return
        sets = given%extents(size(given%extents))
        fields = merge(2, 1, self%has_two_fields)
        associate (shapes => self%densities, width => self%densities%width, count => self%densities%node_count)
            if (self%has_two_fields) call shapes%require(given, width*count, fields, state, sets)
            if (.not. self%has_two_fields) call shapes%require(given, width, count, state, sets)
            call shapes%require(found(1), width, count, state, sets)
            call shapes%require(found(2), width, count, state, sets)
        end associate
        call share_on_solver(address, state)
        if (state%ok()) then
            call state%take_with_warning(byw_solver_solve_many(address, sets, fields*self%densities%length(), &
                                                               given%values, found(1)%values, found(2)%values))
        end if
    end subroutine solve_many_flat

    !> Likewise for solve_rigid: given and found are (6, bodies, sets).
    subroutine solve_rigid_many(self, given, found, centers, single_layer, double_layer, stat, errmsg, warning)
        class(byw_solver), intent(in) :: self
        real(real64), intent(in) :: given(:, :, :)
        real(real64), intent(out) :: found(:, :, :)
        real(real64), intent(in), optional :: centers(:, :)
        real(real64), intent(inout), optional, target :: single_layer(..), double_layer(..)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        character(len=*), intent(out), optional :: warning
        type(outcome) :: state
        type(flat_array), target :: flow(2)
        type(c_ptr) :: address
        integer(int64) :: count, sets

        address = address_of(self, "solver", state)
        count = size(given, 2, int64)
        sets = size(given, 3, int64)
        call check_sets("given", given, 6_int64, count, sets, state)
        call check_sets("found", found, 6_int64, count, sets, state)
        call check_columns("centers", centers, count, state)
        call self%densities%view(single_layer, double_layer, flow, state, sets)
        call share_on_solver(address, state)
        if (state%ok()) then
            call state%take_with_warning(byw_solver_solve_rigid_many(address, sets, count, centers, given, found, &
                                                                     flow(1)%values, flow(2)%values))
        end if
        call flow(1)%write_back(single_layer)
        call flow(2)%write_back(double_layer)
        call state%report(stat, errmsg, warning)
    end subroutine solve_rigid_many

    !> The square matrix that takes what is given on the fixed and floating bodies to what is found on them. For
    !> BYW_DIRICHLET_OUTSIDE, BYW_RESISTANCE and BYW_MOBILITY it is the capacitance, resistance and mobility matrix.
    subroutine solve_matrix(self, matrix, stat, errmsg, warning)
        class(byw_solver), intent(in) :: self
        real(real64), intent(inout) :: matrix(:, :)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        character(len=*), intent(out), optional :: warning
        type(outcome) :: state
        type(c_ptr) :: address

        address = address_of(self, "solver", state)
        call state%require_shape("matrix", shape(matrix, int64), spread(size(matrix, 1, int64), 1, 2))
        if (state%ok()) call state%take_with_warning(byw_solver_solve_matrix(address, size(matrix, kind=int64), matrix))
        call state%report(stat, errmsg, warning)
    end subroutine solve_matrix

    !> The next solve starts from these densities, such as an earlier solve gave.
    subroutine guess_real(self, single_layer, double_layer, stat, errmsg)
        class(byw_solver), intent(in) :: self
        real(real64), intent(in), optional, target :: single_layer(..), double_layer(..)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: state
        type(c_ptr) :: address

        address = address_of(self, "solver", state)
        call self%densities%send(byw_solver_set_guess, address, single_layer, double_layer, state)
        call state%report(stat, errmsg)
    end subroutine guess_real

    subroutine guess_complex(self, single_layer, double_layer, stat, errmsg)
        class(byw_solver), intent(in) :: self
        complex(real64), intent(in), target :: single_layer(..), double_layer(..)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: state
        type(c_ptr) :: address

        address = address_of(self, "solver", state)
        call self%densities%send_complex(byw_solver_set_guess, address, single_layer, double_layer, state)
        call state%report(stat, errmsg)
    end subroutine guess_complex

    !> "iterations", "residual" or estimated "error" of the latest solve, or the "gap" between bodies.
    real(real64) function statistic(self, name, stat, errmsg)
        class(byw_solver), intent(in) :: self
        character(len=*), intent(in) :: name
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: state

        statistic = read_statistic(self, "solver", byw_solver_get_statistic, name, state)
        call state%report(stat, errmsg)
    end function statistic
end module bywi_solvers
