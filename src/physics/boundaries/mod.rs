//! Slipping walls and openings.

mod entrance;
mod following;
mod openings;
mod walls;

pub(crate) use entrance::{Passage, entrance_allowances};

use super::problem::BoundaryKind::{FreeSurface, Inflow, Outflow, Wall};
use super::problem::{Model, OUTLET_PRESSURE, Skin};
use super::term::{Subject, Terms};
use crate::space::{Extent, FieldId};
use walls::GivenVelocity;

pub(super) struct Boundaries;

impl Subject for Boundaries {
    fn add_unknowns(&self, model: &Model, skin: &Skin, to: &mut Vec<(FieldId, Extent)>) {
        if has_following(model) {
            to.push((OUTLET_PRESSURE, Extent::Surface(skin.is_on_following.clone())));
        }
    }

    fn add_terms(&self, to: &mut Terms) {
        let Terms { model, skin, loads, .. } = *to;
        for (index, boundary) in model.boundaries.iter().enumerate().filter(|_| model.has_flow) {
            let (terms, given) =
                (&mut to.on_boundaries[index], GivenVelocity { skin, loads, boundary: index });
            match boundary.kind {
                Wall if !boundary.sticks() => {
                    terms.push(walls::NavierSlip { given, slip_length: boundary.slip_length });
                }
                Inflow => terms.push(openings::Inlet(given)),
                Outflow => {
                    terms.push(openings::Outlet);
                    if boundary.follows_surface {
                        terms.push(following::FollowingPressure);
                    } else {
                        terms.push(openings::GivenPressure { skin, loads });
                    }
                    if let Some(&allowance) = loads.entrance_allowance.get(index) {
                        terms.push(entrance::Entrance { density: model.density, allowance });
                    }
                }
                FreeSurface if has_following(model) => {
                    terms.nodal.push(Box::new(following::RimPressure { model, skin, loads }));
                }
                _ => {}
            }
        }
    }
}

fn has_following(model: &Model) -> bool {
    model.boundaries.iter().any(|it| it.follows_surface)
}
