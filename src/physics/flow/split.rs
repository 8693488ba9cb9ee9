//! Splitting a force into a gradient and a stirring part: ∫ (f + ∇Φ)·∇q dV = 0.
//!
//! The pressure cannot balance a large gradient of higher degree than its own, and its error would
//! drive a false flow. Φ has the degree of the geometry, and is found by a solve of its own.

use crate::physics::number::{Lanes, Real};
use crate::physics::problem::{Boundary, BoundaryKind, Coefficient, FIELDS, Model, Skin};
use crate::physics::term::{
    CellIntegrand, CellPoint, CellTerm, Integrand, Subject, SurfacePoint, SurfaceTerm, Terms,
};
use crate::space::{Degree, Extent, FieldId, FieldSpec, Unit};

pub(crate) struct ForceSplit;

impl ForceSplit {
    /// These follow the usual fields.
    pub const FIELDS: [FieldSpec; 2] = [
        FieldSpec::scalar("split_potential", Degree::Order, Unit::Stress),
        FieldSpec::scalar("datum", Degree::Global, Unit::Stress),
    ];
    pub const POTENTIAL: FieldId = FieldId(FIELDS.len());
    const DATUM: FieldId = FieldId(FIELDS.len() + 1);
}

impl Subject for ForceSplit {
    fn add_unknowns(&self, _: &Model, _: &Skin, to: &mut Vec<(FieldId, Extent)>) {
        to.push((Self::POTENTIAL, Extent::Bulk { held: Vec::new() }));
        to.push((Self::DATUM, Extent::Global(1)));
    }

    fn add_terms(&self, to: &mut Terms) {
        to.in_cells(Projection);
        // On a wall, the level stays the same as the surface moves.
        let is_wall = |it: &Boundary| it.kind == BoundaryKind::Wall;
        let has_wall = to.model.boundaries.iter().any(is_wall);
        for (terms, boundary) in to.on_boundaries.iter_mut().zip(&to.model.boundaries) {
            if is_wall(boundary) || !has_wall {
                terms.push(Datum);
            }
        }
    }
}

struct Projection;

impl CellTerm for Projection {
    #[inline(always)]
    fn add<S: Lanes, const D: usize>(&self, at: &CellPoint<S, D>, to: &mut CellIntegrand<D>) {
        for j in 0..D {
            let rest =
                at.coefficient(Coefficient::Force, j) + at.slope(ForceSplit::POTENTIAL, 0, j);
            to.flux(ForceSplit::POTENTIAL, 0, j, rest);
        }
    }
}

/// ∫ Φ dA = 0.
struct Datum;

impl<S: Real> SurfaceTerm<S> for Datum {
    fn add(&self, at: &SurfacePoint<S>, to: &mut Integrand<S>) {
        to.scalar_source(ForceSplit::POTENTIAL, at.facet.global(ForceSplit::DATUM).x);
        to.scalar_source(ForceSplit::DATUM, at.scalar(ForceSplit::POTENTIAL));
    }
}
