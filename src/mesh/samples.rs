//! Meshes and deformations for tests.

use super::{Border, Guides, Mesh};
use crate::fem::{Geometry, Point};
use std::f64::consts::{FRAC_PI_2, PI};

/// A mesh, which of its boundaries are free, and the guides of the others.
#[derive(Clone)]
pub(crate) struct Sample {
    pub mesh: Mesh,
    pub free: Vec<bool>,
    pub guides: Guides,
}

impl Sample {
    /// Boundaries whose name starts with "surface" are free.
    pub fn new(mut mesh: Mesh) -> Self {
        let free: Vec<bool> =
            mesh.boundary_names.iter().map(|n| n.starts_with("surface")).collect();
        let guides = Guides::fit(&mut mesh, &free, &Border::default());
        Self { mesh, free, guides }
    }

    /// The cap of unit base radius.
    pub fn cap(geometry: Geometry, degrees: f64, size: f64, contact_size: f64) -> Self {
        Self::new(Mesh::drop_cap(geometry, 1.0, degrees.to_radians(), size, contact_size).unwrap())
    }

    /// The image of the unit square or cube, with `counts` cells and a pair of `names` an axis.
    pub fn block(counts: &[usize], names: &[[&str; 2]], map: impl Fn(Point) -> Point) -> Self {
        let dim = counts.len();
        let strides: Vec<usize> =
            (0..=dim).map(|k| counts[..k].iter().map(|n| n + 1).product()).collect();
        let index = |vertex: usize, axis: usize| vertex / strides[axis] % (counts[axis] + 1);
        let position =
            |v: usize| (0..dim).map(move |axis| index(v, axis) as f64 / counts[axis] as f64);
        let coordinates: Vec<f64> = (0..strides[dim]).flat_map(position).collect();
        let orders = [[0, 1, 2], [1, 0, 2], [0, 2, 1], [2, 0, 1], [1, 2, 0], [2, 1, 0]];
        let mut cells = Vec::new();
        for vertex in (0..strides[dim]).filter(|&v| (0..dim).all(|k| index(v, k) < counts[k])) {
            for order in &orders[..4 * dim - 6] {
                let walk = |steps: usize| order[..steps].iter().map(|&k| strides[k]).sum::<usize>();
                cells.extend((0..=dim).map(|steps| (vertex + walk(steps)) as i64));
            }
        }
        let (mut mesh, _) = Mesh::from_cells(dim, &coordinates, dim + 1, &cells).unwrap();
        let names = names.concat();
        let boundary = |facet| {
            let normal = mesh.facet_normal(facet, 0);
            let name = names[2 * normal.iamax() + usize::from(normal.sum() > 0.0)];
            names.iter().position(|&other| other == name).unwrap() as u32
        };
        let boundaries: Vec<u32> = mesh.facets.iter().map(boundary).collect();
        mesh.set_boundaries(&names, &boundaries);
        mesh.points.iter_mut().for_each(|point| *point = map(*point));
        Self::new(mesh)
    }

    /// The liquid from x = 0 to x = radius(y) between plates at y = ∓1, or its square in 3D.
    pub fn bridge(counts: &[usize], radius: impl Fn(f64) -> f64) -> Self {
        let names = [["axis", "surface"], ["floor", "lid"], ["front", "back"]];
        let map = |p: Point| Point::new(p.x * radius(2.0 * p.y - 1.0), 2.0 * p.y - 1.0, p.z);
        Self::block(counts, &names[..counts.len()], map)
    }

    /// A coat on the unit circle or cylinder, between the angles ∓`reach`.
    pub fn coat(counts: &[usize], reach: f64) -> Self {
        let names = [["wall", "surface"], ["surface"; 2], ["front", "back"]];
        let map = |p: Point| polar(1.0 + 0.5 * p.x, reach * (2.0 * p.y - 1.0), p.z);
        Self::block(counts, &names[..counts.len()], map)
    }

    /// The nodes after mapping those of the free surface alone.
    pub fn with_surface(&self, map: impl Fn(Point) -> Point) -> Vec<Point> {
        let nodes = self.mesh.points.iter().zip(self.mesh.free_nodes(&self.free));
        nodes.map(|(point, is_free)| if is_free { map(*point) } else { *point }).collect()
    }

    /// Maps the free surface, and lets the other nodes follow.
    pub fn deform(&mut self, map: impl Fn(Point) -> Point) {
        let mut points = self.with_surface(map);
        let mut motion = super::MeshMotion::new(&self.mesh, &self.free, &self.guides);
        motion.extend(&self.mesh, &self.guides, &mut points).unwrap();
        self.mesh.points = points;
    }

    /// The greatest distance of a node from its guides.
    pub fn misfit(&self) -> f64 {
        let of_node = |(node, patches): (usize, Vec<u32>)| {
            let foot = move |patch| self.guides.nearest(patch, &self.mesh.points[node]).unwrap();
            patches.into_iter().map(move |patch| foot(patch).distance.abs())
        };
        self.mesh.node_patches().into_iter().flat_map(of_node).fold(0.0, f64::max)
    }

    /// The bits of the free nodes' positions, in order.
    pub fn surface_bits(&self) -> Vec<[u64; 3]> {
        let nodes = self.mesh.points.iter().zip(self.mesh.free_nodes(&self.free));
        let mut bits: Vec<_> =
            nodes.filter(|n| n.1).map(|n| n.0.map(f64::to_bits).into()).collect();
        bits.sort_unstable();
        bits
    }
}

pub(super) fn polar(radius: f64, angle: f64, z: f64) -> Point {
    Point::new(radius * angle.cos(), radius * angle.sin(), z)
}

/// Maps one cap to another, both as large as the unit half disc or ball, with polar angles in
/// proportion. The contact angles are in degrees.
pub(super) fn recap(geometry: Geometry, from: f64, to: f64) -> impl Fn(Point) -> Point {
    let radius = move |angle: f64| match geometry {
        Geometry::Planar => (FRAC_PI_2 / (angle - angle.sin() * angle.cos())).sqrt(),
        _ => (2.0 / ((2.0 + angle.cos()) * (1.0 - angle.cos()).powi(2))).cbrt(),
    };
    let (from, to, up) = (from * PI / 180.0, to * PI / 180.0, geometry.dim() - 1);
    move |mut point| {
        let height = std::mem::take(&mut point[up]);
        let angle = point.norm().atan2(height + radius(from) * from.cos()) * to / from;
        let mut image = point.try_normalize(0.0).unwrap_or_default() * radius(to) * angle.sin();
        image[up] = if height == 0.0 { 0.0 } else { radius(to) * (angle.cos() - to.cos()) };
        image
    }
}
