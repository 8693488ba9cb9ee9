//! An outlet whose pressure follows the free surface that ends on it.
//!
//! A jet or film that has stopped changing is straight along its flow. Its surface then bends only
//! along the rim, and the jump of pressure there is γκ for that curvature. The outlet's P is a field
//! π, which is harmonic on the outlet and drawn to that value on the rim. So it is uniform wherever
//! the rim's values agree, and the matrix stays sparse for any number of outlets.

use crate::fem::Rule;
use crate::physics::capillarity::{Tension, applied_traction};
use crate::physics::number::{Real, Vector, length, unit};
use crate::physics::problem::{Loads, Model, OUTLET_PRESSURE, PRESSURE, Skin, VELOCITY};
use crate::physics::term::{
    FacetResidual, FacetTerm, FacetValues, Integrand, Row, SurfacePoint, SurfaceTerm,
};
use std::f64::consts::TAU;

/// The stress on the outlet, −∫ (P − π) n·v dA, and the field's own ∫ ∇ₛπ·∇ₛq dA.
pub(super) struct FollowingPressure;

impl<S: Real> SurfaceTerm<S> for FollowingPressure {
    fn add(&self, at: &SurfacePoint<S>, to: &mut Integrand<S>) {
        to.source(VELOCITY, at.normal * (at.scalar(OUTLET_PRESSURE) - at.scalar(PRESSURE)));
        let axes = 0..at.facet.dim() - 1;
        let along = |k: usize| at.dual[k] * at.facet.slope(OUTLET_PRESSURE, at.rule, at.q, k).x;
        let gradient: Vector<S> = axes.clone().map(along).sum();
        axes.for_each(|k| to.flux(OUTLET_PRESSURE, k, Vector::x() * at.dual[k].dot(&gradient)));
    }
}

/// On the free surface's side of the rim: ∮ (π + excess − γκ) q ds, lumped at the vertices.
pub(super) struct RimPressure<'a> {
    pub model: &'a Model,
    pub skin: &'a Skin,
    pub loads: &'a Loads,
}

impl<S: Real> FacetTerm<S> for RimPressure<'_> {
    fn add(&self, facet: &FacetValues<S>, to: &mut FacetResidual<S>) {
        let rims = self.skin.rims[facet.index].iter();
        for rim in rims.filter(|it| self.model.boundaries[it.boundary].follows_surface) {
            let nodes = rim.nodes(facet.numbering(), facet.dim());
            let (curvature, weight) = rim_curvature(facet, &nodes);
            let tension = Tension::new(self.model.tension, self.skin, self.loads);
            for &a in &nodes[..facet.dim() - 1] {
                let miss = facet.value(OUTLET_PRESSURE, Rule::Nodes, a).x + self.push_at(facet, a)
                    - tension.at_node(facet, a) * curvature;
                to.row(facet, Row::Field(OUTLET_PRESSURE))[a].x += miss * weight;
            }
        }
    }
}

impl RimPressure<'_> {
    /// The load on the surface at a vertex, by its projection on linear functions. On a simplex of
    /// n vertices, the vertex's value is the mean of the load times n ((n + 1) λ − 1).
    fn push_at<S: Real>(&self, facet: &FacetValues<S>, vertex: usize) -> S {
        let (places, count) = (&facet.numbering().facet.element.nodes, facet.dim() as f64);
        let share = |xi: &[f64; 3]| if vertex == 0 { 1.0 - xi[0] - xi[1] } else { xi[vertex - 1] };
        let measure: f64 = facet.numbering().facet.at(Rule::Full).iter().map(|it| it.weight).sum();
        let part = |at: SurfacePoint<S>| {
            let lambda: f64 =
                places.iter().zip(at.shape().value).map(|it| share(it.0) * it.1).sum();
            let kernel = count * ((count + 1.0) * lambda - 1.0);
            applied_traction(self.skin, self.loads, &at).dot(&at.normal)
                * (kernel * at.shape().weight / measure)
        };
        facet.points(Rule::Full).map(part).sum()
    }
}

/// The surface's curvature along a rim, and the rim's length for each vertex. An edge has the
/// curvature of the circle through three of its nodes, which is exact on a round jet.
fn rim_curvature<S: Real>(facet: &FacetValues<S>, nodes: &[usize]) -> (S, S) {
    let normal = |a: usize| {
        let [first, second] = facet.tangents(Rule::Nodes, a);
        unit(&first.cross(&second))
    };
    match *nodes {
        [start, end, inner, ..] => {
            let [a, b] = [start, end].map(|it| facet.position(it) - facet.position(inner));
            let (aa, bb, chord) = (a.dot(&a), b.dot(&b), length(&(a - b)));
            let inward = (b * aa - a * bb).cross(&a.cross(&b)) * (aa * bb * chord * chord).recip();
            (normal(inner).dot(&inward) * -2.0, chord * 0.5)
        }
        [end] if facet.is_axisymmetric => {
            let radius = facet.position(end).x;
            (normal(end).x * radius.recip(), radius * TAU)
        }
        _ => (S::zero(), S::one()),
    }
}
