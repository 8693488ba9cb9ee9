//! Surface tension in variational form: ∫ γ ∇ₛ·v dA = ∫ (γκ n − ∇ₛγ)·v dA + ∮ γ m·v ds.
//!
//! It needs no second derivative. The Marangoni stress ∇ₛγ is moved over to the flow, so the
//! shape carries only the normal part, and even tension cannot drive spurious currents.

use crate::physics::number::{Real, Sample, Vector};
use crate::physics::problem::{Loads, Skin, VELOCITY};
use crate::physics::term::{FacetValues, Integrand, SurfacePoint, SurfaceTerm};
use crate::space::POSITION;

#[derive(Clone, Copy)]
pub(crate) enum Tension<'a> {
    Uniform(f64),
    /// By slot.
    Nodal(&'a Skin, &'a [Sample]),
}

impl<'a> Tension<'a> {
    pub fn new(uniform: f64, skin: &'a Skin, loads: &'a Loads) -> Self {
        if loads.tension.is_empty() {
            Self::Uniform(uniform)
        } else {
            Self::Nodal(skin, &loads.tension)
        }
    }

    pub fn at_node<S: Real>(&self, facet: &FacetValues<S>, a: usize) -> S {
        match self {
            Self::Uniform(value) => S::from(*value),
            Self::Nodal(skin, samples) => {
                let slot = skin.slot(facet.nodes()[a]).expect("a facet's node is on the boundary");
                samples[slot].at(&facet.position(a))
            }
        }
    }
}

impl<S: Real> SurfaceTerm<S> for Tension<'_> {
    fn add(&self, at: &SurfacePoint<S>, to: &mut Integrand<S>) {
        let first = self.at_node(at.facet, 0);
        let mut tension = first;
        if let Self::Nodal(..) = self {
            let (shape, mut slope) = (at.shape(), [S::zero(); 2]);
            for a in 1..at.facet.nodes().len() {
                let excess = self.at_node(at.facet, a) - first;
                tension += excess * shape.value[a];
                slope[0] += excess * shape.slope[a][0];
                slope[1] += excess * shape.slope[a][1];
            }
            let marangoni = at.dual[0] * slope[0] + at.dual[1] * slope[1];
            to.source(POSITION, marangoni);
            to.source(VELOCITY, -marangoni);
        }
        for axis in 0..at.facet.dim() - 1 {
            to.flux(POSITION, axis, at.dual[axis] * tension);
        }
        if at.facet.is_axisymmetric {
            to.source(POSITION, Vector::x() * (tension * at.inverse_radius));
        }
    }
}
