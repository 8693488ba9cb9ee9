//! What pushes on a free surface.

use crate::fem::Rule;
use crate::physics::number::{Real, Vector, scaled};
use crate::physics::problem::{LOAD, Loads, Model, OFFSET, PRESSURE, Skin, VELOCITY};
use crate::physics::term::{
    FacetResidual, FacetTerm, FacetValues, Integrand, Row, SurfacePoint, SurfaceTerm,
};
use crate::space::POSITION;

/// A point's place in the lists of [`Loads`].
fn load_place<S: Real>(skin: &Skin, at: &SurfacePoint<S>) -> usize {
    skin.load_places[at.facet.index] * at.facet.numbering().facet.at(Rule::Full).len() + at.q
}

/// The pressure of the liquid less that outside, without P and p₀.
pub(crate) fn excess_at<S: Real>(skin: &Skin, loads: &Loads, at: &SurfacePoint<S>) -> S {
    let [loaded, fixed] = &loads.excess[load_place(skin, at)];
    at.facet.global(LOAD).x * loaded.at(&at.position) + fixed.at(&at.position)
}

/// The force per area on the free surface, but for tension, P and p₀.
pub(crate) fn applied_traction<S: Real>(
    skin: &Skin,
    loads: &Loads,
    at: &SurfacePoint<S>,
) -> Vector<S> {
    let push = at.normal * excess_at(skin, loads, at);
    if loads.traction.is_empty() { push } else { push + traction_at(skin, loads, at) }
}

fn traction_at<S: Real>(skin: &Skin, loads: &Loads, at: &SurfacePoint<S>) -> Vector<S> {
    let dim = at.facet.dim();
    let samples = &loads.traction[dim * load_place(skin, at)..][..dim];
    Vector::from_fn(|i, _| samples.get(i).map_or(S::zero(), |it| it.at(&at.position)))
}

/// The pressure difference across the surface: −∫ (P + p₀ + excess) n·v dA.
pub(super) struct PressureJump<'a> {
    pub skin: &'a Skin,
    pub loads: &'a Loads,
}

impl<S: Real> SurfaceTerm<S> for PressureJump<'_> {
    fn add(&self, at: &SurfacePoint<S>, to: &mut Integrand<S>) {
        let outer = at.facet.global(OFFSET).x + excess_at(self.skin, self.loads, at);
        to.source(POSITION, at.normal * -(at.scalar(PRESSURE) + outer));
    }
}

/// A traction t from outside: −∫ t·v dA. Its normal part loads the shape, the rest the flow.
pub(super) struct Traction<'a> {
    pub skin: &'a Skin,
    pub loads: &'a Loads,
}

impl<S: Real> SurfaceTerm<S> for Traction<'_> {
    fn add(&self, at: &SurfacePoint<S>, to: &mut Integrand<S>) {
        let traction = traction_at(self.skin, self.loads, at);
        let normal_part = at.normal * at.normal.dot(&traction);
        to.source(POSITION, -normal_part);
        to.source(VELOCITY, normal_part - traction);
    }
}

/// The viscous normal stress from the surface's own stretching: −∫ 2 (∇ₛ·u) n·v dA.
pub(crate) struct ViscousStress;

impl<S: Real> SurfaceTerm<S> for ViscousStress {
    fn add(&self, at: &SurfacePoint<S>, to: &mut Integrand<S>) {
        to.source(POSITION, Self::density(at));
    }
}

impl ViscousStress {
    fn density<S: Real>(at: &SurfacePoint<S>) -> Vector<S> {
        at.normal * (at.divergence(VELOCITY) * -2.0)
    }
}

/// That stress stands in for the momentum residual at nodes where this holds a wall's shear too.
pub(super) struct StressAtLines<'a> {
    pub model: &'a Model,
    pub skin: &'a Skin,
}

impl<S: Real> FacetTerm<S> for StressAtLines<'_> {
    fn add(&self, facet: &FacetValues<S>, to: &mut FacetResidual<S>) {
        let nodes =
            || self.skin.slots(facet.nodes()).map(|slot| &self.skin.nodes[slot]).enumerate();
        let needy =
            || nodes().filter(|(_, it)| self.skin.moves[it.node] && !it.reads_stress(self.model));
        if needy().next().is_none() {
            return;
        }
        for at in facet.points(Rule::Full) {
            let (force, rows) =
                (ViscousStress::density(&at) * at.area, to.row(facet, Row::Field(POSITION)));
            needy().for_each(|(a, _)| rows[a] += scaled(&force, at.shape().value[a]));
        }
    }
}
