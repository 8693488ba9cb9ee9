//! All that drives the liquid, as the host gave it on the present shape.

use super::line::LineLaw;
use crate::fem::Point;
use crate::physics::number::Sample;
use std::collections::BTreeMap;
use std::sync::Arc;

/// A field that terms in cells read at the quadrature points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Coefficient {
    /// For a load of 1, and yet to be multiplied by [`Loads::force_share`].
    Force,
    /// The potential that was split off the force, for a load of 1.
    SplitPotential,
    /// With inertia: the distance between a cell's nodes on the undeformed mesh.
    Spacing,
}

impl Coefficient {
    pub const ALL: [Self; 3] = [Self::Force, Self::SplitPotential, Self::Spacing];
}

/// A list is empty where there is no such load.
#[derive(Clone, Default)]
pub(crate) struct Loads {
    /// By [`Coefficient`], at the quadrature points of the cells, interleaved.
    pub in_cells: [Arc<Vec<f64>>; Coefficient::ALL.len()],
    pub force_share: f64,
    /// The largest component of the force before any split.
    pub peak_force: f64,
    /// The largest force, traction or uneven tension, whose round-off stirs the liquid.
    pub peak_drive: f64,
    /// [`Coefficient::SplitPotential`] at the nodes.
    pub split_potential: Vec<f64>,
    /// At the quadrature points of free facets and outlets: the pressure jump less P + p₀, as the
    /// part that the load multiplies and the rest.
    pub excess: Vec<[Sample; 2]>,
    /// At the quadrature points of free facets, one sample a component.
    pub traction: Vec<Sample>,
    /// At the boundary nodes, if it is not uniform.
    pub tension: Vec<Sample>,
    /// By boundary, at the boundary nodes.
    pub velocity: Vec<Vec<Point>>,
    /// By slot and patch, for each node of a contact line that can move.
    pub lines: BTreeMap<(usize, u32), LineLaw>,
    /// By facet of a wall on which it varies: the slip length at each quadrature point.
    pub slip_lengths: BTreeMap<usize, Vec<f64>>,
    /// By boundary, with inertia: the ½ρu² that liquid may bring in through an outflow for free.
    pub entrance_allowance: Vec<f64>,
}

impl Loads {
    pub fn coefficient(&self, which: Coefficient) -> &[f64] {
        &self.in_cells[which as usize]
    }

    pub fn given_velocity(&self, boundary: usize, slot: usize) -> Point {
        self.velocity[boundary].get(slot).copied().unwrap_or_default()
    }

    /// Those of one node, with their patches.
    pub fn laws(&self, slot: usize) -> impl Iterator<Item = (u32, &LineLaw)> {
        self.lines.range((slot, 0)..(slot + 1, 0)).map(|(key, law)| (key.1, law))
    }

    /// Appends every number that a term reads.
    pub fn flatten(&self, to: &mut Vec<f64>) {
        self.in_cells.iter().for_each(|values| to.extend(values.iter()));
        let samples = self.excess.iter().flatten().chain(&self.traction).chain(&self.tension);
        to.extend(samples.flat_map(|it| [it.value, it.gradient.x, it.gradient.y, it.gradient.z]));
        to.extend(self.velocity.iter().flatten().flatten());
        self.lines.values().for_each(|it| to.extend({ *it }.numbers().map(|it| *it)));
        to.extend(self.slip_lengths.values().flatten());
        to.extend(&self.entrance_allowance);
        to.push(self.force_share);
    }

    /// The reverse, into loads of the same shape.
    pub fn fill(&mut self, mut next: impl FnMut() -> f64) {
        self.in_cells.iter_mut().for_each(|values| Arc::make_mut(values).fill_with(&mut next));
        let samples =
            self.excess.iter_mut().flatten().chain(&mut self.traction).chain(&mut self.tension);
        for sample in samples {
            sample.value = next();
            sample.gradient.as_mut_slice().fill_with(&mut next);
        }
        self.velocity.iter_mut().flatten().for_each(|it| it.as_mut_slice().fill_with(&mut next));
        self.lines.values_mut().flat_map(LineLaw::numbers).for_each(|it| *it = next());
        self.slip_lengths.values_mut().for_each(|it| it.fill_with(&mut next));
        self.entrance_allowance.fill_with(&mut next);
        self.force_share = next();
    }

    /// A checksum, which shows whether the host's fields have changed.
    pub fn fingerprint(&self) -> u32 {
        let mut numbers = Vec::new();
        self.flatten(&mut numbers);
        crc32fast::hash(pulp::bytemuck::cast_slice(&numbers))
    }
}
