//! The derivatives of the terms in cells at their quadrature points, by dual numbers.

use super::batch::{CellBatch, gradient};
use crate::fem::{Element, Rule};
use crate::physics::number::{Batch, Number};
use crate::space::{POSITION, Space};
use nalgebra::DMatrix;

/// The derivative of one part of the integrand by one part of an unknown, if that is not zero.
/// Part 0 is a source or a value, and the others are a flux or a gradient.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Entry {
    pub row: usize,
    pub column: usize,
    pub column_part: usize,
    pub row_part: usize,
    /// Where its values at the points start. They are multiplied by the volumes.
    pub start: usize,
}

pub(super) struct Derivatives {
    /// In order.
    pub entries: Vec<Entry>,
    pub values: Vec<Batch>,
    changes: Vec<Batch>,
    integrand: Vec<Batch>,
    response: Vec<Batch>,
}

impl Derivatives {
    pub fn new<const D: usize>(batch: &CellBatch<D>) -> Self {
        let zeros = || vec![Batch::ZERO; batch.values.len()];
        Self {
            entries: Vec::new(),
            values: Vec::new(),
            changes: zeros(),
            integrand: zeros(),
            response: zeros(),
        }
    }

    /// By the unknown fields.
    #[inline(always)]
    pub fn by_fields<const D: usize>(&mut self, batch: &CellBatch<D>) {
        self.clear();
        let rate = batch.equations.model.rate();
        for input in &batch.inputs[..batch.outputs] {
            for column in (input.first..).take(input.block.map_or(0, |it| it.width)) {
                for part in 0..if input.numbering.is_some() { D + 1 } else { 1 } {
                    let slot = column * (D + 2);
                    for (change, by_rate) in [(1.0, if part == 0 { rate } else { 0.0 }), (0.0, 0.0)]
                    {
                        for point in self.changes.chunks_exact_mut(batch.slots.len) {
                            (point[slot + part], point[slot + D + 1]) =
                                (change.into(), by_rate.into());
                        }
                        if change != 0.0 {
                            batch.integrand(Some(&self.changes), &mut self.response);
                        }
                    }
                    self.record(batch, column, part);
                }
            }
        }
        self.entries.sort_unstable();
    }

    /// By the position of nodes that keep their values.
    ///
    /// A motion V changes the gradient of any field s by −∇V·∇s, and dV by ∇·V dV.
    #[inline(always)]
    pub fn by_shape<const D: usize>(&mut self, batch: &CellBatch<D>) {
        self.clear();
        batch.integrand(None, &mut self.integrand);
        let (len, radius) = (batch.slots.len, batch.slots.inverse_radius * (D + 2));
        for (k, part) in (0..D).flat_map(|k| (0..=D).map(move |part| (k, part))) {
            self.move_points(batch, (k, part), 1.0);
            batch.integrand(Some(&self.changes), &mut self.response);
            self.move_points(batch, (k, part), 0.0);
            let points = self.response.chunks_exact_mut(len).zip(self.integrand.chunks_exact(len));
            for ((response, integrand), values) in points.zip(batch.values.chunks_exact(len)) {
                let dilation = match (k, part) {
                    (0, 0) => values[radius],
                    _ => Batch::from(f64::from(part == k + 1)),
                };
                let components =
                    response.chunks_exact_mut(D + 2).zip(integrand.chunks_exact(D + 2));
                for (response, integrand) in components.take(batch.inputs[batch.outputs].first) {
                    for own in 0..=D {
                        response[own] += dilation * integrand[own];
                    }
                    // The test function's gradient changes too.
                    if part > 0 {
                        response[1 + k] -= integrand[part];
                    }
                }
            }
            self.record(batch, batch.slots.fields[POSITION.0] + k, part);
        }
        self.entries.sort_unstable();
    }

    /// Sets the inputs' changes under a motion along axis `k`, or under a gradient of one.
    #[inline(always)]
    fn move_points<const D: usize>(
        &mut self,
        batch: &CellBatch<D>,
        (k, part): (usize, usize),
        size: f64,
    ) {
        let slots = &batch.slots;
        for (changes, values) in
            self.changes.chunks_exact_mut(slots.len).zip(batch.values.chunks_exact(slots.len))
        {
            if part > 0 {
                for slot in
                    (0..batch.inputs[batch.outputs].first).map(|component| component * (D + 2))
                {
                    changes[slot + part] = values[slot + 1 + k] * -size;
                }
                continue;
            }
            let (position, radius) =
                ((slots.fields[POSITION.0] + k) * (D + 2), slots.inverse_radius * (D + 2));
            changes[position] = size.into();
            changes[position + D + 1] = (size * batch.equations.model.rate()).into();
            changes[radius] = values[radius] * values[radius] * if k == 0 { -size } else { 0.0 };
            for slot in
                (slots.coefficients[0]..slots.inverse_radius).map(|component| component * (D + 2))
            {
                changes[slot] = values[slot + 1 + k] * size;
            }
        }
    }

    fn clear(&mut self) {
        self.entries.clear();
        self.values.clear();
    }

    #[inline(always)]
    fn record<const D: usize>(&mut self, batch: &CellBatch<D>, column: usize, column_part: usize) {
        for output in &batch.inputs[..batch.outputs] {
            for row in (output.first..).take(output.block.map_or(0, |it| it.width)) {
                for row_part in 0..if output.numbering.is_some() { D + 1 } else { 1 } {
                    let values = || {
                        self.response[row * (D + 2) + row_part..].iter().step_by(batch.slots.len)
                    };
                    let mut is_zero = true;
                    for value in values() {
                        is_zero &= value.is_zero();
                    }
                    if is_zero {
                        continue;
                    }
                    self.entries.push(Entry {
                        row,
                        column,
                        column_part,
                        row_part,
                        start: self.values.len(),
                    });
                    for (value, volume) in values().zip(&batch.volumes) {
                        self.values.push(*value * *volume);
                    }
                }
            }
        }
    }
}

/// The slope of the polynomial that best fits values at a cell's quadrature points. It gives the
/// gradient of a host's field with no further call, and with no point outside the liquid.
pub(super) struct SlopeFit {
    /// By pair of points: the share of the second's value in the slope at the first.
    shares: Vec<[f64; 3]>,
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

    /// Gives the batch's coefficients their gradients.
    #[inline(always)]
    pub fn apply<const D: usize>(&self, batch: &mut CellBatch<D>) {
        let len = batch.slots.len;
        for slot in (batch.slots.coefficients[0]..batch.slots.inverse_radius).map(|it| it * (D + 2))
        {
            for (q, shares) in self.shares.chunks_exact(batch.volumes.len()).enumerate() {
                let mut slope = [Batch::ZERO; D];
                for (value, share) in batch.values[slot..].iter().step_by(len).zip(shares) {
                    for axis in 0..D {
                        slope[axis] += *value * share[axis];
                    }
                }
                batch.values[q * len + slot + 1..][..D]
                    .copy_from_slice(&gradient(&slope, &batch.inverses[q]));
            }
        }
    }
}
