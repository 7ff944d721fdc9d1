!> A progress callback that draws a bar on standard error, if that is a terminal. The examples include this file.
module progress_bar
    use, intrinsic :: iso_c_binding, only: c_int
    use, intrinsic :: iso_fortran_env, only: dp => real64, error_unit, int32
    implicit none(type, external)
    private
    public :: show_progress

    interface
        integer(c_int) function is_terminal(descriptor) bind(c, name="isatty")
            import :: c_int
            implicit none(type, external)
            integer(c_int), value :: descriptor
        end function is_terminal
    end interface

contains

    subroutine show_progress(stage, fraction, residual, cancel)
        character(len=*), intent(in) :: stage
        real(dp), intent(in) :: fraction, residual
        integer(int32), intent(inout) :: cancel
        integer, parameter :: width = 30
        character(len=72) :: line

        cancel = 0
        if (is_terminal(2_c_int) == 0) return
        line = ""
        if (fraction < 1) then
            line = "["//repeat("#", int(width*fraction))//repeat(" ", width - int(width*fraction))//"] "//stage
            if (residual >= 0) write (line(len_trim(line) + 1:), "(a, es8.1)") ", residual", residual
        end if
        write (error_unit, "(2a)", advance="no") line, achar(13)
        flush (error_unit)
    end subroutine show_progress
end module progress_bar
