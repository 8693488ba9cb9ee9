# Reading and writing results.

"""
All that can be read from: a `Solver`, or the view that a progress callback gets until it returns.

`get(state, key)` reads a number, and `write(path, state)` writes .vtu, .svg or .csv. Queries return
dim-by-n matrices for positions, normals and velocities, and vectors for other fields.
"""
abstract type State <: Handle{mns_solver} end

mutable struct View <: State
    pointer::Ptr{mns_solver}
end

Base.get(state::State, key::AbstractString) = result(Float64, mns_solver_get, state, key)

dim_of(state::State) = Int(get(state, "dim"))

cells_of(handle::Union{Mesh,State}) = Int(get(handle, "cells"))

contents(handle::Union{Mesh,State}) = "$(cells_of(handle)) cells"

is_vector(field::AbstractString) = field in ("position", "normal", "velocity", "velocity_imag")

function query_field(entry, state::State, field::AbstractString, selectors...)
    flat = query(Float64, entry, state, selectors..., field)
    is_vector(field) ? reshape(flat, dim_of(state), :) : flat
end

"Reads a boundary's setting, or a result such as `area` or `flow_rate`."
function get_boundary_value(state::State, boundary::AbstractString, key::AbstractString)
    result(Float64, mns_solver_get_boundary_value, state, boundary, key)
end

"The reasons to doubt the last call that computed."
function warnings(state::State)
    total = Int(get(state, "warnings"))
    String[query_text(mns_solver_warning, state, index - 1) for index in 1:total]
end

"A field at the free surface's nodes, which in 2D are in order along it."
function query_surface(state::State, field::AbstractString)
    query_field(mns_solver_query_surface, state, field)
end

"A column of indices into the surface's nodes for each facet, in VTK order."
function query_surface_facets(state::State)
    indices = query(Int64, mns_solver_query_surface_facets, state) .+ 1
    reshape(indices, dim_of(state) == 2 ? 3 : 6, :)
end

"The `position`, `velocity` or `pressure` of each node of the present mesh."
query_mesh(state::State, field::AbstractString) = query_field(mns_solver_query_mesh, state, field)

"A column of indices into the mesh's nodes for each cell, in VTK order."
function query_cells(state::State)
    indices = query(Int64, mns_solver_query_cells, state) .+ 1
    reshape(indices, dim_of(state) == 2 ? 6 : 10, :)
end

"The `position` or `angle` at each node where the free surface meets a boundary."
function query_contact_line(state::State, boundary::AbstractString, field::AbstractString)
    query_field(mns_solver_query_contact_line, state, field, boundary)
end

"A field of a mode of the last `growth_rates!`."
function query_mode(state::State, index::Integer, field::AbstractString)
    query_field(mns_solver_query_mode, state, field, index - 1)
end

"The `position` or `group` of each tracer."
function query_tracers(state::State, field::AbstractString)
    query_field(mns_solver_query_tracers, state, field)
end

"The `velocity` or `pressure` at dim-by-n points, and which are in the liquid. Outside, it is 0."
function sample(state::State, field::AbstractString, points::AbstractMatrix)
    places = columns(Float64, points, dim_of(state), "points")
    total = size(places, 2)
    found = similar(places)
    inside = Vector{Int32}(undef, total)
    check(mns_solver_sample(state, field, total, places, found, inside))
    return (is_vector(field) ? found : found[1:total]), inside .!= 0
end

"The text of an SVG picture, which notebooks show for a solver."
picture(state::State) = query_text(mns_solver_picture, state)

Base.show(io::IO, ::MIME"image/svg+xml", state::State) = print(io, picture(state))

Base.write(path::AbstractString, state::State) = check(mns_solver_write(state, path))

"Writes a checkpoint, which holds everything but callbacks."
save(state::State, path::AbstractString) = check(mns_solver_save(state, path))

"The frames of a run. `write(path, series)` writes them as .pvd or .svg."
mutable struct Series <: Handle{mns_series}
    pointer::Ptr{mns_series}

    Series() = finalizer(close, new(result(Ptr{mns_series}, mns_series_create)))
end

Base.close(series::Series) = release!(mns_series_destroy, series)

"Adds a copy of a state as a frame."
add!(series::Series, state::State) = check(mns_series_add(series, state))

Base.write(path::AbstractString, series::Series) = check(mns_series_write(series, path))
