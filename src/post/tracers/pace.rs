//! How long a particle's steps may be.

use super::{Flow, Transport};
use crate::fem::Point;
use crate::mesh::Mesh;
use crate::mesh::element::{Element, narrow, share_gradient};

/// The most cells crossed in a step.
const COURANT: f64 = 1.0;
/// The most strain or turning in a step. Runge–Kutta's error is then about 4e-6 a radian.
const MAX_STRAIN: f64 = 0.15;
/// The deviation of a random step, in heights of its cell. Longer steps thin out the particles
/// along a curved boundary.
const MAX_DEVIATION: f64 = 0.5;
/// A drift v against a wall piles particles into a layer, with an error of v²Δt/2D.
const LAYER_ERROR: f64 = 0.02;
/// The most extra steps spent on that layer, which is far thinner than a cell by then.
const MAX_LAYER_REFINEMENT: f64 = 16.0;

/// The steps per unit of time that a cell needs.
///
/// Speeds are measured in barycentric coordinates, so long thin cells allow long steps.
pub(super) fn rate<const D: usize>(
    states: &[(f64, Flow)],
    cell: &[u32],
    duration: f64,
    transport: &Transport,
) -> f64 {
    let (drift, diffusivity) = (narrow::<D>(&transport.drift), transport.diffusivity);
    let (first, mut rate, mut sharpness) = (states[0].1.mesh, 0.0_f64, 0.0_f64);
    for (_, flow) in states {
        let slope = Element::<D>::of(flow.mesh, cell).inverse;
        let velocity = |node: u32| narrow::<D>(&flow.velocity[node as usize]);
        for gradient in (0..=D).map(|corner| share_gradient(&slope, corner)) {
            sharpness = sharpness.max(gradient.norm_squared());
            for &node in cell {
                let crossing = gradient.dot(&(velocity(node) + drift)).abs();
                let strain = gradient.dot(&(velocity(node) - velocity(cell[0]))).abs();
                let shift = flow.mesh.points[node as usize] - first.points[node as usize];
                let passing = gradient.dot(&narrow(&shift)).abs();
                let passing = if duration > 0.0 { passing / duration } else { 0.0 };
                rate = rate.max(crossing.max(passing) / COURANT).max(strain / MAX_STRAIN);
            }
        }
    }
    if diffusivity == 0.0 {
        return rate;
    }
    rate = rate.max(2.0 * diffusivity * sharpness / (MAX_DEVIATION * MAX_DEVIATION));
    let layer = drift.norm_squared() / (2.0 * diffusivity * LAYER_ERROR);
    rate.max(layer.min(MAX_LAYER_REFINEMENT * rate))
}

/// The rate of a particle that visits all places alike.
pub(super) fn mean_rate(mesh: &Mesh, rates: &[f64]) -> f64 {
    let (mut steps, mut volume) = (0.0, 0.0);
    for (cell, rate) in mesh.cells().zip(rates) {
        let edge = |k: usize| mesh.points[cell[k] as usize] - mesh.points[cell[0] as usize];
        let size = edge(1).cross(&edge(2)).dot(&if mesh.dim == 2 { Point::z() } else { edge(3) });
        steps += size.abs() * rate;
        volume += size.abs();
    }
    steps / volume
}
