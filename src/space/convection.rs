//! Keeping a field where it is in space while the nodes move through it.

use super::field::{Degree, FieldId};
use super::numbering::Numbering;
use super::solution::Solution;
use crate::fem::{Point, Rule, Shape};

impl Solution {
    /// Adds shift·∇ of each of these `fields` to that of `next`. `shifts` are those of the nodes
    /// of the geometry, and the gradient is that in the first cell around a node.
    pub fn add_change_along(&self, shifts: &[Point], fields: &[FieldId], next: &mut Self) {
        let (geometry, points) = (self.space.nodes(), self.points());
        for &field in fields {
            let Some(own) = self.space.numbering(self.spec(field).degree) else { continue };
            let is_order = self.spec(field).degree == Degree::Order;
            let at_nodes = |of: &Numbering| -> Vec<Shape> {
                own.cell.element.nodes.iter().map(|&xi| of.cell.element.shape(xi)).collect()
            };
            let lower = (!is_order).then(|| [geometry, own].map(at_nodes));
            let [maps, shapes] =
                lower.as_ref().map_or([geometry.cell.at(Rule::Nodes); 2], |[a, b]| [a, b]);
            let (stride, values) = (self.spec(field).stride(), self.values(field));
            let (mut is_done, changed) = (vec![false; own.count], next.values_mut(field));
            for cell in 0..self.space.mesh.cell_count() {
                let (corners, nodes) = (geometry.cell_nodes(cell), own.cell_nodes(cell));
                for (a, ((&node, map), shape)) in nodes.iter().zip(maps).zip(shapes).enumerate() {
                    if std::mem::replace(&mut is_done[node as usize], true) {
                        continue;
                    }
                    let is_shared = is_order || a <= self.dim();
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
