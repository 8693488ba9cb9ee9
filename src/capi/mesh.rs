//! Making and inspecting meshes.

use super::arguments::{
    Output, answer_text, array, at_most, destroy, exclusive, file_path, natural, shared, string,
};
use super::constants::geometry_of;
use super::guard::guard;
use super::outline::mns_outline;
use crate::{Error, Mesh, Result};
use std::ffi::c_char;

/// The liquid's starting shape, as triangles or tetrahedra with named boundaries.
pub struct mns_mesh(pub(super) Mesh);

unsafe fn create(mesh: *mut *mut mns_mesh, make: impl FnOnce() -> Result<Mesh>) -> i32 {
    guard(|| {
        unsafe { Output::one(mesh, "mesh") }?.put_handle(mns_mesh(make()?));
        Ok(())
    })
}

/// Makes a circular or spherical cap centred on the origin, on a wall where the last coordinate
/// is 0. Its boundaries are "surface", "wall" and, if axisymmetric, "axis". Sizes are edge
/// lengths; contact_cell_size grades toward the contact line, and 0 means uniform.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_mesh_create_drop(
    geometry: i32,
    base_radius: f64,
    contact_angle: f64,
    cell_size: f64,
    contact_cell_size: f64,
    mesh: *mut *mut mns_mesh,
) -> i32 {
    unsafe {
        create(mesh, || {
            let geometry = geometry_of(geometry)?;
            Mesh::drop_cap(geometry, base_radius, contact_angle, cell_size, contact_cell_size)
        })
    }
}

/// Makes a mesh of the host's own triangles (dim 2; 3 or 6 nodes) or tetrahedra (dim 3; 4 or 10
/// nodes), in VTK node order. coordinates holds node_count * dim doubles, and cells holds
/// cell_count * nodes_per_cell node indices. Name its boundaries with mns_mesh_add_boundary.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_mesh_create(
    dim: i32,
    node_count: i64,
    coordinates: *const f64,
    cell_count: i64,
    nodes_per_cell: i32,
    cells: *const i64,
    mesh: *mut *mut mns_mesh,
) -> i32 {
    unsafe {
        create(mesh, || {
            let (dim, nodes_per_cell) = cell_shape(dim, nodes_per_cell)?;
            let node_count = at_most(Mesh::MAX_NODES, node_count, "node_count")?;
            let cell_count = at_most(Mesh::MAX_CELLS, cell_count, "cell_count")?;
            let coordinates = array(coordinates, node_count * dim, "coordinates")?;
            let cells = array(cells, cell_count * nodes_per_cell, "cells")?;
            Mesh::new(dim, coordinates, nodes_per_cell, cells)
        })
    }
}

/// These two numbers size the host's arrays, so they are checked before those are touched.
fn cell_shape(dim: i32, nodes_per_cell: i32) -> Result<(usize, usize)> {
    match (dim, nodes_per_cell) {
        (2, 3 | 6) | (3, 4 | 10) => Ok((dim as usize, nodes_per_cell as usize)),
        _ => Err(Error::Argument(format!(
            "No cell has `dim` {dim} and `nodes_per_cell` {nodes_per_cell}. Use triangles (dim 2; \
             3 or 6 nodes) or tetrahedra (dim 3; 4 or 10 nodes)."
        ))),
    }
}

/// Fills an outline with triangles. Each name in it becomes a boundary. Sizes are edge lengths;
/// corner_cell_size grades toward the joints of differently named parts, and 0 means uniform.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_mesh_from_outline(
    outline: *const mns_outline,
    cell_size: f64,
    corner_cell_size: f64,
    mesh: *mut *mut mns_mesh,
) -> i32 {
    unsafe {
        create(mesh, || {
            Mesh::from_outline(&shared(outline, "outline")?.0, cell_size, corner_cell_size)
        })
    }
}

/// Reads a Gmsh MSH file: version 2.2 or 4.1, text or binary, first or second order. Physical
/// groups become boundaries. A group without a name is called by its number; facets in no group,
/// "unnamed".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_mesh_read(path: *const c_char, mesh: *mut *mut mns_mesh) -> i32 {
    unsafe { create(mesh, || Mesh::read(file_path(path)?)) }
}

/// Takes the shape of a wall of a 3D mesh, dry parts included, from an STL file: text or binary, in the
/// mesh's units, with at most 2,000,000 triangles. A "shape" field overrules it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_mesh_read_wall(
    mesh: *mut mns_mesh,
    boundary: *const c_char,
    path: *const c_char,
) -> i32 {
    guard(|| unsafe {
        exclusive(mesh, "mesh")?.0.read_wall(string(boundary, "boundary")?, file_path(path)?)
    })
}

/// Gives a name to facets on the mesh's border. Each facet is given by its dim corner nodes, so
/// facets holds facet_count * dim node indices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_mesh_add_boundary(
    mesh: *mut mns_mesh,
    name: *const c_char,
    facet_count: i64,
    facets: *const i64,
) -> i32 {
    guard(|| unsafe {
        let mesh = &mut exclusive(mesh, "mesh")?.0;
        let length = at_most(Mesh::MAX_NODES, facet_count, "facet_count")? * mesh.dim();
        mesh.add_boundary(string(name, "name")?, array(facets, length, "facets")?)
    })
}

/// Reads a number. Keys: "dim", "nodes", "cells", "volume" (an area if dim is 2), and
/// "boundaries" (how many there are).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_mesh_get(
    mesh: *const mns_mesh,
    key: *const c_char,
    value: *mut f64,
) -> i32 {
    guard(|| unsafe {
        Output::one(value, "value")?.put(shared(mesh, "mesh")?.0.get(string(key, "key")?)?);
        Ok(())
    })
}

/// Queries the name of a boundary; index is below the mesh's "boundaries". *length receives the
/// number of bytes, with the final NUL; with text NULL that is all that happens.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_mesh_boundary_name(
    mesh: *const mns_mesh,
    index: i64,
    capacity: i64,
    text: *mut c_char,
    length: *mut i64,
) -> i32 {
    guard(|| unsafe {
        let names = shared(mesh, "mesh")?.0.boundary_names();
        let name = names.get(natural(index, "index")?).ok_or_else(|| {
            Error::Argument(format!(
                "There is no boundary with `index` {index}: the mesh has {}, counted from 0.",
                names.len()
            ))
        })?;
        answer_text(name, capacity, text, length)
    })
}

/// Frees a mesh. NULL is fine. Solvers made from it stay valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mns_mesh_destroy(mesh: *mut mns_mesh) {
    guard(|| unsafe { destroy(mesh, "mesh") });
}
