//! Making a mesh.

use crate::error::suggestion;
use crate::linalg::ensure_memory;
use crate::{Error, Geometry, Result, io, mesh};
use std::collections::BTreeSet;
use std::path::Path;

/// A bound on the bytes that a point of an outline takes while it is added.
const BYTES_PER_POINT: usize = 100;
/// A bound on the bytes for each facet of a mesh while some are named.
const BYTES_PER_FACET: usize = 100;

/// A plane shape, as named parts that join end to end into closed loops.
#[derive(Clone, Debug, Default)]
pub struct Outline(mesh::Outline);

impl Outline {
    /// Adds straight sides through the points.
    pub fn add_polygon(&mut self, name: &str, points: &[f64]) -> Result<()> {
        self.0.add_polygon(name, pairs(points)?)
    }

    /// Adds a spline through the points. It closes smoothly if the last is the first.
    pub fn add_curve(&mut self, name: &str, points: &[f64]) -> Result<()> {
        self.0.add_curve(name, pairs(points)?)
    }

    /// Adds straight sides to a wall, beyond the liquid. They start or end at a contact point, or at the
    /// end of an earlier dry part.
    pub fn add_dry_polygon(&mut self, name: &str, points: &[f64]) -> Result<()> {
        self.0.add_dry(name, pairs(points)?, false)
    }

    /// The same for a spline.
    pub fn add_dry_curve(&mut self, name: &str, points: &[f64]) -> Result<()> {
        self.0.add_dry(name, pairs(points)?, true)
    }
}

fn pairs(coordinates: &[f64]) -> Result<&[[f64; 2]]> {
    match coordinates.as_chunks() {
        (pairs, []) => ensure_memory(BYTES_PER_POINT * pairs.len(), "the outline").map(|()| pairs),
        _ => Err(Error::Argument(format!(
            "{} coordinates do not make whole points of 2.",
            coordinates.len()
        ))),
    }
}

/// A mesh of quadratic triangles or tetrahedra, with named boundaries.
#[derive(Clone, Debug)]
pub struct Mesh {
    pub(super) inner: mesh::Mesh,
    pub(super) border: mesh::Border,
    pub(super) dry: Vec<mesh::DryPart>,
    /// From the host's node numbers to ours.
    node_map: Vec<u32>,
}

impl Mesh {
    /// The most cells in a mesh.
    pub const MAX_CELLS: usize = mesh::MAX_CELLS;
    /// The most nodes in a host's list.
    pub const MAX_NODES: usize = mesh::MAX_POINTS;

    /// A circular or spherical cap on a wall where the last coordinate is 0. Its boundaries are
    /// "surface", "wall" and, if axisymmetric, "axis". A `contact_cell_size` of 0 means uniform.
    pub fn drop_cap(
        geometry: Geometry,
        base_radius: f64,
        contact_angle: f64,
        cell_size: f64,
        contact_cell_size: f64,
    ) -> Result<Self> {
        let inner = mesh::Mesh::drop_cap(
            geometry,
            base_radius,
            contact_angle,
            cell_size,
            contact_cell_size,
        )?;
        Ok(Self::whole(inner, mesh::Border::of_cap(geometry, base_radius, contact_angle)))
    }

    /// The host's own triangles (3 or 6 nodes) or tetrahedra (4 or 10), in VTK's node order.
    pub fn new(
        dim: usize,
        coordinates: &[f64],
        nodes_per_cell: usize,
        cells: &[i64],
    ) -> Result<Self> {
        // Nodes that no cell uses take a number too.
        ensure_memory(size_of_val(coordinates), "the mesh")?;
        let (inner, node_map) = mesh::Mesh::from_cells(dim, coordinates, nodes_per_cell, cells)?;
        Ok(Self { inner, border: mesh::Border::default(), dry: Vec::new(), node_map })
    }

    /// Fills an outline. `corner_cell_size` grades toward the joints of parts with different
    /// names, and 0 means uniform.
    pub fn from_outline(outline: &Outline, cell_size: f64, corner_cell_size: f64) -> Result<Self> {
        let mut inner = outline.0.mesh(cell_size, corner_cell_size)?;
        let dry = outline.0.dry_parts(&mut inner)?;
        Ok(Self { dry, ..Self::whole(inner, outline.0.border()?) })
    }

    /// Reads a Gmsh MSH file.
    pub fn read(path: &Path) -> Result<Self> {
        let (inner, dry) = io::gmsh::read(path)?;
        Ok(Self { dry, ..Self::whole(inner, mesh::Border::default()) })
    }

    /// Takes the shape of a wall in 3D, dry parts included, from an STL file.
    pub fn read_wall(&mut self, boundary: &str, path: &Path) -> Result<()> {
        if self.dim() != 3 {
            return Err(Error::Argument("Only a 3D mesh takes a wall from an STL file. In 2D, add dry parts to an outline, or give the wall a \"shape\".".to_owned()));
        }
        let (boundary, points) =
            (self.inner.find_boundary(boundary)? as u32, io::stl_reader::read(path)?);
        self.dry.retain(|it| it.boundary != boundary);
        self.dry.push(mesh::DryPart { boundary, form: mesh::DryForm::Triangles, points });
        Ok(())
    }

    /// Names boundary facets, each given by its corner nodes.
    pub fn add_boundary(&mut self, name: &str, facets: &[i64]) -> Result<()> {
        ensure_memory(BYTES_PER_FACET * self.inner.facets.len(), "naming the boundary")?;
        let names = self.inner.boundary_names.clone();
        self.inner.name_facets(name, facets, &self.node_map)?;
        // A name that has lost all its facets is dropped, which renumbers the others.
        self.inner.boundary_names.extend(
            self.dry
                .iter()
                .map(|it| &names[it.boundary as usize])
                .filter(|it| !self.inner.boundary_names.contains(it))
                .cloned()
                .collect::<BTreeSet<_>>(),
        );
        for part in &mut self.dry {
            part.boundary = self.inner.find_boundary(&names[part.boundary as usize])? as u32;
        }
        Ok(())
    }

    /// "dim", "nodes" (mid-side ones included), "cells", "boundaries", or "volume" (an area in 2D).
    pub fn get(&self, key: &str) -> Result<f64> {
        let mesh = &self.inner;
        match key {
            "dim" => Ok(mesh.dim as f64),
            "nodes" => Ok(mesh.points.len() as f64),
            "cells" => Ok(mesh.cell_count() as f64),
            "boundaries" => Ok(mesh.boundary_names.len() as f64),
            "volume" => Ok(mesh.measure()),
            _ => {
                let nearest = suggestion(key, ["dim", "nodes", "cells", "boundaries", "volume"]);
                Err(Error::Argument(format!("A mesh has no key \"{key}\".{nearest}")))
            }
        }
    }

    /// The number of coordinates of a point.
    pub fn dim(&self) -> usize {
        self.inner.dim
    }

    /// The names of the boundaries.
    pub fn boundary_names(&self) -> &[String] {
        &self.inner.boundary_names
    }

    fn whole(inner: mesh::Mesh, border: mesh::Border) -> Self {
        Self { node_map: (0..inner.points.len() as u32).collect(), inner, border, dry: Vec::new() }
    }
}
