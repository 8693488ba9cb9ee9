//! The liquid as the particles see it: cells and velocities at any moment of a call.

use super::Flow;
use super::element::{Element, Vector, barycentric};
use crate::fem::Point;
use crate::fem::basis::edges;
use crate::mesh::Mesh;

/// The weights of the three states at one moment. A stationary flow ignores them.
pub(super) type Moment = [f64; 3];

pub(super) struct Medium<'a, const D: usize> {
    /// One stationary state, or three of a moving mesh, each with its fraction of the duration.
    pub states: &'a [(f64, Flow<'a>)],
    pub mesh: &'a Mesh,
    /// By cell and corner: the cell across the opposite side.
    pub neighbours: Vec<[Option<u32>; 4]>,
    /// Empty if the mesh moves.
    elements: Vec<Element<D>>,
}

impl<'a, const D: usize> Medium<'a, D> {
    pub fn new(states: &'a [(f64, Flow<'a>)]) -> Self {
        let mesh = states[0].1.mesh;
        let still = mesh.cells().filter(|_| states.len() == 1);
        let elements = still.map(|cell| element_of(mesh, cell)).collect();
        Self { states, mesh, neighbours: neighbours(mesh), elements }
    }

    /// Lagrange's weights at a fraction of the duration.
    #[inline]
    pub fn moment(&self, fraction: f64) -> Moment {
        let [_, (middle, _), _] = self.states else { return [1.0, 0.0, 0.0] };
        let second = fraction * (1.0 - fraction) / (middle * (1.0 - middle));
        let third = fraction * (fraction - middle) / (1.0 - middle);
        [1.0 - second - third, second, third]
    }

    /// Calls `work` with a cell as it is at a moment.
    #[inline]
    pub fn with_element<T>(
        &self,
        cell: usize,
        moment: &Moment,
        work: impl FnOnce(&Element<D>) -> T,
    ) -> T {
        let moved;
        work(match self.elements.get(cell) {
            Some(element) => element,
            None => {
                let nodes = self.mesh.cell(cell);
                moved = Element::new(|k| self.blend(moment, |f| &f.mesh.points[nodes[k] as usize]));
                &moved
            }
        })
    }

    #[inline]
    pub fn velocity(&self, cell: usize, xi: &Vector<D>, moment: &Moment) -> Vector<D> {
        let (nodes, shares) = (self.mesh.cell(cell), barycentric(xi));
        let at = |k: usize| self.blend(moment, |flow| &flow.velocity[nodes[k] as usize]);
        let mut sum = Vector::zeros();
        for corner in 0..=D {
            sum += at(corner) * (shares[corner] * (2.0 * shares[corner] - 1.0));
        }
        for (edge, &[a, b]) in edges(D).iter().enumerate() {
            sum += at(D + 1 + edge) * (4.0 * shares[a] * shares[b]);
        }
        sum
    }

    /// Summed as changes, so that a node at rest stays exactly where it is.
    #[inline]
    fn blend(&self, moment: &Moment, value: impl Fn(&Flow<'a>) -> &'a Point) -> Vector<D> {
        let [first, rest @ ..] = self.states else { return Vector::zeros() };
        let start = narrow(value(&first.1));
        let [(_, middle), (_, end)] = rest else { return start };
        let change = |flow| narrow::<D>(value(flow)) - start;
        start + (change(middle) * moment[1] + change(end) * moment[2])
    }
}

pub(super) fn element_of<const D: usize>(mesh: &Mesh, cell: &[u32]) -> Element<D> {
    Element::new(|node| narrow(&mesh.points[cell[node] as usize]))
}

#[inline]
pub(super) fn narrow<const D: usize>(point: &Point) -> Vector<D> {
    Vector::from_fn(|axis, _| point[axis])
}

#[inline]
pub(super) fn widen<const D: usize>(vector: &Vector<D>) -> Point {
    Point::from_fn(|axis, _| if axis < D { vector[axis] } else { 0.0 })
}

fn neighbours(mesh: &Mesh) -> Vec<[Option<u32>; 4]> {
    let mut sides = Vec::with_capacity(mesh.cell_count() * (mesh.dim + 1));
    for (cell, index) in mesh.cells().zip(0_u32..) {
        for opposite in 0..=mesh.dim {
            let mut corners = [u32::MAX; 3];
            for k in 0..mesh.dim {
                corners[k] = cell[k + usize::from(k >= opposite)];
            }
            corners.sort_unstable();
            sides.push((
                corners.iter().fold(0, |key, &c| key << 32 | u128::from(c)),
                index,
                opposite,
            ));
        }
    }
    sides.sort_unstable_by_key(|side| side.0);
    let mut neighbours = vec![[None; 4]; mesh.cell_count()];
    for shared in sides.chunk_by(|a, b| a.0 == b.0) {
        if let &[(_, a, corner_a), (_, b, corner_b)] = shared {
            neighbours[a as usize][corner_a] = Some(b);
            neighbours[b as usize][corner_b] = Some(a);
        }
    }
    neighbours
}
