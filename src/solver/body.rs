//! The liquid: its mesh and all unknowns, in the solver's units.

use crate::fem::Point;
use crate::mesh::{Mesh, vertex_sizes};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) struct Body {
    pub mesh: Mesh,
    /// Whatever is built for one mesh stays valid while this stays the same allocation.
    pub reference: Arc<Reference>,
    pub velocity: Vec<Point>,
    /// P = p + Φ − p₀, at the vertices.
    pub pressure: Vec<f64>,
    /// How far each surface node has moved since the liquid was last at rest.
    pub slid: Vec<Point>,
    /// At the end of the last time step; zero in a stationary state.
    pub mesh_velocity: Vec<Point>,
    pub globals: Globals,
    /// How far, in cells, the surface has moved since the interior last followed it.
    pub lag: f64,
    /// How freely tension may move the mid-side nodes along the surface.
    pub slack: f64,
    /// Whether the gradient part of the force is moved into the potential.
    pub is_split: bool,
}

/// The undeformed mesh, which the rubber band and the interior's motion refer to.
#[derive(Clone, Debug)]
pub(crate) struct Reference {
    pub points: Vec<Point>,
    /// The edge length wanted at each vertex.
    pub sizes: Vec<f64>,
    /// Of the worst cell.
    pub quality: f64,
}

/// The unknowns that belong to no node.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Globals {
    /// p₀, which holds the volume.
    pub offset: f64,
    /// A uniform source of liquid. It takes up the one redundant continuity equation.
    pub source: f64,
    /// The force per volume that holds the centroid.
    pub hold: Point,
    /// The torque that keeps a free drop from turning.
    pub spin: Point,
    pub load: f64,
}

impl Reference {
    pub fn new(mesh: &Mesh, sizes: Vec<f64>) -> Arc<Self> {
        Arc::new(Self { points: mesh.points.clone(), sizes, quality: mesh.min_quality() })
    }
}

impl Body {
    pub fn at_rest(mesh: Mesh) -> Self {
        let reference = Reference::new(&mesh, vertex_sizes(&mesh));
        Self::on(mesh, reference)
    }

    /// At rest on a mesh that has been deformed from `reference`.
    pub fn on(mesh: Mesh, reference: Arc<Reference>) -> Self {
        let zeros = vec![Point::zeros(); mesh.points.len()];
        Self {
            reference,
            velocity: zeros.clone(),
            pressure: vec![0.0; mesh.vertex_count],
            slid: zeros.clone(),
            mesh_velocity: zeros,
            globals: Globals::default(),
            lag: 0.0,
            slack: 0.0,
            is_split: false,
            mesh,
        }
    }

    /// Whether both are deformations of one mesh.
    pub fn has_mesh_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.reference, &other.reference)
    }

    pub fn stop_flow(&mut self) {
        self.velocity.fill(Point::zeros());
        self.pressure.fill(0.0);
        self.globals.source = 0.0;
    }

    pub fn max_speed(&self) -> f64 {
        self.velocity.iter().map(Point::norm_squared).fold(0.0, f64::max).sqrt()
    }

    /// Makes the present shape the undeformed one.
    pub fn rebase(&mut self) {
        self.reference = Reference::new(&self.mesh, self.reference.sizes.clone());
    }

    /// The mesh as it was before it was deformed.
    pub fn reference_mesh(&self) -> Mesh {
        Mesh { points: self.reference.points.clone(), ..self.mesh.clone() }
    }

    /// Restates the unknowns after the units of speed and pressure have been divided by these.
    pub fn rescale(&mut self, speed: f64, pressure: f64) {
        self.velocity.iter_mut().chain(&mut self.mesh_velocity).for_each(|u| *u *= speed);
        self.pressure.iter_mut().for_each(|p| *p *= pressure);
        self.globals.offset *= pressure;
        self.globals.source *= speed;
        self.globals.hold *= pressure;
        self.globals.spin *= pressure;
    }
}
