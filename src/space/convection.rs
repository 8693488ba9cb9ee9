//! Keeping a field where it is in space while the nodes move through it.

use super::field::{Degree, FieldId};
use super::solution::Solution;
use crate::fem::{Point, Shape};

impl Solution {
    /// Adds shift·∇ of each of these `fields` to that of `next`. `shifts` are those of the nodes
    /// of the geometry, and the gradient is that in the first cell around a node.
    pub fn add_change_along(&self, shifts: &[Point], fields: &[FieldId], next: &mut Self) {
        let (geometry, points) = (self.space.nodes(), self.points());
        for &field in fields {
            let Some(own) = self.space.numbering(self.spec(field).degree) else { continue };
            let shapes = |&xi: &[f64; 3]| [geometry, own].map(|it| it.cell.element.shape(xi));
            let shapes: Vec<[Shape; 2]> = own.cell.element.nodes.iter().map(shapes).collect();
            let (stride, values) = (self.spec(field).stride(), self.values(field));
            let (mut is_done, changed) = (vec![false; own.count], next.values_mut(field));
            for cell in 0..self.space.mesh.cell_count() {
                let (corners, nodes) = (geometry.cell_nodes(cell), own.cell_nodes(cell));
                for (a, (&node, [map, shape])) in nodes.iter().zip(&shapes).enumerate() {
                    if std::mem::replace(&mut is_done[node as usize], true) {
                        continue;
                    }
                    let is_shared = self.spec(field).degree == Degree::Order || a <= self.dim();
                    let shift =
                        if is_shared { shifts[node as usize] } else { map.vector(shifts, corners) };
                    let inverse = map.jacobian(self.dim(), points, corners).try_inverse();
                    let step = inverse.unwrap_or_default() * shift;
                    let to = &mut changed[stride * node as usize..][..stride];
                    for (&other, slope) in nodes.iter().zip(&shape.slope) {
                        let share = step.dot(&Point::from(*slope));
                        to.iter_mut()
                            .zip(&values[stride * other as usize..])
                            .for_each(|(to, value)| *to += share * value);
                    }
                }
            }
        }
    }
}
