//! Terms in cells: ∫ (source · v + flux : ∇v) dV, for the test function v of any field.

use crate::linalg::vectorised;
use crate::physics::number::{Batch, Lanes, Tangent};
use crate::physics::problem::Coefficient;
use crate::space::FieldId;
use std::array::from_fn;
use std::marker::PhantomData;

pub(crate) trait CellTerm: Sync {
    fn add<S: Lanes, const D: usize>(&self, at: &CellPoint<S, D>, to: &mut CellIntegrand<D>);
}

/// Where each quantity lies among the numbers of a point.
///
/// A component has D + 2 of them: its value, its gradient and its rate of change. An integrand
/// has its source and its flux in the same places.
#[derive(Default)]
pub(crate) struct Slots {
    /// By field and by coefficient: its first component.
    pub fields: Vec<usize>,
    pub coefficients: [usize; Coefficient::ALL.len()],
    /// The component that is 1/r about an axis, and else 0.
    pub inverse_radius: usize,
    /// The numbers of one point.
    pub len: usize,
}

/// One quadrature point in each cell of a batch.
pub(crate) struct CellPoint<'a, S, const D: usize> {
    slots: &'a Slots,
    values: &'a [Batch],
    changes: &'a [Batch],
    number: PhantomData<S>,
}

impl<S: Lanes, const D: usize> CellPoint<'_, S, D> {
    #[inline(always)]
    fn read(&self, component: usize, part: usize) -> S {
        S::read(self.values, self.changes, component * (D + 2) + part)
    }

    /// Component `i` of a field.
    #[inline(always)]
    pub fn value(&self, field: FieldId, i: usize) -> S {
        self.read(self.slots.fields[field.0] + i, 0)
    }

    /// Its derivative along axis `j`.
    #[inline(always)]
    pub fn slope(&self, field: FieldId, i: usize, j: usize) -> S {
        self.read(self.slots.fields[field.0] + i, 1 + j)
    }

    /// Its rate of change, following the mesh. That of the position is the mesh's velocity.
    #[inline(always)]
    pub fn rate(&self, field: FieldId, i: usize) -> S {
        self.read(self.slots.fields[field.0] + i, D + 1)
    }

    #[inline(always)]
    pub fn vector(&self, field: FieldId) -> [S; D] {
        from_fn(
            #[inline(always)]
            |i| self.value(field, i),
        )
    }

    #[inline(always)]
    pub fn coefficient(&self, which: Coefficient, i: usize) -> S {
        self.read(self.slots.coefficients[which as usize] + i, 0)
    }

    #[inline(always)]
    pub fn inverse_radius(&self) -> S {
        self.read(self.slots.inverse_radius, 0)
    }
}

/// The sum of the terms at a point.
pub(crate) struct CellIntegrand<'a, const D: usize> {
    slots: &'a Slots,
    values: &'a mut [Batch],
}

impl<const D: usize> CellIntegrand<'_, D> {
    /// Adds value · vᵢ. For a global field that is a part of its constraint.
    #[inline(always)]
    pub fn source(&mut self, field: FieldId, i: usize, value: impl Lanes) {
        self.values[(self.slots.fields[field.0] + i) * (D + 2)] += value.result();
    }

    /// Adds value · ∂ⱼvᵢ.
    #[inline(always)]
    pub fn flux(&mut self, field: FieldId, i: usize, j: usize, value: impl Lanes) {
        self.values[(self.slots.fields[field.0] + i) * (D + 2) + 1 + j] += value.result();
    }
}

/// A term as assembly calls it: for all points of a batch at once.
pub(crate) trait AnyCellTerm: Sync {
    /// Adds the integrand or, given the `changes` of the `values`, its derivative along them.
    fn add_all(
        &self,
        dim: usize,
        slots: &Slots,
        values: &[Batch],
        changes: Option<&[Batch]>,
        to: &mut [Batch],
    );
}

impl<T: CellTerm> AnyCellTerm for T {
    fn add_all(
        &self,
        dim: usize,
        slots: &Slots,
        values: &[Batch],
        changes: Option<&[Batch]>,
        to: &mut [Batch],
    ) {
        match (dim, changes) {
            (2, None) => add_all::<Batch, 2>(self, slots, values, values, to),
            (_, None) => add_all::<Batch, 3>(self, slots, values, values, to),
            (2, Some(changes)) => add_all::<Tangent, 2>(self, slots, values, changes, to),
            (_, Some(changes)) => add_all::<Tangent, 3>(self, slots, values, changes, to),
        }
    }
}

fn add_all<S: Lanes, const D: usize>(
    term: &impl CellTerm,
    slots: &Slots,
    values: &[Batch],
    changes: &[Batch],
    to: &mut [Batch],
) {
    vectorised(
        #[inline(always)]
        || {
            let inputs = values.chunks_exact(slots.len).zip(changes.chunks_exact(slots.len));
            for ((values, changes), to) in inputs.zip(to.chunks_exact_mut(slots.len)) {
                let at = CellPoint::<S, D> { slots, values, changes, number: PhantomData };
                term.add(&at, &mut CellIntegrand { slots, values: to });
            }
        },
    );
}
