//! What acts where the surface ends on a fixed boundary.

use super::tension::Tension;
use crate::fem::Rule;
use crate::physics::number::{Real, Vector, scaled, variation};
use crate::physics::problem::{LineLaw, Loads, Skin, Support};
use crate::physics::term::{FacetResidual, FacetTerm, FacetValues, Row};
use crate::space::POSITION;
use std::f64::consts::TAU;

/// Wetting: −∮ γ cos θ ν·v ds, with ν the direction along the wall away from the liquid.
///
/// Here cos θ is the middle of its range. The node's rule adds the rest of its [`LineLaw`].
pub(super) struct Wetting<'a> {
    pub skin: &'a Skin,
    pub loads: &'a Loads,
    pub tension: Tension<'a>,
}

impl<S: Real> FacetTerm<S> for Wetting<'_> {
    fn add(&self, facet: &FacetValues<S>, to: &mut FacetResidual<S>) {
        for rim in &self.skin.rims[facet.index] {
            let nodes = rim.nodes(facet.numbering(), facet.dim());
            let law =
                |&a: &usize| self.loads.lines.get(&(self.skin.slot(facet.nodes()[a])?, rim.patch));
            let Some(laws) = nodes.iter().map(law).collect::<Option<Vec<&LineLaw>>>() else {
                continue;
            };
            let wall_normal = |(&a, law): (&usize, &&LineLaw)| {
                Support { foot: law.foot, is_outlet: false }.normal(&variation(&facet.position(a)))
            };
            let normals: Vec<Vector<S>> = nodes.iter().zip(&laws).map(wall_normal).collect();
            integrate_rim(facet, &nodes, |values, element| {
                let parts = || nodes.iter().zip(&normals).zip(values);
                let tension: S =
                    parts().map(|((&a, _), &it)| self.tension.at_node(facet, a) * it).sum();
                let normal: Vector<S> = parts().map(|((_, normal), &it)| scaled(normal, it)).sum();
                let pull = normal.cross(&element) * tension;
                for (((&a, _), &value), law) in parts().zip(&laws) {
                    to.row(facet, Row::Field(POSITION))[a] -=
                        pull * (law.middle().at(&facet.position(a)) * value);
                    if !law.is_plain() {
                        to.row(facet, Row::Pinning)[a] += scaled(&pull, value);
                    }
                }
            });
        }
    }
}

/// Calls `add` with the values of the basis functions of a rim's `nodes`, and its directed length
/// element, which runs anticlockwise about the facet's normal.
fn integrate_rim<S: Real>(
    facet: &FacetValues<S>,
    nodes: &[usize],
    mut add: impl FnMut(&[f64], Vector<S>),
) {
    if let [end] = *nodes {
        let ring = if facet.is_axisymmetric { facet.position(end).x * TAU } else { S::one() };
        return add(&[1.0], Vector::z() * if end == 0 { -ring } else { ring });
    }
    let arms: Vec<Vector<S>> =
        nodes.iter().map(|&a| facet.position(a) - facet.position(nodes[0])).collect();
    for at in facet.numbering().edge.at(Rule::Full) {
        let parts =
            arms.iter().zip(&at.slope).map(|(arm, slope)| scaled(arm, at.weight * slope[0]));
        add(&at.value, parts.sum());
    }
}

/// Makes the test function of a side's end on a fixed boundary linear along the side.
///
/// The band overrules the forces along the surface. They cancel only over a whole side, so the
/// end's alone would tilt the contact angle.
pub(super) struct LinearEnds<'a>(pub &'a Skin);

impl<S: Real> FacetTerm<S> for LinearEnds<'_> {
    fn add(&self, side: &FacetValues<S>, to: &mut FacetResidual<S>) {
        for end in self.0.rims[side.index].iter().map(|rim| rim.number) {
            let forces = to.row(side, Row::Field(POSITION));
            for (a, [s, ..]) in side.numbering().facet.element.nodes.iter().enumerate().skip(2) {
                let tangent = side.slope(POSITION, Rule::Nodes, a, 0);
                let along = tangent * (tangent.dot(&forces[a]) * tangent.dot(&tangent).recip());
                forces[end] += scaled(&along, if end == 0 { 1.0 - s } else { *s });
            }
        }
    }
}
