!> What potentials and solvers share: a kernel on a quadrature, and with it the shape of a density.
module bywi_layers
    use, intrinsic :: iso_c_binding, only: c_int32_t, c_ptr
    use, intrinsic :: iso_fortran_env, only: int64, real64
    use byw_abi, only: byw_potential_set_densities, BYW_GRADIENT, BYW_HELMHOLTZ, BYW_LAPLACE, BYW_PRESSURE, &
                       BYW_STOKES, BYW_TRACTION
    use bywi_arrays, only: flat_array
    use bywi_outcomes, only: outcome
    use bywi_ranks, only: share_refusal
    implicit none(type, external)
    private
    public :: layers, layers_on

    type :: layers
        integer(c_int32_t) :: kernel = BYW_LAPLACE
        integer(int64) :: node_count = 0
        integer(int64) :: width = 1 !! a density's values per node
        logical :: is_complex = .false.
    contains
        procedure :: length, width_of, require, view, view_complex, send, send_complex
    end type layers

contains

    type(layers) function layers_on(node_count, kernel) result(self)
        integer(int64), intent(in) :: node_count
        integer(c_int32_t), intent(in), optional :: kernel

        self = layers(node_count=node_count)
        if (present(kernel)) self%kernel = kernel
        if (self%kernel == BYW_STOKES) self%width = 3
        self%is_complex = self%kernel == BYW_HELMHOLTZ
    end function layers_on

    !> Of a density, in doubles.
    integer(int64) function length(self)
        class(layers), intent(in) :: self

        length = merge(2, 1, self%is_complex)*self%width*self%node_count
    end function length

    !> A quantity's values per target.
    integer(int64) function width_of(self, quantity)
        class(layers), intent(in) :: self
        integer(c_int32_t), intent(in) :: quantity

        select case (quantity)
        case (BYW_GRADIENT)
            width_of = 3*self%width
        case (BYW_TRACTION)
            width_of = 3
        case (BYW_PRESSURE)
            width_of = 1
        case default
            width_of = self%width
        end select
    end function width_of

    !> An array must have the kernel's type, and `width` values at each of `count` points. With `sets`, so many times.
    subroutine require(self, flat, width, count, state, sets)
        class(layers), intent(in) :: self
        type(flat_array), intent(in) :: flat
        integer(int64), intent(in) :: width, count
        type(outcome), intent(inout) :: state
        integer(int64), intent(in), optional :: sets

        call flat%require_type(self%is_complex, state)
        if (present(sets)) then
            call flat%require_sets(width, count, sets, state)
        else
            call flat%require_field(width, count, state)
        end if
    end subroutine require

    !> Checks a pair of densities and lays them flat. With `sets`, each holds so many.
    subroutine view(self, single_layer, double_layer, flat, state, sets)
        class(layers), intent(in) :: self
        real(real64), intent(in), optional, target :: single_layer(..), double_layer(..)
        type(flat_array), intent(inout), target :: flat(2)
        type(outcome), intent(inout) :: state
        integer(int64), intent(in), optional :: sets

        call flat(1)%view("single_layer", single_layer, state)
        call flat(2)%view("double_layer", double_layer, state)
        call self%require(flat(1), self%width, self%node_count, state, sets)
        call self%require(flat(2), self%width, self%node_count, state, sets)
    end subroutine view

    subroutine view_complex(self, single_layer, double_layer, flat, state, sets)
        class(layers), intent(in) :: self
        complex(real64), intent(in), optional, target :: single_layer(..), double_layer(..)
        type(flat_array), intent(inout), target :: flat(2)
        type(outcome), intent(inout) :: state
        integer(int64), intent(in), optional :: sets

        call flat(1)%view_complex("single_layer", single_layer, state)
        call flat(2)%view_complex("double_layer", double_layer, state)
        call self%require(flat(1), self%width, self%node_count, state, sets)
        call self%require(flat(2), self%width, self%node_count, state, sets)
    end subroutine view_complex

    !> Hands a pair of densities to one of the library's setters.
    subroutine send(self, setter, address, single_layer, double_layer, state)
        class(layers), intent(in) :: self
        procedure(byw_potential_set_densities) :: setter
        type(c_ptr), intent(in) :: address
        real(real64), intent(in), optional, target :: single_layer(..), double_layer(..)
        type(outcome), intent(inout) :: state
        type(flat_array), target :: flat(2)

        call self%view(single_layer, double_layer, flat, state)
        call share_refusal(setter, address, state)
        if (state%ok()) call state%take(setter(address, self%length(), flat(1)%values, flat(2)%values))
    end subroutine send

    subroutine send_complex(self, setter, address, single_layer, double_layer, state)
        class(layers), intent(in) :: self
        procedure(byw_potential_set_densities) :: setter
        type(c_ptr), intent(in) :: address
        complex(real64), intent(in), optional, target :: single_layer(..), double_layer(..)
        type(outcome), intent(inout) :: state
        type(flat_array), target :: flat(2)

        call self%view_complex(single_layer, double_layer, flat, state)
        call share_refusal(setter, address, state)
        if (state%ok()) call state%take(setter(address, self%length(), flat(1)%values, flat(2)%values))
    end subroutine send_complex
end module bywi_layers
