//! The cells' part of the Jacobian: pointwise derivatives between test and trial functions.

use super::batch::{CellBatch, Input, gradient};
use super::closure::Closure;
use super::derivatives::{Derivatives, Entry, SlopeFit};
use super::layout::BatchOf;
use crate::fem::Rule;
use crate::linalg::{Strip, prefetch_all, vectorised};
use crate::physics::number::{Batch, LANES, Number};
use crate::physics::problem::VELOCITY;
use crate::space::Degree;
use std::ops::Range;

/// One thread's rows of the matrix, and its part of the border.
pub(super) struct Part<'a> {
    pub strip: Strip<'a>,
    /// By unknown of the border, for the strip's unknowns: its column and its row.
    pub right: Vec<Vec<f64>>,
    pub bottom: Vec<Vec<f64>>,
    /// Each batch's share: the batch, the row, the column and the value.
    pub corner: Vec<(usize, usize, usize, f64)>,
}

/// The basis functions of one degree and their gradients, by part, then point, then node.
#[derive(Default)]
struct Basis {
    values: Vec<Batch>,
    /// The nodes, made up to an even number.
    stride: usize,
}

/// One unknown of a cell.
#[derive(Clone, Copy)]
struct Column {
    /// In a row of the cell's matrix.
    place: u16,
    entity: u8,
    within_entity: u8,
    unknown: u32,
}

pub(super) struct CellJacobian<'a, const D: usize> {
    batch: CellBatch<'a, D>,
    closures: &'a [Closure],
    derivatives: Derivatives,
    /// By [`Degree`].
    bases: [Basis; 3],
    /// By component: its degree, and its place in a row of the cell's matrix.
    components: Vec<(usize, usize)>,
    /// The rows of one node, and their length.
    rows: Vec<Batch>,
    row_len: usize,
    /// By lane, then the unknowns of the border with their places in a row.
    columns: [Vec<Column>; LANES],
    global_columns: Vec<(usize, usize)>,
    /// Room for one value a point, and one place a column.
    weighted: Vec<Batch>,
    places: Vec<(u16, u32)>,
}

impl<'a, const D: usize> CellJacobian<'a, D> {
    pub fn new(batch: CellBatch<'a, D>, closures: &'a [Closure]) -> Self {
        let (solution, points) = (batch.equations.solution, batch.volumes.len());
        let bases = [Degree::Order, Degree::Lower, Degree::Global].map(|degree| {
            let numbering = solution.space.numbering(degree);
            let stride = numbering.map_or(1, |it| it.cell.element.len()).next_multiple_of(2);
            let value = |k: usize| {
                numbering.map_or(1.0, |it| it.cell.at(Rule::Full)[k / stride].value[k % stride])
            };
            let mut values: Vec<Batch> = (0..points * stride).map(|k| value(k).into()).collect();
            values.resize((D + 1) * points * stride, Batch::ZERO);
            Basis { values, stride }
        });
        let (mut components, mut row_len) = (Vec::new(), 0);
        for input in &batch.inputs[..=batch.outputs] {
            let degree = solution.spec(input.field).degree as usize;
            for _ in 0..input.width {
                components.push((degree, row_len));
                row_len += bases[degree].stride;
            }
        }
        Self {
            derivatives: Derivatives::new(&batch),
            batch,
            closures,
            bases,
            components,
            rows: vec![Batch::ZERO; 3 * row_len],
            row_len,
            columns: Default::default(),
            global_columns: Vec::new(),
            weighted: vec![Batch::ZERO; points],
            places: Vec::new(),
        }
    }

    /// Adds the derivatives by the fields or, given a `fit`, by the shape.
    pub fn add(&mut self, part: &mut Part, fit: Option<&SlopeFit>) {
        let (layout, outputs) = (self.batch.equations.layout, self.batch.outputs);
        let (cells, inputs) = match fit {
            Some(_) => (&layout.moving_cells, outputs..outputs + 1),
            None => (&layout.cells, 0..outputs),
        };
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
                    self.differentiate_bases();
                    self.find_columns(&batch, inputs.clone());
                    for output in 0..outputs {
                        self.add_rows(part, &batch, output, &inputs);
                    }
                }
            },
        );
    }

    #[inline(always)]
    fn differentiate_bases(&mut self) {
        let (space, points) = (&self.batch.equations.solution.space, self.weighted.len());
        for (basis, degree) in self.bases.iter_mut().zip([Degree::Order, Degree::Lower]) {
            let Some(tables) = space.numbering(degree).map(|it| &it.cell) else { continue };
            for (q, (shape, inverse)) in
                tables.at(Rule::Full).iter().zip(&self.batch.inverses).enumerate()
            {
                for a in 0..tables.element.len() {
                    let mut slope = [Batch::ZERO; D];
                    for axis in 0..D {
                        slope[axis] = shape.slope[a][axis].into();
                    }
                    let gradient = gradient(&slope, inverse);
                    for j in 0..D {
                        basis.values[((1 + j) * points + q) * basis.stride + a] = gradient[j];
                    }
                }
            }
        }
    }

    fn find_columns(&mut self, batch: &BatchOf, inputs: Range<usize>) {
        self.columns.iter_mut().for_each(Vec::clear);
        self.global_columns.clear();
        for input in &self.batch.inputs[inputs] {
            let Some(block) = input.block else { continue };
            let place = |i: usize| self.components[input.first + i].1;
            let Some(numbering) = input.numbering else {
                self.global_columns
                    .extend((0..block.width).map(|i| (block.place(0) + i, place(i))));
                continue;
            };
            for (columns, &cell) in self.columns.iter_mut().zip(batch.cells) {
                let nodes = numbering.cell_nodes(cell as usize).iter().map(|&it| it as usize);
                for (b, (node, &entity)) in nodes.zip(&numbering.cell.element.entities).enumerate()
                {
                    let Some(first) = block.first(node) else { continue };
                    columns.extend((0..block.width).map(|i| Column {
                        place: (place(i) + b) as u16,
                        entity: entity as u8,
                        within_entity: (block.place(node) + i) as u8,
                        unknown: (first + i) as u32,
                    }));
                }
            }
        }
    }

    /// The rows of one field.
    #[inline(always)]
    fn add_rows(&mut self, part: &mut Part, batch: &BatchOf, output: usize, inputs: &Range<usize>) {
        let Input { first, width, numbering, .. } = self.batch.inputs[output];
        let entries = &self.derivatives.entries;
        let own = entries.partition_point(|it| it.row < first)
            ..entries.partition_point(|it| it.row < first + width);
        let start = |input: usize| {
            self.components.get(self.batch.inputs[input].first).map_or(self.row_len, |it| it.1)
        };
        let used = start(inputs.start)..if inputs.end > self.batch.outputs {
            self.row_len
        } else {
            start(inputs.end)
        };
        if own.is_empty() {
            return;
        }
        for a in 0..numbering.map_or(1, |it| it.cell.element.len()) {
            for row in self.rows.chunks_exact_mut(self.row_len).take(width) {
                row[used.clone()].fill(Batch::ZERO);
            }
            self.contract(own.clone(), first, a);
            for (lane, &cell) in batch.cells.iter().enumerate() {
                match numbering {
                    Some(_) => self.scatter(part, output, (cell as usize, a), lane % LANES),
                    None => self.scatter_constraint(part, batch, output, lane % LANES),
                }
            }
        }
    }

    /// The rows of node `a`, from some entries of the derivatives.
    #[inline(always)]
    fn contract(&mut self, entries: Range<usize>, first: usize, a: usize) {
        let (Derivatives { entries: all, values, .. }, points) =
            (&self.derivatives, self.weighted.len());
        let test = &self.bases[self.components[first].0];
        let is_alike = |a: &_, b: &_| key(a) == key(b);
        for group in all[entries].chunk_by(is_alike) {
            for (count, entry) in group.iter().enumerate() {
                let tests = test.values[entry.row_part * points * test.stride + a..]
                    .iter()
                    .step_by(test.stride);
                for ((sum, value), test) in
                    self.weighted.iter_mut().zip(&values[entry.start..]).zip(tests)
                {
                    *sum = if count == 0 { *value * *test } else { *sum + *value * *test };
                }
            }
            let (row, column, column_part) = key(&group[0]);
            let (degree, start) = self.components[column];
            let Basis { values: trial, stride } = &self.bases[degree];
            let trial = &trial[column_part * points * stride..][..points * stride];
            let pairs =
                self.rows[(row - first) * self.row_len + start..][..*stride].as_chunks_mut::<2>().0;
            for (k, pair) in pairs.iter_mut().enumerate() {
                let [mut one, mut other] = *pair;
                for (weight, trial) in self.weighted.iter().zip(trial.chunks_exact(*stride)) {
                    one += *weight * trial[2 * k];
                    other += *weight * trial[2 * k + 1];
                }
                *pair = [one, other];
            }
        }
    }

    /// Adds one lane of the rows of a cell's node `a` to the matrix.
    #[inline]
    fn scatter(&mut self, part: &mut Part, output: usize, (cell, a): (usize, usize), lane: usize) {
        let Input { field, numbering: Some(numbering), block: Some(block), .. } =
            self.batch.inputs[output]
        else {
            return;
        };
        let (layout, node) = (self.batch.equations.layout, numbering.cell_nodes(cell)[a]);
        let Some(first) = block.first(node as usize).filter(|it| part.strip.rows.contains(it))
        else {
            return;
        };
        let entities = self.batch.equations.solution.space.entities().per_cell;
        let offsets =
            &layout.unknowns.pattern.offsets(cell)[numbering.cell.element.entities[a] * entities..];
        self.places.clear();
        let place =
            |it: &Column| (it.place, offsets[usize::from(it.entity)] + u32::from(it.within_entity));
        self.places.extend(self.columns[lane].iter().map(place));
        let mut add = |unknown: usize, i: usize, factor: f64| {
            let (row, values) = (part.strip.row(unknown), &self.rows[i * self.row_len..]);
            for &(from, to) in &self.places {
                row[to as usize] += factor * values[usize::from(from)].0[lane % LANES];
            }
            for &(k, from) in &self.global_columns {
                part.right[k][unknown - part.strip.rows.start] +=
                    factor * values[from].0[lane % LANES];
            }
        };
        let Some(slot) = layout.skin.slot(node).filter(|_| field == VELOCITY) else {
            return (0..block.width).for_each(|i| add(first + i, i, 1.0));
        };
        for (first, [by_momentum, ..]) in self.closures[slot].iter().flatten() {
            for (out, i) in (0..D).flat_map(|out| (0..D).map(move |i| (out, i))) {
                if by_momentum[(out, i)] != 0.0 {
                    add(first + out, i, by_momentum[(out, i)]);
                }
            }
        }
    }

    /// The same for a global field, whose rows are in the border.
    fn scatter_constraint(&self, part: &mut Part, batch: &BatchOf, output: usize, lane: usize) {
        let Some(block) = self.batch.inputs[output].block else { return };
        for (k, values) in
            (block.place(0)..).zip(self.rows.chunks_exact(self.row_len).take(block.width))
        {
            for column in self.columns[lane]
                .iter()
                .filter(|it| part.strip.rows.contains(&(it.unknown as usize)))
            {
                part.bottom[k][column.unknown as usize - part.strip.rows.start] +=
                    values[usize::from(column.place)].0[lane];
            }
            let shares = self
                .global_columns
                .iter()
                .map(|&(l, from)| (batch.number, k, l, values[from].0[lane]));
            part.corner.extend(shares.filter(|share| batch.is_first && share.3 != 0.0));
        }
    }
}

#[inline(always)]
fn key(entry: &Entry) -> (usize, usize, usize) {
    (entry.row, entry.column, entry.column_part)
}
