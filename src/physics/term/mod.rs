//! What a term, a constraint and a subject are.
//!
//! A term is a formula at a point, written once for any kind of number. Assembly differentiates it.

mod cell;
mod facet;
mod subject;
mod surface;

pub(crate) use cell::{CellIntegrand, CellPoint, CellTerm, Slots};
pub(crate) use facet::{FacetResidual, FacetTerm, FacetValues, Row, Seed};
pub(crate) use subject::{Constraint, Subject, Terms};
pub(crate) use surface::{Integrand, SurfacePoint, SurfaceTerm};
