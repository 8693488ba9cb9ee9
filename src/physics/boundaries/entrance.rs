//! Bounding the kinetic energy that liquid brings in through an outflow.

use crate::physics::number::Real;
use crate::physics::problem::BoundaryKind::{Inflow, Outflow};
use crate::physics::problem::{Model, VELOCITY};
use crate::physics::term::{Integrand, SurfacePoint, SurfaceTerm};
use crate::space::Solution;

/// The peak of a developed flow over its mean: 2 in a round pipe, and 2.1 in a square one.
const PEAK_SHARE: f64 = 2.2;

/// Liquid that enters pays with its pressure for the kinetic energy that it brings, beyond an
/// allowance: −∫ max(½ρu² − allowance, 0) n·v dA. That energy could otherwise grow without bound.
pub(super) struct Entrance {
    pub density: f64,
    pub allowance: f64,
}

impl<S: Real> SurfaceTerm<S> for Entrance {
    fn add(&self, at: &SurfacePoint<S>, to: &mut Integrand<S>) {
        let outward = at.normal.dot(&at.vector(VELOCITY));
        let due = outward * outward * (0.5 * self.density) + -self.allowance;
        if outward.value() < 0.0 && due.value() > 0.0 {
            to.source(VELOCITY, at.normal * -due);
        }
    }
}

/// The flow out through one boundary.
#[derive(Clone, Copy, Default)]
pub(crate) struct Passage {
    pub area: f64,
    pub rate: f64,
    /// The greatest normal speeds at its quadrature points.
    pub inward: f64,
    pub outward: f64,
}

impl Passage {
    pub fn through(boundary: usize, model: &Model, solution: &Solution) -> Self {
        let (facets, mut it) = (solution.facets(|it| it == boundary), Self::default());
        for at in facets.flat_map(|index| solution.facet_points(index, model.geometry)) {
            let area = at.area.norm();
            let speed = at.shape.vector(solution.vectors(VELOCITY), at.nodes).dot(&at.area) / area;
            (it.area, it.rate) = (it.area + area, it.rate + area * speed);
            (it.inward, it.outward) = (it.inward.max(-speed), it.outward.max(speed));
        }
        it
    }
}

/// By boundary. A reservoir has none. Any other outflow has what the largest stress could give, and
/// what a pipe needs to feed the other openings. The Jacobian leaves out how that changes.
pub(crate) fn entrance_allowances(model: &Model, solution: &Solution) -> Vec<f64> {
    let of_kind =
        |kind| (0..model.boundaries.len()).filter(move |&it| model.boundaries[it].kind == kind);
    let passage = |boundary: usize| Passage::through(boundary, model, solution);
    let sucked: f64 = of_kind(Inflow).map(|it| passage(it).rate.max(0.0)).sum();
    let mut allowances = vec![0.0; model.boundaries.len()];
    for own in of_kind(Outflow).filter(|&it| !model.boundaries[it].is_reservoir) {
        let others = of_kind(Outflow).filter(|&it| it != own).map(|it| passage(it).outward);
        let speed = others.fold(PEAK_SHARE * sucked / passage(own).area, f64::max);
        allowances[own] = model.stress + 0.5 * model.density * speed * speed;
    }
    allowances
}
