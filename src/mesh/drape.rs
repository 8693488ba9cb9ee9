//! Laying the free surface of one plane mesh along that of another.

use super::Mesh;
use super::chains::Chain;
use super::spline::Spline;
use crate::fem::Point;

impl Mesh {
    /// Each surface node with its place on the surface of `other`. The sides keep the proportions
    /// that they have at the `reference` points. `None` if the two surfaces do not correspond.
    pub fn draped_on(
        &self,
        reference: &[Point],
        other: &Mesh,
        free: &[bool],
    ) -> Option<Vec<(usize, Point)>> {
        let mut targets: Vec<_> =
            other.surface_chains(free).iter().map(|it| path(&other.points, it)).collect();
        let mut places = Vec::new();
        for chain in self.surface_chains(free) {
            let own = path(&self.points, &chain);
            let distance = |target: &Vec<Point>| (middle(target) - middle(&own)).norm();
            let is_alike =
                |&k: &usize| (targets[k].first() == targets[k].last()) == chain.is_closed;
            let nearest = (0..targets.len())
                .filter(is_alike)
                .min_by(|&a, &b| distance(&targets[a]).total_cmp(&distance(&targets[b])))?;
            let mut target = targets.swap_remove(nearest);
            if chain.is_closed {
                start_near(&mut target, &own[0]);
            }
            // Exactly, since an end may lie on the axis.
            let end = target[target.len() - 1];
            let spline = Spline::through(target)?;
            let ((length, curve), shares) =
                (spline.by_chord_length(), shares(&path(reference, &chain)));
            places.extend(chain.nodes.iter().zip(shares).map(|(&node, share)| {
                (node as usize, if share < 1.0 { curve(share * length) } else { end })
            }));
        }
        targets.is_empty().then_some(places)
    }
}

/// The points of a chain. A closed one ends with its first.
fn path(points: &[Point], chain: &Chain) -> Vec<Point> {
    let closing = chain.nodes.first().filter(|_| chain.is_closed);
    chain.nodes.iter().chain(closing).map(|&node| points[node as usize]).collect()
}

/// The centre of a path's length.
fn middle(path: &[Point]) -> Point {
    let lengths = || path.windows(2).map(|ends| (ends[1] - ends[0]).norm());
    let moments =
        path.windows(2).zip(lengths()).map(|(ends, length)| 0.5 * length * (ends[0] + ends[1]));
    moments.sum::<Point>() / lengths().sum::<f64>()
}

/// Makes a closed path start at its point nearest to `start`.
fn start_near(path: &mut Vec<Point>, start: &Point) {
    path.pop();
    let distance = |&k: &usize| (path[k] - start).norm();
    let nearest = (0..path.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
    path.rotate_left(nearest.unwrap_or(0));
    path.push(path[0]);
}

/// How far along a path each node lies, from 0 to 1, with the mid-side nodes centred.
fn shares(path: &[Point]) -> Vec<f64> {
    let mut arcs = vec![0.0];
    for side in path.windows(3).step_by(2) {
        let (start, length) =
            (arcs[arcs.len() - 1], (side[1] - side[0]).norm() + (side[2] - side[1]).norm());
        arcs.extend([start + 0.5 * length, start + length]);
    }
    arcs.iter().map(|arc| arc / arcs[arcs.len() - 1]).collect()
}
