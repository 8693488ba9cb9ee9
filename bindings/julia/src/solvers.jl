# Setting a problem up and solving it.

"""
    Solver(mesh, geometry)

A liquid with its settings, callbacks and present state.

A callback comes first among its setter's arguments, so it can be a `do` block; `nothing` removes
it. A field is a function of `(point, time)`, where the point is a tuple, or a `Batched`. What a
callback throws ends the running call, and is thrown from it. A call that succeeds with a doubtful
result says so with `@warn`.
"""
mutable struct Solver <: State
    pointer::Ptr{mns_solver}
    callbacks::Dict{String,Callback}
    thrown::Vector{Any}
    warned::Vector{String}
    ballast::Vector{UInt8}

    function Solver(pointer::Ptr{mns_solver})
        solver = finalizer(close, new(pointer, Dict{String,Callback}(), Any[], String[], UInt8[]))
        solver.ballast = ballast_for(solver)
        set_progress!(nothing, solver)
        return solver
    end
end

# The collector cannot see the library's memory, so a sweep would pile up dead solvers. An array of
# about that size makes it run in time. The array is never touched, so it takes only addresses.
function ballast_for(state::State)
    bytes_per_cell = dim_of(state) == 2 ? 10_000 : 40_000
    Vector{UInt8}(undef, min(bytes_per_cell * cells_of(state), 1 << 30))
end

function Solver(mesh::Mesh, geometry::Geometry)
    Solver(result(Ptr{mns_solver}, mns_solver_create, mesh, Int32(geometry)))
end

"Makes a solver from a checkpoint. Set its callbacks again before going on."
load(path::AbstractString) = Solver(result(Ptr{mns_solver}, mns_solver_load, path))

function Base.close(solver::Solver)
    # Reading throws if one of the solver's own callbacks is running.
    solver.pointer == C_NULL || dim_of(solver)
    release!(mns_solver_destroy, solver)
end

# The task stays on its thread, since a callback may yield while the library is on its stack.
function perform(entry, solver::Solver, arguments...)
    task = current_task()
    was_sticky = task.sticky
    task.sticky = true
    try
        code = disable_sigint(() -> entry(solver, arguments...))
        isempty(solver.thrown) || throw(first(solver.thrown))
        check(code)
    finally
        empty!(solver.thrown)
        task.sticky = was_sticky
    end
end

# A warning that the call before gave too is not logged again, or a loop of steps would flood.
function compute(entry, solver::Solver, arguments...)
    perform(entry, solver, arguments...)
    before, solver.warned = solver.warned, warnings(solver)
    for text in setdiff(solver.warned, before)
        @warn text
    end
    return nothing
end

function compute_for(::Type{T}, entry, solver::Solver, arguments...) where {T}
    output = Ref{T}()
    compute(entry, solver, arguments..., output)
    return output[]
end

# The old callback is dropped only once the library has let go of it.
function install!(setter, solver::Solver, name::String, closure, entry::Ptr{Cvoid}, selectors...;
                  is_vector::Bool=false)
    callback = Callback(closure, dim_of(solver), is_vector, solver.thrown)
    address = closure === nothing ? C_NULL : entry
    disable_sigint() do
        check(setter(solver, selectors..., address, pointer_from_objref(callback)))
        solver.callbacks[name] = callback
    end
    return nothing
end

"Changes a setting, such as `viscosity`, `load` or `inertia`."
set!(solver::Solver, key::AbstractString, value::Real) = check(mns_solver_set(solver, key, value))

"Gives a boundary its kind."
function set_boundary!(solver::Solver, boundary::AbstractString, kind::BoundaryKind)
    check(mns_solver_set_boundary(solver, boundary, Int32(kind)))
end

"Changes a boundary's setting, such as `contact_angle` or `slip_length`."
function set_boundary_value!(solver::Solver, boundary::AbstractString, key::AbstractString,
                             value::Real)
    check(mns_solver_set_boundary_value(solver, boundary, key, value))
end

"Gives a boundary's setting its default back."
function unset_boundary_value!(solver::Solver, boundary::AbstractString, key::AbstractString)
    check(mns_solver_unset_boundary_value(solver, boundary, key))
end

"Sets the acceleration of gravity: dim numbers."
function set_gravity!(solver::Solver, gravity)
    column = reshape(Float64[component for component in gravity], :, 1)
    check(mns_solver_set_gravity(solver, columns(Float64, column, dim_of(solver), "gravity")))
end

"Sets a force per volume: a vector."
function set_force!(force, solver::Solver)
    install!(mns_solver_set_force, solver, "force", force, field_entry(); is_vector=true)
end

"Sets a potential energy per volume: a scalar. It shapes the surface but stirs nothing."
function set_potential!(potential, solver::Solver)
    install!(mns_solver_set_potential, solver, "potential", potential, field_entry())
end

"Sets a varying surface tension: a positive scalar."
function set_tension!(tension, solver::Solver)
    install!(mns_solver_set_tension, solver, "tension", tension, field_entry())
end

"Sets the pressure of the gas on the free surface: a scalar."
function set_surface_pressure!(pressure, solver::Solver)
    install!(mns_solver_set_surface_pressure, solver, "pressure", pressure, field_entry())
end

"Sets a force per area on the free surface: a vector."
function set_traction!(traction, solver::Solver)
    install!(mns_solver_set_traction, solver, "traction", traction, field_entry(); is_vector=true)
end

"Sets the velocity of a moving wall or an inflow: a vector."
function set_boundary_velocity!(velocity, solver::Solver, boundary::AbstractString)
    install!(mns_solver_set_boundary_velocity, solver, "velocity of $(boundary)", velocity,
             field_entry(), boundary; is_vector=true)
end

"Makes a boundary's key vary in space and time, or gives a wall its `shape`: a scalar."
function set_boundary_field!(field, solver::Solver, boundary::AbstractString, key::AbstractString)
    install!(mns_solver_set_boundary_field, solver, "$(key) on $(boundary)", field, field_entry(),
             boundary, key)
end

"Sets the velocity that a run with `inertia` starts from: a vector."
function set_initial_velocity!(velocity, solver::Solver)
    callback = Callback(velocity, dim_of(solver), true, solver.thrown)
    GC.@preserve callback begin
        user = pointer_from_objref(callback)
        perform(mns_solver_set_initial_velocity, solver, field_entry(), user)
    end
end

"Sets the receiver of a line for each iteration or time step, such as `println`."
function set_log!(receiver, solver::Solver)
    install!(mns_solver_set_log, solver, "log", receiver, log_entry())
end

"""
Sets a function that gets a `State` after each iteration, followed state or time step, and the
last one again about every 0.8 s of a long call. If it returns `true`, the running call throws, and
can be repeated to resume.
"""
function set_progress!(progress, solver::Solver)
    # There is always a callback, so that Ctrl-C has somewhere to arrive.
    watcher = progress === nothing ? Returns(false) : progress
    install!(mns_solver_set_progress, solver, "progress", watcher, progress_entry())
end

"Takes one iteration toward the stationary state, and tells whether that is reached."
step!(solver::Solver) = compute_for(Int32, mns_solver_step, solver) != 0

"Finds the stationary shape and flow, starting from the present state."
solve!(solver::Solver) = compute(mns_solver_solve, solver)

"Follows stationary states as `load` moves to `end_load`, and tells whether a fold stopped it."
function follow!(solver::Solver, end_load::Real)
    compute_for(Int32, mns_solver_follow, solver, end_load) != 0
end

"Integrates in time, with steps of its own choice, exactly to `end_time`."
advance!(solver::Solver, end_time::Real) = compute(mns_solver_advance, solver, end_time)

"Takes one time step of exactly this duration, with no error control."
time_step!(solver::Solver, duration::Real) = compute(mns_solver_time_step, solver, duration)

"The rightmost growth rates of the stationary state, which it solves for if need be."
function growth_rates!(solver::Solver, total::Integer)
    real_parts = zeros(max(total, 0))
    imaginary_parts = similar(real_parts)
    compute(mns_solver_growth_rates, solver, total, real_parts, imaginary_parts)
    return complex.(real_parts, imaginary_parts)
end

"Estimates the absolute discretisation error of a result of `get`."
function estimate_error!(solver::Solver, key::AbstractString)
    compute_for(Float64, mns_solver_estimate_error, solver, key)
end

"Adds tracers at dim-by-n points in the liquid. `group` labels them."
function add_tracers!(solver::Solver, points::AbstractMatrix; group::Integer=0)
    places = columns(Float64, points, dim_of(solver), "points")
    perform(mns_solver_add_tracers, solver, size(places, 2), places, group)
end

"Removes all tracers."
clear_tracers!(solver::Solver) = check(mns_solver_clear_tracers(solver))

"Carries the tracers through the present flow, which stays as it is."
function advect_tracers!(solver::Solver, duration::Real)
    perform(mns_solver_advect_tracers, solver, duration)
end
