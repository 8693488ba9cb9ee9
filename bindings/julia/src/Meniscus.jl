"""
A finite-element solver for free-surface flow.

`mns_solver_set_force` of the C API is `set_force!`, and so on; the keys are the same. Points and
vectors are dim-by-n matrices, and indices start at 1. The environment variable `MENISCUS_LIBRARY`
gives the path of the shared library, if the system's loader does not find it.
"""
module Meniscus

export Geometry, PLANAR, AXISYMMETRIC, THREE_D
export BoundaryKind, WALL, FREE_SURFACE, SYMMETRY, INFLOW, OUTFLOW
export METHOD_NEWTON, METHOD_ALTERNATING, MeniscusError, Retry, Batched
export Outline, add_polygon!, add_curve!, add_dry_polygon!, add_dry_curve!
export Mesh, drop, from_outline, add_boundary!, read_wall!, boundary_names
export State, get_boundary_value, query_surface, query_surface_facets, query_mesh, query_cells
export query_contact_line, query_mode, query_tracers, picture, warnings
export Solver, set!, set_boundary!, set_boundary_value!, unset_boundary_value!, set_gravity!
export set_force!, set_potential!, set_tension!, set_surface_pressure!, set_traction!
export set_boundary_velocity!, set_boundary_field!, set_initial_velocity!, set_log!, set_progress!
export step!, solve!, follow!, advance!, time_step!, growth_rates!, estimate_error!
export add_tracers!, clear_tracers!, advect_tracers!
export Series, add!

library::String = "libmeniscus"

function __init__()
    global library = get(ENV, "MENISCUS_LIBRARY", Sys.iswindows() ? "meniscus" : "libmeniscus")
    return nothing
end

include("raw.jl")
include("support.jl")
include("meshes.jl")
include("states.jl")
include("callbacks.jl")
include("solvers.jl")

end
