module test_files
    use byw
    use checks
    implicit none(type, external)
    private
    public :: test_pqr, test_vtk, take_file

contains

    !> Reads a whole file and deletes it.
    function take_file(path) result(text)
        character(len=*), intent(in) :: path
        character(len=:), allocatable :: text
        integer :: unit, bytes

        open (newunit=unit, file=path, access="stream", action="read", status="old")
        inquire (unit=unit, size=bytes)
        allocate (character(len=bytes) :: text)
        read (unit) text
        close (unit, status="delete")
    end function take_file

    subroutine test_pqr()
        character(len=*), parameter :: padded_path = "atoms.pqr    "
        real(dp), allocatable :: centers(:, :), charges(:), radii(:)
        integer :: unit

        open (newunit=unit, file=padded_path, action="write", status="replace")
        write (unit, "(a)") "ATOM 1 N ALA 1 1.0 2.0 3.0 -0.5 1.5", "ATOM 2 C ALA 1 4.0 5.0 6.0 0.25 2.0"
        flush (unit)
        call byw_read_pqr(padded_path, centers, charges, radii)
        call check_close("the atoms", [centers, 4*charges, 2*radii] - [1, 2, 3, 4, 5, 6, -2, 1, 3, 4], 0.0_dp)
        write (unit, "(a)") "ATOM 3 C ALA 1 4.0 five 6.0 0.25 2.0"
        flush (unit)
        call byw_read_pqr(padded_path, centers, charges, radii, stat, errmsg)
        call check_refused(BYW_ERROR_FORMAT, "line 3")
        call check("no atoms after a failure", .not. allocated(centers))
        close (unit, status="delete")
    end subroutine test_pqr

    subroutine test_vtk()
        real(dp), parameter :: ones(3) = 1
        type(byw_quadrature) :: quadrature
        type(byw_fields) :: at_nodes, on_grid, copies
        real(dp) :: grid(3, 4, 5, 6)
        character(len=:), allocatable :: text

        quadrature = unit_sphere(0.25_dp)
        call at_nodes%add("share", quadrature%weights())
        call at_nodes%add("place", quadrature%points())
        call at_nodes%add("short", ones, stat, errmsg)
        call check_refused(BYW_ERROR_ARGUMENT, "short has shape (3)")
        call byw_write_vtp("nodes.vtp", quadrature, at_nodes)
        text = take_file("nodes.vtp")
        call check("both fields", index(text, '"share"') > 0 .and. index(text, '"place"') > 0)
        call byw_write_vtp("nodes.vtp", quadrature)
        call check("the nodes alone", index(take_file("nodes.vtp"), "PolyData") > 0)

        call random_number(grid)
        call on_grid%add("flow", grid)
        call on_grid%add("first", grid(1, :, :, :))
        call byw_write_vti("grid.vti", ones, ones, on_grid)
        text = take_file("grid.vti")
        call check("the grid's extent", index(text, "0 3 0 4 0 5") > 0)
        call copies%add("flow", grid)
        call copies%add("first", reshape([grid(1, :, :, :)], [4, 5, 6]))
        call byw_write_vti("grid.vti", ones, ones, copies)
        call check("a section is written as its copy is", take_file("grid.vti") == text)

        call byw_write_vti("grid.vti", ones, ones, at_nodes, stat, errmsg)
        call check_refused(BYW_ERROR_ARGUMENT, "not grids")
        call byw_write_vtp("nodes.vtp", quadrature, on_grid, stat, errmsg)
        call check_refused(BYW_ERROR_ARGUMENT, "has shape (4, 5, 6)")
        call byw_write_vtp("no/such/folder.vtp", quadrature, stat=stat, errmsg=errmsg)
        call check_refused(BYW_ERROR_FILE, "no/such/folder.vtp")
        call quadrature%free()
    end subroutine test_vtk
end module test_files
