# The liquid's starting shape.

"The border of a plane region, in named parts that join end to end into closed loops."
mutable struct Outline <: Handle{mns_outline}
    pointer::Ptr{mns_outline}

    Outline() = finalizer(close, new(result(Ptr{mns_outline}, mns_outline_create)))
end

Base.close(outline::Outline) = release!(mns_outline_destroy, outline)

"Adds straight sides through 2-by-n points to the boundary called `name`."
function add_polygon!(outline::Outline, name::AbstractString, points::AbstractMatrix)
    corners = columns(Float64, points, 2, "points")
    check(mns_outline_add_polygon(outline, name, size(corners, 2), corners))
end

"Adds a spline through 2-by-n points to the boundary called `name`."
function add_curve!(outline::Outline, name::AbstractString, points::AbstractMatrix)
    knots = columns(Float64, points, 2, "points")
    check(mns_outline_add_curve(outline, name, size(knots, 2), knots))
end

"Adds straight sides to a wall beyond the liquid, from a contact point or a dry part."
function add_dry_polygon!(outline::Outline, name::AbstractString, points::AbstractMatrix)
    corners = columns(Float64, points, 2, "points")
    check(mns_outline_add_dry_polygon(outline, name, size(corners, 2), corners))
end

"The same as `add_dry_polygon!`, for a spline."
function add_dry_curve!(outline::Outline, name::AbstractString, points::AbstractMatrix)
    knots = columns(Float64, points, 2, "points")
    check(mns_outline_add_dry_curve(outline, name, size(knots, 2), knots))
end

"""
    Mesh(coordinates, cells)
    read(path, Mesh)

Triangles or tetrahedra, from dim-by-n nodes and a column of node indices a cell, or from Gmsh.
"""
mutable struct Mesh <: Handle{mns_mesh}
    pointer::Ptr{mns_mesh}

    Mesh(pointer::Ptr{mns_mesh}) = finalizer(close, new(pointer))
end

Base.close(mesh::Mesh) = release!(mns_mesh_destroy, mesh)

function Mesh(coordinates::AbstractMatrix{<:Real}, cells::AbstractMatrix{<:Integer})
    nodes = Matrix{Float64}(coordinates)
    indices = Matrix{Int64}(cells) .- 1
    Mesh(result(Ptr{mns_mesh}, mns_mesh_create, size(nodes, 1), size(nodes, 2), nodes,
                size(indices, 2), size(indices, 1), indices))
end

"A cap on a wall, with the boundaries `surface`, `wall` and, if axisymmetric, `axis`."
function drop(geometry::Geometry, base_radius::Real, contact_angle::Real, cell_size::Real;
              contact_cell_size::Real=0)
    Mesh(result(Ptr{mns_mesh}, mns_mesh_create_drop, Int32(geometry), base_radius, contact_angle,
                cell_size, contact_cell_size))
end

"Fills an outline with triangles. Each name in it becomes a boundary."
function from_outline(outline::Outline, cell_size::Real; corner_cell_size::Real=0)
    Mesh(result(Ptr{mns_mesh}, mns_mesh_from_outline, outline, cell_size, corner_cell_size))
end

Base.read(path::AbstractString, ::Type{Mesh}) = Mesh(result(Ptr{mns_mesh}, mns_mesh_read, path))

Base.get(mesh::Mesh, key::AbstractString) = result(Float64, mns_mesh_get, mesh, key)

"Names facets on the border. Each is a column of the indices of its dim corners."
function add_boundary!(mesh::Mesh, name::AbstractString, facets::AbstractMatrix{<:Integer})
    indices = columns(Int64, facets, Int(get(mesh, "dim")), "facets") .- 1
    check(mns_mesh_add_boundary(mesh, name, size(indices, 2), indices))
end

"Takes the shape of a wall in 3D, dry parts included, from an STL file."
function read_wall!(mesh::Mesh, boundary::AbstractString, path::AbstractString)
    check(mns_mesh_read_wall(mesh, boundary, path))
end

"The names that a solver's calls on boundaries take."
function boundary_names(mesh::Mesh)
    total = Int(get(mesh, "boundaries"))
    String[query_text(mns_mesh_boundary_name, mesh, index - 1) for index in 1:total]
end
