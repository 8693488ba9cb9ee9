//! The fields at the quadrature points of a batch of cells, as the terms read them.

use super::dependence::Dependence;
use super::equations::Equations;
use super::layout::BatchOf;
use crate::fem::{Rule, Shape};
use crate::linalg::{prefetch, prefetch_all};
use crate::physics::number::{Batch, LANES, Number};
use crate::physics::problem::Coefficient;
use crate::physics::term::{Slots, Terms};
use crate::space::{Block, FieldId, Numbering, POSITION};
use std::array::from_fn;
use std::f64::consts::TAU;

/// A field that the terms can read.
pub(super) struct Input<'a> {
    pub field: FieldId,
    /// `None` for a global field.
    pub numbering: Option<&'a Numbering>,
    /// Its first component among those of a point, and their number.
    pub first: usize,
    pub width: usize,
    pub block: Option<&'a Block>,
}

pub(super) struct CellBatch<'a, const D: usize> {
    pub equations: Equations<'a>,
    terms: &'a Terms<'a>,
    pub slots: Slots,
    pub dependence: Dependence,
    /// Those that have equations in cells, then the position, then the other global fields.
    pub inputs: Vec<Input<'a>>,
    pub outputs: usize,
    /// The numbers of a point that belong to the outputs.
    output_len: usize,
    /// Each with its values and its number of components.
    pub coefficients: Vec<(Coefficient, &'a [f64], usize)>,
    /// Point by point.
    pub values: Vec<Batch>,
    /// By point: ∂ξ/∂x as `[axis][i]`, and the true volume that the point stands for.
    pub inverses: Vec<[[Batch; D]; D]>,
    pub volumes: Vec<Batch>,
    /// Component by component: the first node's value, then the others' differences from it.
    nodal: Vec<Batch>,
}

impl<'a, const D: usize> CellBatch<'a, D> {
    /// The numbers of one component.
    pub const PARTS: usize = D + 2;

    pub fn new(equations: Equations<'a>, terms: &'a Terms<'a>) -> Self {
        let (solution, unknowns) = (equations.solution, &equations.layout.unknowns);
        let numbering = |field| solution.space.numbering(solution.spec(field).degree);
        let solved = unknowns.blocks.iter().filter(|it| !it.is_on_surface).map(|it| it.field);
        let mut fields: Vec<FieldId> = solved.collect();
        let outputs = fields.len();
        fields.push(POSITION);
        fields.extend(
            solution.ids().filter(|&it| numbering(it).is_none() && unknowns.block(it).is_none()),
        );

        let mut slots =
            Slots { fields: vec![usize::MAX / 64; solution.fields.len()], ..Slots::default() };
        let (mut inputs, mut coefficients, mut first) = (Vec::new(), Vec::new(), 0);
        for field in fields {
            let width = solution.spec(field).width(D);
            inputs.push(Input {
                field,
                numbering: numbering(field),
                first,
                width,
                block: unknowns.block(field),
            });
            (slots.fields[field.0], first) = (first, first + width);
        }
        let points = solution.space.nodes().cell.at(Rule::Full).len();
        for which in Coefficient::ALL {
            let values = equations.loads.coefficient(which);
            let width = values.len() / (points * solution.space.mesh.cell_count());
            coefficients.push((which, values, width));
            (slots.coefficients[which as usize], first) = (first, first + width);
        }
        (slots.inverse_radius, slots.len) = (first, (first + 1) * Self::PARTS);

        let mut values = vec![Batch::ZERO; points * slots.len];
        for input in inputs.iter().filter(|it| it.numbering.is_none()) {
            for point in values.chunks_exact_mut(slots.len) {
                for (component, &value) in (input.first..).zip(solution.values(input.field)) {
                    point[component * Self::PARTS] = value.into();
                }
            }
        }
        let output_len = inputs[outputs].first * Self::PARTS;
        Self {
            equations,
            terms,
            dependence: Dependence::new(terms, D, &slots, output_len),
            slots,
            output_len,
            inputs,
            outputs,
            coefficients,
            values,
            inverses: vec![[[Batch::ZERO; D]; D]; points],
            volumes: vec![Batch::ZERO; points],
            nodal: vec![Batch::ZERO; D * solution.space.nodes().cell.element.len()],
        }
    }

    /// Sets the integrand to the sum of the terms, or to its derivative along `changes`.
    #[inline(always)]
    pub fn integrand(&self, changes: Option<&[Batch]>, to: &mut [Batch]) {
        for point in to.chunks_exact_mut(self.slots.len) {
            point[..self.output_len].fill(Batch::ZERO);
        }
        self.add_terms(u64::MAX, changes, to);
    }

    /// `which` has a bit for each term to add.
    #[inline(always)]
    pub fn add_terms(&self, which: u64, changes: Option<&[Batch]>, to: &mut [Batch]) {
        for (_, term) in self.terms.in_cells.iter().enumerate().filter(|it| which >> it.0 & 1 == 1)
        {
            term.add_all(D, &self.slots, &self.values, changes, to);
        }
    }

    /// Those of the value and the gradient of each unknown, which are those of its equation too.
    pub fn unknown_slots(&self) -> impl Iterator<Item = usize> {
        self.inputs[..self.outputs].iter().flat_map(|it| {
            let (width, parts) = (
                it.block.map_or(0, |block| block.width),
                if it.numbering.is_some() { D + 1 } else { 1 },
            );
            (it.first..it.first + width)
                .flat_map(move |component| (component * Self::PARTS..).take(parts))
        })
    }

    #[inline(always)]
    pub fn load(&mut self, batch: &BatchOf) {
        self.prefetch(batch.next);
        let cells: [usize; LANES] =
            from_fn(|lane| batch.cells[lane.min(batch.cells.len() - 1)] as usize);
        // The position comes first, since gradients need it.
        for place in (0..=self.outputs).rev() {
            let Input { field, numbering: Some(numbering), first, width, .. } = self.inputs[place]
            else {
                continue;
            };
            let (shapes, count) = (numbering.cell.at(Rule::Full), numbering.cell.element.len());
            self.gather(&cells, numbering, width, self.equations.solution.values(field), None);
            if field == POSITION {
                self.map(shapes, count);
            }
            let is_read = |part| {
                (first..first + width).any(|it| self.dependence.is_read(it * Self::PARTS + part))
            };
            let (has_value, has_rate) = (is_read(0), is_read(D + 1));
            if field != POSITION || has_value || self.equations.model.is_axisymmetric() {
                self.interpolate(shapes, count, first..first + width, 0, field != POSITION);
            }
            if let Some(stage) = self.equations.model.stage.as_ref().filter(|_| has_rate) {
                let base = Some((stage.base.values(field), stage.rate));
                self.gather(&cells, numbering, width, self.equations.solution.values(field), base);
                self.interpolate(shapes, count, first..first + width, D + 1, false);
            }
        }
        for &(which, values, width) in self.coefficients.iter().filter(|it| it.2 > 0) {
            let (first, len) =
                (self.slots.coefficients[which as usize], width * self.volumes.len());
            for (lane, cell) in (0..LANES).zip(cells) {
                let points = self.values.chunks_exact_mut(self.slots.len);
                for (to, from) in points.zip(values[cell * len..][..len].chunks_exact(width)) {
                    (0..width).for_each(|i| to[(first + i) * Self::PARTS].0[lane] = from[i]);
                }
            }
        }
        if self.equations.model.is_axisymmetric() {
            let radius = self.slots.fields[POSITION.0] * Self::PARTS;
            for (point, volume) in
                self.values.chunks_exact_mut(self.slots.len).zip(&mut self.volumes)
            {
                *volume = *volume * point[radius] * TAU;
                point[self.slots.inverse_radius * Self::PARTS] = point[radius].recip();
            }
        }
    }

    /// The host's numbering may scatter a cell's values all over memory.
    #[inline(always)]
    fn prefetch(&self, cells: &[u32]) {
        let solution = self.equations.solution;
        for input in self.inputs[..=self.outputs].iter().filter(|it| it.width > 1) {
            let Some(numbering) = input.numbering else { continue };
            let values = solution.values(input.field);
            for &cell in cells {
                numbering
                    .cell_nodes(cell as usize)
                    .iter()
                    .for_each(|&it| prefetch(&values[3 * it as usize], 0));
            }
        }
        for &(_, values, width) in &self.coefficients {
            let len = width * self.volumes.len();
            cells.iter().for_each(|&cell| prefetch_all(&values[cell as usize * len..][..len]));
        }
    }

    /// The nodal values or, given a base and a rate, their rates of change.
    #[inline(always)]
    fn gather(
        &mut self,
        cells: &[usize; LANES],
        numbering: &Numbering,
        width: usize,
        values: &[f64],
        base: Option<(&[f64], f64)>,
    ) {
        let count = numbering.cell.element.len();

        if width == 1 {
            self.gather_from::<1, 1>(cells, numbering, values, base);
        } else {
            self.gather_from::<3, D>(cells, numbering, values, base);
        }
        // A constant then adds no round-off to a gradient.
        for component in self.nodal.chunks_exact_mut(count).take(width) {
            let first = component[0];
            for value in &mut component[1..] {
                *value -= first;
            }
        }
    }

    /// For a field that stores `S` numbers a node, and uses `W` of them.
    #[inline(always)]
    fn gather_from<const S: usize, const W: usize>(
        &mut self,
        cells: &[usize; LANES],
        numbering: &Numbering,
        values: &[f64],
        base: Option<(&[f64], f64)>,
    ) {
        let count = numbering.cell.element.len();
        let mut rest = &mut self.nodal[..];
        let mut components: [&mut [Batch]; W] =
            from_fn(|_| rest.split_off_mut(..count).unwrap_or_default());
        let values = values.as_chunks::<S>().0;
        for (lane, &cell) in cells.iter().enumerate() {
            for (a, &node) in numbering.cell_nodes(cell).iter().enumerate() {
                let mut value = values[node as usize];
                if let Some((base, rate)) = base {
                    let base = &base.as_chunks::<S>().0[node as usize];
                    value = from_fn(|i| rate * (value[i] - base[i]));
                }
                components.iter_mut().zip(value).for_each(|(to, value)| to[a].0[lane] = value);
            }
        }
    }

    /// From the gathered positions.
    #[inline(always)]
    fn map(&mut self, shapes: &[Shape], count: usize) {
        for ((shape, inverse), volume) in
            shapes.iter().zip(&mut self.inverses).zip(&mut self.volumes)
        {
            let mut jacobian = [[Batch::ZERO; D]; D];
            for (row, nodal) in jacobian.iter_mut().zip(self.nodal.chunks_exact(count)) {
                *row = reference_slope(shape, nodal);
            }
            (*inverse, *volume) = invert(&jacobian);
            *volume = *volume * shape.weight;
        }
    }

    /// Puts what was gathered into one `part` of some components, and its gradient after that.
    #[inline(always)]
    fn interpolate(
        &mut self,
        shapes: &[Shape],
        count: usize,
        components: std::ops::Range<usize>,
        part: usize,
        has_gradient: bool,
    ) {
        for (component, nodal) in components.zip(self.nodal.chunks_exact(count)) {
            let points = self.values.chunks_exact_mut(self.slots.len);
            for ((point, shape), inverse) in points.zip(shapes).zip(&self.inverses) {
                let (to, mut value) = (&mut point[component * Self::PARTS + part..], nodal[0]);
                let mut slope = [Batch::ZERO; D];
                for ((difference, &share), slopes) in
                    nodal[1..].iter().zip(&shape.value[1..]).zip(&shape.slope[1..])
                {
                    value += *difference * share;
                    for axis in (0..D).filter(|_| has_gradient) {
                        slope[axis] += *difference * slopes[axis];
                    }
                }
                to[0] = value;
                if has_gradient {
                    to[1..=D].copy_from_slice(&gradient(&slope, inverse));
                }
            }
        }
    }
}

#[inline(always)]
fn reference_slope<const D: usize>(shape: &Shape, nodal: &[Batch]) -> [Batch; D] {
    let mut sums = [Batch::ZERO; D];
    for (difference, slope) in nodal[1..].iter().zip(&shape.slope[1..]) {
        for axis in 0..D {
            sums[axis] += *difference * slope[axis];
        }
    }
    sums
}

/// From the derivatives along the reference axes.
#[inline(always)]
pub(super) fn gradient<const D: usize>(
    slope: &[Batch; D],
    inverse: &[[Batch; D]; D],
) -> [Batch; D] {
    let mut gradient = [Batch::ZERO; D];
    for j in 0..D {
        gradient[j] = slope[0] * inverse[0][j];
        for axis in 1..D {
            gradient[j] += slope[axis] * inverse[axis][j];
        }
    }
    gradient
}

/// The inverse by cofactors, and the determinant.
#[inline(always)]
fn invert<const D: usize>(m: &[[Batch; D]; D]) -> ([[Batch; D]; D], Batch) {
    let (mut inverse, mut determinant) = ([[Batch::ZERO; D]; D], Batch::ZERO);
    for j in 0..D {
        for i in 0..D {
            let (i1, i2, j1, j2) = ((i + 1) % D, (i + 2) % D, (j + 1) % D, (j + 2) % D);
            inverse[j][i] = match D {
                2 if i == j => m[i1][j1],
                2 => -m[i1][j1],
                _ => m[i1][j1] * m[i2][j2] - m[i1][j2] * m[i2][j1],
            };
        }
        determinant += m[0][j] * inverse[j][0];
    }
    let factor = determinant.recip();
    for entry in inverse.as_flattened_mut() {
        *entry = *entry * factor;
    }
    (inverse, determinant)
}
