//! Wetting the sides of a plane surface that have lain down on a wall beside their contact point.

use super::{Facet, Guides, Mesh};

/// A side whose far end rises above this slope, seen from the contact point, ends the search.
const STEEP: f64 = 0.3;

impl Mesh {
    /// Makes those sides part of the wall, and returns each contact vertex with its successor.
    ///
    /// By boundary, `slopes` say how flat a node must lie to count as down; 0 is for never.
    pub fn roll(&mut self, free: &[bool], slopes: &[f64], guides: &Guides) -> Vec<[usize; 2]> {
        let mut moves = Vec::new();
        for chain in self.surface_chains(free).into_iter().filter(|it| !it.is_closed) {
            let backward = chain.nodes.iter().rev().copied().collect();
            for nodes in [chain.nodes, backward] {
                let touches =
                    |it: &&Facet| !free[it.boundary as usize] && it.nodes[..2].contains(&nodes[0]);
                let Some(&wall) = self.facets.iter().find(touches) else { continue };
                // Each end may take less than half of the surface.
                let near = &nodes[..nodes.len() / 2];
                let count = self.sides_down(near, &wall, slopes[wall.boundary as usize], guides);
                for &node in &nodes[1..=2 * count] {
                    self.points[node as usize] =
                        guides.project(wall.patch, &self.points[node as usize]);
                }
                for facet in
                    self.facets.iter_mut().filter(|it| nodes[..2 * count].contains(&it.nodes[2]))
                {
                    (facet.boundary, facet.patch) = (wall.boundary, wall.patch);
                }
                moves.extend(
                    (count > 0).then(|| [nodes[0], nodes[2 * count]].map(|it| it as usize)),
                );
            }
        }
        moves
    }

    /// `nodes` run along the surface from its contact with the facet `wall`.
    fn sides_down(&self, nodes: &[u32], wall: &Facet, slope: f64, guides: &Guides) -> usize {
        let Some(line) = nodes.first().map(|&it| self.points[it as usize]) else { return 0 };
        let dryward = line - self.points[wall.nodes[2] as usize];
        let rise = |node: u32| {
            let point = self.points[node as usize];
            let foot =
                guides.nearest(wall.patch, &point).filter(|_| dryward.dot(&(point - line)) > 0.0);
            foot.map_or(f64::INFINITY, |it| -it.distance / (point - line).norm())
        };
        let mut count = 0;
        for (side, pair) in nodes[1..].chunks_exact(2).enumerate().filter(|_| slope > 0.0) {
            // A parabola's slope at its start follows from those of its chords.
            let at_line = if side == 0 { 2.0 * rise(pair[0]) - rise(pair[1]) } else { slope };
            if rise(pair[0]).min(rise(pair[1])).min(at_line) < slope && rise(pair[1]).is_finite() {
                count = side + 1;
            }
            if rise(pair[1]) > STEEP {
                break;
            }
        }
        count
    }
}
