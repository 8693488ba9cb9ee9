# Generated from include/meniscus.h by scripts/generate. Do not edit.

const MNS_OK = Int32(0)
const MNS_ERR_ARGUMENT = Int32(-1)
const MNS_ERR_MESH = Int32(-2)
const MNS_ERR_IO = Int32(-3)
const MNS_ERR_CALLBACK = Int32(-4)
const MNS_ERR_NO_CONVERGENCE = Int32(-5)
const MNS_ERR_LIMIT = Int32(-6)
const MNS_ERR_STATE = Int32(-7)
const MNS_ERR_CANCELLED = Int32(-8)
const MNS_ERR_INTERNAL = Int32(-9)
const MNS_PLANAR = Int32(0)
const MNS_AXISYMMETRIC = Int32(1)
const MNS_3D = Int32(2)
const MNS_WALL = Int32(0)
const MNS_FREE_SURFACE = Int32(1)
const MNS_SYMMETRY = Int32(2)
const MNS_INFLOW = Int32(3)
const MNS_OUTFLOW = Int32(4)
const MNS_METHOD_NEWTON = Int32(0)
const MNS_METHOD_ALTERNATING = Int32(1)

abstract type mns_mesh end
abstract type mns_outline end
abstract type mns_series end
abstract type mns_solver end

function mns_version()
    ccall((:mns_version, library), Cstring, ())
end

function mns_last_error()
    ccall((:mns_last_error, library), Cstring, ())
end

function mns_outline_create(outline)
    ccall((:mns_outline_create, library), Int32, (Ptr{Ptr{mns_outline}},), outline)
end

function mns_outline_add_polygon(outline, name, count, points)
    ccall((:mns_outline_add_polygon, library), Int32, (Ptr{mns_outline}, Cstring, Int64, Ptr{Float64}), outline, name, count, points)
end

function mns_outline_add_curve(outline, name, count, points)
    ccall((:mns_outline_add_curve, library), Int32, (Ptr{mns_outline}, Cstring, Int64, Ptr{Float64}), outline, name, count, points)
end

function mns_outline_add_dry_polygon(outline, name, count, points)
    ccall((:mns_outline_add_dry_polygon, library), Int32, (Ptr{mns_outline}, Cstring, Int64, Ptr{Float64}), outline, name, count, points)
end

function mns_outline_add_dry_curve(outline, name, count, points)
    ccall((:mns_outline_add_dry_curve, library), Int32, (Ptr{mns_outline}, Cstring, Int64, Ptr{Float64}), outline, name, count, points)
end

function mns_outline_destroy(outline)
    ccall((:mns_outline_destroy, library), Cvoid, (Ptr{mns_outline},), outline)
end

function mns_mesh_create_drop(geometry, base_radius, contact_angle, cell_size, contact_cell_size, mesh)
    ccall((:mns_mesh_create_drop, library), Int32, (Int32, Float64, Float64, Float64, Float64, Ptr{Ptr{mns_mesh}}), geometry, base_radius, contact_angle, cell_size, contact_cell_size, mesh)
end

function mns_mesh_create(dim, node_count, coordinates, cell_count, nodes_per_cell, cells, mesh)
    ccall((:mns_mesh_create, library), Int32, (Int32, Int64, Ptr{Float64}, Int64, Int32, Ptr{Int64}, Ptr{Ptr{mns_mesh}}), dim, node_count, coordinates, cell_count, nodes_per_cell, cells, mesh)
end

function mns_mesh_from_outline(outline, cell_size, corner_cell_size, mesh)
    ccall((:mns_mesh_from_outline, library), Int32, (Ptr{mns_outline}, Float64, Float64, Ptr{Ptr{mns_mesh}}), outline, cell_size, corner_cell_size, mesh)
end

function mns_mesh_read(path, mesh)
    ccall((:mns_mesh_read, library), Int32, (Cstring, Ptr{Ptr{mns_mesh}}), path, mesh)
end

function mns_mesh_read_wall(mesh, boundary, path)
    ccall((:mns_mesh_read_wall, library), Int32, (Ptr{mns_mesh}, Cstring, Cstring), mesh, boundary, path)
end

function mns_mesh_add_boundary(mesh, name, facet_count, facets)
    ccall((:mns_mesh_add_boundary, library), Int32, (Ptr{mns_mesh}, Cstring, Int64, Ptr{Int64}), mesh, name, facet_count, facets)
end

function mns_mesh_get(mesh, key, value)
    ccall((:mns_mesh_get, library), Int32, (Ptr{mns_mesh}, Cstring, Ptr{Float64}), mesh, key, value)
end

function mns_mesh_boundary_name(mesh, index, capacity, text, length)
    ccall((:mns_mesh_boundary_name, library), Int32, (Ptr{mns_mesh}, Int64, Int64, Ptr{UInt8}, Ptr{Int64}), mesh, index, capacity, text, length)
end

function mns_mesh_destroy(mesh)
    ccall((:mns_mesh_destroy, library), Cvoid, (Ptr{mns_mesh},), mesh)
end

function mns_solver_create(mesh, geometry, solver)
    ccall((:mns_solver_create, library), Int32, (Ptr{mns_mesh}, Int32, Ptr{Ptr{mns_solver}}), mesh, geometry, solver)
end

function mns_solver_destroy(solver)
    ccall((:mns_solver_destroy, library), Cvoid, (Ptr{mns_solver},), solver)
end

function mns_solver_set(solver, key, value)
    ccall((:mns_solver_set, library), Int32, (Ptr{mns_solver}, Cstring, Float64), solver, key, value)
end

function mns_solver_set_boundary(solver, boundary, kind)
    ccall((:mns_solver_set_boundary, library), Int32, (Ptr{mns_solver}, Cstring, Int32), solver, boundary, kind)
end

function mns_solver_set_boundary_value(solver, boundary, key, value)
    ccall((:mns_solver_set_boundary_value, library), Int32, (Ptr{mns_solver}, Cstring, Cstring, Float64), solver, boundary, key, value)
end

function mns_solver_unset_boundary_value(solver, boundary, key)
    ccall((:mns_solver_unset_boundary_value, library), Int32, (Ptr{mns_solver}, Cstring, Cstring), solver, boundary, key)
end

function mns_solver_set_log(solver, log, user)
    ccall((:mns_solver_set_log, library), Int32, (Ptr{mns_solver}, Ptr{Cvoid}, Ptr{Cvoid}), solver, log, user)
end

function mns_solver_set_progress(solver, progress, user)
    ccall((:mns_solver_set_progress, library), Int32, (Ptr{mns_solver}, Ptr{Cvoid}, Ptr{Cvoid}), solver, progress, user)
end

function mns_solver_set_force(solver, force, user)
    ccall((:mns_solver_set_force, library), Int32, (Ptr{mns_solver}, Ptr{Cvoid}, Ptr{Cvoid}), solver, force, user)
end

function mns_solver_set_potential(solver, potential, user)
    ccall((:mns_solver_set_potential, library), Int32, (Ptr{mns_solver}, Ptr{Cvoid}, Ptr{Cvoid}), solver, potential, user)
end

function mns_solver_set_gravity(solver, gravity)
    ccall((:mns_solver_set_gravity, library), Int32, (Ptr{mns_solver}, Ptr{Float64}), solver, gravity)
end

function mns_solver_set_tension(solver, tension, user)
    ccall((:mns_solver_set_tension, library), Int32, (Ptr{mns_solver}, Ptr{Cvoid}, Ptr{Cvoid}), solver, tension, user)
end

function mns_solver_set_surface_pressure(solver, pressure, user)
    ccall((:mns_solver_set_surface_pressure, library), Int32, (Ptr{mns_solver}, Ptr{Cvoid}, Ptr{Cvoid}), solver, pressure, user)
end

function mns_solver_set_traction(solver, traction, user)
    ccall((:mns_solver_set_traction, library), Int32, (Ptr{mns_solver}, Ptr{Cvoid}, Ptr{Cvoid}), solver, traction, user)
end

function mns_solver_set_boundary_velocity(solver, boundary, velocity, user)
    ccall((:mns_solver_set_boundary_velocity, library), Int32, (Ptr{mns_solver}, Cstring, Ptr{Cvoid}, Ptr{Cvoid}), solver, boundary, velocity, user)
end

function mns_solver_set_boundary_field(solver, boundary, key, field, user)
    ccall((:mns_solver_set_boundary_field, library), Int32, (Ptr{mns_solver}, Cstring, Cstring, Ptr{Cvoid}, Ptr{Cvoid}), solver, boundary, key, field, user)
end

function mns_solver_set_initial_velocity(solver, velocity, user)
    ccall((:mns_solver_set_initial_velocity, library), Int32, (Ptr{mns_solver}, Ptr{Cvoid}, Ptr{Cvoid}), solver, velocity, user)
end

function mns_solver_step(solver, converged)
    ccall((:mns_solver_step, library), Int32, (Ptr{mns_solver}, Ptr{Int32}), solver, converged)
end

function mns_solver_solve(solver)
    ccall((:mns_solver_solve, library), Int32, (Ptr{mns_solver},), solver)
end

function mns_solver_follow(solver, end_load, at_fold)
    ccall((:mns_solver_follow, library), Int32, (Ptr{mns_solver}, Float64, Ptr{Int32}), solver, end_load, at_fold)
end

function mns_solver_advance(solver, end_time)
    ccall((:mns_solver_advance, library), Int32, (Ptr{mns_solver}, Float64), solver, end_time)
end

function mns_solver_time_step(solver, duration)
    ccall((:mns_solver_time_step, library), Int32, (Ptr{mns_solver}, Float64), solver, duration)
end

function mns_solver_growth_rates(solver, count, real, imag)
    ccall((:mns_solver_growth_rates, library), Int32, (Ptr{mns_solver}, Int32, Ptr{Float64}, Ptr{Float64}), solver, count, real, imag)
end

function mns_solver_estimate_error(solver, key, error)
    ccall((:mns_solver_estimate_error, library), Int32, (Ptr{mns_solver}, Cstring, Ptr{Float64}), solver, key, error)
end

function mns_solver_get(solver, key, value)
    ccall((:mns_solver_get, library), Int32, (Ptr{mns_solver}, Cstring, Ptr{Float64}), solver, key, value)
end

function mns_solver_get_boundary_value(solver, boundary, key, value)
    ccall((:mns_solver_get_boundary_value, library), Int32, (Ptr{mns_solver}, Cstring, Cstring, Ptr{Float64}), solver, boundary, key, value)
end

function mns_solver_warning(solver, index, capacity, text, length)
    ccall((:mns_solver_warning, library), Int32, (Ptr{mns_solver}, Int64, Int64, Ptr{UInt8}, Ptr{Int64}), solver, index, capacity, text, length)
end

function mns_solver_query_surface(solver, field, capacity, values, length)
    ccall((:mns_solver_query_surface, library), Int32, (Ptr{mns_solver}, Cstring, Int64, Ptr{Float64}, Ptr{Int64}), solver, field, capacity, values, length)
end

function mns_solver_query_surface_facets(solver, capacity, indices, length)
    ccall((:mns_solver_query_surface_facets, library), Int32, (Ptr{mns_solver}, Int64, Ptr{Int64}, Ptr{Int64}), solver, capacity, indices, length)
end

function mns_solver_query_mesh(solver, field, capacity, values, length)
    ccall((:mns_solver_query_mesh, library), Int32, (Ptr{mns_solver}, Cstring, Int64, Ptr{Float64}, Ptr{Int64}), solver, field, capacity, values, length)
end

function mns_solver_query_cells(solver, capacity, indices, length)
    ccall((:mns_solver_query_cells, library), Int32, (Ptr{mns_solver}, Int64, Ptr{Int64}, Ptr{Int64}), solver, capacity, indices, length)
end

function mns_solver_query_contact_line(solver, boundary, field, capacity, values, length)
    ccall((:mns_solver_query_contact_line, library), Int32, (Ptr{mns_solver}, Cstring, Cstring, Int64, Ptr{Float64}, Ptr{Int64}), solver, boundary, field, capacity, values, length)
end

function mns_solver_query_mode(solver, index, field, capacity, values, length)
    ccall((:mns_solver_query_mode, library), Int32, (Ptr{mns_solver}, Int32, Cstring, Int64, Ptr{Float64}, Ptr{Int64}), solver, index, field, capacity, values, length)
end

function mns_solver_sample(solver, field, count, points, values, inside)
    ccall((:mns_solver_sample, library), Int32, (Ptr{mns_solver}, Cstring, Int64, Ptr{Float64}, Ptr{Float64}, Ptr{Int32}), solver, field, count, points, values, inside)
end

function mns_solver_add_tracers(solver, count, points, group)
    ccall((:mns_solver_add_tracers, library), Int32, (Ptr{mns_solver}, Int64, Ptr{Float64}, Int32), solver, count, points, group)
end

function mns_solver_clear_tracers(solver)
    ccall((:mns_solver_clear_tracers, library), Int32, (Ptr{mns_solver},), solver)
end

function mns_solver_advect_tracers(solver, duration)
    ccall((:mns_solver_advect_tracers, library), Int32, (Ptr{mns_solver}, Float64), solver, duration)
end

function mns_solver_query_tracers(solver, field, capacity, values, length)
    ccall((:mns_solver_query_tracers, library), Int32, (Ptr{mns_solver}, Cstring, Int64, Ptr{Float64}, Ptr{Int64}), solver, field, capacity, values, length)
end

function mns_solver_write(solver, path)
    ccall((:mns_solver_write, library), Int32, (Ptr{mns_solver}, Cstring), solver, path)
end

function mns_solver_picture(solver, capacity, text, length)
    ccall((:mns_solver_picture, library), Int32, (Ptr{mns_solver}, Int64, Ptr{UInt8}, Ptr{Int64}), solver, capacity, text, length)
end

function mns_solver_save(solver, path)
    ccall((:mns_solver_save, library), Int32, (Ptr{mns_solver}, Cstring), solver, path)
end

function mns_solver_load(path, solver)
    ccall((:mns_solver_load, library), Int32, (Cstring, Ptr{Ptr{mns_solver}}), path, solver)
end

function mns_series_create(series)
    ccall((:mns_series_create, library), Int32, (Ptr{Ptr{mns_series}},), series)
end

function mns_series_add(series, solver)
    ccall((:mns_series_add, library), Int32, (Ptr{mns_series}, Ptr{mns_solver}), series, solver)
end

function mns_series_write(series, path)
    ccall((:mns_series_write, library), Int32, (Ptr{mns_series}, Cstring), series, path)
end

function mns_series_destroy(series)
    ccall((:mns_series_destroy, library), Cvoid, (Ptr{mns_series},), series)
end
