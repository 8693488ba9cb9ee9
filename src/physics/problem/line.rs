//! The law of a contact line at one node: which cosine of its angle goes with which motion.
//!
//! The line advances at one cosine and recedes at another, and sticks between them. Both may jump at a
//! border, where it sticks between the values of the two sides. That is Gibbs's rule.

use crate::fem::Point;
use crate::mesh::Foot;
use crate::physics::number::{Real, Sample, Vector, lift};
use std::f64::consts::PI;

/// A node that is within this share of its side from a border is on it.
pub(crate) const ON_BORDER: f64 = 0.02;

/// A line that crosses a border at less than about this angle lies on it. That keeps its law smooth.
const SLIGHT_CROSSING: f64 = 0.1;

/// Pairs are for receding and for advancing.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct LineLaw {
    /// The wall under the node, which may lie past a joint of the patch that the mesh has there.
    pub foot: Foot,
    /// On the node's side of any border.
    pub cosines: [Sample; 2],
    pub border: LineBorder,
    /// ζ, and 9 η ln(L/ℓ).
    pub friction: f64,
    pub cox_voinov: f64,
    pub wall_velocity: Point,
    pub tension: Sample,
    /// The length of the surface's side here.
    pub size: f64,
    /// Along the wall, and away from the liquid.
    pub outward: Point,
}

/// The nearest place where the cosines jump. With no direction, there is none.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct LineBorder {
    /// Of the node past it, and the gradient of that.
    pub distance: f64,
    pub direction: Point,
    /// Half of what each cosine loses there.
    pub half_falls: [f64; 2],
    /// −1 or 1: the side whose cosines the law has. On the border, that may be either.
    pub side: f64,
    /// Whether the mesh must change before the node goes far past it.
    pub is_joint: bool,
}

/// A node's motion and forces, along the direction in which its line advances.
pub(crate) struct LineState<S> {
    pub across: Vector<S>,
    pub shift: Vector<S>,
    /// The residual with the middle cosine, and the force of a unit cosine.
    pub imbalance: S,
    pub pull: S,
    /// The length of line that the node stands for, in 3D.
    pub length: S,
    /// How far it has gone over the wall, and its speed there over the tension.
    pub slid: S,
    pub capillary_number: S,
    /// Of the residual by the position, roughly. It only steers Newton's method.
    pub stiffness: f64,
}

impl LineLaw {
    /// The middle of the range, which acts as an ordinary term.
    pub fn middle(&self) -> Sample {
        Sample::default().plus(0.5, &self.cosines[0]).plus(0.5, &self.cosines[1])
    }

    /// Whether that is all of the law.
    pub fn is_plain(&self) -> bool {
        !self.has_hysteresis() && !self.is_dynamic() && self.border.half_falls == [0.0; 2]
    }

    pub fn is_dynamic(&self) -> bool {
        self.friction > 0.0 || self.cox_voinov > 0.0
    }

    fn has_hysteresis(&self) -> bool {
        self.cosines[0].value != self.cosines[1].value
            || self.border.half_falls[0] != self.border.half_falls[1]
    }

    pub fn is_near_border(&self) -> bool {
        self.border.direction != Point::zeros() && self.border.distance.abs() < self.size
    }

    /// The node's equation, and a number for the smooth branch of it that holds.
    ///
    /// The law is set-valued, so the equation is k (s − s*) = 0, where s* is the place at which it would
    /// balance the imbalance and a spring k from the present place s.
    pub fn residual<S: Real>(&self, it: &LineState<S>) -> (S, i8) {
        let imbalance = it.imbalance + it.pull * self.dynamic_loss(it);
        let [receding, advancing] = [0, 1].map(|way| self.moving_residual(it, imbalance, way));
        let stuck = it.slid * it.stiffness;
        let moves = [receding.0.value() > stuck.value(), advancing.0.value() < stuck.value()];
        let with_way = |(residual, side): (S, i8), way: i8| {
            (residual, side + 3 * way * i8::from(self.has_hysteresis()))
        };
        match moves {
            [false, false] if self.has_hysteresis() => (stuck, 0),
            [true, _] if !moves[1] || stuck.value() < 0.0 => with_way(receding, -1),
            _ => with_way(advancing, 1),
        }
    }

    /// That of a node which recedes or advances, and the side of the border that it is drawn to.
    fn moving_residual<S: Real>(&self, it: &LineState<S>, imbalance: S, way: usize) -> (S, i8) {
        let LineBorder { distance, direction, half_falls, side, .. } = self.border;
        let residual =
            imbalance + it.pull * (self.middle().at(&it.shift) - self.cosines[way].at(&it.shift));
        if half_falls[way] == 0.0 {
            return (residual, 0);
        }
        // The side S in [−1, 1] adds the jump times its change from the law's own.
        let (jump, direction) = (it.pull * half_falls[way], lift(&direction));
        let (distance, rate) = (direction.dot(&it.shift) + distance, direction.dot(&it.across));
        // A line that crosses the border has only a share of the node's length on each side.
        let along = direction.dot(&it.across.cross(&lift(&self.foot.normal)));
        let half_width =
            it.length * ((along * along + SLIGHT_CROSSING.powi(2)).sqrt() + -SLIGHT_CROSSING) * 0.5
                + f64::EPSILON;
        let change = if rate.value() * half_falls[way] > 0.0 {
            ((distance - half_width * side) * it.stiffness - rate * residual)
                * (half_width * it.stiffness + rate * jump).recip()
        } else {
            // Such a border holds nothing back: a node on it has the side that it moves to.
            let bias =
                (ON_BORDER * self.size - half_width.value()).max(0.0) * rate.value().signum();
            (distance + if way == 1 { bias } else { -bias }) * half_width.recip() + -side
        };
        match change.value() {
            value if value >= 1.0 - side => (residual + jump * (1.0 - side), 1),
            value if value <= -1.0 - side => (residual - jump * (1.0 + side), -1),
            _ => (residual + jump * change, 0),
        }
    }

    /// What the cosine loses at a speed: by friction, and then by Cox and Voinov's law for the angle.
    fn dynamic_loss<S: Real>(&self, it: &LineState<S>) -> S {
        let speed = it.capillary_number;
        let by_friction = speed * self.friction;
        if self.cox_voinov == 0.0 {
            return by_friction;
        }
        let first = self.cosines[usize::from(speed.value() > 0.0)].at(&it.shift);
        let inner = (first - by_friction).value().clamp(-1.0, 1.0).acos();
        // Past 0 and π the cosine goes on, so that the loss keeps growing with the speed.
        let angle = (inner.powi(3) + self.cox_voinov * speed.value()).cbrt();
        let turns = (angle / PI).floor();
        let cosine = (angle - PI * turns).cos() - 2.0 * turns;
        // The chain rule, through the angle's cube.
        let change = |it: S| it + -it.value();
        let cube_change = change(speed) * self.cox_voinov
            - change(first - by_friction) * (3.0 * inner * inner / inner.sin().max(1e-6));
        let slope = angle.sin().abs().max(1e-6) / (3.0 * (angle * angle).max(1e-6));
        cube_change * slope + change(first) + (by_friction.value() + inner.cos() - cosine)
    }

    /// All that a term reads.
    pub fn numbers(&mut self) -> impl Iterator<Item = &mut f64> {
        let Self {
            foot, cosines, border, friction, cox_voinov, wall_velocity, tension, size, ..
        } = self;
        let samples = cosines.iter_mut().chain([tension]);
        let samples = samples.flat_map(|it| it.gradient.iter_mut().chain([&mut it.value]));
        let vectors =
            [&mut foot.normal, &mut border.direction, wall_velocity].into_iter().flatten();
        let scalars = [
            &mut foot.distance,
            &mut border.distance,
            &mut border.side,
            friction,
            cox_voinov,
            size,
        ];
        samples
            .chain(vectors)
            .chain(&mut foot.curvature)
            .chain(&mut border.half_falls)
            .chain(scalars)
    }
}
