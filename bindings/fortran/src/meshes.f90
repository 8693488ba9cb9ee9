! The liquid's starting shape.
module meniscus_meshes
  use, intrinsic :: iso_c_binding
  use meniscus_constants
  use meniscus_raw
  use meniscus_support, only: MNS_ERR_SHAPE, c_text, from_c
  implicit none
  private

  ! The border of a plane region, in named parts that join end to end into closed loops.
  type, public :: mns_outline
    type(c_ptr) :: handle = c_null_ptr
  contains
    procedure :: create => create_outline, destroy => destroy_outline
    procedure :: add_polygon, add_curve, add_dry_polygon, add_dry_curve
  end type

  ! Triangles or tetrahedra, with named boundaries.
  type, public :: mns_mesh
    type(c_ptr) :: handle = c_null_ptr
  contains
    procedure :: create, create_drop, from_outline, read => read_file, destroy
    procedure :: add_boundary, read_wall, get, boundary_name
  end type

contains

  integer function create_outline(self) result(status)
    class(mns_outline), intent(inout) :: self
    call self%destroy()
    status = mns_outline_create(self%handle)
  end function

  integer function add_polygon(self, name, points) result(status)
    class(mns_outline), intent(inout) :: self
    character(*), intent(in) :: name
    real(c_double), intent(in) :: points(:, :)
    status = MNS_ERR_SHAPE
    if (size(points, 1) /= 2) return
    status = mns_outline_add_polygon(self%handle, c_text(name), size(points, 2, c_int64_t), points)
  end function

  integer function add_curve(self, name, points) result(status)
    class(mns_outline), intent(inout) :: self
    character(*), intent(in) :: name
    real(c_double), intent(in) :: points(:, :)
    status = MNS_ERR_SHAPE
    if (size(points, 1) /= 2) return
    status = mns_outline_add_curve(self%handle, c_text(name), size(points, 2, c_int64_t), points)
  end function

  integer function add_dry_polygon(self, name, points) result(status)
    class(mns_outline), intent(inout) :: self
    character(*), intent(in) :: name
    real(c_double), intent(in) :: points(:, :)
    status = MNS_ERR_SHAPE
    if (size(points, 1) /= 2) return
    status = mns_outline_add_dry_polygon(self%handle, c_text(name), size(points, 2, c_int64_t), points)
  end function

  integer function add_dry_curve(self, name, points) result(status)
    class(mns_outline), intent(inout) :: self
    character(*), intent(in) :: name
    real(c_double), intent(in) :: points(:, :)
    status = MNS_ERR_SHAPE
    if (size(points, 1) /= 2) return
    status = mns_outline_add_dry_curve(self%handle, c_text(name), size(points, 2, c_int64_t), points)
  end function

  subroutine destroy_outline(self)
    class(mns_outline), intent(inout) :: self
    call mns_outline_destroy(self%handle)
    self%handle = c_null_ptr
  end subroutine

  ! A column of `cells` holds a cell's node numbers, in VTK order.
  integer function create(self, coordinates, cells) result(status)
    class(mns_mesh), intent(inout) :: self
    real(c_double), intent(in) :: coordinates(:, :)
    integer, intent(in) :: cells(:, :)
    call self%destroy()
    status = mns_mesh_create(size(coordinates, 1, c_int32_t), size(coordinates, 2, c_int64_t), &
                             coordinates, size(cells, 2, c_int64_t), size(cells, 1, c_int32_t), &
                             int(cells, c_int64_t) - 1, self%handle)
  end function

  integer function create_drop(self, geometry, base_radius, contact_angle, cell_size, &
                               contact_cell_size) result(status)
    class(mns_mesh), intent(inout) :: self
    integer, intent(in) :: geometry
    real(c_double), intent(in) :: base_radius, contact_angle, cell_size
    real(c_double), intent(in), optional :: contact_cell_size
    call self%destroy()
    status = mns_mesh_create_drop(int(geometry, c_int32_t), base_radius, contact_angle, cell_size, &
                                  or_zero(contact_cell_size), self%handle)
  end function

  integer function from_outline(self, outline, cell_size, corner_cell_size) result(status)
    class(mns_mesh), intent(inout) :: self
    class(mns_outline), intent(in) :: outline
    real(c_double), intent(in) :: cell_size
    real(c_double), intent(in), optional :: corner_cell_size
    call self%destroy()
    status = mns_mesh_from_outline(outline%handle, cell_size, or_zero(corner_cell_size), &
                                   self%handle)
  end function

  integer function read_file(self, path) result(status)
    class(mns_mesh), intent(inout) :: self
    character(*), intent(in) :: path
    call self%destroy()
    status = mns_mesh_read(c_text(path), self%handle)
  end function

  ! A column of `facets` holds the numbers of a facet's dim corners.
  integer function add_boundary(self, name, facets) result(status)
    class(mns_mesh), intent(inout) :: self
    character(*), intent(in) :: name
    integer, intent(in) :: facets(:, :)
    real(c_double) :: dim
    dim = 0
    status = self%get("dim", dim)
    if (status == MNS_OK .and. size(facets, 1) /= int(dim)) status = MNS_ERR_SHAPE
    if (status /= MNS_OK) return
    status = mns_mesh_add_boundary(self%handle, c_text(name), size(facets, 2, c_int64_t), &
                                   int(facets, c_int64_t) - 1)
  end function

  integer function read_wall(self, boundary, path) result(status)
    class(mns_mesh), intent(inout) :: self
    character(*), intent(in) :: boundary, path
    status = mns_mesh_read_wall(self%handle, c_text(boundary), c_text(path))
  end function

  integer function get(self, key, value) result(status)
    class(mns_mesh), intent(in) :: self
    character(*), intent(in) :: key
    real(c_double), intent(inout) :: value
    real(c_double) :: found(1)
    status = mns_mesh_get(self%handle, c_text(key), found)
    if (status == MNS_OK) value = found(1)
  end function

  integer function boundary_name(self, number, name) result(status)
    class(mns_mesh), intent(in) :: self
    integer, intent(in) :: number
    character(:), allocatable, intent(inout) :: name
    character(kind=c_char), allocatable, target :: bytes(:)
    integer(c_int64_t) :: index, length(1)
    index = int(number, c_int64_t) - 1
    status = mns_mesh_boundary_name(self%handle, index, 0_c_int64_t, c_null_ptr, length)
    if (status /= MNS_OK) return
    allocate (bytes(length(1)))
    status = mns_mesh_boundary_name(self%handle, index, length(1), c_loc(bytes), length)
    if (status == MNS_OK) call from_c(bytes, name)
  end function

  subroutine destroy(self)
    class(mns_mesh), intent(inout) :: self
    call mns_mesh_destroy(self%handle)
    self%handle = c_null_ptr
  end subroutine

  pure real(c_double) function or_zero(value)
    real(c_double), intent(in), optional :: value
    or_zero = 0
    if (present(value)) or_zero = value
  end function

end module
