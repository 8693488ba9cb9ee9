//! The equations of a boundary node, made from the sums of the terms around it.
//!
//! Each direction of the velocity is either constrained or obeys the momentum balance. Each
//! direction of a surface node's position is held by a wall, balances the normal stress, or
//! follows the rubber band. The rows stay Cartesian, so they vary smoothly as the surface turns.

use crate::fem::Point;
use crate::physics::number::{Real, Vector, length, lift, scaled, unit};
use crate::physics::problem::{LineLaw, LineState, Support, VELOCITY};
use crate::physics::term::Row;
use crate::space::POSITION;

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
    /// The force of a unit cosine, on a line whose law is not plain.
    pub pinning: Vector<S>,
    /// What the flow adds to the normal.
    pub tilt: Vector<S>,
}

/// The rows that make up [`Sums`], in its order.
pub(crate) const SUMS: [Row; 6] =
    [Row::Field(VELOCITY), Row::Field(POSITION), Row::Band, Row::Normal, Row::Pinning, Row::Tilt];

impl<S: Real> Sums<S> {
    /// From each vector's place among [`SUMS`].
    #[inline]
    pub fn from_fn(part: impl Fn(usize) -> Vector<S>) -> Self {
        Self {
            momentum: part(0),
            shape: part(1),
            band: part(2),
            normal: part(3),
            pinning: part(4),
            tilt: part(5),
        }
    }

    pub fn part(&mut self, place: usize) -> &mut Vector<S> {
        let Self { momentum, shape, band, normal, pinning, tilt } = self;
        [momentum, shape, band, normal, pinning, tilt]
            .into_iter()
            .nth(place)
            .expect("one of the sums")
    }
}

impl<S: Real> Default for Sums<S> {
    #[inline]
    fn default() -> Self {
        Self::from_fn(|_| Vector::zeros())
    }
}

/// A spring on the node's displacement from some place.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tether {
    pub displacement: Point,
    pub strength: f64,
}

/// The conditions on one node.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NodeRule<'a> {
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
    /// How far a contact line has slid over its wall. The strength only steers Newton's method.
    pub slide: Tether,
    /// Stops the mesh from drifting around a surface that no contact line holds.
    pub anchor: Tether,

    /// Of a contact line, unless it is plain.
    pub law: Option<&'a LineLaw>,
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

/// The equations of a surface node's position.
pub(crate) struct ShapeRows<S> {
    pub rows: Vector<S>,
    /// The direction in which the forces must balance.
    pub across: Point,
    /// Which smooth branch of a line's law holds.
    pub sliding: i8,
}

impl NodeRule<'_> {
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
            if let Some(across) = free.take(&unit(&(sums.normal + sums.tilt)), LEAST_WEDGE) {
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

    /// The imbalance of forces is put along `frame`, or else along its own direction. A frame that
    /// does not turn with the surface keeps a large imbalance and the rubber band's pull apart.
    pub fn shape_rows<S: Real>(
        &self,
        sums: &Sums<S>,
        shift: &Vector<S>,
        frame: Option<&Point>,
    ) -> ShapeRows<S> {
        let mut free = Directions::all();
        let mut it = ShapeRows { rows: Vector::zeros(), across: Point::zeros(), sliding: 0 };
        for support in self.supports.iter().flatten() {
            if let Some(across) = free.take(&support.normal(shift), LEAST_WEDGE) {
                let distance = lift(&support.foot.normal).dot(shift) + support.foot.distance;
                it.rows += across * (distance * (self.stiffness / self.size));
            }
        }
        if let Some(across) = free.take(&unit(&sums.normal), LEAST_WEDGE) {
            let force = if self.reads_stress { sums.shape + sums.momentum } else { sums.shape };
            // Per length of line, or else shrinking the line to a point would balance it too.
            let weight = self.line_radius.map_or(S::one(), |radius| {
                (shift.x + radius).recip() * (self.ring / std::f64::consts::TAU)
            });
            let imbalance = across.dot(&force) * weight;
            let mut excess = imbalance;
            if let Some(law) = self.law {
                let pull = across.dot(&sums.pinning).abs();
                let per_tension = (law.tension.at(shift) + f64::MIN_POSITIVE.cbrt()).recip();
                let speed = across.dot(&(self.motion.pull(shift) - lift(&law.wall_velocity)));
                (excess, it.sliding) = law.residual(&LineState {
                    across,
                    shift: *shift,
                    imbalance,
                    pull: pull * weight,
                    length: pull * per_tension,
                    slid: across.dot(&(lift(&self.slide.displacement) + shift)),
                    capillary_number: speed * per_tension,
                    stiffness: self.slide.strength,
                });
            }
            it.across = across.map(S::value);
            let excess = excess * self.hardening[1].recip();
            it.rows += lift(frame.unwrap_or(&it.across)) * excess;
        }
        let band = sums.band - lift(&self.band_offset) + self.anchor.pull(shift);
        let along = free.project(&(scaled(&band, self.ring) + scaled(&sums.shape, self.slack)));
        let frame = lift(frame.unwrap_or(&it.across));
        it.rows += along - frame * frame.dot(&along);
        it
    }

    /// The part of a vector along the surface and the walls, where the rubber band rules.
    pub fn along(&self, normal: &Point, vector: &Point) -> Point {
        let mut free = Directions::all();
        for direction in
            self.supports.iter().flatten().map(|it| it.foot.normal).chain([unit(normal)])
        {
            free.take(&direction, LEAST_WEDGE);
        }
        free.project(vector)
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
