//! Which numbers of a point the terms in cells read, and which parts of the integrand each affects.
//!
//! A term cannot branch on its numbers, so an input that is not a number spoils just the outputs
//! that depend on it. One evaluation tries eight inputs, one in each lane.

use crate::physics::number::{Batch, LANES, Number};
use crate::physics::term::{Slots, Terms};

pub(super) struct Dependence {
    /// By slot of a point.
    inputs: Vec<Effect>,
}

#[derive(Clone, Default)]
pub(super) struct Effect {
    /// A bit for each term that reads the input.
    pub terms: u64,
    /// The slots of the integrand that depend on it, in order.
    pub outputs: Vec<usize>,
}

impl Dependence {
    /// The integrand has the first `output_len` slots.
    pub fn new(terms: &Terms, dim: usize, slots: &Slots, output_len: usize) -> Self {
        let mut values = vec![Batch::from(1.0); slots.len * slots.len.div_ceil(LANES)];
        for slot in 0..slots.len {
            values[slot / LANES * slots.len + slot].0[slot % LANES] = f64::NAN;
        }
        let mut inputs = vec![Effect::default(); slots.len];
        let mut integrand = vec![Batch::ZERO; values.len()];
        for (number, term) in terms.in_cells.iter().enumerate() {
            term.add_all(dim, slots, &values, None, &mut integrand);
            for (point, effects) in
                integrand.chunks_exact_mut(slots.len).zip(inputs.chunks_mut(LANES))
            {
                for (output, part) in
                    point[..output_len].iter_mut().enumerate().filter(|it| !it.1.is_zero())
                {
                    for (effect, _) in effects.iter_mut().zip(part.0).filter(|it| it.1.is_nan()) {
                        effect.terms |= 1 << number;
                        effect.outputs.push(output);
                    }
                    *part = Batch::ZERO;
                }
            }
        }
        Self { inputs }
    }

    pub fn is_read(&self, slot: usize) -> bool {
        self.inputs[slot].terms != 0
    }

    /// Of several inputs that change together.
    pub fn effect(&self, slots: impl IntoIterator<Item = usize>) -> Effect {
        let mut sum = Effect::default();
        for effect in slots.into_iter().map(|slot| &self.inputs[slot]) {
            sum.terms |= effect.terms;
            sum.outputs.extend(&effect.outputs);
        }
        sum.outputs.sort_unstable();
        sum.outputs.dedup();
        sum
    }
}
