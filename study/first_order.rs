//! A free surface of straight sides under a given pressure, with unit tension and pinned ends.

use nalgebra::{DMatrix, DVector, Vector2};
use std::f64::consts::PI;

pub type Point = Vector2<f64>;

/// Gauss's three points on a side, with their weights.
const GAUSS: [(f64, f64); 3] = [
    (0.112_701_665_379_258_3, 5.0 / 18.0),
    (0.5, 8.0 / 18.0),
    (0.887_298_334_620_741_7, 5.0 / 18.0),
];

/// Nodes from (0, 0) to (1, 0), with the liquid below.
#[derive(Clone)]
pub struct Chain(pub Vec<Point>);

impl Chain {
    pub fn flat(sides: usize) -> Self {
        Self((0..=sides).map(|k| Point::new(k as f64 / sides as f64, 0.0)).collect())
    }

    pub fn half_circle(sides: usize) -> Self {
        let at = |angle: f64| 0.5 * Point::new(1.0 - angle.cos(), angle.sin());
        Self((0..=sides).map(|k| at(PI * k as f64 / sides as f64)).collect())
    }

    fn sides(&self) -> impl Iterator<Item = Point> {
        self.0.windows(2).map(|ends| ends[1] - ends[0])
    }

    /// The net force on each inner node, interleaved: ∫ p χ n dA − Σ (A / ⟨A⟩) ∂A/∂x.
    ///
    /// Weighing a side's tension by its length A makes it the paper's rubber band.
    pub fn forces(&self, pressure: &impl Fn(Point) -> f64) -> DVector<f64> {
        let count = self.0.len() - 1;
        let mean_length = self.sides().map(|side| side.norm()).sum::<f64>() / count as f64;
        let mut forces = vec![Point::zeros(); count + 1];
        for (start, side) in self.sides().enumerate() {
            forces[start] += side / mean_length;
            forces[start + 1] -= side / mean_length;
            for (share, weight) in GAUSS {
                let push = Point::new(-side.y, side.x) * pressure(self.0[start] + side * share);
                forces[start] += push * weight * (1.0 - share);
                forces[start + 1] += push * weight * share;
            }
        }
        DVector::from_iterator(2 * count - 2, forces[1..count].iter().flatten().copied())
    }

    fn moved(&self, shift: &DVector<f64>) -> Self {
        let mut nodes = self.0.clone();
        nodes[1..].iter_mut().flatten().zip(shift).for_each(|(to, by)| *to += by);
        Self(nodes)
    }

    /// The paper's direct explicit update: each node moves by τ times the force on it.
    pub fn updated(self, steps: usize, tau: f64, pressure: &impl Fn(Point) -> f64) -> Self {
        (0..steps).fold(self, |chain, _| chain.moved(&(chain.forces(pressure) * tau)))
    }

    /// The state of balance, by Newton's method as the pressure is raised from zero.
    pub fn balanced(mut self, pressure: &impl Fn(Point) -> f64) -> Self {
        const STAGES: u32 = 20;
        for stage in 1..=STAGES {
            let part = |point| pressure(point) * f64::from(stage) / f64::from(STAGES);
            self = (0..5).fold(self, |chain, _| chain.newton_step(&part));
        }
        assert!(self.forces(pressure).amax() < 1e-10, "Newton's method has not converged");
        self
    }

    fn newton_step(&self, pressure: &impl Fn(Point) -> f64) -> Self {
        const NUDGE: f64 = 1e-7;
        let forces = self.forces(pressure);
        let mut stiffness = DMatrix::from_diagonal_element(forces.len(), forces.len(), NUDGE);
        for mut column in stiffness.column_iter_mut() {
            let nudged = self.moved(&column.clone_owned()).forces(pressure);
            column.copy_from(&((&forces - nudged) / NUDGE));
        }
        self.moved(&stiffness.lu().solve(&forces).expect("the stiffness is regular"))
    }

    /// That of the circle through the middle node and its neighbours.
    pub fn curvature(&self) -> f64 {
        let [a, b, c] = [0, 1, 2].map(|k| self.0[self.0.len() / 2 + k - 1]);
        2.0 * (c - b).perp(&(b - a)) / ((b - a).norm() * (c - b).norm() * (c - a).norm())
    }

    /// The longest side over the shortest.
    pub fn unevenness(&self) -> f64 {
        let lengths = || self.sides().map(|side| side.norm());
        lengths().fold(0.0, f64::max) / lengths().fold(f64::INFINITY, f64::min)
    }

    pub fn top(&self) -> f64 {
        self.0.iter().map(|node| node.y).fold(f64::MIN, f64::max)
    }
}
