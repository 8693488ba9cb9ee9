//! One facet's values, its part of the equations, and terms that need the facet as a whole.

use crate::fem::{Point, Rule, Shape, point_from};
use crate::physics::number::{Dual, Real, Vector, lift};
use crate::space::{FieldId, Numbering, POSITION, Solution};
use std::cell::Cell;
use std::marker::PhantomData;

/// A term that is no integral of a formula at a point, such as one at a contact line.
pub(crate) trait FacetTerm<S>: Sync {
    fn add(&self, facet: &FacetValues<S>, to: &mut FacetResidual<S>);
}

pub(crate) trait AnyFacetTerm: FacetTerm<f64> + FacetTerm<Dual> {}

impl<T: FacetTerm<f64> + FacetTerm<Dual>> AnyFacetTerm for T {}

/// What a term adds to at a node. The rows of the position are forces on the surface.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Row {
    Field(FieldId),
    /// The pull of the rubber band.
    Band,
    /// The area normals of the free facets.
    Normal,
    /// The largest force that hysteresis can hold.
    Pinning,
    /// What the flow adds to the area normals.
    Tilt,
}

/// The unknown whose derivative one lane of a dual number carries.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Seed {
    pub field: FieldId,
    /// Counted within the facet.
    pub node: usize,
    pub component: usize,
}

/// The fields on a facet. A scalar is the first component of a vector.
pub(crate) struct FacetValues<'a, S> {
    pub solution: &'a Solution,
    pub index: usize,
    pub is_axisymmetric: bool,
    seeds: &'a [Seed],
    /// A bit for each field that has been read.
    reads: Cell<u64>,
    number: PhantomData<S>,
}

impl<'a, S: Real> FacetValues<'a, S> {
    pub fn new(
        solution: &'a Solution,
        index: usize,
        is_axisymmetric: bool,
        seeds: &'a [Seed],
    ) -> Self {
        Self { solution, index, is_axisymmetric, seeds, reads: Cell::new(0), number: PhantomData }
    }

    pub fn take_reads(&self) -> u64 {
        self.reads.take()
    }

    pub fn dim(&self) -> usize {
        self.solution.dim()
    }

    /// That of the geometry.
    pub fn numbering(&self) -> &'a Numbering {
        self.solution.space.nodes()
    }

    pub fn nodes(&self) -> &'a [u32] {
        self.numbering().facet_nodes(self.index)
    }

    /// The position of the facet's node `a`.
    pub fn position(&self, a: usize) -> Vector<S> {
        let point = &self.solution.points()[self.nodes()[a] as usize];
        self.seeded(POSITION, point, |node| f64::from(node == a))
    }

    pub fn global(&self, field: FieldId) -> Vector<S> {
        self.seeded(field, &node_value(self.solution, field, 0), |_| 1.0)
    }

    /// A field at point `q` of a rule.
    #[inline]
    pub fn value(&self, field: FieldId, rule: Rule, q: usize) -> Vector<S> {
        let (shape, nodes) = self.basis(field, rule, q);
        let value = match self.solution.spec(field).is_vector {
            true => shape.vector(self.solution.vectors(field), nodes),
            false => Point::x() * shape.scalar(self.solution.values(field), nodes),
        };
        self.seeded(field, &value, |node| shape.value[node])
    }

    /// Its derivative there along a reference axis.
    #[inline]
    pub fn slope(&self, field: FieldId, rule: Rule, q: usize, axis: usize) -> Vector<S> {
        let (shape, nodes) = self.basis(field, rule, q);
        let first = node_value(self.solution, field, nodes[0]);
        let term =
            |a: usize| (node_value(self.solution, field, nodes[a]) - first) * shape.slope[a][axis];
        self.seeded(field, &(1..nodes.len()).map(term).sum(), |node| shape.slope[node][axis])
    }

    /// The derivatives of the position there. A line is treated as a strip that runs along z.
    #[inline]
    pub fn tangents(&self, rule: Rule, q: usize) -> [Vector<S>; 2] {
        let second = if self.dim() == 2 { Vector::z() } else { self.slope(POSITION, rule, q, 1) };
        [self.slope(POSITION, rule, q, 0), second]
    }

    #[inline]
    fn basis(&self, field: FieldId, rule: Rule, q: usize) -> (&'a Shape, &'a [u32]) {
        let numbering = self.solution.space.numbering(self.solution.spec(field).degree);
        let numbering = numbering.expect("a global field has no basis");
        (&numbering.facet.at(rule)[q], numbering.facet_nodes(self.index))
    }

    /// `weight` is each node's share in the value.
    #[inline]
    fn seeded(&self, field: FieldId, value: &Point, weight: impl Fn(usize) -> f64) -> Vector<S> {
        self.reads.set(self.reads.get() | 1 << field.0);
        let mut vector: Vector<S> = lift(value);
        for (lane, seed) in self.seeds.iter().enumerate().filter(|it| it.1.field == field) {
            vector[seed.component].seed(lane, weight(seed.node));
        }
        vector
    }
}

#[inline]
fn node_value(solution: &Solution, field: FieldId, node: u32) -> Point {
    let values = solution.values(field);
    match solution.spec(field).is_vector {
        true => point_from(&values[3 * node as usize..][..3]),
        false => Point::x() * values[node as usize],
    }
}

/// A facet's part of the equations: for each row that it touches, a vector at each of its nodes.
pub(crate) struct FacetResidual<S> {
    rows: Vec<(Row, usize, usize)>,
    values: Vec<Vector<S>>,
}

impl<S> Default for FacetResidual<S> {
    fn default() -> Self {
        Self { rows: Vec::new(), values: Vec::new() }
    }
}

impl<S: Real> FacetResidual<S> {
    pub fn clear(&mut self) {
        self.rows.clear();
        self.values.clear();
    }

    pub fn row(&mut self, facet: &FacetValues<S>, row: Row) -> &mut [Vector<S>] {
        let (_, start, len) =
            self.rows.iter().copied().find(|it| it.0 == row).unwrap_or_else(|| {
                let field = if let Row::Field(field) = row { field } else { POSITION };
                let numbering = facet.solution.space.numbering(facet.solution.spec(field).degree);
                let entry =
                    (row, self.values.len(), numbering.map_or(1, |it| it.facet.element.len()));
                self.values.resize(entry.1 + entry.2, Vector::zeros());
                self.rows.push(entry);
                entry
            });
        &mut self.values[start..start + len]
    }

    pub fn rows(&self) -> impl Iterator<Item = (Row, &[Vector<S>])> {
        self.rows.iter().map(|&(row, start, len)| (row, &self.values[start..start + len]))
    }
}
