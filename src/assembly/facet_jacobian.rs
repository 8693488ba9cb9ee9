//! The facets' and the boundary nodes' part of the Jacobian.
//!
//! One evaluation with dual numbers gives a batch of columns. Only the unknowns that a facet's
//! terms have read get a lane.

use super::closure::{Closure, OWN_POSITION, OWN_VELOCITY};
use super::equations::{Equations, Evaluation};
use crate::linalg::Matrix;
use crate::physics::nodes::SUMS;
use crate::physics::number::{Dual, LANES, Number, Slopes};
use crate::physics::problem::VELOCITY;
use crate::physics::term::{FacetResidual, Row, Seed, Terms};
use crate::space::{Block, POSITION};
use std::ops::Range;

/// One unknown.
#[derive(Clone, Copy)]
struct Column {
    unknown: usize,
    /// Its entity and its place in that, unless it is global.
    home: Option<(usize, usize)>,
    is_shape: bool,
}

/// Some entries of one row. Unused lanes add zero to the first.
pub(super) struct Entries {
    row: u32,
    /// In a sparse row, the places among its values; past those, and in the border, the columns.
    places: [u32; LANES],
    values: Slopes,
}

/// Marks a place as a column.
const COLUMN: u32 = 1 << 31;

impl Entries {
    pub fn add_to(&self, matrix: &mut Matrix, sparse_len: usize) {
        let row = self.row as usize;
        for (&place, value) in self.places.iter().zip(self.values.0).filter(|it| it.1 != 0.0) {
            let column = (place & !COLUMN) as usize;
            *match (row.checked_sub(sparse_len), place & COLUMN != 0) {
                (None, false) => &mut matrix.row_mut(row)[column],
                (None, true) => &mut matrix.right_mut(column - sparse_len)[row],
                (Some(k), _) if column < sparse_len => &mut matrix.bottom_mut(k)[column],
                (Some(k), _) => matrix.corner_mut(k, column - sparse_len),
            } += value;
        }
    }
}

pub(super) struct FacetJacobian<'a> {
    pub equations: Equations<'a>,
    pub terms: &'a Terms<'a>,
    pub evaluation: &'a Evaluation,
    pub closures: &'a [Closure],
    /// Whether only the shape's own rows respond to the shape.
    pub is_lagged: bool,
}

impl FacetJacobian<'_> {
    /// Replaces `entries` by those of some facets.
    pub fn differentiate(&self, facets: Range<usize>, entries: &mut Vec<Entries>) {
        let equations = &self.equations;
        let (mut seeds, mut columns, mut residual) =
            (Vec::new(), Vec::new(), FacetResidual::default());
        entries.clear();
        for (index, is_nodal) in facets.flat_map(|index| [(index, false), (index, true)]) {
            seeds.clear();
            columns.clear();
            let reads = self.evaluation.reads[index][usize::from(is_nodal)];
            let is_read = |block: &&Block| reads >> block.field.0 & 1 == 1;
            for block in equations.layout.unknowns.blocks.iter().filter(is_read) {
                for (a, &node) in
                    equations.row_nodes(Row::Field(block.field), index).iter().enumerate()
                {
                    for (component, column) in self.columns(block, node as usize).enumerate() {
                        seeds.push(Seed { field: block.field, node: a, component });
                        columns.push(column);
                    }
                }
            }
            let boundary = equations.solution.space.mesh.facets[index].boundary as usize;
            for (seeds, columns) in seeds.chunks(LANES).zip(columns.chunks(LANES)) {
                residual.clear();
                let (terms, facet) =
                    (&self.terms.on_boundaries[boundary], equations.facet::<Dual>(index, seeds));
                if is_nodal {
                    terms.add_nodal(&facet, &mut residual)
                } else {
                    terms.add_stresses(&facet, &mut residual)
                }
                self.collect(index, &residual, columns, entries);
            }
        }
    }

    fn collect(
        &self,
        index: usize,
        residual: &FacetResidual<Dual>,
        columns: &[Column],
        entries: &mut Vec<Entries>,
    ) {
        let (equations, dim) = (&self.equations, self.equations.model.dim());
        let sums = SUMS.map(|row| residual.rows().find(|it| it.0 == row).map(|it| it.1));
        let nodes = equations.row_nodes(Row::Normal, index);
        for (a, slot) in equations
            .layout
            .skin
            .slots(nodes)
            .enumerate()
            .filter(|_| sums.iter().any(Option::is_some))
        {
            let places = self.places(Row::Normal, nodes[a], columns);
            for (first, by_input) in self.closures[slot].iter().flatten() {
                for i in 0..dim {
                    let mut values = Slopes::ZERO;
                    for (by, sum) in
                        by_input.iter().zip(sums).filter_map(|(by, sum)| Some((by, &sum?[a])))
                    {
                        (0..dim)
                            .filter(|&j| by[(i, j)] != 0.0)
                            .for_each(|j| values += sum[j].slopes * by[(i, j)]);
                    }
                    entries.push(self.entries(first + i, places, columns, values));
                }
            }
        }
        for (row, values) in residual.rows().filter(|it| !SUMS.contains(&it.0)) {
            for (&node, value) in equations.row_nodes(row, index).iter().zip(values) {
                let Some((first, width)) = equations.own_rows(row, node) else { continue };
                let places = self.places(row, node, columns);
                entries.extend(
                    (0..width).map(|i| self.entries(first + i, places, columns, value[i].slopes)),
                );
            }
        }
    }

    /// How the rows of the boundary's nodes depend on their own velocity and position directly.
    pub fn add_nodes(&self, matrix: &mut Matrix) {
        let (layout, dim) = (self.equations.layout, self.equations.model.dim());
        for (it, closure) in layout.skin.nodes.iter().zip(self.closures) {
            for (field, input) in [(VELOCITY, OWN_VELOCITY), (POSITION, OWN_POSITION)] {
                let Some(block) = layout.unknowns.block(field) else { continue };
                let columns: Vec<Column> = self.columns(block, it.node).collect();
                let places = self.places(Row::Normal, it.node as u32, &columns);
                for (first, by_input) in closure.iter().flatten() {
                    for i in 0..dim {
                        let mut values = Slopes::ZERO;
                        (0..columns.len()).for_each(|j| values.0[j] = by_input[input][(i, j)]);
                        self.entries(first + i, places, &columns, values)
                            .add_to(matrix, layout.unknowns.pattern.sparse_len());
                    }
                }
            }
        }
    }

    /// A field's unknowns at one of its nodes.
    fn columns(&self, block: &Block, node: usize) -> impl Iterator<Item = Column> + use<> {
        let solution = self.equations.solution;
        let entity =
            solution.space.numbering(solution.spec(block.field).degree).map(|it| it.entity(node));
        let (place, width, is_shape) = (block.place(node), block.width, block.field == POSITION);
        let column = move |first: usize, i: usize| Column {
            unknown: first + i,
            home: entity.map(|it| (it, place + i)),
            is_shape,
        };
        block
            .first(node)
            .into_iter()
            .flat_map(move |first| (0..width).map(move |i| column(first, i)))
    }

    /// Where some columns lie in the rows of a node.
    fn places(&self, row: Row, node: u32, columns: &[Column]) -> [u32; LANES] {
        let (solution, pattern) =
            (self.equations.solution, &self.equations.layout.unknowns.pattern);
        let field = if let Row::Field(field) = row { field } else { POSITION };
        let own = solution
            .space
            .numbering(solution.spec(field).degree)
            .map(|it| it.entity(node as usize));
        let (mut places, mut last) = ([0; LANES], (usize::MAX, 0));
        for (to, column) in places.iter_mut().zip(columns) {
            *to = own.zip(column.home).map_or(
                COLUMN | column.unknown as u32,
                |(own, (entity, place))| {
                    if last.0 != entity {
                        last = (entity, pattern.offset(own, entity));
                    }
                    (last.1 + place) as u32
                },
            );
        }
        places
    }

    fn entries(
        &self,
        row: usize,
        places: [u32; LANES],
        columns: &[Column],
        mut values: Slopes,
    ) -> Entries {
        let unknowns = &self.equations.layout.unknowns;
        let block = &unknowns.blocks[usize::from(unknowns.kinds[row])];
        if self.is_lagged && (block.is_bulk || block.is_on_surface) && block.field != POSITION {
            values.0.iter_mut().zip(columns).filter(|it| it.1.is_shape).for_each(|it| *it.0 = 0.0);
        }
        Entries { row: row as u32, places, values }
    }
}
