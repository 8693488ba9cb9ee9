//! A subject of the physics, and the terms and constraints that all subjects add up to.

use super::cell::{AnyCellTerm, CellTerm};
use super::facet::{AnyFacetTerm, FacetResidual, FacetTerm, FacetValues};
use super::surface::{AnySurfaceTerm, Integrand, SurfaceTerm};
use crate::fem::{Point, Rule};
use crate::physics::number::Real;
use crate::physics::problem::{BoundaryKind, Loads, Model, Skin};
use crate::space::{Extent, FieldId, Solution};

pub(crate) trait Subject: Sync {
    /// Names the fields that are solved for, and where.
    fn add_unknowns(&self, _: &Model, _: &Skin, _to: &mut Vec<(FieldId, Extent)>) {}

    fn add_terms(&self, to: &mut Terms);

    /// Sets those of its fields whose equations need only the shape, whenever that has changed.
    fn follow_shape(&self, _: &Model, _: &mut Solution) {}
}

/// The equation of a global unknown, beyond what terms add to it:
/// own_weight · multiplier + Σ direction · (position − start) − target.
pub(crate) struct Constraint<'a> {
    pub multiplier: FieldId,
    pub target: f64,
    pub own_weight: f64,
    /// Each node with its direction and its start.
    pub nodes: &'a [(usize, Point, Point)],
}

pub(crate) struct Terms<'a> {
    pub model: &'a Model,
    pub skin: &'a Skin,
    pub loads: &'a Loads,
    pub in_cells: Vec<Box<dyn AnyCellTerm + 'a>>,
    /// By boundary.
    pub on_boundaries: Vec<BoundaryTerms<'a>>,
    pub constraints: Vec<Constraint<'a>>,
}

/// The terms of one boundary, in the order in which they are added.
#[derive(Default)]
pub(crate) struct BoundaryTerms<'a> {
    pub pointwise: Vec<(Rule, Box<dyn AnySurfaceTerm + 'a>)>,
    /// Those that move stresses from one node to another.
    pub completing: Vec<Box<dyn AnyFacetTerm + 'a>>,
    /// Those that are no part of the stress on the facet.
    pub nodal: Vec<Box<dyn AnyFacetTerm + 'a>>,
}

impl<'a> Terms<'a> {
    pub fn new(
        subjects: &[&dyn Subject],
        model: &'a Model,
        skin: &'a Skin,
        loads: &'a Loads,
    ) -> Self {
        let on_boundaries = model.boundaries.iter().map(|_| BoundaryTerms::default()).collect();
        let mut terms = Self {
            model,
            skin,
            loads,
            in_cells: Vec::new(),
            on_boundaries,
            constraints: Vec::new(),
        };
        subjects.iter().for_each(|subject| subject.add_terms(&mut terms));
        terms
    }

    pub fn in_cells(&mut self, term: impl CellTerm + 'a) {
        self.in_cells.push(Box::new(term));
    }

    /// The terms of each boundary of a kind, with its number.
    pub fn of_kind(
        &mut self,
        kind: BoundaryKind,
    ) -> impl Iterator<Item = (usize, &mut BoundaryTerms<'a>)> {
        let model = self.model;
        self.on_boundaries
            .iter_mut()
            .enumerate()
            .filter(move |it| model.boundaries[it.0].kind == kind)
    }
}

impl<'a> BoundaryTerms<'a> {
    pub fn push(&mut self, term: impl AnySurfaceTerm + 'a) {
        self.pointwise.push((Rule::Full, Box::new(term)));
    }

    /// Adds the stresses on a facet.
    pub fn add_stresses<S: Real>(&self, facet: &FacetValues<S>, to: &mut FacetResidual<S>)
    where
        dyn AnySurfaceTerm + 'a: SurfaceTerm<S>,
        dyn AnyFacetTerm + 'a: FacetTerm<S>,
    {
        let mut integrand = Integrand::default();
        for terms in self.pointwise.chunk_by(|a, b| a.0 == b.0) {
            for at in facet.points(terms[0].0) {
                terms
                    .iter()
                    .for_each(|(_, term)| SurfaceTerm::<S>::add(&**term, &at, &mut integrand));
                integrand.test(&at, to);
            }
        }
        self.completing.iter().for_each(|term| FacetTerm::<S>::add(&**term, facet, to));
    }

    pub fn add_nodal<S: Real>(&self, facet: &FacetValues<S>, to: &mut FacetResidual<S>)
    where
        dyn AnyFacetTerm + 'a: FacetTerm<S>,
    {
        self.nodal.iter().for_each(|term| FacetTerm::<S>::add(&**term, facet, to));
    }
}
