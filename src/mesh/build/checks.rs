//! Checks of meshes that come from outside.

use super::names::check_name;
use super::{MAX_POINTS, check_cell_count, place};
use crate::fem::Point;
use crate::fem::basis::{Basis, edges, node_count};
use crate::fem::mapping::{area_normal, interpolate};
use crate::mesh::{Facet, Locator, Mesh, cell_quality};
use crate::{Error, Result};
use std::ops::RangeInclusive;

/// The lengths whose sixth powers, as in a squared volume, stay far from overflow and underflow.
pub(in crate::mesh) const LENGTHS: RangeInclusive<f64> = 1e-30..=1e30;

/// A cell of lower quality is flat up to round-off.
const LEAST_QUALITY: f64 = 1e-9;

/// How far outside a facet, relative to its size, there must be no liquid.
const CLEARANCE: f64 = 1e-6;

impl Mesh {
    /// Checks all that is promised of a mesh, whatever its fields hold.
    pub fn validate(&self) -> Result<()> {
        self.check_numbering()?;
        self.check_coordinates()?;
        self.check_middle_nodes()?;
        self.check_cells()?;
        self.check_facets()?;
        self.check_manifold()?;
        self.check_names()
    }

    fn check_numbering(&self) -> Result<()> {
        require(matches!(self.dim, 2 | 3), "its dimension is not 2 or 3")?;
        let is_whole = self.connectivity.len().is_multiple_of(node_count(self.dim));
        require(is_whole && self.cell_count() > 0, "its list of cells is empty or cut short")?;
        check_cell_count(self.cell_count() as f64)?;
        let count = self.points.len();
        require(self.vertex_count < count && count <= MAX_POINTS, "its node counts are wrong")?;
        let mut is_used = vec![false; count];
        for (local, &node) in self.cells().flat_map(|cell| cell.iter().enumerate()) {
            let range =
                if local <= self.dim { 0..self.vertex_count } else { self.vertex_count..count };
            require(range.contains(&(node as usize)), "a cell has a node number out of range")?;
            is_used[node as usize] = true;
        }
        require(!is_used.contains(&false), "a node belongs to no cell")
    }

    pub(super) fn check_coordinates(&self) -> Result<()> {
        let is_usable = |point: &&Point| {
            point.iter().all(|x| x.is_finite() && x.abs() <= *LENGTHS.end())
                && (self.dim == 3 || point.z == 0.0)
        };
        if let Some(point) = self.points.iter().find(|point| !is_usable(point)) {
            return Err(Error::Mesh(format!(
                "The node at {} is out of range: coordinates must be within ±{:e}.",
                place(3, point),
                LENGTHS.end()
            )));
        }
        let (low, high) = self.bounds();
        let extent = (high - low).max();
        if extent < *LENGTHS.start() {
            return Err(Error::Mesh(format!(
                "The mesh is only {extent:e} wide, and the least is {:e}. Check its coordinates.",
                LENGTHS.start()
            )));
        }
        Ok(())
    }

    /// Edges and mid-edge nodes must pair off one to one.
    pub(super) fn check_middle_nodes(&self) -> Result<()> {
        let mut is_taken = vec![false; self.points.len()];
        for uses in self.edge_uses().chunk_by(|a, b| a.0 == b.0) {
            let (ends, slot) = uses[0];
            let middle = self.connectivity[slot as usize];
            let rival = uses.iter().find(|other| self.connectivity[other.1 as usize] != middle);
            if rival.is_some() || std::mem::replace(&mut is_taken[middle as usize], true) {
                return Err(Error::Mesh(format!(
                    "Cell {} and another disagree about the mid-edge node of the edge at {}. \
                     Each edge has one node of its own, and the edges come in VTK's order: {:?}.",
                    slot as usize / node_count(self.dim),
                    self.place_of(&ends),
                    edges(self.dim)
                )));
            }
        }
        Ok(())
    }

    pub(in crate::mesh) fn check_cells(&self) -> Result<()> {
        (0..self.cell_count()).try_for_each(|index| self.check_cell(index))
    }

    pub(super) fn check_cell(&self, index: usize) -> Result<()> {
        let cell = self.cell(index);
        if cell_quality(&self.points, cell) > LEAST_QUALITY {
            return Ok(());
        }
        let corner = |local: usize| self.points[cell[local] as usize];
        let middles = edges(self.dim).iter().map(|&[a, b]| 0.5 * (corner(a) + corner(b)));
        let straight: Vec<Point> = (0..=self.dim).map(corner).chain(middles).collect();
        let nodes: Vec<u32> = (0..cell.len() as u32).collect();
        let fault = match cell_quality(&straight, &nodes) {
            quality if quality > LEAST_QUALITY => {
                "is inverted by its curved edges. Check the order of its mid-edge nodes, or use \
                 smaller cells where the boundary bends"
            }
            quality if quality < -LEAST_QUALITY => "is inverted",
            _ => "is degenerate: its corners enclose nothing. Look for repeated nodes",
        };
        Err(Error::Mesh(format!("Cell {index}, at {}, {fault}.", self.place_of(cell))))
    }

    /// Refuses liquid just outside a facet, which shows a crack or bodies that overlap.
    pub(in crate::mesh) fn check_overlap(&self) -> Result<()> {
        let locator = Locator::new(self);
        let centre = if self.dim == 2 { [0.5, 0.0, 0.0] } else { [1.0 / 3.0, 1.0 / 3.0, 0.0] };
        let basis = Basis::at(self.dim - 1, centre);
        for facet in &self.facets {
            let nodes = self.facet_nodes(facet);
            let size = (self.points[nodes[1] as usize] - self.points[nodes[0] as usize]).norm();
            let outward = area_normal(&self.points, nodes, &basis).normalize();
            let probe = interpolate(&self.points, nodes, &basis) + CLEARANCE * size * outward;
            let found = locator.find(self, &probe).map(|location| location.cell);
            if let Some(other) = found.filter(|&cell| cell != facet.cell as usize) {
                return Err(Error::Mesh(format!(
                    "Cells {} and {other} overlap, or touch without sharing a side, at {}. Merge \
                     nodes that coincide, and leave no hanging nodes.",
                    facet.cell,
                    self.place_of(nodes)
                )));
            }
        }
        Ok(())
    }

    fn check_facets(&self) -> Result<()> {
        let sorted = |facets: &[Facet]| {
            let identity = |facet: &Facet| {
                let mut nodes = [0; 6];
                nodes[..node_count(self.dim - 1)].copy_from_slice(self.facet_nodes(facet));
                (facet.cell, nodes)
            };
            let mut identities: Vec<_> = facets.iter().map(identity).collect();
            identities.sort_unstable();
            identities
        };
        let is_same = sorted(&self.find_facets()?) == sorted(&self.facets);
        require(is_same, "its facets are not the cell sides that have no neighbour")
    }

    fn check_names(&self) -> Result<()> {
        let is_matched =
            self.facets.iter().all(|it| (it.boundary as usize) < self.boundary_names.len());
        require(is_matched, "its boundary names do not match its facets")?;
        let mut names: Vec<&String> = self.boundary_names.iter().collect();
        names.sort_unstable();
        require(names.windows(2).all(|pair| pair[0] != pair[1]), "two boundaries share a name")?;
        require(names.iter().all(|name| check_name(name).is_ok()), "a boundary's name is unusable")
    }
}

fn require(holds: bool, otherwise: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::Mesh(format!("The mesh is damaged: {otherwise}."))) }
}
