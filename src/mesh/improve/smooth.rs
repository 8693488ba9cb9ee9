//! Moving one node at a time to where its cells are best.

use super::workpiece::{Cell, Workpiece};
use crate::fem::Point;
use crate::fem::basis::edges;

/// The energy Σ exp(−k q) is a smooth stand-in for the least quality q, inverted or not. With
/// this k, a cell that is worse by 0.15 weighs as much as twenty others.
const SHARPNESS: f64 = 20.0;

/// Thin cells differ by less, so k grows as 1/|q| while the least q falls through this range.
const THIN_QUALITIES: (f64, f64) = (0.01, 0.2);

/// Differences are taken over this share of the local size, wide enough to see across the kinks
/// of the quality.
const PROBE: f64 = 1e-3;

/// The first trial step as a share of the local size, and how often it may be cut to a third.
const FIRST_STEP: f64 = 0.2;
const MAX_CUTS: usize = 5;

/// Steps of descent in one visit; neighbours move in between, so more would be wasted.
const STEPS: usize = 2;

/// A fall of the energy by less than this share is not worth another visit.
const LEAST_GAIN: f64 = 0.05;

/// Edges are bent only to save a cell that curvature has cut to this share of its straight
/// quality, since bending costs accuracy.
const BENDING_SHARE: f64 = 0.6;

impl Workpiece<'_> {
    /// Visits the vertices of these cells once each, and mid-edge nodes where that is needed.
    pub fn smooth(&mut self, cells: &[usize]) {
        let mut is_done = vec![false; self.nodes.len()];
        for &cell in cells {
            for vertex in self.vertices(cell).to_vec() {
                self.visit(vertex, &[vertex], &mut is_done);
            }
        }
        for &cell in cells {
            if self.qualities[cell] < BENDING_SHARE * self.straight_quality(cell) {
                self.edges(cell).for_each(|(ends, middle)| self.visit(middle, &ends, &mut is_done));
            }
        }
    }

    /// Optimises the node at the middle of `vertices`.
    fn visit(&mut self, node: u32, vertices: &[u32], is_done: &mut [bool]) {
        if std::mem::replace(&mut is_done[node as usize], true)
            || self.nodes[node as usize].freedom == 0
        {
            return;
        }
        let star: Vec<usize> = self.star(vertices).collect();
        let cells: Vec<Cell> = star.iter().map(|&cell| self.cells[cell]).collect();
        if self.optimise(node, &cells) {
            vertices.iter().for_each(|&vertex| self.nodes[vertex as usize].is_stirred = true);
        }
        star.into_iter().for_each(|cell| self.qualities[cell] = self.quality(&self.cells[cell]));
    }

    /// Steepest descent for a node, given all its cells. A vertex takes its edges along. Returns
    /// whether the gain was worth having.
    pub fn optimise(&mut self, node: u32, cells: &[Cell]) -> bool {
        let mut followers = vec![(node, 1.0)];
        for cell in cells {
            for (ends, &middle) in edges(self.dim).iter().zip(&cell[self.dim + 1..]) {
                if ends.iter().any(|&end| cell[end] == node) && !followers.contains(&(middle, 0.5))
                {
                    followers.push((middle, 0.5));
                }
            }
        }
        let least = cells.iter().map(|cell| self.quality(cell)).fold(1.0, f64::min);
        let (thinnest, thin) = THIN_QUALITIES;
        let sharpness = SHARPNESS * thin / least.abs().clamp(thinnest, thin);
        let first = self.energy(cells, sharpness);
        let mut energy = first;
        for _ in 0..STEPS {
            let Some(lower) = self.descend(&followers, cells, sharpness, energy) else { break };
            energy = lower;
        }
        energy.0 < (1.0 - LEAST_GAIN) * first.0
    }

    /// One step, if any lowers the energy without inverting a valid neighbourhood.
    fn descend(
        &mut self,
        followers: &[(u32, f64)],
        cells: &[Cell],
        sharpness: f64,
        (energy, was_valid): (f64, bool),
    ) -> Option<(f64, bool)> {
        let homes: Vec<Point> = followers.iter().map(|f| self.points[f.0 as usize]).collect();
        let node = followers[0].0 as usize;
        let corners = cells.iter().flat_map(|cell| &cell[..=self.dim]);
        let distances = corners.map(|&corner| (self.points[corner as usize] - homes[0]).norm());
        let size = distances.sum::<f64>() / (cells.len() * self.dim) as f64;
        let along = self.guides.sliding_directions(&self.nodes[node].patches, &homes[0]);
        let dim = self.dim;
        let mut energy_after = |shift: Point| {
            let shift = self.constrain(node as u32, &(homes[0] + shift)) - homes[0];
            for (&(follower, share), home) in followers.iter().zip(&homes) {
                self.points[follower as usize] = self.constrain(follower, &(home + share * shift));
            }
            self.energy(cells, sharpness)
        };
        let mut downhill = Point::zeros();
        for axis in 0..dim {
            downhill[axis] = energy - energy_after(along.column(axis) * (PROBE * size)).0;
        }
        if let Some(direction) = (along * downhill).try_normalize(0.0) {
            for cuts in 0..=MAX_CUTS {
                let trial = energy_after(direction * (FIRST_STEP * size / 3_f64.powi(cuts as i32)));
                if trial.0 < energy && (trial.1 || !was_valid) {
                    return Some(trial);
                }
            }
        }
        followers.iter().zip(homes).for_each(|(f, home)| self.points[f.0 as usize] = home);
        None
    }

    /// The energy of some cells, and whether all are valid.
    fn energy(&self, cells: &[Cell], sharpness: f64) -> (f64, bool) {
        cells.iter().map(|cell| self.quality(cell)).fold((0.0, true), |(sum, is_valid), quality| {
            (sum + (-sharpness * quality).exp(), is_valid && quality > 0.0)
        })
    }

    fn straight_quality(&self, cell: usize) -> f64 {
        let at = |vertex: u32| self.points[vertex as usize];
        let middles = self.edges(cell).map(|([a, b], _)| 0.5 * (at(a) + at(b)));
        let points: Vec<Point> =
            self.vertices(cell).iter().map(|&v| at(v)).chain(middles).collect();
        crate::mesh::cell_quality(&points, &(0..points.len() as u32).collect::<Vec<_>>())
    }
}
