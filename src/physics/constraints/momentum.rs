//! The momentum and angular momentum of a free body: ∫ (ρa − f)·m dV = ∮ t·m dA for each rigid
//! motion m, with t all that is applied to its surface.
//!
//! The rubber band overrules small forces along the surface, whose sum would set a light drop
//! drifting. The multipliers of `rigid.rs` cancel it.

use crate::physics::capillarity::applied_traction;
use crate::physics::flow::acceleration;
use crate::physics::number::{Lanes, Real, Vector, lift};
use crate::physics::problem::{
    CENTROID_FORCE, Coefficient, LOAD, Loads, Model, ROTATION_TORQUE, Skin,
};
use crate::physics::term::{
    CellIntegrand, CellPoint, CellTerm, Integrand, SurfacePoint, SurfaceTerm,
};
use crate::space::POSITION;

#[derive(Clone, Copy)]
pub(super) struct Momentum<'a> {
    pub model: &'a Model,
    pub skin: &'a Skin,
    pub loads: &'a Loads,
}

impl CellTerm for Momentum<'_> {
    #[inline(always)]
    fn add<S: Lanes, const D: usize>(&self, at: &CellPoint<S, D>, to: &mut CellIntegrand<D>) {
        let (rigid, position) = (&self.model.rigid, at.vector(POSITION));
        for i in 0..D {
            let mut net = acceleration(at, i) * self.model.density;
            if !self.loads.coefficient(Coefficient::Force).is_empty() {
                net -= at.coefficient(Coefficient::Force, i)
                    * at.value(LOAD, 0)
                    * self.loads.force_share;
            }
            for (k, motion) in rigid.held.iter().enumerate() {
                to.source(CENTROID_FORCE, k, net * motion.shift[i]);
            }
            for (k, turn) in rigid.axes.iter().map(|it| it.cross_matrix()).enumerate() {
                for j in 0..D {
                    to.source(
                        ROTATION_TORQUE,
                        k,
                        net * (position[j] - S::from(rigid.centre[j])) * turn[(i, j)],
                    );
                }
            }
        }
    }
}

impl<S: Real> SurfaceTerm<S> for Momentum<'_> {
    fn add(&self, at: &SurfacePoint<S>, to: &mut Integrand<S>) {
        let (rigid, traction) = (&self.model.rigid, applied_traction(self.skin, self.loads, at));
        let torque = (at.position - lift(&rigid.centre)).cross(&traction);
        let (mut forces, mut torques) = (Vector::zeros(), Vector::zeros());
        rigid
            .held
            .iter()
            .enumerate()
            .for_each(|(k, it)| forces[k] = -lift(&it.shift).dot(&traction));
        rigid.axes.iter().enumerate().for_each(|(k, it)| torques[k] = -lift(it).dot(&torque));
        to.source(CENTROID_FORCE, forces);
        to.source(ROTATION_TORQUE, torques);
    }
}
