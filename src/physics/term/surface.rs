//! Terms on a boundary: ∫ (source · v + Σ fluxₖ · ∂v/∂ξₖ) dA, for the test function v of any field.

use super::facet::{FacetResidual, FacetValues, Row};
use crate::fem::{Rule, Shape};
use crate::physics::number::{Dual, Real, Vector, length};
use crate::space::{FieldId, POSITION};

pub(crate) trait SurfaceTerm<S>: Sync {
    fn add(&self, at: &SurfacePoint<S>, to: &mut Integrand<S>);
}

pub(crate) trait AnySurfaceTerm: SurfaceTerm<f64> + SurfaceTerm<Dual> {}

impl<T: SurfaceTerm<f64> + SurfaceTerm<Dual>> AnySurfaceTerm for T {}

/// A quadrature point of a facet, with the differential geometry there.
pub(crate) struct SurfacePoint<'a, S> {
    pub facet: &'a FacetValues<'a, S>,
    pub rule: Rule,
    /// Its place in the rule.
    pub q: usize,
    pub position: Vector<S>,
    /// The unit normal out of the liquid.
    pub normal: Vector<S>,
    /// The true area that the point stands for.
    pub area: S,
    /// 1/r about an axis, else 0.
    pub inverse_radius: S,
    /// The surface gradients of the two reference coordinates.
    pub dual: [Vector<S>; 2],
}

impl<S: Real> FacetValues<'_, S> {
    pub fn points(&self, rule: Rule) -> impl Iterator<Item = SurfacePoint<'_, S>> {
        self.numbering().facet.at(rule).iter().enumerate().map(move |(q, shape)| {
            let [first, second] = self.tangents(rule, q);
            let area_normal = first.cross(&second);
            let stretch = length(&area_normal);
            let normal = area_normal * stretch.recip();
            let (across, position) = (normal * stretch.recip(), self.value(POSITION, rule, q));
            let (mut area, mut inverse_radius) = (stretch * shape.weight, S::zero());
            if self.is_axisymmetric {
                area *= position.x * std::f64::consts::TAU;
                inverse_radius = position.x.recip();
            }
            let dual = [second.cross(&across), across.cross(&first)];
            SurfacePoint { facet: self, rule, q, position, normal, area, inverse_radius, dual }
        })
    }
}

impl<'a, S: Real> SurfacePoint<'a, S> {
    /// The basis of the geometry.
    pub fn shape(&self) -> &'a Shape {
        &self.facet.numbering().facet.at(self.rule)[self.q]
    }

    pub fn vector(&self, field: FieldId) -> Vector<S> {
        self.facet.value(field, self.rule, self.q)
    }

    pub fn scalar(&self, field: FieldId) -> S {
        self.vector(field).x
    }

    /// ∇ₛ·u, with the hoop part about an axis.
    pub fn divergence(&self, field: FieldId) -> S {
        let along =
            |axis: usize| self.dual[axis].dot(&self.facet.slope(field, self.rule, self.q, axis));
        (0..self.facet.dim() - 1).map(along).sum::<S>() + self.vector(field).x * self.inverse_radius
    }
}

/// The sum of the terms at a point.
pub(crate) struct Integrand<S> {
    sources: Vec<(FieldId, Vector<S>)>,
    fluxes: Vec<(FieldId, usize, Vector<S>)>,
}

impl<S> Default for Integrand<S> {
    fn default() -> Self {
        Self { sources: Vec::new(), fluxes: Vec::new() }
    }
}

impl<S: Real> Integrand<S> {
    /// Adds value · v. For a global field that is a part of its constraint.
    pub fn source(&mut self, field: FieldId, value: Vector<S>) {
        match self.sources.iter_mut().find(|it| it.0 == field) {
            Some((_, sum)) => *sum += value,
            None => self.sources.push((field, value)),
        }
    }

    pub fn scalar_source(&mut self, field: FieldId, value: S) {
        self.source(field, Vector::new(value, S::zero(), S::zero()));
    }

    /// Adds value · ∂v/∂ξ along a reference axis.
    pub fn flux(&mut self, field: FieldId, axis: usize, value: Vector<S>) {
        self.fluxes.push((field, axis, value));
    }

    /// Moves the point's part to each node.
    pub fn test(&mut self, at: &SurfacePoint<S>, to: &mut FacetResidual<S>) {
        let solution = at.facet.solution;
        let sources = self.sources.drain(..).map(|(field, value)| (field, None, value));
        let fluxes = self.fluxes.drain(..).map(|(field, axis, value)| (field, Some(axis), value));
        for (field, axis, value) in sources.chain(fluxes) {
            let (spec, rows) = (solution.spec(field), to.row(at.facet, Row::Field(field)));
            let shape = solution.space.numbering(spec.degree).map(|it| &it.facet.at(at.rule)[at.q]);
            for i in 0..spec.width(solution.dim()) {
                let part = value[i] * at.area;
                for (a, row) in rows.iter_mut().enumerate() {
                    row[i] +=
                        part * shape.map_or(1.0, |it| axis.map_or(it.value[a], |k| it.slope[a][k]));
                }
            }
        }
    }
}
