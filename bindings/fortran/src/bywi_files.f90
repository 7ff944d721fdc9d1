module bywi_files
    use, intrinsic :: iso_c_binding, only: c_char, c_loc, c_null_char, c_ptr
    use, intrinsic :: iso_fortran_env, only: int64, real64
    use byw_abi, only: byw_quadrature_size, read_pqr => byw_read_pqr, write_triangles => byw_write_triangles, &
                       write_vti => byw_write_vti, write_vtp => byw_write_vtp
    use bywi_arrays, only: check_vector, flat_array
    use bywi_handles, only: address_of
    use bywi_outcomes, only: outcome
    use bywi_quadratures, only: byw_quadrature
    use bywi_ranks, only: share_on_quadrature
    implicit none(type, external)
    private
    public :: byw_fields, byw_read_pqr, byw_write_triangles, byw_write_vti, byw_write_vtp

    !> Named arrays for a file, all at the same points. It is a value: there is nothing to free.
    type :: byw_fields
        private
        character(kind=c_char), allocatable :: names(:) !! one after another, each ending with a null
        integer(int64), allocatable :: components(:)
        integer(int64), allocatable :: extents(:) !! (n) or (nx, ny, nz)
        real(real64), allocatable :: values(:)
    contains
        procedure :: add
    end type byw_fields

    interface byw_write_vtp
        module procedure write_nodes
    end interface byw_write_vtp

    interface byw_write_triangles
        module procedure write_mesh
    end interface byw_write_triangles

    interface byw_write_vti
        module procedure write_grid
    end interface byw_write_vti

    interface byw_read_pqr
        module procedure read_atoms
    end interface byw_read_pqr

contains

    !> Copies values, of shape (n) or (components, n) at nodes, and (nx, ny, nz) or (components, nx, ny, nz) on a grid.
    subroutine add(self, name, values, stat, errmsg)
        class(byw_fields), intent(inout) :: self
        character(len=*), intent(in) :: name
        real(real64), intent(in), target :: values(..)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: state
        type(flat_array), target :: flat
        integer(int64) :: extents(rank(values))
        integer :: first

        extents = shape(values, int64)
        first = 2 - mod(rank(values), 2)
        call flat%view(name, values, state)
        if (index(name, c_null_char) > 0) call state%fail("a field's name holds a null character; remove it")
        if (allocated(self%extents) .and. state%ok()) then
            call state%require_shape(name, extents, [extents(:first - 1), self%extents])
        end if
        if (state%ok()) then
            if (.not. allocated(self%extents)) allocate (self%names(0), self%components(0), self%values(0))
            self%extents = extents(first:)
            self%names = [self%names, transfer(trim(name)//c_null_char, [c_null_char])]
            self%components = [self%components, product(extents(:first - 1))]
            self%values = [self%values, flat%values]
        end if
        call state%report(stat, errmsg)
    end subroutine add

    function name_addresses(fields) result(addresses)
        type(byw_fields), intent(in), target :: fields
        type(c_ptr) :: addresses(size(fields%components))
        integer :: i, start

        start = 1
        do i = 1, size(addresses)
            addresses(i) = c_loc(fields%names(start))
            start = start + findloc(fields%names(start:) == c_null_char, .true., 1)
        end do
    end function name_addresses

    !> The nodes with their normals, weights, bodies and any fields, for ParaView.
    subroutine write_nodes(path, quadrature, fields, stat, errmsg)
        character(len=*), intent(in) :: path
        type(byw_quadrature), intent(in) :: quadrature
        type(byw_fields), intent(in), optional, target :: fields
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg

        call write_surface(write_vtp, path, quadrature, fields, stat, errmsg)
    end subroutine write_nodes

    !> A closed mesh of triangles, with the fields interpolated from the nodes onto its vertices, for ParaView.
    subroutine write_mesh(path, quadrature, fields, stat, errmsg)
        character(len=*), intent(in) :: path
        type(byw_quadrature), intent(in) :: quadrature
        type(byw_fields), intent(in), optional, target :: fields
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg

        call write_surface(write_triangles, path, quadrature, fields, stat, errmsg)
    end subroutine write_mesh

    subroutine write_surface(writer, path, quadrature, fields, stat, errmsg)
        procedure(write_vtp) :: writer
        character(len=*), intent(in) :: path
        type(byw_quadrature), intent(in) :: quadrature
        type(byw_fields), intent(in), optional, target :: fields
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: state
        type(byw_fields), target :: none
        type(byw_fields), pointer :: given
        type(c_ptr) :: address

        address = address_of(quadrature, "quadrature", state)
        none%extents = [byw_quadrature_size(address)]
        allocate (none%components(0), none%values(0))
        given => none
        if (present(fields)) then
            if (allocated(fields%extents)) given => fields
        end if
        call state%require_shape("each component of a field", given%extents, none%extents)
        call share_on_quadrature(address, state)
        if (state%ok()) then
            call state%take(writer(trim(path)//c_null_char, address, size(given%components, kind=int64), &
                                   name_addresses(given), given%components, size(given%values, kind=int64), &
                                   given%values))
        end if
        call state%report(stat, errmsg)
    end subroutine write_surface

    !> Fields on a grid, for ParaView.
    subroutine write_grid(path, origin, spacing, fields, stat, errmsg)
        character(len=*), intent(in) :: path
        real(real64), intent(in) :: origin(:), spacing(:)
        type(byw_fields), intent(in), target :: fields
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: state

        call check_vector("origin", origin, 3_int64, state)
        call check_vector("spacing", spacing, 3_int64, state)
        if (.not. allocated(fields%extents)) then
            call state%fail("there are no fields to give the grid its shape; add one")
        else if (size(fields%extents) /= 3) then
            call state%fail("the fields are not grids; add arrays of shape (nx, ny, nz) or (components, nx, ny, nz)")
        end if
        if (state%ok()) then
            call state%take(write_vti(trim(path)//c_null_char, fields%extents, origin, spacing, &
                                      size(fields%components, kind=int64), name_addresses(fields), fields%components, &
                                      size(fields%values, kind=int64), fields%values))
        end if
        call state%report(stat, errmsg)
    end subroutine write_grid

    !> Allocates centers(3, n), charges(n) and radii(n). After a failure they are not allocated.
    subroutine read_atoms(path, centers, charges, radii, stat, errmsg)
        character(len=*), intent(in) :: path
        real(real64), allocatable, intent(out) :: centers(:, :), charges(:), radii(:)
        class(*), intent(inout), optional :: stat
        character(len=*), intent(inout), optional :: errmsg
        type(outcome) :: state
        integer(int64) :: capacity, count

        call state%take(read_pqr(trim(path)//c_null_char, 0_int64, capacity))
        if (state%ok()) then
            allocate (centers(3, capacity), charges(capacity), radii(capacity))
            call state%take(read_pqr(trim(path)//c_null_char, capacity, count, centers, charges, radii))
            if (count /= capacity) call state%fail(trim(path)//" changed while it was read; read it again")
            if (.not. state%ok()) deallocate (centers, charges, radii)
        end if
        call state%report(stat, errmsg)
    end subroutine read_atoms
end module bywi_files
