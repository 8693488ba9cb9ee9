//! The Laplace matrix K of linear elements on lines, triangles or tetrahedra in space.

use crate::Result;
use crate::fem::Point;
use crate::fem::basis::{edges, linear_slope};
use crate::linalg::{Elements, LinearSolver, Matrix, Multifrontal, Pattern, Precision, Workers};
use crate::mesh::components::components;
use nalgebra::Matrix3;

pub(super) struct Laplacian {
    unknowns: Vec<usize>,
    /// Between two unknowns.
    inner: Vec<Spring>,
    /// From an unknown to a given vertex.
    rim: Vec<Spring>,
    pattern: Pattern,
    factors: Multifrontal,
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
    pub fn new(
        points: &[Point],
        dim: usize,
        simplices: &[u32],
        moves: Vec<bool>,
    ) -> Result<Option<Self>> {
        let points = &points[..moves.len()];
        // Item 0 stands for all given vertices.
        let item = |vertex: u32| if moves[vertex as usize] { vertex as usize + 1 } else { 0 };
        let sides = simplices.chunks_exact(dim + 1).flat_map(|simplex| simplex.windows(2));
        let labels = components(moves.len() + 1, sides.map(|ends| [item(ends[0]), item(ends[1])]));
        let sizes: Vec<u8> =
            (0..moves.len()).map(|v| u8::from(moves[v] && labels[v + 1] == 0)).collect();
        let is_used = |simplex: &&[u32]| simplex.iter().any(|&vertex| sizes[vertex as usize] == 1);
        let used: Vec<u32> =
            simplices.chunks_exact(dim + 1).filter(is_used).flatten().copied().collect();
        if used.is_empty() {
            return Ok(None);
        }
        let elements = Elements { dim, nodes_per_element: dim + 1, connectivity: &used, points };
        let pattern = Pattern::analyse(&elements, &sizes, 0)?;
        let mut unknowns = vec![0; pattern.len()];
        for vertex in (0..sizes.len()).filter(|&vertex| sizes[vertex] == 1) {
            unknowns[pattern.first_unknown(vertex)] = vertex;
        }
        let (mut matrix, mut inner, mut rim) = (Matrix::zeros(&pattern)?, Vec::new(), Vec::new());
        for (element, simplex) in used.chunks_exact(dim + 1).enumerate() {
            let offset = |a: usize, b: usize| pattern.offsets(element)[a * (dim + 1) + b] as usize;
            for (&[i, j], stiffness) in edges(dim).iter().zip(stiffnesses(points, simplex)) {
                for [a, b] in [[i, j], [j, i]] {
                    let ends = [simplex[a] as usize, simplex[b] as usize];
                    if sizes[ends[0]] == 0 {
                        continue;
                    }
                    let row = matrix.row_mut(pattern.first_unknown(ends[0]));
                    row[offset(a, a)] += stiffness;
                    if sizes[ends[1]] == 0 {
                        rim.push(Spring { ends, stiffness });
                    } else {
                        row[offset(a, b)] -= stiffness;
                        inner.extend((a == i).then_some(Spring { ends, stiffness }));
                    }
                }
            }
        }
        let mut factors = Multifrontal::default();
        factors.analyse(&pattern, Precision::Double, f64::INFINITY)?;
        factors.factor(&pattern, &matrix, &Workers::new(1), &mut || Ok(()))?;
        Ok(Some(Self { unknowns, inner, rim, pattern, factors }))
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
            forces[self.pattern.first_unknown(a)] += force;
            forces[self.pattern.first_unknown(b)] -= force;
        }
        forces
    }

    /// The same, and faster, for a field that is zero at the unknowns.
    pub fn apply_to_rim(&self, field: &[Point]) -> Vec<Point> {
        let mut forces = vec![Point::zeros(); self.unknowns.len()];
        for &Spring { ends: [a, b], stiffness } in &self.rim {
            forces[self.pattern.first_unknown(a)] += stiffness * (field[a] - field[b]);
        }
        forces
    }

    /// Replaces forces on the unknowns by the displacements that they cause.
    pub fn solve(&mut self, forces: &mut [Point]) {
        for axis in 0..3 {
            if forces.iter().any(|force| force[axis] != 0.0) {
                let mut component: Vec<f64> = forces.iter().map(|force| force[axis]).collect();
                self.factors.solve(&self.pattern, &mut component, &Workers::new(1));
                forces.iter_mut().zip(component).for_each(|(force, value)| force[axis] = value);
            }
        }
    }
}

/// For each edge k = −∫ ∇λ_a·∇λ_b, up to a constant factor; zero if the simplex is flat.
fn stiffnesses(points: &[Point], simplex: &[u32]) -> impl Iterator<Item = f64> {
    let dim = simplex.len() - 1;
    let mut sides = Matrix3::zeros();
    for axis in 0..dim {
        sides.set_column(axis, &(points[simplex[axis + 1] as usize] - points[simplex[0] as usize]));
    }
    let size = sides.amax();
    let mut metric = (sides / size).tr_mul(&(sides / size));
    (dim..3).for_each(|axis| metric[(axis, axis)] = 1.0);
    let scale = metric.determinant().max(0.0).sqrt() * size.powi(dim as i32 - 2);
    let weights = scale * metric.try_inverse().unwrap_or_default();
    let slope =
        move |corner| Point::from_fn(|k, _| if k < dim { linear_slope(corner, k) } else { 0.0 });
    edges(dim).iter().map(move |&[a, b]| -slope(a).dot(&(weights * slope(b))))
}
