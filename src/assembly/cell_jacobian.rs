//! The cells' part of the Jacobian: pointwise derivatives between test and trial functions.

use super::batch::{CellBatch, gradient};
use super::closure::Closure;
use super::derivatives::{Derivatives, Entry};
use super::scatter::{Coupled, NodeRows, Part};
use super::slope_fit::SlopeFit;
use crate::fem::{Rule, Tables};
use crate::linalg::{prefetch_all, vectorised};
use crate::physics::number::{Batch, Number};
use crate::space::Degree;

/// The basis functions of one degree and their gradients, in a batch of cells.
struct Basis {
    /// By group of nodes, then by part, point, and node within the group.
    values: Vec<Batch>,
    nodes: usize,
    /// So many sums fit in the registers, and divide the nodes evenly.
    group: usize,
    points: usize,
}

impl Basis {
    /// A global field has no tables, and one function.
    fn new<const D: usize>(tables: Option<&Tables>, points: usize) -> Self {
        let nodes = tables.map_or(1, |it| it.element.len());
        let group = [5, 3, 2].into_iter().find(|&it| nodes.is_multiple_of(it)).unwrap_or(1);
        let mut it =
            Self { values: vec![Batch::ZERO; nodes * (D + 1) * points], nodes, group, points };
        for (a, q) in (0..nodes).flat_map(|a| (0..points).map(move |q| (a, q))) {
            let place = it.start::<D>(a, 0) + q * group;
            it.values[place] = tables.map_or(1.0, |it| it.at(Rule::Full)[q].value[a]).into();
        }
        it
    }

    /// The place of a part of one function at the first point.
    #[inline(always)]
    fn start<const D: usize>(&self, a: usize, part: usize) -> usize {
        (a / self.group * (D + 1) + part) * self.points * self.group + a % self.group
    }

    #[inline(always)]
    fn differentiate<const D: usize>(&mut self, tables: &Tables, inverses: &[[[Batch; D]; D]]) {
        let (shapes, stride) = (tables.at(Rule::Full), self.points * self.group);
        for a in 0..self.nodes {
            let start = self.start::<D>(a, 1);
            for (q, (shape, inverse)) in shapes.iter().zip(inverses).enumerate() {
                let mut slope = [Batch::ZERO; D];
                for axis in 0..D {
                    slope[axis] = shape.slope[a][axis].into();
                }
                let gradient = gradient(&slope, inverse);
                for j in 0..D {
                    self.values[start + j * stride + q * self.group] = gradient[j];
                }
            }
        }
    }

    /// Sets every `step`th of the `sums`, one a function, to its parts from `part` on times the
    /// `weights` of each part and point.
    #[inline(always)]
    fn integrate<const D: usize, const G: usize>(
        &self,
        part: usize,
        weights: &[Batch],
        sums: &mut [Batch],
        step: usize,
    ) {
        let groups = self.values.as_chunks::<G>().0.chunks_exact((D + 1) * self.points);
        for (number, functions) in groups.enumerate() {
            let mut own = [Batch::ZERO; G];
            for (weight, functions) in weights.iter().zip(&functions[part * self.points..]) {
                for k in 0..G {
                    own[k] += *weight * functions[k];
                }
            }
            for k in 0..G {
                sums[(number * G + k) * step] = own[k];
            }
        }
    }
}

pub(super) struct CellJacobian<'a, const D: usize> {
    batch: CellBatch<'a, D>,
    closures: &'a [Closure],
    derivatives: Derivatives,
    /// By [`Degree`].
    bases: [Basis; 3],
    /// Room for the derivatives of one node's equations by one field...
    rows: Vec<Batch>,
    /// ...and for a value in each part and point.
    weights: Vec<Batch>,
}

impl<'a, const D: usize> CellJacobian<'a, D> {
    pub fn new(batch: CellBatch<'a, D>, closures: &'a [Closure]) -> Self {
        let (space, points) = (&batch.equations.solution.space, batch.volumes.len());
        let bases = [Degree::Order, Degree::Lower, Degree::Global]
            .map(|degree| Basis::new::<D>(space.numbering(degree).map(|it| &it.cell), points));
        Self {
            derivatives: Derivatives::new(&batch),
            rows: vec![Batch::ZERO; 9 * bases[0].nodes],
            weights: vec![Batch::ZERO; (D + 1) * points],
            batch,
            closures,
            bases,
        }
    }

    /// Adds the derivatives by the fields or, given a `fit`, by the shape.
    pub fn add(&mut self, part: &mut Part, fit: Option<&SlopeFit>) {
        let (layout, space) = (self.batch.equations.layout, &self.batch.equations.solution.space);
        let cells = if fit.is_some() { &layout.moving_cells } else { &layout.cells };
        vectorised(
            #[inline(always)]
            || {
                for batch in layout.batches(cells, part.strip.rows.clone()) {
                    batch
                        .cells
                        .iter()
                        .for_each(|&it| prefetch_all(layout.unknowns.pattern.offsets(it as usize)));
                    self.batch.load(&batch);
                    if let Some(fit) = fit {
                        fit.apply(&mut self.batch);
                        self.derivatives.by_shape(&self.batch);
                    } else {
                        self.derivatives.by_fields(&self.batch);
                    }
                    for (basis, degree) in self.bases.iter_mut().zip([Degree::Order, Degree::Lower])
                    {
                        if let Some(numbering) = space.numbering(degree) {
                            basis.differentiate(&numbering.cell, &self.batch.inverses);
                        }
                    }
                    let entries = std::mem::take(&mut self.derivatives.entries);
                    for pair in entries.chunk_by(|a, b| a.fields == b.fields) {
                        let [output, input] = pair[0].fields;
                        for node in 0..self.bases[self.degree(output)].nodes {
                            self.contract(pair, node);
                            let [output, input] = [output, input].map(|it| &self.batch.inputs[it]);
                            let rows = NodeRows {
                                cells: &self.batch,
                                closures: self.closures,
                                output,
                                node,
                            };
                            rows.add(part, &batch, Coupled { input, values: &self.rows });
                        }
                    }
                    self.derivatives.entries = entries;
                }
            },
        );
    }

    #[inline(always)]
    fn degree(&self, input: usize) -> usize {
        self.batch.equations.solution.spec(self.batch.inputs[input].field).degree as usize
    }

    /// Sets the rows of node `a` from the derivatives of one field's integrand by one field.
    #[inline(always)]
    fn contract(&mut self, entries: &[Entry], a: usize) {
        let [output, input] = entries[0].fields;
        let [test, trial] = [&self.bases[self.degree(output)], &self.bases[self.degree(input)]];
        let (height, width) = (self.batch.inputs[output].width, self.batch.inputs[input].width);
        let (points, tests) = (test.points, &test.values[test.start::<D>(a, 0)..]);
        let pairs = || entries.chunk_by(|a, b| (a.row, a.column) == (b.row, b.column));
        if pairs().count() < height * width {
            self.rows[..trial.nodes * height * width].fill(Batch::ZERO);
        }
        for pair in pairs() {
            let (first, mut filled) = (pair[0].column_part, 0);
            for entry in pair {
                let end = (entry.column_part - first + 1) * points;
                let is_new = end > filled;
                if end > filled + points {
                    self.weights[filled..end - points].fill(Batch::ZERO);
                }
                filled = end;
                let values = &self.derivatives.values[entry.start..][..points];
                let tests =
                    tests[entry.row_part * points * test.group..].iter().step_by(test.group);
                for ((sum, value), test) in
                    self.weights[end - points..end].iter_mut().zip(values).zip(tests)
                {
                    *sum = if is_new { *value * *test } else { *sum + *value * *test };
                }
            }
            let (weights, step) = (&self.weights[..filled], height * width);
            let sums = &mut self.rows[pair[0].column * height + pair[0].row..];
            match trial.group {
                5 => trial.integrate::<D, 5>(first, weights, sums, step),
                3 => trial.integrate::<D, 3>(first, weights, sums, step),
                2 => trial.integrate::<D, 2>(first, weights, sums, step),
                _ => trial.integrate::<D, 1>(first, weights, sums, step),
            }
        }
    }
}
