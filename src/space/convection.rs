//! Keeping a field where it is in space while the nodes move through it.

use super::field::{Degree, FieldId};
use super::solution::Solution;
use crate::fem::{Point, Shape};

impl Solution {
    /// Adds shift·∇ of each of these `fields` to that of `next`. `shifts` are those of the nodes
    /// of the geometry, and the gradient is the mean over the cells around a node.
    pub fn add_change_along(&self, shifts: &[Point], fields: &[FieldId], next: &mut Self) {
        let (geometry, points) = (self.space.nodes(), self.points());
        for degree in [Degree::Order, Degree::Lower] {
            let Some(own) = self.space.numbering(degree) else { continue };
            let shapes = |&xi: &[f64; 3]| [geometry, own].map(|it| it.cell.element.shape(xi));
            let shapes: Vec<[Shape; 2]> = own.cell.element.nodes.iter().map(shapes).collect();
            for &field in fields.iter().filter(|&&it| self.spec(it).degree == degree) {
                let (stride, values) = (self.spec(field).stride(), self.values(field));
                let mut changes = vec![(Point::zeros(), 0.0); own.count];
                for cell in 0..self.space.mesh.cell_count() {
                    let (corners, nodes) = (geometry.cell_nodes(cell), own.cell_nodes(cell));
                    for (a, (&node, [map, shape])) in nodes.iter().zip(&shapes).enumerate() {
                        let is_shared = degree == Degree::Order || a <= self.dim();
                        let shift = if is_shared {
                            shifts[node as usize]
                        } else {
                            map.vector(shifts, corners)
                        };
                        let inverse = map.jacobian(self.dim(), points, corners).try_inverse();
                        let step = inverse.unwrap_or_default() * shift;
                        let (change, count) = &mut changes[node as usize];
                        for (&other, slope) in nodes.iter().zip(&shape.slope) {
                            let share = step.dot(&Point::from(*slope));
                            match stride {
                                1 => change.x += share * values[other as usize],
                                _ => *change += share * self.vectors(field)[other as usize],
                            }
                        }
                        *count += 1.0;
                    }
                }
                for (values, (change, count)) in
                    next.values_mut(field).chunks_exact_mut(stride).zip(changes)
                {
                    values
                        .iter_mut()
                        .zip(&change)
                        .for_each(|(value, change)| *value += change / count);
                }
            }
        }
    }
}
