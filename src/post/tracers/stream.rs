//! A continuous cubic stream function ψ fitted to a two-dimensional flow.
//!
//! A Taylor–Hood velocity is only weakly free of divergence, so its own paths spiral. The level
//! curves of ψ close, run along the walls, and follow the velocity to its own order.

use super::Flow;
use super::differences::{Difference, fit_differences};
use super::walk::Place;
use crate::Result;
use crate::fem::basis::{Basis, sides};
use crate::fem::mapping::{area_normal, interpolate};
use crate::fem::{Geometry, Point};
use crate::linalg::Poll;
use crate::mesh::element::{Vector, barycentric, narrow, widen};
use crate::mesh::{Facet, components};

/// A boundary is closed if the flow meets it at less than this angle, as on a slip surface.
const CLOSED_ANGLE: f64 = 0.02;
/// Speeds below this share of the top speed are round-off.
const AT_REST: f64 = 1e-10;
/// An outline is a source if its net flux is over this share of the flux through it.
const SOURCE_SHARE: f64 = 1e-3;
/// The middle of the line from each corner to the opposite side.
const MEDIANS: [Basis; 3] = [
    Basis::at(2, [0.25, 0.25, 0.0]),
    Basis::at(2, [0.5, 0.25, 0.0]),
    Basis::at(2, [0.25, 0.5, 0.0]),
];

/// ψ, whose difference between two points is the flux between them, drift included.
pub(super) struct StreamFunction {
    geometry: Geometry,
    drift: Point,
    /// The zero of the drift's part.
    origin: Point,
    cells: Vec<Cubic>,
}

/// Σ λₐ cornerₐ + Σ λₐ λᵦ (even + odd (λₐ − λᵦ)) + λ₀ λ₁ λ₂ bubble, with b the corner after a.
#[derive(Default)]
struct Cubic {
    corner: [f64; 3],
    even: [f64; 3],
    odd: [f64; 3],
    bubble: f64,
}

impl StreamFunction {
    /// There is none if a hole is a source of liquid, or if the drift is radial.
    pub fn fit(flow: &Flow, drift: Point, poll: Poll) -> Result<Option<Self>> {
        let Flow { geometry, mesh, .. } = *flow;
        if geometry == Geometry::Axisymmetric && drift.x != 0.0 {
            return Ok(None);
        }
        let closed = closed_sides(flow);
        if has_source(flow, &closed) {
            return Ok(None);
        }
        let corners = vertex_values(flow, &closed, poll)?;
        let cells = mesh.cells().map(|cell| Cubic::fit(flow, cell, &corners, &closed)).collect();
        Ok(Some(Self { geometry, drift, origin: mesh.points[0], cells }))
    }

    /// The value and the gradient.
    #[inline]
    pub fn at<const D: usize>(&self, place: &Place<D>) -> (f64, Vector<D>) {
        let (value, by_share) = self.cells[place.cell].at(&barycentric(&place.preimage.xi));
        let by_xi = Vector::<D>::from_fn(|axis, _| by_share[axis + 1] - by_share[0]);
        let point = widen(&place.point);
        let across = Point::new(-self.drift.y, self.drift.x, 0.0);
        let ring = self.geometry.ring(&point);
        let mean_ring = 0.5 * (ring + self.geometry.ring(&self.origin));
        (
            value + mean_ring * across.dot(&(point - self.origin)),
            place.preimage.slope.tr_mul(&by_xi) + narrow(&across) * ring,
        )
    }
}

impl Cubic {
    /// Each side keeps the shape of its normal velocity, with its total set by the corners.
    fn fit(flow: &Flow, cell: &[u32], vertex_values: &[f64], closed: &[bool]) -> Self {
        let corner = [0, 1, 2].map(|k| vertex_values[cell[k] as usize]);
        let mut cubic = Self { corner, ..Self::default() };
        let mut centre = 0.0;
        for (k, side) in sides(2).iter().enumerate() {
            if !closed[cell[side[2]] as usize] {
                let [a, b, c] = side_fluxes(flow, [0, 1, 2].map(|node| cell[side[node]]));
                cubic.even[k] = 2.25 * (a - c);
                cubic.odd[k] = 2.25 * (a - 2.0 * b + c);
            }
            let along_median = |field: &[Point]| {
                let [from, to] = [k, 3 + (k + 1) % 3].map(|node| field[cell[node] as usize]);
                [from, to, interpolate(field, cell, &MEDIANS[k])]
            };
            let [a, b, _] =
                fluxes(flow.geometry, along_median(&flow.mesh.points), along_median(flow.velocity));
            centre += (corner[k] + a + b) / 3.0;
        }
        cubic.bubble = 27.0 * (centre - cubic.at(&[1.0 / 3.0; 4]).0);
        cubic
    }

    /// The value, and its derivatives by the barycentric coordinates.
    #[inline]
    fn at(&self, shares: &[f64; 4]) -> (f64, [f64; 4]) {
        let mut value = self.bubble * shares[0] * shares[1] * shares[2];
        let mut slope = [0.0; 4];
        for (a, b, c) in [(0, 1, 2), (1, 2, 0), (2, 0, 1)] {
            let product = shares[a] * shares[b];
            let side = self.even[a] + self.odd[a] * (shares[a] - shares[b]);
            value += shares[a] * self.corner[a] + product * side;
            slope[a] += self.corner[a] + shares[b] * side + product * self.odd[a];
            slope[b] += shares[a] * side - product * self.odd[a];
            slope[c] += product * self.bubble;
        }
        (value, slope)
    }
}

/// By middle node: whether the side is on a boundary that no liquid crosses.
fn closed_sides(flow: &Flow) -> Vec<bool> {
    let Flow { mesh, velocity, .. } = *flow;
    let mut peaks = vec![(0.0_f64, 0.0_f64); mesh.boundary_names.len()];
    for facet in &mesh.facets {
        let normal = area_normal(&mesh.points, mesh.facet_nodes(facet), &Basis::at_nodes(1)[2]);
        let velocity = velocity[facet.nodes[2] as usize];
        let (crossing, speed) = &mut peaks[facet.boundary as usize];
        *crossing = crossing.max(velocity.dot(&normal).abs() / normal.norm());
        *speed = speed.max(velocity.norm());
    }
    let noise = AT_REST * velocity.iter().map(Point::amax).fold(0.0, f64::max);
    let mut closed = vec![false; mesh.points.len()];
    for facet in &mesh.facets {
        let (crossing, speed) = peaks[facet.boundary as usize];
        closed[facet.nodes[2] as usize] = crossing <= CLOSED_ANGLE * speed + noise;
    }
    closed
}

/// Whether the flux out of some closed outline of the mesh fails to add up to zero.
fn has_source(flow: &Flow, closed: &[bool]) -> bool {
    let mesh = flow.mesh;
    let outlines = components(mesh.vertex_count, mesh.facets.iter().map(ends));
    let mut sums = vec![(0.0_f64, 0.0); mesh.vertex_count];
    for facet in mesh.facets.iter().filter(|facet| !closed[facet.nodes[2] as usize]) {
        let (net, gross) = &mut sums[outlines[facet.nodes[0] as usize]];
        for flux in side_fluxes(flow, [0, 1, 2].map(|node| facet.nodes[node])) {
            *net += flux;
            *gross += flux.abs();
        }
    }
    sums.iter().any(|(net, gross)| net.abs() > SOURCE_SHARE * gross)
}

/// The values that best match the flux through each side, and are equal along closed boundaries.
fn vertex_values(flow: &Flow, closed: &[bool], poll: Poll) -> Result<Vec<f64>> {
    let mesh = flow.mesh;
    let walls = mesh.facets.iter().filter(|facet| closed[facet.nodes[2] as usize]);
    let tied = components(mesh.vertex_count, walls.map(ends));
    let (mut is_done, mut differences) = (closed.to_vec(), Vec::new());
    for cell in mesh.cells() {
        for side in sides(2) {
            let nodes = [0, 1, 2].map(|node| cell[side[node]]);
            let ring = flow.geometry.ring(&mesh.points[nodes[2] as usize]);
            if !std::mem::replace(&mut is_done[nodes[2] as usize], true) && ring > 0.0 {
                differences.push(Difference {
                    ends: [0, 1].map(|end| tied[nodes[end] as usize]),
                    value: side_fluxes(flow, nodes).iter().sum(),
                    weight: ring.recip(),
                });
            }
        }
    }
    let values = fit_differences(mesh.vertex_count, &differences, poll)?;
    Ok(tied.iter().map(|&group| values[group]).collect())
}

fn ends(facet: &Facet) -> [usize; 2] {
    [facet.nodes[0] as usize, facet.nodes[1] as usize]
}

fn side_fluxes(flow: &Flow, nodes: [u32; 3]) -> [f64; 3] {
    let gather = |field: &[Point]| nodes.map(|node| field[node as usize]);
    fluxes(flow.geometry, gather(&flow.mesh.points), gather(flow.velocity))
}

/// The flux to the right through each third of a parabola, given by its ends and its middle.
fn fluxes(geometry: Geometry, points: [Point; 3], velocity: [Point; 3]) -> [f64; 3] {
    /// Two-point Gauss quadrature on a third, from its centre.
    const OFFSET: f64 = 0.096_225_044_864_937_63;
    let powers = |[from, to, middle]: [Point; 3]| {
        let (chord, half) = (to - from, middle - from);
        [from, half * 4.0 - chord, chord * 2.0 - half * 4.0]
    };
    let (x, u) = (powers(points), powers(velocity));
    let density = |s: f64| {
        let value = |c: &[Point; 3]| c[0] + (c[1] + c[2] * s) * s;
        geometry.ring(&value(&x)) * value(&u).xy().perp(&(x[1] + x[2] * (2.0 * s)).xy())
    };
    [1.0 / 6.0, 0.5, 5.0 / 6.0].map(|s| (density(s - OFFSET) + density(s + OFFSET)) / 6.0)
}
