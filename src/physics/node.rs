//! The equations of a boundary node, made from the sums of the terms around it.
//!
//! Each direction of the velocity is either constrained or obeys the momentum balance. Each
//! direction of a surface node's position is held by a wall, balances the normal stress, or
//! follows the rubber band. The rows stay Cartesian, so they vary smoothly as the surface turns.

use super::scalar::{Real, Vector, length, lift, scaled, unit, variation};
use crate::fem::Point;
use crate::mesh::Foot;

/// Boundaries that meet at less than this sine constrain the velocity in one direction only.
const LEAST_CORNER: f64 = 0.2;
/// Below this sine, the surface or a second wall is tangent to a wall.
const LEAST_WEDGE: f64 = 1e-4;

/// What the elements around a node add up to.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sums<S> {
    /// The momentum residual. Along a constraint it is the viscous stress on the boundary.
    pub momentum: Vector<S>,
    /// Tension, pressure and wetting.
    pub shape: Vector<S>,
    pub band: Vector<S>,
    /// The area normals of the free facets.
    pub normal: Vector<S>,
    /// The largest force that hysteresis can hold.
    pub pinning: Vector<S>,
}

/// The number of vectors in [`Sums`].
pub(crate) const SUMS: usize = 5;

impl<S: Real> Sums<S> {
    /// From each vector's place among [`Self::parts`].
    #[inline]
    pub fn from_fn(part: impl Fn(usize) -> Vector<S>) -> Self {
        Self { momentum: part(0), shape: part(1), band: part(2), normal: part(3), pinning: part(4) }
    }

    pub fn parts(&self) -> [&Vector<S>; SUMS] {
        [&self.momentum, &self.shape, &self.band, &self.normal, &self.pinning]
    }

    pub fn add(&mut self, other: &Self) {
        *self = Self::from_fn(|k| self.parts()[k] + other.parts()[k]);
    }
}

impl<S: Real> Default for Sums<S> {
    #[inline]
    fn default() -> Self {
        Self::from_fn(|_| Vector::zeros())
    }
}

/// A fixed boundary that a node lies on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Support {
    pub foot: Foot,
    pub is_outlet: bool,
}

/// A spring on the node's displacement from some place.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tether {
    pub displacement: Point,
    pub strength: f64,
}

/// The conditions on one node.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NodeRule {
    pub supports: [Option<Support>; 3],
    pub fixed_velocity: Option<Point>,
    pub is_on_surface: bool,
    /// Whether the momentum residual gives the viscous normal stress here.
    pub reads_stress: bool,
    /// The length of the sides around the node.
    pub size: f64,
    /// 2πr about an axis, else 1.
    pub ring: f64,
    /// The radius of a contact line about an axis.
    pub line_radius: Option<f64>,
    /// The size of the viscous matrix here, which constraints are scaled to.
    pub stiffness: f64,
    /// How many times stiffer a short time step makes the momentum, and the normal force. Each
    /// shares its rows with an equation that it would drown at the least turn of the normal.
    pub hardening: [f64; 2],
    /// The node's velocity is this strength times this displacement.
    pub motion: Tether,
    /// How far a contact line has slid. The strength only steers Newton's method.
    pub slide: Tether,
    /// Stops the mesh from drifting around a surface that no contact line holds.
    pub anchor: Tether,
    /// The band's force that counts as balanced.
    pub band_offset: Point,
    /// How freely tension may move the node along the surface against the band.
    pub slack: f64,
}

impl Tether {
    fn pull<S: Real>(&self, shift: &Vector<S>) -> Vector<S> {
        scaled(&(lift(&self.displacement) + shift), self.strength)
    }
}

impl Support {
    /// The boundary's normal after the node has shifted.
    pub fn normal<S: Real>(&self, shift: &Vector<S>) -> Vector<S> {
        let turn = |i: usize| (0..3).map(|j| shift[j] * self.foot.curvature[(i, j)]).sum::<S>();
        Vector::from_fn(|i, _| turn(i) + self.foot.normal[i])
    }
}

impl NodeRule {
    /// `shift` is zero, and carries the derivatives of the position.
    pub fn velocity_rows<S: Real>(
        &self,
        sums: &Sums<S>,
        velocity: &Vector<S>,
        shift: &Vector<S>,
    ) -> Vector<S> {
        if let Some(fixed) = &self.fixed_velocity {
            return scaled(&(velocity - lift(fixed)), self.stiffness);
        }
        let (mut free, mut leak) = (Directions::all(), Vector::zeros());
        for wall in self.supports.iter().flatten().filter(|support| !support.is_outlet) {
            if let Some(across) = free.take(&wall.normal(shift), LEAST_CORNER) {
                leak += across * across.dot(velocity);
            }
        }
        let outlet = self.supports.iter().flatten().find(|support| support.is_outlet);
        if self.is_on_surface {
            if let Some(across) = free.take(&unit(&sums.normal), LEAST_WEDGE) {
                leak += across * across.dot(&(velocity - self.motion.pull(shift)));
            }
        } else if let Some(out) = outlet.and_then(|it| free.take(&it.normal(shift), LEAST_WEDGE)) {
            // The liquid leaves straight.
            leak += free.project(velocity);
            return scaled(&leak, self.stiffness * self.hardening[0])
                + out * out.dot(&sums.momentum);
        }
        scaled(&leak, self.stiffness * self.hardening[0]) + free.project(&sums.momentum)
    }

    pub fn shape_rows<S: Real>(&self, sums: &Sums<S>, shift: &Vector<S>) -> Vector<S> {
        let (mut free, mut rows) = (Directions::all(), Vector::zeros());
        for support in self.supports.iter().flatten() {
            if let Some(across) = free.take(&support.normal(shift), LEAST_WEDGE) {
                let distance = lift(&support.foot.normal).dot(shift) + support.foot.distance;
                rows += across * (distance * (self.stiffness / self.size));
            }
        }
        if let Some(across) = free.take(&unit(&sums.normal), LEAST_WEDGE) {
            let force = if self.reads_stress { sums.shape + sums.momentum } else { sums.shape };
            // Per length of line, or else shrinking the line to a point would balance it too.
            let weight = self.line_radius.map_or(S::one(), |radius| {
                (shift.x + radius).recip() * (self.ring / std::f64::consts::TAU)
            });
            let imbalance = across.dot(&force) * weight;
            let slid = across.dot(&self.slide.pull(shift));
            // Dry friction: either the line has not slid, or it holds the most that it can.
            let most = across.dot(&sums.pinning).abs() * weight;
            let held = match imbalance - slid {
                trial if trial.value() >= most.value() => most,
                trial if trial.value() <= -most.value() => -most,
                trial => trial,
            };
            // The row's own turn gets no derivative. It counts only away from a solution, where a
            // large imbalance would swamp the band's stiffness.
            rows +=
                (across - variation(&across)) * ((imbalance - held) * self.hardening[1].recip());
        }
        let band = sums.band - lift(&self.band_offset) + self.anchor.pull(shift);
        rows + free.project(&(scaled(&band, self.ring) + scaled(&sums.shape, self.slack)))
    }
}

/// The directions that no condition has claimed yet.
struct Directions<S> {
    taken: [Vector<S>; 3],
    count: usize,
}

impl<S: Real> Directions<S> {
    fn all() -> Self {
        Self { taken: [Vector::zeros(); 3], count: 0 }
    }

    fn project(&self, vector: &Vector<S>) -> Vector<S> {
        self.taken[..self.count].iter().fold(*vector, |rest, taken| rest - taken * taken.dot(&rest))
    }

    /// Claims the free part of a unit vector, unless that is shorter than `least`.
    fn take(&mut self, direction: &Vector<S>, least: f64) -> Option<Vector<S>> {
        let rest = self.project(direction);
        if rest.dot(&rest).value() < least * least {
            return None;
        }
        let claimed = rest * length(&rest).recip();
        *self.taken.get_mut(self.count)? = claimed;
        self.count += 1;
        Some(claimed)
    }
}
