!> A rank that refuses its own arrays never reaches the library, where the other ranks would wait for it. So it makes a
!> call that the library must refuse, which fails the others' call too. Without other ranks that has no effect.
module bywi_ranks
    use, intrinsic :: iso_c_binding, only: c_ptr
    use, intrinsic :: iso_fortran_env, only: int64, real64
    use byw_abi, only: byw_potential_set_densities, byw_quadrature_integrate, byw_solver_set_guess
    use bywi_outcomes, only: outcome
    implicit none(type, external)
    private
    public :: share_refusal, share_on_potential, share_on_quadrature, share_on_solver

    !> The length for which the library's message points to this rank's own error.
    integer(int64), parameter :: refused = -huge(1_int64)

contains

    !> setter is the library's function that gives densities to the object at address.
    subroutine share_refusal(setter, address, state)
        procedure(byw_potential_set_densities) :: setter
        type(c_ptr), intent(in) :: address
        type(outcome), intent(inout) :: state

        if (.not. state%ok()) call state%take(setter(address, refused))
    end subroutine share_refusal

    subroutine share_on_potential(address, state)
        type(c_ptr), intent(in) :: address
        type(outcome), intent(inout) :: state

        call share_refusal(byw_potential_set_densities, address, state)
    end subroutine share_on_potential

    subroutine share_on_solver(address, state)
        type(c_ptr), intent(in) :: address
        type(outcome), intent(inout) :: state

        call share_refusal(byw_solver_set_guess, address, state)
    end subroutine share_on_solver

    subroutine share_on_quadrature(address, state)
        type(c_ptr), intent(in) :: address
        type(outcome), intent(inout) :: state
        real(real64) :: unused

        if (.not. state%ok()) call state%take(byw_quadrature_integrate(address, refused, [0.0_real64], unused))
    end subroutine share_on_quadrature
end module bywi_ranks
