! Reading and writing results.
module meniscus_states
  use, intrinsic :: iso_c_binding
  use meniscus_constants
  use meniscus_raw
  use meniscus_support, only: MNS_ERR_SHAPE, c_text, from_c
  implicit none
  private
  public :: dim_of, check_rows

  ! All that can be read from a solver. A progress callback gets one, until it returns.
  ! A query allocates its array: dim-by-n for a vector field, and of rank 1 for a scalar one.
  type, public :: mns_state
    type(c_ptr) :: handle = c_null_ptr
  contains
    procedure :: get, get_boundary_value, warning, query_surface_facets, query_cells
    procedure :: picture, write => write_file, save => save_checkpoint
    generic :: query_surface => surface_scalars, surface_vectors
    generic :: query_mesh => mesh_scalars, mesh_vectors
    generic :: query_contact_line => contact_scalars, contact_vectors
    generic :: query_mode => mode_scalars, mode_vectors
    generic :: query_tracers => tracer_scalars, tracer_vectors
    generic :: sample => sample_scalars, sample_vectors
    procedure, private :: surface_scalars, surface_vectors, mesh_scalars, mesh_vectors
    procedure, private :: contact_scalars, contact_vectors, mode_scalars, mode_vectors
    procedure, private :: tracer_scalars, tracer_vectors, sample_scalars, sample_vectors
  end type

  ! The frames of a run, kept in memory until they are written.
  type, public :: mns_series
    type(c_ptr) :: handle = c_null_ptr
  contains
    procedure :: create => create_series, destroy => destroy_series
    procedure :: add => add_frame, write => write_series
  end type

  integer, parameter :: SURFACE = 1, MESH = 2, CONTACT_LINE = 3, MODE = 4, TRACERS = 5

contains

  ! 0 if the solver is busy or not created. The call that needed it then fails, and says which.
  integer function dim_of(state)
    class(mns_state), intent(in) :: state
    real(c_double) :: dim
    dim = 0
    dim_of = 0
    if (state%get("dim", dim) == MNS_OK) dim_of = int(dim)
  end function

  integer function check_rows(state, rows) result(status)
    class(mns_state), intent(in) :: state
    integer, intent(in) :: rows
    real(c_double) :: dim
    dim = 0
    status = state%get("dim", dim)
    if (status == MNS_OK .and. rows /= int(dim)) status = MNS_ERR_SHAPE
  end function

  pure logical function is_vector(field)
    character(*), intent(in) :: field
    is_vector = any(field == [character(13) :: "position", "normal", "velocity", "velocity_imag"])
  end function

  integer function get(self, key, value) result(status)
    class(mns_state), intent(in) :: self
    character(*), intent(in) :: key
    real(c_double), intent(inout) :: value
    real(c_double) :: found(1)
    status = mns_solver_get(self%handle, c_text(key), found)
    if (status == MNS_OK) value = found(1)
  end function

  integer function get_boundary_value(self, boundary, key, value) result(status)
    class(mns_state), intent(in) :: self
    character(*), intent(in) :: boundary, key
    real(c_double), intent(inout) :: value
    real(c_double) :: found(1)
    status = mns_solver_get_boundary_value(self%handle, c_text(boundary), c_text(key), found)
    if (status == MNS_OK) value = found(1)
  end function

  ! A reason to doubt the last call that computed. `number` is 1 to the result "warnings".
  integer function warning(self, number, text) result(status)
    class(mns_state), intent(in) :: self
    integer, intent(in) :: number
    character(:), allocatable, intent(inout) :: text
    character(kind=c_char), allocatable, target :: bytes(:)
    integer(c_int64_t) :: index, length(1)
    index = int(number, c_int64_t) - 1
    status = mns_solver_warning(self%handle, index, 0_c_int64_t, c_null_ptr, length)
    if (status /= MNS_OK) return
    allocate (bytes(length(1)))
    status = mns_solver_warning(self%handle, index, length(1), c_loc(bytes), length)
    if (status == MNS_OK) call from_c(bytes, text)
  end function

  integer function query(self, source, field, boundary, number, scalars, vectors) result(status)
    class(mns_state), intent(in) :: self
    integer, intent(in) :: source
    character(*), intent(in) :: field
    character(*), intent(in), optional :: boundary
    integer, intent(in), optional :: number
    real(c_double), allocatable, intent(inout), optional :: scalars(:), vectors(:, :)
    real(c_double), allocatable, target :: flat(:)
    integer(c_int64_t) :: length(1)
    integer :: dim

    call ask(0_c_int64_t, c_null_ptr)
    if (status == MNS_OK .and. (is_vector(field) .neqv. present(vectors))) status = MNS_ERR_SHAPE
    if (status /= MNS_OK) return
    allocate (flat(length(1)))
    if (size(flat) > 0) call ask(size(flat, 1, c_int64_t), c_loc(flat))
    if (status /= MNS_OK) return
    dim = dim_of(self)
    if (present(vectors)) vectors = reshape(flat, [dim, size(flat)/dim])
    if (present(scalars)) call move_alloc(flat, scalars)

  contains

    subroutine ask(capacity, buffer)
      integer(c_int64_t), intent(in) :: capacity
      type(c_ptr), intent(in) :: buffer
      select case (source)
      case (SURFACE)
        status = mns_solver_query_surface(self%handle, c_text(field), capacity, buffer, length)
      case (MESH)
        status = mns_solver_query_mesh(self%handle, c_text(field), capacity, buffer, length)
      case (CONTACT_LINE)
        status = mns_solver_query_contact_line(self%handle, c_text(boundary), c_text(field), &
                                               capacity, buffer, length)
      case (MODE)
        status = mns_solver_query_mode(self%handle, int(number - 1, c_int32_t), c_text(field), &
                                       capacity, buffer, length)
      case default
        status = mns_solver_query_tracers(self%handle, c_text(field), capacity, buffer, length)
      end select
    end subroutine
  end function

  integer function surface_scalars(self, field, values) result(status)
    class(mns_state), intent(in) :: self
    character(*), intent(in) :: field
    real(c_double), allocatable, intent(inout) :: values(:)
    status = query(self, SURFACE, field, scalars=values)
  end function

  integer function surface_vectors(self, field, values) result(status)
    class(mns_state), intent(in) :: self
    character(*), intent(in) :: field
    real(c_double), allocatable, intent(inout) :: values(:, :)
    status = query(self, SURFACE, field, vectors=values)
  end function

  integer function mesh_scalars(self, field, values) result(status)
    class(mns_state), intent(in) :: self
    character(*), intent(in) :: field
    real(c_double), allocatable, intent(inout) :: values(:)
    status = query(self, MESH, field, scalars=values)
  end function

  integer function mesh_vectors(self, field, values) result(status)
    class(mns_state), intent(in) :: self
    character(*), intent(in) :: field
    real(c_double), allocatable, intent(inout) :: values(:, :)
    status = query(self, MESH, field, vectors=values)
  end function

  integer function contact_scalars(self, boundary, field, values) result(status)
    class(mns_state), intent(in) :: self
    character(*), intent(in) :: boundary, field
    real(c_double), allocatable, intent(inout) :: values(:)
    status = query(self, CONTACT_LINE, field, boundary=boundary, scalars=values)
  end function

  integer function contact_vectors(self, boundary, field, values) result(status)
    class(mns_state), intent(in) :: self
    character(*), intent(in) :: boundary, field
    real(c_double), allocatable, intent(inout) :: values(:, :)
    status = query(self, CONTACT_LINE, field, boundary=boundary, vectors=values)
  end function

  integer function mode_scalars(self, number, field, values) result(status)
    class(mns_state), intent(in) :: self
    integer, intent(in) :: number
    character(*), intent(in) :: field
    real(c_double), allocatable, intent(inout) :: values(:)
    status = query(self, MODE, field, number=number, scalars=values)
  end function

  integer function mode_vectors(self, number, field, values) result(status)
    class(mns_state), intent(in) :: self
    integer, intent(in) :: number
    character(*), intent(in) :: field
    real(c_double), allocatable, intent(inout) :: values(:, :)
    status = query(self, MODE, field, number=number, vectors=values)
  end function

  integer function tracer_scalars(self, field, values) result(status)
    class(mns_state), intent(in) :: self
    character(*), intent(in) :: field
    real(c_double), allocatable, intent(inout) :: values(:)
    status = query(self, TRACERS, field, scalars=values)
  end function

  integer function tracer_vectors(self, field, values) result(status)
    class(mns_state), intent(in) :: self
    character(*), intent(in) :: field
    real(c_double), allocatable, intent(inout) :: values(:, :)
    status = query(self, TRACERS, field, vectors=values)
  end function

  integer function query_surface_facets(self, facets) result(status)
    class(mns_state), intent(in) :: self
    integer, allocatable, intent(inout) :: facets(:, :)
    status = node_numbers(self, mns_solver_query_surface_facets, merge(6, 3, dim_of(self) == 3), &
                          facets)
  end function

  integer function query_cells(self, cells) result(status)
    class(mns_state), intent(in) :: self
    integer, allocatable, intent(inout) :: cells(:, :)
    status = node_numbers(self, mns_solver_query_cells, merge(10, 6, dim_of(self) == 3), cells)
  end function

  integer function node_numbers(self, ask, rows, numbers) result(status)
    class(mns_state), intent(in) :: self
    procedure(mns_solver_query_cells) :: ask
    integer, intent(in) :: rows
    integer, allocatable, intent(inout) :: numbers(:, :)
    integer(c_int64_t), allocatable, target :: indices(:, :)
    integer(c_int64_t) :: length(1)
    status = ask(self%handle, 0_c_int64_t, c_null_ptr, length)
    if (status /= MNS_OK) return
    allocate (indices(rows, length(1)/rows))
    if (size(indices) > 0) status = ask(self%handle, length(1), c_loc(indices), length)
    if (status == MNS_OK) numbers = int(indices + 1)
  end function

  ! Outside the liquid, values are 0.
  integer function sample_field(self, field, points, inside, scalars, vectors) result(status)
    class(mns_state), intent(in) :: self
    character(*), intent(in) :: field
    real(c_double), intent(in) :: points(:, :)
    logical, allocatable, intent(inout), optional :: inside(:)
    real(c_double), allocatable, intent(inout), optional :: scalars(:), vectors(:, :)
    real(c_double), allocatable :: flat(:)
    integer(c_int32_t), allocatable :: flags(:)
    status = check_rows(self, size(points, 1))
    if (status /= MNS_OK) return
    allocate (flat(size(points)), flags(size(points, 2)))
    status = mns_solver_sample(self%handle, c_text(field), size(flags, 1, c_int64_t), points, &
                               flat, flags)
    if (status == MNS_OK .and. (is_vector(field) .neqv. present(vectors))) status = MNS_ERR_SHAPE
    if (status /= MNS_OK) return
    if (present(vectors)) vectors = reshape(flat, shape(points))
    if (present(scalars)) scalars = flat(:size(flags))
    if (present(inside)) inside = flags /= 0
  end function

  integer function sample_scalars(self, field, points, values, inside) result(status)
    class(mns_state), intent(in) :: self
    character(*), intent(in) :: field
    real(c_double), intent(in) :: points(:, :)
    real(c_double), allocatable, intent(inout) :: values(:)
    logical, allocatable, intent(inout), optional :: inside(:)
    status = sample_field(self, field, points, inside, scalars=values)
  end function

  integer function sample_vectors(self, field, points, values, inside) result(status)
    class(mns_state), intent(in) :: self
    character(*), intent(in) :: field
    real(c_double), intent(in) :: points(:, :)
    real(c_double), allocatable, intent(inout) :: values(:, :)
    logical, allocatable, intent(inout), optional :: inside(:)
    status = sample_field(self, field, points, inside, vectors=values)
  end function

  integer function picture(self, svg) result(status)
    class(mns_state), intent(in) :: self
    character(:), allocatable, intent(inout) :: svg
    character(kind=c_char), allocatable, target :: bytes(:)
    integer(c_int64_t) :: length(1)
    status = mns_solver_picture(self%handle, 0_c_int64_t, c_null_ptr, length)
    if (status /= MNS_OK) return
    allocate (bytes(length(1)))
    status = mns_solver_picture(self%handle, length(1), c_loc(bytes), length)
    if (status == MNS_OK) call from_c(bytes, svg)
  end function

  integer function write_file(self, path) result(status)
    class(mns_state), intent(in) :: self
    character(*), intent(in) :: path
    status = mns_solver_write(self%handle, c_text(path))
  end function

  integer function save_checkpoint(self, path) result(status)
    class(mns_state), intent(in) :: self
    character(*), intent(in) :: path
    status = mns_solver_save(self%handle, c_text(path))
  end function

  integer function create_series(self) result(status)
    class(mns_series), intent(inout) :: self
    call self%destroy()
    status = mns_series_create(self%handle)
  end function

  integer function add_frame(self, state) result(status)
    class(mns_series), intent(inout) :: self
    class(mns_state), intent(in) :: state
    status = mns_series_add(self%handle, state%handle)
  end function

  integer function write_series(self, path) result(status)
    class(mns_series), intent(in) :: self
    character(*), intent(in) :: path
    status = mns_series_write(self%handle, c_text(path))
  end function

  subroutine destroy_series(self)
    class(mns_series), intent(inout) :: self
    call mns_series_destroy(self%handle)
    self%handle = c_null_ptr
  end subroutine

end module
