//! The derivatives of the terms in cells at their quadrature points, by dual numbers.

use super::batch::{CellBatch, gradient};
use super::dependence::Effect;
use super::slope_fit::SlopeFit;
use crate::physics::number::{Batch, Number};
use crate::space::POSITION;

/// The derivative of one part of the integrand by one part of an unknown, if that is not zero.
/// Part 0 is a source or a value, and the others are a flux or a gradient.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Entry {
    /// The places among the inputs of the row's field and of the column's.
    pub fields: [usize; 2],
    /// The components of those fields.
    pub row: usize,
    pub column: usize,
    pub column_part: usize,
    pub row_part: usize,
    /// Where its values at the points start. They are multiplied by the volumes.
    pub start: usize,
}

/// One part of an unknown, with what it affects.
struct Direction {
    slot: usize,
    /// The change of the unknown's rate that goes with a unit change of it.
    rate: f64,
    effect: Effect,
}

pub(super) struct Derivatives {
    /// In order.
    pub entries: Vec<Entry>,
    pub values: Vec<Batch>,
    directions: Vec<Direction>,
    changes: Vec<Batch>,
    integrand: Vec<Batch>,
    response: Vec<Batch>,
}

impl Derivatives {
    /// With the entries by the fields, which are the same in every batch.
    pub fn new<const D: usize>(batch: &CellBatch<D>) -> Self {
        let (mut entries, mut directions, points) = (Vec::new(), Vec::new(), batch.volumes.len());
        for slot in batch.unknown_slots() {
            let rate = if slot % (D + 2) == 0 { batch.equations.model.rate() } else { 0.0 };
            let mut effect = batch
                .dependence
                .effect([slot].into_iter().chain((rate != 0.0).then_some(slot + D + 1)));
            effect.outputs.retain(|&row| batch.unknown_slots().any(|it| it == row));
            for &row in &effect.outputs {
                entries.push(Entry::new(batch, row, slot, entries.len() * points));
            }
            directions.extend((effect.terms != 0).then_some(Direction { slot, rate, effect }));
        }
        entries.sort_unstable();
        let zeros = || vec![Batch::ZERO; batch.values.len()];
        let values = vec![Batch::ZERO; entries.len() * points];
        Self {
            entries,
            values,
            directions,
            changes: zeros(),
            integrand: zeros(),
            response: zeros(),
        }
    }

    /// By the unknown fields. It cannot follow [`Self::by_shape`].
    #[inline(always)]
    pub fn by_fields<const D: usize>(&mut self, batch: &CellBatch<D>) {
        let (len, mut values) =
            (batch.slots.len, self.values.chunks_exact_mut(batch.volumes.len()));
        for &Direction { slot, rate, ref effect } in &self.directions {
            let rate_slot = slot - slot % (D + 2) + D + 1;
            for point in self.changes.chunks_exact_mut(len) {
                (point[slot], point[rate_slot]) = (1.0.into(), rate.into());
            }
            batch.add_terms(effect.terms, Some(&self.changes), &mut self.response);
            for point in self.changes.chunks_exact_mut(len) {
                (point[slot], point[rate_slot]) = (Batch::ZERO, Batch::ZERO);
            }
            for (&row, values) in effect.outputs.iter().zip(&mut values) {
                for ((value, point), volume) in
                    values.iter_mut().zip(self.response.chunks_exact_mut(len)).zip(&batch.volumes)
                {
                    *value = std::mem::replace(&mut point[row], Batch::ZERO) * *volume;
                }
            }
        }
    }

    /// By the position of nodes that keep their values.
    ///
    /// A motion V changes the gradient of any field s by −∇V·∇s, and dV by ∇·V dV.
    #[inline(always)]
    pub fn by_shape<const D: usize>(&mut self, batch: &CellBatch<D>) {
        self.entries.clear();
        self.values.clear();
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
            self.record(batch, (batch.slots.fields[POSITION.0] + k) * (D + 2) + part);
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

    /// Keeps the parts of the response that are not zero.
    #[inline(always)]
    fn record<const D: usize>(&mut self, batch: &CellBatch<D>, column: usize) {
        for row in batch.unknown_slots() {
            let values = || self.response[row..].iter().step_by(batch.slots.len);
            if values().all(Batch::is_zero) {
                continue;
            }
            self.entries.push(Entry::new(batch, row, column, self.values.len()));
            for (value, volume) in values().zip(&batch.volumes) {
                self.values.push(*value * *volume);
            }
        }
    }
}

impl Entry {
    /// From the slots of the integrand and of the unknown.
    fn new<const D: usize>(batch: &CellBatch<D>, row: usize, column: usize, start: usize) -> Self {
        let field = |slot: usize| batch.inputs.partition_point(|it| it.first <= slot / (D + 2)) - 1;
        let component = |slot: usize| slot / (D + 2) - batch.inputs[field(slot)].first;
        Self {
            fields: [field(row), field(column)],
            row: component(row),
            column: component(column),
            column_part: column % (D + 2),
            row_part: row % (D + 2),
            start,
        }
    }
}

impl SlopeFit {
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
