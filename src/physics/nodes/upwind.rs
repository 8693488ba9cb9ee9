//! Streamline upwinding (SUPG) of the kinematic condition.
//!
//! Where a flow overwhelms tension and weight, the surface is only carried along. A central scheme
//! then leaves it a stationary ripple of the cells' size, which runs upstream. So the condition
//! r = (u − w)·n = 0 is tested with φ + τ s·∇φ, for the flow's direction s. The addition is zero for
//! the true surface. It enters as a tilt of the node's normal toward the one upstream.

use crate::fem::{Point, Rule, Shape};
use crate::physics::number::{Real, Vector, length, lift, unit};
use crate::physics::problem::BoundaryKind::{FreeSurface, Wall};
use crate::physics::problem::{LOAD, MESH_VELOCITY, Model, Rim, Skin, VELOCITY};
use crate::physics::term::{FacetResidual, FacetTerm, FacetValues, Row, Subject, Terms};
use crate::space::POSITION;
use std::f64::consts::PI;

pub(crate) struct Upwinding;

impl Subject for Upwinding {
    fn add_terms(&self, to: &mut Terms) {
        let Terms { model, skin, .. } = *to;
        for (_, terms) in to.of_kind(FreeSurface).filter(|_| model.has_flow) {
            terms.nodal.push(Box::new(UpwindTilt { model, skin }));
        }
    }
}

struct UpwindTilt<'a> {
    model: &'a Model,
    skin: &'a Skin,
}

impl UpwindTilt<'_> {
    /// u − w at a point of a rule.
    fn passing<S: Real>(&self, facet: &FacetValues<S>, rule: Rule, q: usize) -> Vector<S> {
        let velocity = facet.value(VELOCITY, rule, q);
        let Some(stage) = &self.model.stage else { return velocity };
        let base = facet.numbering().facet.at(rule)[q].vector(stage.base.points(), facet.nodes());
        velocity - (facet.value(POSITION, rule, q) - lift(&base)) * S::from(stage.rate)
    }

    /// The inverse of a Péclet number: the stress that flattens the shortest wave at a node, over
    /// that of the flow across it.
    fn restoring_share<S: Real>(&self, node: u32, speed: S, weight: S) -> S {
        let slot = self.skin.slot(node).expect("a facet's node is on the boundary");
        let wavenumber = PI * self.skin.order as f64 / self.skin.nodes[slot].size;
        let of_flow = speed * (speed * (0.5 * self.model.density) + wavenumber) * wavenumber;
        (weight + self.model.tension * wavenumber * wavenumber) * of_flow.recip()
    }

    /// In true time, u − w at a node before the stage. The weights that follow from it then do not
    /// change with the unknowns, or a short step could find no consistent w.
    fn earlier(&self, node: u32) -> Option<Point> {
        let base = &self.model.stage.as_ref().filter(|it| it.ties.is_some())?.base;
        Some(base.vectors(VELOCITY)[node as usize] - base.vectors(MESH_VELOCITY)[node as usize])
    }

    /// From plain numbers, so that a slow facet asks for no derivatives by the velocity.
    fn may_be_carried<S: Real>(&self, facet: &FacetValues<S>, node: u32) -> bool {
        let (solution, at) = (facet.solution, node as usize);
        let own = self.model.stage.as_ref().map_or_else(Point::zeros, |stage| {
            stage.rate * (solution.points()[at] - stage.base.points()[at])
        });
        let passing = self.earlier(node).unwrap_or(solution.vectors(VELOCITY)[at] - own);
        self.restoring_share(node, passing.norm(), 0.0) < 1.0
    }
}

impl<S: Real> FacetTerm<S> for UpwindTilt<'_> {
    fn add(&self, facet: &FacetValues<S>, to: &mut FacetResidual<S>) {
        // Nothing passes a contact line, whose own speed the test function would only amplify.
        let is_line = |rim: &Rim| {
            self.model.boundaries[rim.boundary].kind == Wall
                && self.model.boundaries[rim.boundary].wetting.is_some()
        };
        if self.skin.rims[facet.index].iter().any(is_line)
            || !facet.nodes().iter().any(|&node| self.may_be_carried(facet, node))
        {
            return;
        }
        let rule = facet.numbering().facet.at(Rule::Full);
        let leak = |q: usize| {
            let [first, second] = facet.tangents(Rule::Full, q);
            self.passing(facet, Rule::Full, q).dot(&first.cross(&second)) * rule[q].weight
        };
        let leaks: Vec<S> = (0..rule.len()).map(leak).collect();
        // A node's share of the facet, which its own condition stands for, goes as ∫ φ².
        let square = |a: usize| rule.iter().map(|at| at.weight * at.value[a].powi(2)).sum::<f64>();
        let measure = rule.iter().map(|at| at.weight).sum::<f64>();
        let per_square = measure / (0..facet.nodes().len()).map(square).sum::<f64>();
        let weight = lift(&(self.model.weight.0 * self.model.share)) * facet.global(LOAD).x;
        for (a, &node) in facet.nodes().iter().enumerate() {
            let [first, second] = facet.tangents(Rule::Nodes, a);
            let normal = unit(&first.cross(&second));
            let passing = self
                .earlier(node)
                .map_or_else(|| self.passing(facet, Rule::Nodes, a), |it| lift(&it));
            let along = passing - normal * normal.dot(&passing);
            let (speed, pressing) = (length(&along), -normal.dot(&weight));
            let pressing = if pressing.value() > 0.0 { pressing } else { S::zero() };
            let excess = -self.restoring_share(node, speed, pressing) + 1.0;
            if excess.value().is_nan() || excess.value() <= 0.0 {
                continue;
            }
            // In reference coordinates, τ is half the spacing of the nodes.
            let direction = [along.cross(&second), first.cross(&along)].map(|it| it.dot(&normal));
            let reach = (direction[0] * direction[0] + direction[1] * direction[1]).sqrt().recip()
                * (0.5 / self.skin.order as f64);
            let slope = |at: &Shape| direction[0] * at.slope[a][0] + direction[1] * at.slope[a][1];
            let tested: S = rule.iter().zip(&leaks).map(|(at, &leak)| slope(at) * leak).sum();
            let size = tested
                * reach
                * excess
                * excess
                * (speed * speed * (per_square * square(a))).recip();
            to.row(facet, Row::Tilt)[a] += along * size;
        }
    }
}
