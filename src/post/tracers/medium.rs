//! The liquid as the particles see it: cells and velocities at any moment of a call.

use super::Flow;
use crate::fem::Point;
use crate::fem::basis::{MAX_NODES, edges, node_count};
use crate::mesh::Mesh;
use crate::mesh::element::{Element, Vector, barycentric, narrow};

/// The neighbour across a side that has none.
pub(super) const BOUNDARY: u32 = u32::MAX;

/// The weights of the three states at one moment. A stationary flow ignores them.
pub(super) type Moment = [f64; 3];

pub(super) struct Medium<'a, const D: usize> {
    /// One stationary state, or three of a moving mesh, each with its fraction of the duration.
    pub states: &'a [(f64, Flow<'a>)],
    pub mesh: &'a Mesh,
    /// By cell and corner: the cell across the opposite side.
    pub neighbours: Vec<[u32; 4]>,
    /// Each cell with its velocities. Empty if the mesh moves.
    still: Vec<(Element<D>, [Vector<D>; MAX_NODES])>,
}

impl<'a, const D: usize> Medium<'a, D> {
    pub fn new(states: &'a [(f64, Flow<'a>)]) -> Self {
        let mesh = states[0].1.mesh;
        let gather = |cell: &[u32]| {
            let velocity = |&node: &u32| narrow(&states[0].1.velocity[node as usize]);
            let velocities = std::array::from_fn(|k| cell.get(k).map_or(Vector::zeros(), velocity));
            (Element::of(mesh, cell), velocities)
        };
        let still = mesh.cells().filter(|_| states.len() == 1).map(gather).collect();
        Self { states, mesh, neighbours: neighbours(mesh), still }
    }

    /// Lagrange's weights at a fraction of the duration.
    #[inline]
    pub fn moment(&self, fraction: f64) -> Moment {
        let [_, (middle, _), _] = self.states else { return [1.0, 0.0, 0.0] };
        let second = fraction * (1.0 - fraction) / (middle * (1.0 - middle));
        let third = fraction * (fraction - middle) / (1.0 - middle);
        [1.0 - second - third, second, third]
    }

    /// A cell as it is at a moment. If the mesh moves, it is built in `spare`.
    #[inline(always)]
    pub fn element<'b>(
        &'b self,
        cell: usize,
        moment: &Moment,
        spare: &'b mut Option<Element<D>>,
    ) -> &'b Element<D> {
        match self.still.get(cell) {
            Some((element, _)) => element,
            None => spare.insert(self.moved_element(cell, moment)),
        }
    }

    #[inline(always)]
    pub fn velocity(&self, cell: usize, xi: &Vector<D>, moment: &Moment) -> Vector<D> {
        let Some((_, velocities)) = self.still.get(cell) else {
            let nodes = self.mesh.cell(cell);
            return quadratic(xi, |k| self.blend(moment, |flow| &flow.velocity[nodes[k] as usize]));
        };
        quadratic(xi, |node| velocities[node])
    }

    fn moved_element(&self, cell: usize, moment: &Moment) -> Element<D> {
        let nodes = self.mesh.cell(cell);
        let mut points = [Vector::zeros(); MAX_NODES];
        for k in 0..node_count(D) {
            points[k] = self.blend(moment, |flow| &flow.mesh.points[nodes[k] as usize]);
        }
        Element::new(|k| points[k])
    }

    /// Summed as changes, so that a node at rest stays exactly where it is.
    #[inline(always)]
    fn blend(&self, moment: &Moment, value: impl Fn(&Flow<'a>) -> &'a Point) -> Vector<D> {
        let [first, rest @ ..] = self.states else { return Vector::zeros() };
        let start = narrow(value(&first.1));
        let [(_, middle), (_, end)] = rest else { return start };
        let change = |flow| narrow::<D>(value(flow)) - start;
        start + (change(middle) * moment[1] + change(end) * moment[2])
    }
}

/// The field with given values at a cell's nodes.
#[inline(always)]
fn quadratic<const D: usize>(xi: &Vector<D>, at: impl Fn(usize) -> Vector<D>) -> Vector<D> {
    let shares = barycentric(xi);
    let (mut corners, mut middles) = (Vector::zeros(), Vector::<D>::zeros());
    for corner in 0..D + 1 {
        corners += at(corner) * (shares[corner] * (2.0 * shares[corner] - 1.0));
    }
    for (edge, &[a, b]) in edges(D).iter().enumerate() {
        middles += at(D + 1 + edge) * (4.0 * shares[a] * shares[b]);
    }
    middles + corners
}

fn neighbours(mesh: &Mesh) -> Vec<[u32; 4]> {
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
    let mut neighbours = vec![[BOUNDARY; 4]; mesh.cell_count()];
    for shared in sides.chunk_by(|a, b| a.0 == b.0) {
        if let &[(_, a, corner_a), (_, b, corner_b)] = shared {
            neighbours[a as usize][corner_a] = b;
            neighbours[b as usize][corner_b] = a;
        }
    }
    neighbours
}
