//! The free surface: the forces that shape it, and the flux that moves it.
//!
//! The flow sees a slip surface, and tension enters only the equation of the shape.

mod contact_line;
mod load;
mod motion;
mod tension;

pub(crate) use load::{ViscousStress, applied_traction, excess_at};
pub(crate) use tension::Tension;

use super::problem::BoundaryKind::FreeSurface;
use super::problem::{Model, Skin};
use super::term::{Subject, Terms};
use crate::fem::Rule;
use crate::space::{Extent, FieldId, POSITION};

pub(super) struct Capillarity;

impl Subject for Capillarity {
    fn add_unknowns(&self, _: &Model, skin: &Skin, to: &mut Vec<(FieldId, Extent)>) {
        to.push((POSITION, Extent::Surface(skin.moves.clone())));
    }

    fn add_terms(&self, to: &mut Terms) {
        let Terms { model, skin, loads, .. } = *to;
        let tension = Tension::new(model.tension, skin, loads);
        for (_, terms) in to.of_kind(FreeSurface) {
            // On triangles the two rules are one, and the terms can share their points.
            let rule = if model.dim() == 2 { Rule::Energy } else { Rule::Full };
            terms.pointwise.push((rule, Box::new(tension)));
            terms.push(load::PressureJump { skin, loads });
            if !loads.traction.is_empty() {
                terms.push(load::Traction { skin, loads });
            }
            match &model.stage {
                Some(stage) if model.has_flow => terms.push(motion::SurfaceFlux(stage)),
                Some(stage) => terms.push(motion::Drag(stage)),
                None => {}
            }
            if model.dim() == 2 {
                terms.completing.push(Box::new(contact_line::LinearEnds(skin)));
            }
            terms.nodal.push(Box::new(contact_line::Wetting { skin, loads, tension }));
            if model.has_flow {
                terms.nodal.push(Box::new(load::StressAtLines { model, skin }));
            }
        }
    }
}
