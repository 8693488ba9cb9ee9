//! Rigid motions that the set-up may not resist, and that a constraint then fixes.

use crate::fem::Point;

/// The velocity shift + turn × (x − centre).
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Motion {
    pub shift: Point,
    pub turn: Point,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct RigidMotions {
    /// The motions against which the centroid is held. Their shifts are orthonormal.
    pub held: Vec<Motion>,
    /// The axes about which the liquid is kept from turning.
    pub axes: Vec<Point>,
    pub centre: Point,
    /// If so, these motions are not held, but follow the balance of momentum.
    pub coasts: bool,
}

impl RigidMotions {
    pub fn velocity(&self, motion: &Motion, point: &Point) -> Point {
        motion.shift + motion.turn.cross(&(point - self.centre))
    }

    /// Lets the centroid go along a direction, and keeps it held across that.
    pub fn release(&mut self, direction: &Point) {
        let parts: Vec<f64> = self.held.iter().map(|it| it.shift.dot(direction)).collect();
        let length = parts.iter().map(|it| it * it).sum::<f64>().sqrt();
        if length < 0.5 * direction.norm() {
            return;
        }
        // Householder's reflection turns the first motion into the released one.
        let mut normal: Vec<f64> = parts.iter().map(|it| it / length).collect();
        normal[0] += 1.0_f64.copysign(normal[0]);
        let weighted = || self.held.iter().zip(&normal);
        let shift: Point = weighted().map(|(it, &share)| it.shift * share).sum();
        let turn: Point = weighted().map(|(it, &share)| it.turn * share).sum();
        for (motion, share) in self.held.iter_mut().zip(&normal) {
            motion.shift -= shift * (share / normal[0].abs());
            motion.turn -= turn * (share / normal[0].abs());
        }
        self.held.remove(0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_stays_held_is_orthonormal_and_across_what_was_released() {
        let held = [0, 1, 2].map(|k| Motion { shift: Point::ith(k, 1.0), turn: Point::zeros() });
        let mut rigid = RigidMotions { held: held.to_vec(), ..RigidMotions::default() };
        let direction = Point::new(-0.6, 0.0, 0.8);
        rigid.release(&direction);
        let [a, b] = [0, 1].map(|k| rigid.held[k].shift);
        assert!((a.cross(&b).dot(&direction).abs() - 1.0).abs() < 1e-15 && a.dot(&b).abs() < 1e-15);
    }
}
