//! The Laplace matrix K of linear elements on lines, triangles or tetrahedra in space.

use crate::fem::Point;
use crate::fem::basis::{edges, linear_slope};
use crate::mesh::components::components;
use nalgebra::Matrix3;

/// Marks a vertex that is not an unknown.
const GIVEN: u32 = u32::MAX;

/// The iteration stops at this share of the first residual, which is near round-off.
const TOLERANCE: f64 = 1e-13;

pub(super) struct Laplacian {
    unknowns: Vec<usize>,
    /// By vertex, its place among the unknowns.
    rows: Vec<u32>,
    /// Between two unknowns.
    inner: Vec<Spring>,
    /// From an unknown to a given vertex.
    rim: Vec<Spring>,
}

/// One element's term ½ k |x_a − x_b|² of the energy.
#[derive(Clone, Copy)]
struct Spring {
    ends: [usize; 2],
    stiffness: f64,
}

impl Laplacian {
    /// The matrix for the vertices that `move`, if any does. A closed wall or crease that is tied
    /// to no given vertex has nothing to follow, and is left out.
    pub fn new(points: &[Point], dim: usize, simplices: &[u32], moves: Vec<bool>) -> Option<Self> {
        let mut springs = Vec::with_capacity(simplices.len() * dim / 2);
        for simplex in simplices.chunks_exact(dim + 1) {
            if simplex.iter().any(|&vertex| moves[vertex as usize]) {
                add_springs(points, simplex, &mut springs);
            }
        }
        // Item 0 stands for all given vertices.
        let item = |vertex: usize| if moves[vertex] { vertex + 1 } else { 0 };
        let labels = components(moves.len() + 1, springs.iter().map(|s| s.ends.map(item)));
        let unknowns: Vec<usize> =
            (0..moves.len()).filter(|&vertex| moves[vertex] && labels[vertex + 1] == 0).collect();
        let mut rows = vec![GIVEN; moves.len()];
        unknowns.iter().zip(0..).for_each(|(&vertex, row)| rows[vertex] = row);
        let mut rim = Vec::new();
        springs.retain(|&Spring { ends: [a, b], stiffness }| {
            match (rows[a] == GIVEN, rows[b] == GIVEN) {
                (false, true) => rim.push(Spring { ends: [a, b], stiffness }),
                (true, false) => rim.push(Spring { ends: [b, a], stiffness }),
                _ => {}
            }
            rows[a] != GIVEN && rows[b] != GIVEN
        });
        (!unknowns.is_empty()).then_some(Self { unknowns, rows, inner: springs, rim })
    }

    /// The vertex of each row.
    pub fn unknowns(&self) -> &[usize] {
        &self.unknowns
    }

    /// The rows of K times a field on the vertices.
    pub fn apply(&self, field: &[Point]) -> Vec<Point> {
        let mut forces = self.apply_to_rim(field);
        for &Spring { ends: [a, b], stiffness } in &self.inner {
            let force = stiffness * (field[a] - field[b]);
            forces[self.rows[a] as usize] += force;
            forces[self.rows[b] as usize] -= force;
        }
        forces
    }

    /// The same, and faster, for a field that is zero at the unknowns.
    pub fn apply_to_rim(&self, field: &[Point]) -> Vec<Point> {
        let mut forces = vec![Point::zeros(); self.unknowns.len()];
        for &Spring { ends: [a, b], stiffness } in &self.rim {
            forces[self.rows[a] as usize] += stiffness * (field[a] - field[b]);
        }
        forces
    }

    /// Replaces forces on the unknowns by the displacements that they cause.
    pub fn solve(&mut self, forces: &mut [Point]) {
        let dot = |a: &[Point], b: &[Point]| a.iter().zip(b).map(|(a, b)| a.dot(b)).sum::<f64>();
        let mut residual = forces.to_vec();
        let mut direction = residual.clone();
        let mut field = vec![Point::zeros(); self.rows.len()];
        let mut square = dot(&residual, &residual);
        let goal = TOLERANCE.powi(2) * square;
        forces.fill(Point::zeros());
        for _ in 0..10 * forces.len() {
            if square <= goal || !square.is_finite() {
                break;
            }
            self.unknowns.iter().zip(&direction).for_each(|(&vertex, d)| field[vertex] = *d);
            let product = self.apply(&field);
            let length = square / dot(&direction, &product);
            for row in 0..forces.len() {
                forces[row] += length * direction[row];
                residual[row] -= length * product[row];
            }
            let old_square = std::mem::replace(&mut square, dot(&residual, &residual));
            direction
                .iter_mut()
                .zip(&residual)
                .for_each(|(d, r)| *d = r + square / old_square * *d);
        }
    }
}

/// k = −∫ ∇λ_a·∇λ_b, up to a constant factor, from the metric G of the simplex.
fn add_springs(points: &[Point], simplex: &[u32], springs: &mut Vec<Spring>) {
    let dim = simplex.len() - 1;
    let mut sides = Matrix3::zeros();
    for axis in 0..dim {
        sides.set_column(axis, &(points[simplex[axis + 1] as usize] - points[simplex[0] as usize]));
    }
    let size = sides.amax();
    let mut metric = (sides / size).tr_mul(&(sides / size));
    (dim..3).for_each(|axis| metric[(axis, axis)] = 1.0);
    let determinant = metric.determinant();
    let Some(inverse) = metric.try_inverse().filter(|_| determinant > 0.0) else { return };
    let scale = determinant.sqrt() * size.powi(dim as i32 - 2);
    let slope = |corner| Point::from_fn(|k, _| if k < dim { linear_slope(corner, k) } else { 0.0 });
    springs.extend(edges(dim).iter().map(|&[a, b]| Spring {
        ends: [simplex[a] as usize, simplex[b] as usize],
        stiffness: -scale * slope(a).dot(&(inverse * slope(b))),
    }));
}
