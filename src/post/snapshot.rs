//! A state of the solver as the writers see it.

use crate::fem::{Geometry, Point};
use crate::mesh::Mesh;

/// A state in the host's units.
#[derive(Clone, Debug)]
pub(crate) struct Snapshot {
    pub geometry: Geometry,
    pub time: f64,
    pub mesh: Mesh,
    /// By boundary: whether it is a free surface.
    pub free: Vec<bool>,
    /// By boundary: whether it is a solid wall. The rest are symmetry planes, inlets and outlets.
    pub walls: Vec<bool>,
    /// At every node.
    pub velocity: Vec<Point>,
    /// At every node.
    pub pressure: Vec<f64>,
    /// In 2D, the sides of the starting free surface as end, end and middle. Empty in 3D.
    pub start_outline: Vec<[Point; 3]>,
    pub surface: SurfaceFields,
    pub tracers: Vec<Point>,
    /// One for each tracer.
    pub tracer_groups: Vec<i32>,
}

/// Fields on the free surface, with one entry for each of its nodes.
#[derive(Clone, Debug, Default)]
pub(crate) struct SurfaceFields {
    /// Mesh nodes, in 2D in order along each surface.
    pub nodes: Vec<u32>,
    /// Which connected surface the node is on.
    pub piece: Vec<u32>,
    pub normal: Vec<Point>,
    pub curvature: Vec<f64>,
    pub normal_stress: Vec<f64>,
    pub shear_stress: Vec<f64>,
}
