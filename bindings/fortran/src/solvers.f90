! Setting a problem up and solving it.
module meniscus_solvers
  use, intrinsic :: iso_c_binding
  use meniscus_callbacks
  use meniscus_constants
  use meniscus_meshes, only: mns_mesh
  use meniscus_raw
  use meniscus_states, only: mns_state, check_rows, dim_of
  use meniscus_support, only: c_text
  implicit none
  private

  ! A liquid with its settings, callbacks and present state. A callback is referred to, not copied,
  ! so it must be a target that outlives its use. Leaving the argument out removes a callback.
  ! That argument has no intent: with intent(in), gfortran assumes that no reference to it is kept,
  ! and drops the host's later changes to its data.
  type, public, extends(mns_state) :: mns_solver
    type(slot), pointer, private :: slots => null()
  contains
    procedure :: create, load, destroy
    procedure :: set, set_boundary, set_boundary_value, unset_boundary_value, set_gravity
    procedure :: set_force, set_potential, set_tension, set_surface_pressure, set_traction
    procedure :: set_boundary_velocity, set_boundary_field, set_initial_velocity, set_log, set_progress
    procedure :: step, solve, follow, advance, time_step, growth_rates, estimate_error
    procedure :: add_tracers, clear_tracers, advect_tracers
  end type

contains

  integer function create(self, mesh, geometry) result(status)
    class(mns_solver), intent(inout) :: self
    class(mns_mesh), intent(in) :: mesh
    integer, intent(in) :: geometry
    status = release(self)
    if (status /= MNS_OK) return
    status = mns_solver_create(mesh%handle, int(geometry, c_int32_t), self%handle)
  end function

  integer function load(self, path) result(status)
    class(mns_solver), intent(inout) :: self
    character(*), intent(in) :: path
    status = release(self)
    if (status == MNS_OK) status = mns_solver_load(c_text(path), self%handle)
  end function

  ! From one of the solver's own callbacks, this frees nothing.
  subroutine destroy(self)
    class(mns_solver), intent(inout) :: self
    integer :: ignored
    ignored = release(self)
  end subroutine

  integer function release(self) result(status)
    class(mns_solver), intent(inout) :: self
    status = MNS_OK
    if (c_associated(self%handle)) then
      if (dim_of(self) == 0) status = MNS_ERR_STATE
    end if
    if (status /= MNS_OK) return
    call mns_solver_destroy(self%handle)
    self%handle = c_null_ptr
    call free_slots(self%slots)
  end function

  integer function set(self, key, value) result(status)
    class(mns_solver), intent(inout) :: self
    character(*), intent(in) :: key
    real(c_double), intent(in) :: value
    status = mns_solver_set(self%handle, c_text(key), value)
  end function

  integer function set_boundary(self, boundary, kind) result(status)
    class(mns_solver), intent(inout) :: self
    character(*), intent(in) :: boundary
    integer, intent(in) :: kind
    status = mns_solver_set_boundary(self%handle, c_text(boundary), int(kind, c_int32_t))
  end function

  integer function set_boundary_value(self, boundary, key, value) result(status)
    class(mns_solver), intent(inout) :: self
    character(*), intent(in) :: boundary, key
    real(c_double), intent(in) :: value
    status = mns_solver_set_boundary_value(self%handle, c_text(boundary), c_text(key), value)
  end function

  integer function unset_boundary_value(self, boundary, key) result(status)
    class(mns_solver), intent(inout) :: self
    character(*), intent(in) :: boundary, key
    status = mns_solver_unset_boundary_value(self%handle, c_text(boundary), c_text(key))
  end function

  integer function set_gravity(self, gravity) result(status)
    class(mns_solver), intent(inout) :: self
    real(c_double), intent(in) :: gravity(:)
    status = check_rows(self, size(gravity))
    if (status == MNS_OK) status = mns_solver_set_gravity(self%handle, gravity)
  end function

  integer function set_force(self, force) result(status)
    class(mns_solver), intent(inout) :: self
    class(mns_vector_field), target, optional :: force
    status = set_field(self, "force", mns_solver_set_force, vector=force)
  end function

  integer function set_potential(self, potential) result(status)
    class(mns_solver), intent(inout) :: self
    class(mns_scalar_field), target, optional :: potential
    status = set_field(self, "potential", mns_solver_set_potential, scalar=potential)
  end function

  integer function set_tension(self, tension) result(status)
    class(mns_solver), intent(inout) :: self
    class(mns_scalar_field), target, optional :: tension
    status = set_field(self, "tension", mns_solver_set_tension, scalar=tension)
  end function

  integer function set_surface_pressure(self, pressure) result(status)
    class(mns_solver), intent(inout) :: self
    class(mns_scalar_field), target, optional :: pressure
    status = set_field(self, "surface_pressure", mns_solver_set_surface_pressure, scalar=pressure)
  end function

  integer function set_traction(self, traction) result(status)
    class(mns_solver), intent(inout) :: self
    class(mns_vector_field), target, optional :: traction
    status = set_field(self, "traction", mns_solver_set_traction, vector=traction)
  end function

  integer function set_field(self, name, setter, scalar, vector) result(status)
    class(mns_solver), intent(inout) :: self
    character(*), intent(in) :: name
    procedure(mns_solver_set_force) :: setter
    class(mns_scalar_field), target, optional :: scalar
    class(mns_vector_field), target, optional :: vector
    type(callback) :: new
    type(callback), pointer :: kept
    new%dim = dim_of(self)
    if (present(scalar)) new%scalar => scalar
    if (present(vector)) new%vector => vector
    kept => slot_called(name, self%slots)
    status = setter(self%handle, entry_of(new), c_loc(kept))
    if (status == MNS_OK) kept = new
  end function

  integer function set_boundary_velocity(self, boundary, velocity) result(status)
    class(mns_solver), intent(inout) :: self
    character(*), intent(in) :: boundary
    class(mns_vector_field), target, optional :: velocity
    type(callback) :: new
    type(callback), pointer :: kept
    new%dim = dim_of(self)
    if (present(velocity)) new%vector => velocity
    kept => slot_called("velocity of "//boundary, self%slots)
    status = mns_solver_set_boundary_velocity(self%handle, c_text(boundary), entry_of(new), &
                                              c_loc(kept))
    if (status == MNS_OK) kept = new
  end function

  integer function set_boundary_field(self, boundary, key, field) result(status)
    class(mns_solver), intent(inout) :: self
    character(*), intent(in) :: boundary, key
    class(mns_scalar_field), target, optional :: field
    type(callback) :: new
    type(callback), pointer :: kept
    new%dim = dim_of(self)
    if (present(field)) new%scalar => field
    kept => slot_called(trim(key)//" on "//boundary, self%slots)
    status = mns_solver_set_boundary_field(self%handle, c_text(boundary), c_text(key), &
                                           entry_of(new), c_loc(kept))
    if (status == MNS_OK) kept = new
  end function

  ! The field is used during this call only.
  recursive integer function set_initial_velocity(self, velocity) result(status)
    class(mns_solver), intent(inout) :: self
    class(mns_vector_field), target, intent(inout) :: velocity
    type(callback), target :: new
    new%dim = dim_of(self)
    new%vector => velocity
    status = mns_solver_set_initial_velocity(self%handle, entry_of(new), c_loc(new))
  end function

  integer function set_log(self, log) result(status)
    class(mns_solver), intent(inout) :: self
    class(mns_log), target, optional :: log
    type(callback) :: new
    type(callback), pointer :: kept
    if (present(log)) new%log => log
    kept => slot_called("log", self%slots)
    status = mns_solver_set_log(self%handle, entry_of(new), c_loc(kept))
    if (status == MNS_OK) kept = new
  end function

  integer function set_progress(self, progress) result(status)
    class(mns_solver), intent(inout) :: self
    class(mns_progress), target, optional :: progress
    type(callback) :: new
    type(callback), pointer :: kept
    if (present(progress)) new%progress => progress
    kept => slot_called("progress", self%slots)
    status = mns_solver_set_progress(self%handle, entry_of(new), c_loc(kept))
    if (status == MNS_OK) kept = new
  end function

  recursive integer function step(self, converged) result(status)
    class(mns_solver), intent(inout) :: self
    logical, intent(inout) :: converged
    integer(c_int32_t) :: flag(1)
    status = mns_solver_step(self%handle, flag)
    if (status == MNS_OK) converged = flag(1) /= 0
  end function

  recursive integer function solve(self) result(status)
    class(mns_solver), intent(inout) :: self
    status = mns_solver_solve(self%handle)
  end function

  recursive integer function follow(self, end_load, at_fold) result(status)
    class(mns_solver), intent(inout) :: self
    real(c_double), intent(in) :: end_load
    logical, intent(inout) :: at_fold
    integer(c_int32_t) :: flag(1)
    status = mns_solver_follow(self%handle, end_load, flag)
    if (status == MNS_OK) at_fold = flag(1) /= 0
  end function

  recursive integer function advance(self, end_time) result(status)
    class(mns_solver), intent(inout) :: self
    real(c_double), intent(in) :: end_time
    status = mns_solver_advance(self%handle, end_time)
  end function

  recursive integer function time_step(self, duration) result(status)
    class(mns_solver), intent(inout) :: self
    real(c_double), intent(in) :: duration
    status = mns_solver_time_step(self%handle, duration)
  end function

  ! Finds as many as `rates` holds.
  recursive integer function growth_rates(self, rates) result(status)
    class(mns_solver), intent(inout) :: self
    complex(c_double), intent(inout) :: rates(:)
    real(c_double) :: parts(size(rates), 2)
    status = mns_solver_growth_rates(self%handle, size(rates, 1, c_int32_t), parts(:, 1), &
                                     parts(:, 2))
    if (status == MNS_OK) rates = cmplx(parts(:, 1), parts(:, 2), c_double)
  end function

  recursive integer function estimate_error(self, key, error) result(status)
    class(mns_solver), intent(inout) :: self
    character(*), intent(in) :: key
    real(c_double), intent(inout) :: error
    real(c_double) :: found(1)
    status = mns_solver_estimate_error(self%handle, c_text(key), found)
    if (status == MNS_OK) error = found(1)
  end function

  integer function add_tracers(self, points, group) result(status)
    class(mns_solver), intent(inout) :: self
    real(c_double), intent(in) :: points(:, :)
    integer, intent(in), optional :: group
    integer(c_int32_t) :: label
    label = 0
    if (present(group)) label = int(group, c_int32_t)
    status = check_rows(self, size(points, 1))
    if (status /= MNS_OK) return
    status = mns_solver_add_tracers(self%handle, size(points, 2, c_int64_t), points, label)
  end function

  integer function clear_tracers(self) result(status)
    class(mns_solver), intent(inout) :: self
    status = mns_solver_clear_tracers(self%handle)
  end function

  recursive integer function advect_tracers(self, duration) result(status)
    class(mns_solver), intent(inout) :: self
    real(c_double), intent(in) :: duration
    status = mns_solver_advect_tracers(self%handle, duration)
  end function

end module
