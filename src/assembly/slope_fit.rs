//! The gradient of a field that is known only at the quadrature points.

use crate::fem::{Element, Rule};
use crate::space::Space;
use nalgebra::DMatrix;

/// The slope of the polynomial that best fits values at a cell's quadrature points. It gives the
/// gradient of a host's field with no further call, and with no point outside the liquid.
pub(super) struct SlopeFit {
    /// By pair of points: the share of the second's value in the slope at the first.
    pub shares: Vec<[f64; 3]>,
}

impl SlopeFit {
    pub fn new(space: &Space) -> Self {
        let (element, rule) = (
            Element::new(space.dim(), (space.order - 1).max(2)),
            space.nodes().cell.at(Rule::Full),
        );
        let shapes: Vec<_> = rule.iter().map(|at| element.shape(at.xi)).collect();
        let values = DMatrix::from_fn(rule.len(), element.len(), |q, a| shapes[q].value[a]);
        let mut nodal =
            DMatrix::from_fn(element.len(), rule.len(), |a, q| rule[q].weight * values[(q, a)]);
        (&nodal * values).lu().solve_mut(&mut nodal);
        let share = |pair: usize| {
            let (shape, column) = (&shapes[pair / rule.len()], nodal.column(pair % rule.len()));
            [0, 1, 2].map(|axis| {
                column.iter().zip(&shape.slope).map(|(it, slope)| it * slope[axis]).sum()
            })
        };
        Self { shares: (0..rule.len().pow(2)).map(share).collect() }
    }
}
