//! Slipping walls and openings.

mod openings;
mod walls;

use super::problem::BoundaryKind::{Inflow, Outflow, Wall};
use super::term::{Subject, Terms};
use walls::GivenVelocity;

pub(super) struct Boundaries;

impl Subject for Boundaries {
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
                    terms.push(openings::Outlet { skin, loads });
                    if boundary.is_reservoir {
                        terms.push(openings::Entrance { density: model.density });
                    }
                }
                _ => {}
            }
        }
    }
}
