//! The boundary of a plane mesh: curves divided into quadratic sides.

use super::fill::fill;
use super::{GENTLE_GROWTH, rounded};
use crate::Result;
use crate::fem::Point;
use crate::mesh::Mesh;
use crate::mesh::build::check_growing_count;

/// The steps a side in which the number of sides is integrated along a curve.
const STEPS_PER_SIDE: f64 = 8.0;

/// The arc lengths at which a curve is cut into at least `least` sides, from 0 to `length`.
///
/// Each side takes an equal share of ∫ ds / size(s), and there are as many as that rounds to.
pub(in crate::mesh) fn divide(
    length: f64,
    least: usize,
    size: impl Fn(f64) -> f64,
) -> Result<Vec<f64>> {
    let (mut table, mut arc, mut total) = (vec![(0.0, 0.0)], 0.0, 0.0);
    while arc < length {
        let end = length.min(arc + size(arc).min(length) / STEPS_PER_SIDE);
        total += (end - arc) / size(0.5 * (arc + end));
        arc = end;
        table.push((total, arc));
        check_growing_count(table.len() / STEPS_PER_SIDE as usize)?;
    }
    let count = (rounded(total).round() as usize).max(least);
    let cut = |index: usize| {
        let share = total * index as f64 / count as f64;
        let after = table.partition_point(|entry| entry.0 <= share);
        let ((low, start), (high, end)) = (table[after - 1], table[after]);
        start + (end - start) * (share - low) / (high - low)
    };
    Ok((0..count).map(cut).chain([length]).collect())
}

/// Closed loops of quadratic sides.
#[derive(Default)]
pub(in crate::mesh) struct Rim {
    pub vertices: Vec<Point>,
    sides: Vec<[u32; 2]>,
    middles: Vec<Point>,
    boundaries: Vec<u32>,
    loop_start: u32,
    growth: f64,
}

impl Rim {
    /// An empty rim, for sizes that grow by up to `growth` per unit of distance.
    pub fn graded(growth: f64) -> Self {
        Self { growth, ..Self::default() }
    }

    /// Continues the loop along a curve, given by arc length. What follows supplies its end.
    pub fn extend(&mut self, boundary: u32, cuts: &[f64], curve: impl Fn(f64) -> Point) {
        for ends in cuts.windows(2) {
            let start = self.vertices.len() as u32;
            self.sides.push([start, start + 1]);
            self.vertices.push(curve(ends[0]));
            self.middles.push(curve(0.5 * (ends[0] + ends[1])));
            self.boundaries.push(boundary);
        }
    }

    /// Continues the loop along a straight line, in sides of about `size`.
    pub fn extend_straight(
        &mut self,
        boundary: u32,
        [from, to]: [Point; 2],
        size: &dyn Fn(&Point) -> f64,
    ) -> Result<()> {
        let length = (to - from).norm();
        let line = |arc: f64| from + (to - from) * (arc / length);
        self.extend(boundary, &divide(length, 1, |arc| size(&line(arc)))?, line);
        Ok(())
    }

    pub fn close_loop(&mut self) {
        if let Some(last) = self.sides.last_mut() {
            last[1] = self.loop_start;
        }
        self.loop_start = self.vertices.len() as u32;
    }

    /// The mesh inside, whose curved cells are yet to be checked.
    pub fn mesh(&self, names: &[impl AsRef<str>], size: &dyn Fn(&Point) -> f64) -> Result<Mesh> {
        let mut mesh = fill(&self.vertices, &self.sides, size, self.growth.max(GENTLE_GROWTH))?;
        for (facet, middle) in mesh.facets.iter().zip(&self.middles) {
            mesh.points[facet.nodes[2] as usize] = *middle;
        }
        mesh.set_boundaries(names, &self.boundaries);
        Ok(mesh)
    }
}
