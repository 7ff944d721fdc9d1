module bywi_potentials
    use, intrinsic :: iso_c_binding, only: c_associated, c_int32_t, c_null_ptr, c_ptr
    use, intrinsic :: iso_fortran_env, only: int64, real64
    use byw_abi, only: byw_potential_create, byw_potential_destroy, byw_potential_estimate_quantity_error, &
                       byw_potential_evaluate, byw_potential_evaluate_grid, byw_potential_evaluate_many, &
                       byw_potential_apply_transpose, byw_potential_get_densities, &
                       byw_potential_get_matrix, byw_potential_get_quadrature, byw_potential_get_statistic, &
                       byw_potential_reset_targets, byw_potential_set_densities, byw_potential_set_targets, &
                       byw_potential_target_count, byw_quadrature_destroy, byw_quadrature_size, BYW_VALUE
    use bywi_arrays, only: check_columns, check_vector, flat_array, grid_shape
    use bywi_handles, only: address_of, adopt, handle, read_statistic
    use bywi_layers, only: layers, layers_on
    use bywi_outcomes, only: outcome
    use bywi_quadratures, only: byw_quadrature
    use bywi_ranks, only: share_on_potential
    use bywi_settings, only: byw_options, byw_progress_procedure, call_options
    implicit none(type, external)
    private
    public :: byw_potential, adopt_potential, is_complex

    !> S[single_layer] + D[double_layer] at a set of targets, which start as the nodes.
    type, extends(handle) :: byw_potential
        private
        type(layers) :: densities
    contains
        procedure :: create, set_targets, reset_targets, target_count, get_quadrature, estimate_error, statistic
        procedure :: scalar_at, vector_at, complex_at, complex_vector_at
        procedure, private :: set_real, set_complex, set_complex_double, get_real, get_complex, get_complex_double
        generic :: set_densities => set_real, set_complex, set_complex_double
        generic :: get_densities => get_real, get_complex, get_complex_double
        procedure, private :: evaluate_real, evaluate_complex
        generic :: evaluate => evaluate_real, evaluate_complex
        procedure, private :: evaluate_many_real, evaluate_many_complex
        generic :: evaluate_many => evaluate_many_real, evaluate_many_complex
        procedure, private :: evaluate_grid_real, evaluate_grid_complex
        generic :: evaluate_grid => evaluate_grid_real, evaluate_grid_complex
        procedure, private :: get_matrix_real, get_matrix_complex
        generic :: get_matrix => get_matrix_real, get_matrix_complex
        procedure, private :: apply_transpose_real, apply_transpose_complex
        generic :: apply_transpose => apply_transpose_real, apply_transpose_complex
    end type byw_potential

    !> No caller can pass one. A generic name needs an argument that is not optional to tell real from complex, so a
    !> complex double layer by itself has a procedure of its own, with this in the single layer's place.
    type :: left_out
    end type left_out

contains

    !> kernel is BYW_LAPLACE, the default, BYW_STOKES, BYW_HELMHOLTZ, whose arrays are complex, or BYW_YUKAWA.
    subroutine create(self, quadrature, kernel, tolerance, side, summation, order, delta, threads, progress, options, &
                      stat, errmsg, wavenumber, screening, warning)
        class(byw_potential), intent(inout) :: self
        type(byw_quadrature), intent(in) :: quadrature
        integer(c_int32_t), intent(in), optional :: kernel
        real(real64), intent(in), optional :: tolerance, delta, wavenumber, screening
        character(len=*), intent(in), optional :: side, summation
        class(*), intent(in), optional :: order, threads
        procedure(byw_progress_procedure), optional :: progress
        type(byw_options), intent(in), optional :: options
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        character(len=*), intent(out), optional :: warning
        type(outcome) :: state
        type(call_options) :: chosen
        type(layers) :: densities
        type(c_ptr) :: parent, new

        new = c_null_ptr
        parent = address_of(quadrature, "quadrature", state)
        densities = layers_on(byw_quadrature_size(parent), kernel)
        call chosen%start(state, options, threads, progress)
        call chosen%put_summation(tolerance, summation, order, delta, state)
        call chosen%put_text("side", side, state)
        call chosen%put_medium(densities%kernel, wavenumber, screening, state)
        if (state%ok() .and. densities%is_complex) then
            call state%take_with_warning(byw_potential_create(parent, densities%kernel, chosen%address, new))
        else if (state%ok()) then
            call state%take(byw_potential_create(parent, densities%kernel, chosen%address, new))
        end if
        call adopt_potential(self, new, kernel, quadrature%handle, chosen)
        call state%report(stat, errmsg, warning)
    end subroutine create

    !> Ends a call that made a potential, whose targets are still its nodes.
    subroutine adopt_potential(self, new, kernel, parent, chosen)
        class(byw_potential), intent(inout) :: self
        type(c_ptr), intent(in) :: new !! null after a failure
        integer(c_int32_t), intent(in), optional :: kernel
        type(handle), intent(in) :: parent
        type(call_options), intent(inout) :: chosen

        call chosen%finish()
        call adopt(self, new, byw_potential_destroy, [parent], chosen%callbacks)
        if (c_associated(new)) self%densities = layers_on(byw_potential_target_count(new), kernel)
    end subroutine adopt_potential

    logical function is_complex(potential)
        class(byw_potential), intent(in) :: potential

        is_complex = potential%densities%is_complex
    end function is_complex

    !> points(3, m) may lie anywhere, in any order.
    subroutine set_targets(self, points, stat, errmsg)
        class(byw_potential), intent(in) :: self
        real(real64), intent(in) :: points(:, :)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: state
        type(c_ptr) :: address

        address = address_of(self, "potential", state)
        call check_columns("points", points, size(points, 2, int64), state)
        call share_on_potential(address, state)
        if (state%ok()) call state%take(byw_potential_set_targets(address, size(points, 2, int64), points))
        call state%report(stat, errmsg)
    end subroutine set_targets

    !> Makes the nodes the targets again.
    subroutine reset_targets(self, stat, errmsg)
        class(byw_potential), intent(in) :: self
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: state

        call state%take(byw_potential_reset_targets(address_of(self, "potential", state)))
        call state%report(stat, errmsg)
    end subroutine reset_targets

    integer(int64) function target_count(self, stat, errmsg)
        class(byw_potential), intent(in) :: self
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: state

        target_count = byw_potential_target_count(address_of(self, "potential", state))
        call state%report(stat, errmsg)
    end function target_count

    !> Each has shape (n), but for Stokes (3, n) or (3*n). One that is absent becomes zero.
    subroutine set_real(self, single_layer, double_layer, stat, errmsg)
        class(byw_potential), intent(in) :: self
        real(real64), intent(in), optional, target :: single_layer(..), double_layer(..)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: state
        type(c_ptr) :: address

        address = address_of(self, "potential", state)
        call self%densities%send(byw_potential_set_densities, address, single_layer, double_layer, state)
        call state%report(stat, errmsg)
    end subroutine set_real

    subroutine set_any_complex(self, single_layer, double_layer, stat, errmsg)
        class(byw_potential), intent(in) :: self
        complex(real64), intent(in), optional, target :: single_layer(..), double_layer(..)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: state
        type(c_ptr) :: address

        address = address_of(self, "potential", state)
        call self%densities%send_complex(byw_potential_set_densities, address, single_layer, double_layer, state)
        call state%report(stat, errmsg)
    end subroutine set_any_complex

    subroutine set_complex_double(self, single_layer, double_layer, stat, errmsg)
        class(byw_potential), intent(in) :: self
        type(left_out), intent(in), optional :: single_layer
        complex(real64), intent(in), target :: double_layer(..)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg

        if (present(single_layer)) return
        call set_any_complex(self, double_layer=double_layer, stat=stat, errmsg=errmsg)
    end subroutine set_complex_double

    subroutine set_complex(self, single_layer, double_layer, stat, errmsg)
        class(byw_potential), intent(in) :: self
        complex(real64), intent(in), target :: single_layer(..)
        complex(real64), intent(in), optional, target :: double_layer(..)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg

        call set_any_complex(self, single_layer, double_layer, stat, errmsg)
    end subroutine set_complex

    !> Fills those given, which have the shapes of set_densities.
    subroutine get_real(self, single_layer, double_layer, stat, errmsg)
        class(byw_potential), intent(in) :: self
        real(real64), intent(inout), optional, target :: single_layer(..), double_layer(..)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: state
        type(flat_array), target :: flat(2)
        type(c_ptr) :: address

        address = address_of(self, "potential", state)
        call self%densities%view(single_layer, double_layer, flat, state)
        if (state%ok()) then
            call state%take(byw_potential_get_densities(address, self%densities%length(), flat(1)%values, &
                                                        flat(2)%values))
        end if
        call flat(1)%write_back(single_layer)
        call flat(2)%write_back(double_layer)
        call state%report(stat, errmsg)
    end subroutine get_real

    subroutine get_any_complex(self, single_layer, double_layer, stat, errmsg)
        class(byw_potential), intent(in) :: self
        complex(real64), intent(inout), optional, target :: single_layer(..), double_layer(..)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: state
        type(flat_array), target :: flat(2)
        type(c_ptr) :: address

        address = address_of(self, "potential", state)
        call self%densities%view_complex(single_layer, double_layer, flat, state)
        if (state%ok()) then
            call state%take(byw_potential_get_densities(address, self%densities%length(), flat(1)%values, &
                                                        flat(2)%values))
        end if
        call flat(1)%write_back_complex(single_layer)
        call flat(2)%write_back_complex(double_layer)
        call state%report(stat, errmsg)
    end subroutine get_any_complex

    subroutine get_complex_double(self, single_layer, double_layer, stat, errmsg)
        class(byw_potential), intent(in) :: self
        type(left_out), intent(in), optional :: single_layer
        complex(real64), intent(inout), target :: double_layer(..)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg

        if (present(single_layer)) return
        call get_any_complex(self, double_layer=double_layer, stat=stat, errmsg=errmsg)
    end subroutine get_complex_double

    subroutine get_complex(self, single_layer, double_layer, stat, errmsg)
        class(byw_potential), intent(in) :: self
        complex(real64), intent(inout), target :: single_layer(..)
        complex(real64), intent(inout), optional, target :: double_layer(..)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg

        call get_any_complex(self, single_layer, double_layer, stat, errmsg)
    end subroutine get_complex

    !> Opens quadrature on the potential's nodes. Free it too.
    subroutine get_quadrature(self, quadrature, stat, errmsg)
        class(byw_potential), intent(in) :: self
        type(byw_quadrature), intent(inout) :: quadrature
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: state
        type(c_ptr) :: address, new

        new = c_null_ptr
        address = address_of(self, "potential", state)
        if (state%ok()) call state%take(byw_potential_get_quadrature(address, new))
        call adopt(quadrature, new, byw_quadrature_destroy, [self%handle])
        call state%report(stat, errmsg)
    end subroutine get_quadrature

    integer(c_int32_t) function or_value(quantity)
        integer(c_int32_t), intent(in), optional :: quantity

        or_value = BYW_VALUE
        if (present(quantity)) or_value = quantity
    end function or_value

    !> values has shape (m), or with k values a target (k, m) or (k*m). The quantity is BYW_VALUE unless given.
    subroutine evaluate_real(self, values, quantity, stat, errmsg)
        class(byw_potential), intent(in) :: self
        real(real64), intent(inout), target :: values(..)
        integer(c_int32_t), intent(in), optional :: quantity
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: state
        type(flat_array), target :: flat

        call flat%view("values", values, state)
        call evaluate_flat(self, flat, or_value(quantity), state)
        call flat%write_back(values)
        call state%report(stat, errmsg)
    end subroutine evaluate_real

    subroutine evaluate_complex(self, values, quantity, stat, errmsg)
        class(byw_potential), intent(in) :: self
        complex(real64), intent(inout), target :: values(..)
        integer(c_int32_t), intent(in), optional :: quantity
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: state
        type(flat_array), target :: flat

        call flat%view_complex("values", values, state)
        call evaluate_flat(self, flat, or_value(quantity), state)
        call flat%write_back_complex(values)
        call state%report(stat, errmsg)
    end subroutine evaluate_complex

    subroutine evaluate_flat(self, flat, quantity, state)
        class(byw_potential), intent(in) :: self
        type(flat_array), intent(in) :: flat
        integer(c_int32_t), intent(in) :: quantity
        type(outcome), intent(inout) :: state
        type(c_ptr) :: address

        address = address_of(self, "potential", state)
        call self%densities%require(flat, self%densities%width_of(quantity), byw_potential_target_count(address), state)
        call share_on_potential(address, state)
        if (state%ok()) call state%take(byw_potential_evaluate(address, quantity, flat%length(), flat%values))
    end subroutine evaluate_flat

    !> The same for several sets of densities, which share much of the work. Each array has one more extent, for the
    !> sets. The potential's own densities stay as they are.
    subroutine evaluate_many_real(self, values, single_layer, double_layer, quantity, stat, errmsg)
        class(byw_potential), intent(in) :: self
        real(real64), intent(inout), target :: values(..)
        real(real64), intent(in), optional, target :: single_layer(..), double_layer(..)
        integer(c_int32_t), intent(in), optional :: quantity
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: state
        type(flat_array), target :: flat, given(2)

        call flat%view("values", values, state)
        call given(1)%view("single_layer", single_layer, state)
        call given(2)%view("double_layer", double_layer, state)
        call evaluate_many_flat(self, flat, given, or_value(quantity), state)
        call flat%write_back(values)
        call state%report(stat, errmsg)
    end subroutine evaluate_many_real

    subroutine evaluate_many_complex(self, values, single_layer, double_layer, quantity, stat, errmsg)
        class(byw_potential), intent(in) :: self
        complex(real64), intent(inout), target :: values(..)
        complex(real64), intent(in), optional, target :: single_layer(..), double_layer(..)
        integer(c_int32_t), intent(in), optional :: quantity
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: state
        type(flat_array), target :: flat, given(2)

        call flat%view_complex("values", values, state)
        call given(1)%view_complex("single_layer", single_layer, state)
        call given(2)%view_complex("double_layer", double_layer, state)
        call evaluate_many_flat(self, flat, given, or_value(quantity), state)
        call flat%write_back_complex(values)
        call state%report(stat, errmsg)
    end subroutine evaluate_many_complex

    subroutine evaluate_many_flat(self, flat, given, quantity, state)
        class(byw_potential), intent(in) :: self
        type(flat_array), intent(in) :: flat, given(2)
        integer(c_int32_t), intent(in) :: quantity
        type(outcome), intent(inout) :: state
        type(c_ptr) :: address
        integer(int64) :: sets

        address = address_of(self, "potential", state)
        call share_on_potential(address, state)
        if (.not. state%ok()) return
        sets = flat%extents(size(flat%extents))
        associate (densities => self%densities)
            call densities%require(flat, densities%width_of(quantity), byw_potential_target_count(address), state, sets)
            call densities%require(given(1), densities%width, densities%node_count, state, sets)
            call densities%require(given(2), densities%width, densities%node_count, state, sets)
        end associate
        call share_on_potential(address, state)
        if (state%ok() .and. sets > 0) then
            call state%take(byw_potential_evaluate_many(address, quantity, sets, self%densities%length(), &
                                                        given(1)%values, given(2)%values, flat%length()/sets, &
                                                        flat%values))
        end if
    end subroutine evaluate_many_flat

    !> values is (parts of a number, numbers).
    subroutine evaluate_at(self, x, quantity, values, state)
        class(byw_potential), intent(in) :: self
        real(real64), intent(in) :: x(:)
        integer(c_int32_t), intent(in) :: quantity
        real(real64), intent(out) :: values(:, :)
        type(outcome), intent(inout) :: state
        type(c_ptr) :: address

        values = 0
        address = address_of(self, "potential", state)
        call check_vector("x", x, 3_int64, state)
        if (self%densities%is_complex .and. size(values, 1) == 1) then
            call state%fail("this kernel is complex; call complex_at or complex_vector_at")
        else if (.not. self%densities%is_complex .and. size(values, 1) == 2) then
            call state%fail("this kernel is real; call scalar_at or vector_at")
        else if (self%densities%width_of(quantity) > 3) then
            call state%fail("the quantity is a tensor; call set_targets, and evaluate with shape (9, m)")
        else if (self%densities%width_of(quantity) > size(values, 2)) then
            call state%fail("the quantity is a vector; call vector_at, or complex_vector_at")
        else if (self%densities%width_of(quantity) < size(values, 2)) then
            call state%fail("the quantity is a scalar; call scalar_at or complex_at, or pass a quantity such as "// &
                            "BYW_GRADIENT")
        end if
        call share_on_potential(address, state)
        if (state%ok()) call state%take(byw_potential_set_targets(address, 1_int64, x))
        if (state%ok()) call state%take(byw_potential_evaluate(address, quantity, size(values, kind=int64), values))
    end subroutine evaluate_at

    !> A Laplace value or a pressure at x(3), which becomes the only target. For many points, evaluate costs far less.
    function scalar_at(self, x, quantity, stat, errmsg) result(value)
        class(byw_potential), intent(in) :: self
        real(real64), intent(in) :: x(:)
        integer(c_int32_t), intent(in), optional :: quantity
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        real(real64) :: value, values(1, 1)
        type(outcome) :: state

        call evaluate_at(self, x, or_value(quantity), values, state)
        value = values(1, 1)
        call state%report(stat, errmsg)
    end function scalar_at

    !> The same for a velocity or a Laplace gradient.
    function vector_at(self, x, quantity, stat, errmsg) result(values)
        class(byw_potential), intent(in) :: self
        real(real64), intent(in) :: x(:)
        integer(c_int32_t), intent(in), optional :: quantity
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        real(real64) :: values(3), parts(1, 3)
        type(outcome) :: state

        call evaluate_at(self, x, or_value(quantity), parts, state)
        values = parts(1, :)
        call state%report(stat, errmsg)
    end function vector_at

    !> The same for a Helmholtz value.
    function complex_at(self, x, quantity, stat, errmsg) result(value)
        class(byw_potential), intent(in) :: self
        real(real64), intent(in) :: x(:)
        integer(c_int32_t), intent(in), optional :: quantity
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        complex(real64) :: value
        real(real64) :: parts(2, 1)
        type(outcome) :: state

        call evaluate_at(self, x, or_value(quantity), parts, state)
        value = cmplx(parts(1, 1), parts(2, 1), real64)
        call state%report(stat, errmsg)
    end function complex_at

    !> The same for a Helmholtz gradient.
    function complex_vector_at(self, x, quantity, stat, errmsg) result(gradient)
        class(byw_potential), intent(in) :: self
        real(real64), intent(in) :: x(:)
        integer(c_int32_t), intent(in), optional :: quantity
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        complex(real64) :: gradient(3)
        real(real64) :: parts(2, 3)
        type(outcome) :: state

        call evaluate_at(self, x, or_value(quantity), parts, state)
        gradient = cmplx(parts(1, :), parts(2, :), real64)
        call state%report(stat, errmsg)
    end function complex_vector_at

    !> values(i, j, k), or values(:, i, j, k) for a vector, is at origin + [i - 1, j - 1, k - 1]*spacing.
    subroutine evaluate_grid_real(self, values, origin, spacing, quantity, stat, errmsg)
        class(byw_potential), intent(in) :: self
        real(real64), intent(inout), target :: values(..)
        real(real64), intent(in) :: origin(:), spacing(:)
        integer(c_int32_t), intent(in), optional :: quantity
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: state
        type(flat_array), target :: flat

        call flat%view("values", values, state)
        call evaluate_grid_flat(self, flat, origin, spacing, or_value(quantity), state)
        call flat%write_back(values)
        call state%report(stat, errmsg)
    end subroutine evaluate_grid_real

    subroutine evaluate_grid_complex(self, values, origin, spacing, quantity, stat, errmsg)
        class(byw_potential), intent(in) :: self
        complex(real64), intent(inout), target :: values(..)
        real(real64), intent(in) :: origin(:), spacing(:)
        integer(c_int32_t), intent(in), optional :: quantity
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: state
        type(flat_array), target :: flat

        call flat%view_complex("values", values, state)
        call evaluate_grid_flat(self, flat, origin, spacing, or_value(quantity), state)
        call flat%write_back_complex(values)
        call state%report(stat, errmsg)
    end subroutine evaluate_grid_complex

    subroutine evaluate_grid_flat(self, flat, origin, spacing, quantity, state)
        class(byw_potential), intent(in) :: self
        type(flat_array), intent(in) :: flat
        real(real64), intent(in) :: origin(:), spacing(:)
        integer(c_int32_t), intent(in) :: quantity
        type(outcome), intent(inout) :: state
        type(c_ptr) :: address
        integer(int64) :: extents(3)

        address = address_of(self, "potential", state)
        extents = grid_shape("values", flat%extents, state)
        call flat%require_type(self%densities%is_complex, state)
        call check_vector("origin", origin, 3_int64, state)
        call check_vector("spacing", spacing, 3_int64, state)
        call share_on_potential(address, state)
        if (state%ok()) then
            call state%take(byw_potential_evaluate_grid(address, quantity, extents, origin, spacing, flat%length(), &
                                                        flat%values))
        end if
    end subroutine evaluate_grid_flat

    !> The likely size of the error of a quantity, by default BYW_VALUE, at each target, in errors(m).
    subroutine estimate_error(self, errors, stat, errmsg, quantity)
        class(byw_potential), intent(in) :: self
        real(real64), intent(out) :: errors(:)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        integer(c_int32_t), intent(in), optional :: quantity
        type(outcome) :: state
        type(c_ptr) :: address
        integer(c_int32_t) :: chosen

        address = address_of(self, "potential", state)
        chosen = BYW_VALUE
        if (present(quantity)) chosen = quantity
        if (state%ok()) then
            call state%take(byw_potential_estimate_quantity_error(address, chosen, size(errors, kind=int64), errors))
        end if
        call state%report(stat, errmsg)
    end subroutine estimate_error

    !> The matrix from the density of BYW_SINGLE_LAYER or BYW_DOUBLE_LAYER to the quantity at the targets.
    subroutine get_matrix_real(self, matrix, layer, quantity, stat, errmsg)
        class(byw_potential), intent(in) :: self
        real(real64), intent(out), target :: matrix(:, :)
        integer(c_int32_t), intent(in) :: layer
        integer(c_int32_t), intent(in), optional :: quantity
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: state
        type(flat_array), target :: flat

        call flat%view("matrix", matrix, state)
        call get_matrix_flat(self, flat, layer, or_value(quantity), state)
        call flat%write_back(matrix)
        call state%report(stat, errmsg)
    end subroutine get_matrix_real

    subroutine get_matrix_complex(self, matrix, layer, quantity, stat, errmsg)
        class(byw_potential), intent(in) :: self
        complex(real64), intent(out), target :: matrix(:, :)
        integer(c_int32_t), intent(in) :: layer
        integer(c_int32_t), intent(in), optional :: quantity
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: state
        type(flat_array), target :: flat

        call flat%view_complex("matrix", matrix, state)
        call get_matrix_flat(self, flat, layer, or_value(quantity), state)
        call flat%write_back_complex(matrix)
        call state%report(stat, errmsg)
    end subroutine get_matrix_complex

    subroutine get_matrix_flat(self, flat, layer, quantity, state)
        class(byw_potential), intent(in) :: self
        type(flat_array), intent(in) :: flat
        integer(c_int32_t), intent(in) :: layer
        integer(c_int32_t), intent(in) :: quantity
        type(outcome), intent(inout) :: state
        type(c_ptr) :: address
        integer(int64) :: extents(2)

        address = address_of(self, "potential", state)
        extents(1) = self%densities%width_of(quantity)*byw_potential_target_count(address)
        extents(2) = self%densities%width*self%densities%node_count
        call flat%require_type(self%densities%is_complex, state)
        call state%require_shape("matrix", flat%extents, extents)
        call share_on_potential(address, state)
        if (state%ok()) call state%take(byw_potential_get_matrix(address, quantity, layer, flat%length(), flat%values))
    end subroutine get_matrix_flat

    !> The transpose of that matrix, not conjugated, times values, without forming it. values has the shape of the
    !> quantity at the targets, and result that of a density.
    subroutine apply_transpose_real(self, result, values, layer, quantity, stat, errmsg)
        class(byw_potential), intent(in) :: self
        real(real64), intent(inout), target :: result(..)
        real(real64), intent(in), target :: values(..)
        integer(c_int32_t), intent(in) :: layer
        integer(c_int32_t), intent(in), optional :: quantity
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: state
        type(flat_array), target :: flat, given

        call flat%view("result", result, state)
        call given%view("values", values, state)
        call apply_transpose_flat(self, flat, given, layer, or_value(quantity), state)
        call flat%write_back(result)
        call state%report(stat, errmsg)
    end subroutine apply_transpose_real

    subroutine apply_transpose_complex(self, result, values, layer, quantity, stat, errmsg)
        class(byw_potential), intent(in) :: self
        complex(real64), intent(inout), target :: result(..)
        complex(real64), intent(in), target :: values(..)
        integer(c_int32_t), intent(in) :: layer
        integer(c_int32_t), intent(in), optional :: quantity
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: state
        type(flat_array), target :: flat, given

        call flat%view_complex("result", result, state)
        call given%view_complex("values", values, state)
        call apply_transpose_flat(self, flat, given, layer, or_value(quantity), state)
        call flat%write_back_complex(result)
        call state%report(stat, errmsg)
    end subroutine apply_transpose_complex

    subroutine apply_transpose_flat(self, flat, given, layer, quantity, state)
        class(byw_potential), intent(in) :: self
        type(flat_array), intent(in) :: flat, given
        integer(c_int32_t), intent(in) :: layer
        integer(c_int32_t), intent(in) :: quantity
        type(outcome), intent(inout) :: state
        type(c_ptr) :: address

        address = address_of(self, "potential", state)
        associate (densities => self%densities)
            call densities%require(flat, densities%width, densities%node_count, state)
            call densities%require(given, densities%width_of(quantity), byw_potential_target_count(address), state)
        end associate
        call share_on_potential(address, state)
        if (state%ok()) then
            call state%take(byw_potential_apply_transpose(address, quantity, layer, given%length(), given%values, &
                                                          flat%length(), flat%values))
        end if
    end subroutine apply_transpose_flat

    !> One figure about the parameters chosen or the work done.
    real(real64) function statistic(self, name, stat, errmsg)
        class(byw_potential), intent(in) :: self
        character(len=*), intent(in) :: name
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: state

        statistic = read_statistic(self, "potential", byw_potential_get_statistic, name, state)
        call state%report(stat, errmsg)
    end function statistic
end module bywi_potentials
