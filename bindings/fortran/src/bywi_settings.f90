!> Options as a plain value, and the library's options object that each create builds from it and from its keywords.
module bywi_settings
    use, intrinsic :: iso_c_binding, only: c_char, c_double, c_f_pointer, c_funloc, c_int32_t, c_int64_t, c_loc, &
                                           c_null_char, c_null_ptr, c_ptr
    use, intrinsic :: iso_fortran_env, only: int32, real32, real64
    use byw_abi, only: byw_options_create, byw_options_destroy, byw_options_set_integer, byw_options_set_progress, &
                       byw_options_set_real, byw_options_set_text
    use bywi_handles, only: context
    use byw_constants, only: BYW_HELMHOLTZ, BYW_YUKAWA
    use bywi_outcomes, only: copy_text, outcome, whole_number
    implicit none(type, external)
    private
    public :: byw_options, byw_progress_procedure, call_options, communicator_setter, keep_communicator

    abstract interface
        !> Told of long work. The residual is negative outside a solver. Set cancel, which is 0, to 1 to stop.
        subroutine byw_progress_procedure(stage, fraction, residual, cancel)
            import
            character(len=*), intent(in) :: stage
            real(real64), intent(in) :: fraction, residual
            integer(int32), intent(inout) :: cancel
        end subroutine byw_progress_procedure

        integer(c_int32_t) function communicator_setter(options, communicator) bind(c)
            import
            type(c_ptr), value :: options
            integer(c_int64_t), value :: communicator
        end function communicator_setter
    end interface

    integer, parameter :: word_length = 64

    type :: setting
        character(len=word_length) :: name = "", text = ""
        real(real64) :: number = 0
    end type setting

    !> Any options by name. It is a value: assignment copies it, and there is nothing to free.
    type :: byw_options
        private
        type(setting), allocatable :: settings(:)
        integer(c_int64_t) :: communicator = 0
        ! It comes from the module byw_mpi, so that this library links no MPI.
        procedure(communicator_setter), pointer, nopass :: set_communicator => null()
    contains
        procedure :: set
    end type byw_options

    type, extends(context) :: listener
        procedure(byw_progress_procedure), pointer, nopass :: progress => null()
    end type listener

    type :: call_options
        type(c_ptr) :: address = c_null_ptr
        class(context), pointer :: callbacks => null() !! for the new handle to adopt
    contains
        procedure :: start, put_number, put_integer, put_text, put_summation, put_medium, put_limits, join, finish
    end type call_options

contains

    !> value is an integer, a logical, a real or text. A wrong name or value is refused here.
    subroutine set(self, name, value, stat, errmsg)
        class(byw_options), intent(inout) :: self
        character(len=*), intent(in) :: name
        class(*), intent(in) :: value
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: state
        type(call_options) :: trial
        type(setting) :: new

        new%name = name
        select type (value)
        type is (character(len=*))
            new%text = value
        type is (real(real64))
            new%number = value
        type is (real(real32))
            new%number = real(value, real64)
        class default
            new%number = real(whole_number(name, value, state), real64)
        end select
        call trial%start(state)
        call put(trial, new, state)
        call trial%finish()
        if (state%ok()) then
            if (.not. allocated(self%settings)) allocate (self%settings(0))
            self%settings = [pack(self%settings, self%settings%name /= name), new]
        end if
        call state%report(stat, errmsg)
    end subroutine set

    subroutine keep_communicator(options, communicator, setter)
        type(byw_options), intent(inout) :: options
        integer(c_int64_t), intent(in) :: communicator
        procedure(communicator_setter) :: setter

        options%communicator = communicator
        options%set_communicator => setter
    end subroutine keep_communicator

    subroutine put(self, item, state)
        type(call_options), intent(in) :: self
        type(setting), intent(in) :: item
        type(outcome), intent(inout) :: state

        if (item%text == "") then
            call self%put_number(item%name, item%number, state)
        else
            call self%put_text(item%name, item%text, state)
        end if
    end subroutine put

    subroutine start(self, state, options, threads, progress)
        class(call_options), intent(inout) :: self
        type(outcome), intent(inout) :: state
        type(byw_options), intent(in), optional :: options
        class(*), intent(in), optional :: threads
        procedure(byw_progress_procedure), optional :: progress
        type(listener), pointer :: new
        integer :: i

        call state%take(byw_options_create(self%address))
        if (present(options)) then
            if (allocated(options%settings)) then
                do i = 1, size(options%settings)
                    call put(self, options%settings(i), state)
                end do
            end if
        end if
        call self%put_integer("threads", threads, state)
        if (.not. (present(progress) .and. state%ok())) return
        allocate (new)
        new%progress => progress
        self%callbacks => new
        call state%take(byw_options_set_progress(self%address, c_funloc(relay_progress), c_loc(new)))
    end subroutine start

    subroutine put_number(self, name, value, state)
        class(call_options), intent(in) :: self
        character(len=*), intent(in) :: name
        real(real64), intent(in), optional :: value
        type(outcome), intent(inout) :: state

        if (.not. (present(value) .and. state%ok())) return
        call state%take(byw_options_set_real(self%address, trim(name)//c_null_char, value))
    end subroutine put_number

    subroutine put_integer(self, name, value, state)
        class(call_options), intent(in) :: self
        character(len=*), intent(in) :: name
        class(*), intent(in), optional :: value
        type(outcome), intent(inout) :: state

        if (.not. (present(value) .and. state%ok())) return
        associate (number => whole_number(name, value, state))
            call state%take(byw_options_set_integer(self%address, name//c_null_char, number))
        end associate
    end subroutine put_integer

    subroutine put_text(self, name, value, state)
        class(call_options), intent(in) :: self
        character(len=*), intent(in) :: name
        character(len=*), intent(in), optional :: value
        type(outcome), intent(inout) :: state

        if (.not. (present(value) .and. state%ok())) return
        call state%take(byw_options_set_text(self%address, trim(name)//c_null_char, trim(value)//c_null_char))
    end subroutine put_text

    !> The keywords that potentials and solvers share.
    subroutine put_summation(self, tolerance, summation, order, delta, state)
        class(call_options), intent(in) :: self
        real(real64), intent(in), optional :: tolerance, delta
        character(len=*), intent(in), optional :: summation
        class(*), intent(in), optional :: order
        type(outcome), intent(inout) :: state

        call self%put_number("tolerance", tolerance, state)
        call self%put_text("summation", summation, state)
        call self%put_integer("order", order, state)
        call self%put_number("delta", delta, state)
    end subroutine put_summation

    !> The keywords of the kernels that have a length.
    subroutine put_medium(self, kernel, wavenumber, screening, state, inside_wavenumber, inside_screening)
        class(call_options), intent(in) :: self
        integer(c_int32_t), intent(in) :: kernel
        real(real64), intent(in), optional :: wavenumber, screening, inside_wavenumber, inside_screening
        type(outcome), intent(inout) :: state

        if (present(wavenumber) .and. kernel /= BYW_HELMHOLTZ) then
            if (abs(wavenumber) > 0) call state%fail("this kernel has no wavenumber; pass kernel=BYW_HELMHOLTZ")
        end if
        if (present(screening) .and. kernel /= BYW_HELMHOLTZ .and. kernel /= BYW_YUKAWA) then
            if (abs(screening) > 0) call state%fail("this kernel has no screening; pass kernel=BYW_YUKAWA")
        end if
        call self%put_number("wavenumber", wavenumber, state)
        call self%put_number("screening", screening, state)
        call self%put_number("inside_wavenumber", inside_wavenumber, state)
        call self%put_number("inside_screening", inside_screening, state)
    end subroutine put_medium

    !> The keywords of every call that takes an accuracy.
    subroutine put_limits(self, max_levels, max_nodes, smallest_feature, state)
        class(call_options), intent(in) :: self
        class(*), intent(in), optional :: max_levels, max_nodes
        real(real64), intent(in), optional :: smallest_feature
        type(outcome), intent(inout) :: state

        call self%put_integer("max_levels", max_levels, state)
        call self%put_integer("max_nodes", max_nodes, state)
        call self%put_number("smallest_feature", smallest_feature, state)
    end subroutine put_limits

    !> The last step before a call that finds nodes on a surface. Other calls take their ranks from those nodes.
    !> A rank that has failed passes no options, which fails on all ranks.
    subroutine join(self, options, state)
        class(call_options), intent(in) :: self
        type(byw_options), intent(in), optional :: options
        type(outcome), intent(inout) :: state

        if (.not. present(options)) return
        if (.not. associated(options%set_communicator)) return
        call state%take(options%set_communicator(merge(self%address, c_null_ptr, state%ok()), options%communicator))
    end subroutine join

    subroutine finish(self)
        class(call_options), intent(in) :: self

        call byw_options_destroy(self%address)
    end subroutine finish

    function relay_progress(address, stage, fraction, residual) result(cancel) bind(c, name="bywi_fortran_progress")
        type(c_ptr), value :: address, stage
        real(c_double), value :: fraction, residual
        integer(c_int32_t) :: cancel
        type(listener), pointer :: self
        character(len=:, kind=c_char), allocatable :: name

        call c_f_pointer(address, self)
        call copy_text(stage, name)
        cancel = 0
        call self%progress(name, fraction, residual, cancel)
    end function relay_progress
end module bywi_settings
