! Generated from include/meniscus.h by scripts/generate. Do not edit.

module meniscus_constants
  implicit none
  integer, parameter :: MNS_OK = 0
  integer, parameter :: MNS_ERR_ARGUMENT = -1
  integer, parameter :: MNS_ERR_MESH = -2
  integer, parameter :: MNS_ERR_IO = -3
  integer, parameter :: MNS_ERR_CALLBACK = -4
  integer, parameter :: MNS_ERR_NO_CONVERGENCE = -5
  integer, parameter :: MNS_ERR_LIMIT = -6
  integer, parameter :: MNS_ERR_STATE = -7
  integer, parameter :: MNS_ERR_CANCELLED = -8
  integer, parameter :: MNS_ERR_INTERNAL = -9
  integer, parameter :: MNS_PLANAR = 0
  integer, parameter :: MNS_AXISYMMETRIC = 1
  integer, parameter :: MNS_3D = 2
  integer, parameter :: MNS_WALL = 0
  integer, parameter :: MNS_FREE_SURFACE = 1
  integer, parameter :: MNS_SYMMETRY = 2
  integer, parameter :: MNS_INFLOW = 3
  integer, parameter :: MNS_OUTFLOW = 4
  integer, parameter :: MNS_METHOD_NEWTON = 0
  integer, parameter :: MNS_METHOD_ALTERNATING = 1
end module

module meniscus_raw
  use, intrinsic :: iso_c_binding
  implicit none

  abstract interface
    subroutine mns_log_fn(line, user) &
        bind(c)
      import
      character(kind=c_char), intent(in) :: line(*)
      type(c_ptr), value :: user
    end subroutine
    function mns_progress_fn(view, user) &
        bind(c)
      import
      type(c_ptr), value :: view
      type(c_ptr), value :: user
      integer(c_int32_t) :: mns_progress_fn
    end function
    function mns_field_fn(count, points, time, values, user) &
        bind(c)
      import
      integer(c_int64_t), value :: count
      real(c_double), intent(in) :: points(*)
      real(c_double), value :: time
      real(c_double), intent(inout) :: values(*)
      type(c_ptr), value :: user
      integer(c_int32_t) :: mns_field_fn
    end function
  end interface

  interface
    function mns_version() &
        bind(c, name="mns_version")
      import
      type(c_ptr) :: mns_version
    end function
    function mns_last_error() &
        bind(c, name="mns_last_error")
      import
      type(c_ptr) :: mns_last_error
    end function
    function mns_outline_create(outline) &
        bind(c, name="mns_outline_create")
      import
      type(c_ptr), intent(inout) :: outline
      integer(c_int32_t) :: mns_outline_create
    end function
    function mns_outline_add_polygon(outline, name, count, points) &
        bind(c, name="mns_outline_add_polygon")
      import
      type(c_ptr), value :: outline
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int64_t), value :: count
      real(c_double), intent(in) :: points(*)
      integer(c_int32_t) :: mns_outline_add_polygon
    end function
    function mns_outline_add_curve(outline, name, count, points) &
        bind(c, name="mns_outline_add_curve")
      import
      type(c_ptr), value :: outline
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int64_t), value :: count
      real(c_double), intent(in) :: points(*)
      integer(c_int32_t) :: mns_outline_add_curve
    end function
    function mns_outline_add_dry_polygon(outline, name, count, points) &
        bind(c, name="mns_outline_add_dry_polygon")
      import
      type(c_ptr), value :: outline
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int64_t), value :: count
      real(c_double), intent(in) :: points(*)
      integer(c_int32_t) :: mns_outline_add_dry_polygon
    end function
    function mns_outline_add_dry_curve(outline, name, count, points) &
        bind(c, name="mns_outline_add_dry_curve")
      import
      type(c_ptr), value :: outline
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int64_t), value :: count
      real(c_double), intent(in) :: points(*)
      integer(c_int32_t) :: mns_outline_add_dry_curve
    end function
    subroutine mns_outline_destroy(outline) &
        bind(c, name="mns_outline_destroy")
      import
      type(c_ptr), value :: outline
    end subroutine
    function mns_mesh_create_drop(geometry, base_radius, contact_angle, cell_size, contact_cell_size, mesh) &
        bind(c, name="mns_mesh_create_drop")
      import
      integer(c_int32_t), value :: geometry
      real(c_double), value :: base_radius
      real(c_double), value :: contact_angle
      real(c_double), value :: cell_size
      real(c_double), value :: contact_cell_size
      type(c_ptr), intent(inout) :: mesh
      integer(c_int32_t) :: mns_mesh_create_drop
    end function
    function mns_mesh_create(dim, node_count, coordinates, cell_count, nodes_per_cell, cells, mesh) &
        bind(c, name="mns_mesh_create")
      import
      integer(c_int32_t), value :: dim
      integer(c_int64_t), value :: node_count
      real(c_double), intent(in) :: coordinates(*)
      integer(c_int64_t), value :: cell_count
      integer(c_int32_t), value :: nodes_per_cell
      integer(c_int64_t), intent(in) :: cells(*)
      type(c_ptr), intent(inout) :: mesh
      integer(c_int32_t) :: mns_mesh_create
    end function
    function mns_mesh_from_outline(outline, cell_size, corner_cell_size, mesh) &
        bind(c, name="mns_mesh_from_outline")
      import
      type(c_ptr), value :: outline
      real(c_double), value :: cell_size
      real(c_double), value :: corner_cell_size
      type(c_ptr), intent(inout) :: mesh
      integer(c_int32_t) :: mns_mesh_from_outline
    end function
    function mns_mesh_read(path, mesh) &
        bind(c, name="mns_mesh_read")
      import
      character(kind=c_char), intent(in) :: path(*)
      type(c_ptr), intent(inout) :: mesh
      integer(c_int32_t) :: mns_mesh_read
    end function
    function mns_mesh_read_wall(mesh, boundary, path) &
        bind(c, name="mns_mesh_read_wall")
      import
      type(c_ptr), value :: mesh
      character(kind=c_char), intent(in) :: boundary(*)
      character(kind=c_char), intent(in) :: path(*)
      integer(c_int32_t) :: mns_mesh_read_wall
    end function
    function mns_mesh_add_boundary(mesh, name, facet_count, facets) &
        bind(c, name="mns_mesh_add_boundary")
      import
      type(c_ptr), value :: mesh
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int64_t), value :: facet_count
      integer(c_int64_t), intent(in) :: facets(*)
      integer(c_int32_t) :: mns_mesh_add_boundary
    end function
    function mns_mesh_get(mesh, key, value) &
        bind(c, name="mns_mesh_get")
      import
      type(c_ptr), value :: mesh
      character(kind=c_char), intent(in) :: key(*)
      real(c_double), intent(inout) :: value(*)
      integer(c_int32_t) :: mns_mesh_get
    end function
    function mns_mesh_boundary_name(mesh, index, capacity, text, length) &
        bind(c, name="mns_mesh_boundary_name")
      import
      type(c_ptr), value :: mesh
      integer(c_int64_t), value :: index
      integer(c_int64_t), value :: capacity
      type(c_ptr), value :: text
      integer(c_int64_t), intent(inout) :: length(*)
      integer(c_int32_t) :: mns_mesh_boundary_name
    end function
    subroutine mns_mesh_destroy(mesh) &
        bind(c, name="mns_mesh_destroy")
      import
      type(c_ptr), value :: mesh
    end subroutine
    function mns_solver_create(mesh, geometry, solver) &
        bind(c, name="mns_solver_create")
      import
      type(c_ptr), value :: mesh
      integer(c_int32_t), value :: geometry
      type(c_ptr), intent(inout) :: solver
      integer(c_int32_t) :: mns_solver_create
    end function
    subroutine mns_solver_destroy(solver) &
        bind(c, name="mns_solver_destroy")
      import
      type(c_ptr), value :: solver
    end subroutine
    function mns_solver_set(solver, key, value) &
        bind(c, name="mns_solver_set")
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: key(*)
      real(c_double), value :: value
      integer(c_int32_t) :: mns_solver_set
    end function
    function mns_solver_set_boundary(solver, boundary, kind) &
        bind(c, name="mns_solver_set_boundary")
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: boundary(*)
      integer(c_int32_t), value :: kind
      integer(c_int32_t) :: mns_solver_set_boundary
    end function
    function mns_solver_set_boundary_value(solver, boundary, key, value) &
        bind(c, name="mns_solver_set_boundary_value")
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: boundary(*)
      character(kind=c_char), intent(in) :: key(*)
      real(c_double), value :: value
      integer(c_int32_t) :: mns_solver_set_boundary_value
    end function
    function mns_solver_unset_boundary_value(solver, boundary, key) &
        bind(c, name="mns_solver_unset_boundary_value")
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: boundary(*)
      character(kind=c_char), intent(in) :: key(*)
      integer(c_int32_t) :: mns_solver_unset_boundary_value
    end function
    function mns_solver_set_log(solver, log, user) &
        bind(c, name="mns_solver_set_log")
      import
      type(c_ptr), value :: solver
      type(c_funptr), value :: log
      type(c_ptr), value :: user
      integer(c_int32_t) :: mns_solver_set_log
    end function
    function mns_solver_set_progress(solver, progress, user) &
        bind(c, name="mns_solver_set_progress")
      import
      type(c_ptr), value :: solver
      type(c_funptr), value :: progress
      type(c_ptr), value :: user
      integer(c_int32_t) :: mns_solver_set_progress
    end function
    function mns_solver_set_force(solver, force, user) &
        bind(c, name="mns_solver_set_force")
      import
      type(c_ptr), value :: solver
      type(c_funptr), value :: force
      type(c_ptr), value :: user
      integer(c_int32_t) :: mns_solver_set_force
    end function
    function mns_solver_set_potential(solver, potential, user) &
        bind(c, name="mns_solver_set_potential")
      import
      type(c_ptr), value :: solver
      type(c_funptr), value :: potential
      type(c_ptr), value :: user
      integer(c_int32_t) :: mns_solver_set_potential
    end function
    function mns_solver_set_gravity(solver, gravity) &
        bind(c, name="mns_solver_set_gravity")
      import
      type(c_ptr), value :: solver
      real(c_double), intent(in) :: gravity(*)
      integer(c_int32_t) :: mns_solver_set_gravity
    end function
    function mns_solver_set_tension(solver, tension, user) &
        bind(c, name="mns_solver_set_tension")
      import
      type(c_ptr), value :: solver
      type(c_funptr), value :: tension
      type(c_ptr), value :: user
      integer(c_int32_t) :: mns_solver_set_tension
    end function
    function mns_solver_set_surface_pressure(solver, pressure, user) &
        bind(c, name="mns_solver_set_surface_pressure")
      import
      type(c_ptr), value :: solver
      type(c_funptr), value :: pressure
      type(c_ptr), value :: user
      integer(c_int32_t) :: mns_solver_set_surface_pressure
    end function
    function mns_solver_set_traction(solver, traction, user) &
        bind(c, name="mns_solver_set_traction")
      import
      type(c_ptr), value :: solver
      type(c_funptr), value :: traction
      type(c_ptr), value :: user
      integer(c_int32_t) :: mns_solver_set_traction
    end function
    function mns_solver_set_boundary_velocity(solver, boundary, velocity, user) &
        bind(c, name="mns_solver_set_boundary_velocity")
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: boundary(*)
      type(c_funptr), value :: velocity
      type(c_ptr), value :: user
      integer(c_int32_t) :: mns_solver_set_boundary_velocity
    end function
    function mns_solver_set_boundary_field(solver, boundary, key, field, user) &
        bind(c, name="mns_solver_set_boundary_field")
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: boundary(*)
      character(kind=c_char), intent(in) :: key(*)
      type(c_funptr), value :: field
      type(c_ptr), value :: user
      integer(c_int32_t) :: mns_solver_set_boundary_field
    end function
    function mns_solver_set_initial_velocity(solver, velocity, user) &
        bind(c, name="mns_solver_set_initial_velocity")
      import
      type(c_ptr), value :: solver
      type(c_funptr), value :: velocity
      type(c_ptr), value :: user
      integer(c_int32_t) :: mns_solver_set_initial_velocity
    end function
    function mns_solver_step(solver, converged) &
        bind(c, name="mns_solver_step")
      import
      type(c_ptr), value :: solver
      integer(c_int32_t), intent(inout) :: converged(*)
      integer(c_int32_t) :: mns_solver_step
    end function
    function mns_solver_solve(solver) &
        bind(c, name="mns_solver_solve")
      import
      type(c_ptr), value :: solver
      integer(c_int32_t) :: mns_solver_solve
    end function
    function mns_solver_follow(solver, end_load, at_fold) &
        bind(c, name="mns_solver_follow")
      import
      type(c_ptr), value :: solver
      real(c_double), value :: end_load
      integer(c_int32_t), intent(inout) :: at_fold(*)
      integer(c_int32_t) :: mns_solver_follow
    end function
    function mns_solver_advance(solver, end_time) &
        bind(c, name="mns_solver_advance")
      import
      type(c_ptr), value :: solver
      real(c_double), value :: end_time
      integer(c_int32_t) :: mns_solver_advance
    end function
    function mns_solver_time_step(solver, duration) &
        bind(c, name="mns_solver_time_step")
      import
      type(c_ptr), value :: solver
      real(c_double), value :: duration
      integer(c_int32_t) :: mns_solver_time_step
    end function
    function mns_solver_growth_rates(solver, count, real, imag) &
        bind(c, name="mns_solver_growth_rates")
      import
      type(c_ptr), value :: solver
      integer(c_int32_t), value :: count
      real(c_double), intent(inout) :: real(*)
      real(c_double), intent(inout) :: imag(*)
      integer(c_int32_t) :: mns_solver_growth_rates
    end function
    function mns_solver_estimate_error(solver, key, error) &
        bind(c, name="mns_solver_estimate_error")
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: key(*)
      real(c_double), intent(inout) :: error(*)
      integer(c_int32_t) :: mns_solver_estimate_error
    end function
    function mns_solver_get(solver, key, value) &
        bind(c, name="mns_solver_get")
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: key(*)
      real(c_double), intent(inout) :: value(*)
      integer(c_int32_t) :: mns_solver_get
    end function
    function mns_solver_get_boundary_value(solver, boundary, key, value) &
        bind(c, name="mns_solver_get_boundary_value")
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: boundary(*)
      character(kind=c_char), intent(in) :: key(*)
      real(c_double), intent(inout) :: value(*)
      integer(c_int32_t) :: mns_solver_get_boundary_value
    end function
    function mns_solver_warning(solver, index, capacity, text, length) &
        bind(c, name="mns_solver_warning")
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: index
      integer(c_int64_t), value :: capacity
      type(c_ptr), value :: text
      integer(c_int64_t), intent(inout) :: length(*)
      integer(c_int32_t) :: mns_solver_warning
    end function
    function mns_solver_query_surface(solver, field, capacity, values, length) &
        bind(c, name="mns_solver_query_surface")
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: field(*)
      integer(c_int64_t), value :: capacity
      type(c_ptr), value :: values
      integer(c_int64_t), intent(inout) :: length(*)
      integer(c_int32_t) :: mns_solver_query_surface
    end function
    function mns_solver_query_surface_facets(solver, capacity, indices, length) &
        bind(c, name="mns_solver_query_surface_facets")
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: capacity
      type(c_ptr), value :: indices
      integer(c_int64_t), intent(inout) :: length(*)
      integer(c_int32_t) :: mns_solver_query_surface_facets
    end function
    function mns_solver_query_mesh(solver, field, capacity, values, length) &
        bind(c, name="mns_solver_query_mesh")
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: field(*)
      integer(c_int64_t), value :: capacity
      type(c_ptr), value :: values
      integer(c_int64_t), intent(inout) :: length(*)
      integer(c_int32_t) :: mns_solver_query_mesh
    end function
    function mns_solver_query_cells(solver, capacity, indices, length) &
        bind(c, name="mns_solver_query_cells")
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: capacity
      type(c_ptr), value :: indices
      integer(c_int64_t), intent(inout) :: length(*)
      integer(c_int32_t) :: mns_solver_query_cells
    end function
    function mns_solver_query_contact_line(solver, boundary, field, capacity, values, length) &
        bind(c, name="mns_solver_query_contact_line")
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: boundary(*)
      character(kind=c_char), intent(in) :: field(*)
      integer(c_int64_t), value :: capacity
      type(c_ptr), value :: values
      integer(c_int64_t), intent(inout) :: length(*)
      integer(c_int32_t) :: mns_solver_query_contact_line
    end function
    function mns_solver_query_mode(solver, index, field, capacity, values, length) &
        bind(c, name="mns_solver_query_mode")
      import
      type(c_ptr), value :: solver
      integer(c_int32_t), value :: index
      character(kind=c_char), intent(in) :: field(*)
      integer(c_int64_t), value :: capacity
      type(c_ptr), value :: values
      integer(c_int64_t), intent(inout) :: length(*)
      integer(c_int32_t) :: mns_solver_query_mode
    end function
    function mns_solver_sample(solver, field, count, points, values, inside) &
        bind(c, name="mns_solver_sample")
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: field(*)
      integer(c_int64_t), value :: count
      real(c_double), intent(in) :: points(*)
      real(c_double), intent(inout) :: values(*)
      integer(c_int32_t), intent(inout) :: inside(*)
      integer(c_int32_t) :: mns_solver_sample
    end function
    function mns_solver_add_tracers(solver, count, points, group) &
        bind(c, name="mns_solver_add_tracers")
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: count
      real(c_double), intent(in) :: points(*)
      integer(c_int32_t), value :: group
      integer(c_int32_t) :: mns_solver_add_tracers
    end function
    function mns_solver_clear_tracers(solver) &
        bind(c, name="mns_solver_clear_tracers")
      import
      type(c_ptr), value :: solver
      integer(c_int32_t) :: mns_solver_clear_tracers
    end function
    function mns_solver_advect_tracers(solver, duration) &
        bind(c, name="mns_solver_advect_tracers")
      import
      type(c_ptr), value :: solver
      real(c_double), value :: duration
      integer(c_int32_t) :: mns_solver_advect_tracers
    end function
    function mns_solver_query_tracers(solver, field, capacity, values, length) &
        bind(c, name="mns_solver_query_tracers")
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: field(*)
      integer(c_int64_t), value :: capacity
      type(c_ptr), value :: values
      integer(c_int64_t), intent(inout) :: length(*)
      integer(c_int32_t) :: mns_solver_query_tracers
    end function
    function mns_solver_write(solver, path) &
        bind(c, name="mns_solver_write")
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: path(*)
      integer(c_int32_t) :: mns_solver_write
    end function
    function mns_solver_picture(solver, capacity, text, length) &
        bind(c, name="mns_solver_picture")
      import
      type(c_ptr), value :: solver
      integer(c_int64_t), value :: capacity
      type(c_ptr), value :: text
      integer(c_int64_t), intent(inout) :: length(*)
      integer(c_int32_t) :: mns_solver_picture
    end function
    function mns_solver_save(solver, path) &
        bind(c, name="mns_solver_save")
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: path(*)
      integer(c_int32_t) :: mns_solver_save
    end function
    function mns_solver_load(path, solver) &
        bind(c, name="mns_solver_load")
      import
      character(kind=c_char), intent(in) :: path(*)
      type(c_ptr), intent(inout) :: solver
      integer(c_int32_t) :: mns_solver_load
    end function
    function mns_series_create(series) &
        bind(c, name="mns_series_create")
      import
      type(c_ptr), intent(inout) :: series
      integer(c_int32_t) :: mns_series_create
    end function
    function mns_series_add(series, solver) &
        bind(c, name="mns_series_add")
      import
      type(c_ptr), value :: series
      type(c_ptr), value :: solver
      integer(c_int32_t) :: mns_series_add
    end function
    function mns_series_write(series, path) &
        bind(c, name="mns_series_write")
      import
      type(c_ptr), value :: series
      character(kind=c_char), intent(in) :: path(*)
      integer(c_int32_t) :: mns_series_write
    end function
    subroutine mns_series_destroy(series) &
        bind(c, name="mns_series_destroy")
      import
      type(c_ptr), value :: series
    end subroutine
  end interface
end module
