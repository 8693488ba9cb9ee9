//! The boundary of the liquid in a view's plane.

use super::path::{Line, Pixel, join, left_of, path, thin};
use super::view::View;
use super::{INK, tiles};
use crate::fem::{Geometry, Point};
use crate::io::tessellation::lattice_value;
use crate::post::Snapshot;

/// Straight pieces of a side of a 2D mesh. Thinning drops those that are not needed.
const DIVISIONS: usize = 16;
/// The depth of a wall's hatching, in pixels.
const HATCH_DEPTH: f64 = 13.0;
/// How far a straight wall is drawn past a contact point, in pixels.
const OVERHANG: f64 = 26.0;

/// Lines that have the liquid on their left.
pub(super) struct Outline {
    /// The whole boundary, in closed loops.
    pub loops: Vec<Line>,
    free: Vec<Line>,
    walls: Vec<Line>,
    /// Symmetry planes, the axis, inlets and outlets.
    others: Vec<Line>,
    start: Vec<Line>,
}

impl Outline {
    pub fn new(snapshot: &Snapshot, view: &View) -> Self {
        let mesh = &snapshot.mesh;
        let mut segments = Vec::new();
        if mesh.dim == 2 {
            for facet in &mesh.facets {
                let pieces = pieces(view, &mesh.points, mesh.facet_nodes(facet));
                segments.extend(pieces.map(|piece| (facet.boundary as usize, piece)));
            }
        } else {
            for (facet, corners) in tiles(mesh) {
                segments.extend(cut(view, &corners).map(|piece| (facet.boundary as usize, piece)));
            }
        }
        let whole = |mut lines: Vec<Line>| {
            if snapshot.geometry == Geometry::Axisymmetric {
                let image = |line: &Line| line.iter().rev().map(|at| view.mirror(at)).collect();
                lines.extend(lines.iter().map(image).collect::<Vec<Line>>());
            }
            lines
        };
        let lines = |keep: &dyn Fn(usize) -> bool| {
            whole(join(segments.iter().filter(|piece| keep(piece.0)).map(|piece| piece.1)))
        };
        let start = snapshot.start_outline.iter().flat_map(|side| pieces(view, side, &[0, 1, 2]));
        Self {
            loops: rejoin(&lines(&|_| true)),
            free: lines(&|boundary| snapshot.free[boundary]),
            walls: lines(&|boundary| snapshot.walls[boundary]),
            others: lines(&|boundary| !snapshot.free[boundary] && !snapshot.walls[boundary]),
            start: whole(join(start)),
        }
    }

    /// The hatching, which lies under the liquid.
    pub fn hatching(&self) -> String {
        let mut strips = Vec::new();
        for wall in self.extended_walls() {
            let outward = |ends: &[Pixel]| -left_of(&(ends[1] - ends[0])).normalize() * HATCH_DEPTH;
            for ends in wall.windows(2).filter(|ends| ends[0] != ends[1]) {
                let depth = outward(ends);
                strips.push(vec![ends[0], ends[1], ends[1] + depth, ends[0] + depth, ends[0]]);
            }
        }
        path("class=\"hatching\" fill=\"url(#meniscus-hatch)\"", &strips)
    }

    /// The lines, which lie over the liquid.
    pub fn strokes(&self) -> String {
        let style = |class: &str, width: f64| {
            format!("class=\"{class}\" stroke=\"{INK}\" stroke-width=\"{width}\"")
        };
        // A mirrored axis is there twice, and its dashes would fill each other's gaps.
        let is_repeat = |index: usize| {
            let reversed = self.others[index].iter().rev();
            self.others[..index].iter().any(|earlier| earlier.iter().eq(reversed.clone()))
        };
        let others = (0..self.others.len()).filter(|&k| !is_repeat(k)).map(|k| &self.others[k]);
        [
            path(&(style("open", 1.0) + " stroke-dasharray=\"12 4 2 4\""), others),
            path("stroke=\"#fff\" stroke-opacity=\".6\" stroke-width=\"3.2\"", &self.start),
            path(&(style("start", 1.3) + " stroke-dasharray=\"6 6\""), &self.start),
            path(&style("wall", 2.0), &self.extended_walls()),
            path(&style("surface", 2.2), &self.free),
        ]
        .concat()
    }

    fn extended_walls(&self) -> Vec<Line> {
        let is_contact = |end: &Pixel| {
            self.free.iter().any(|line| line.first() == Some(end) || line.last() == Some(end))
        };
        let extend = |wall: &Line| {
            let mut wall = thin(wall);
            for _ in 0..2 {
                if let [.., before, end] = wall[..]
                    && is_contact(&end)
                    && (end - before).norm() > 2.0 * OVERHANG
                {
                    wall.push(end + (end - before).normalize() * OVERHANG);
                }
                wall.reverse();
            }
            thin(&wall)
        };
        self.walls.iter().map(extend).collect()
    }
}

/// Two mirrored halves become one loop, with no seam on the axis.
fn rejoin(lines: &[Line]) -> Vec<Line> {
    join(lines.iter().flat_map(|line| line.windows(2).map(|ends| [ends[0], ends[1]])))
}

fn pieces(view: &View, points: &[Point], side: &[u32]) -> impl Iterator<Item = [Pixel; 2]> {
    let at = move |k: usize| view.pixel(&lattice_value(points, side, [DIVISIONS - k, k, 0]));
    (0..DIVISIONS).map(move |k| [at(k), at(k + 1)])
}

/// Where the view's plane cuts a triangle of the boundary.
pub(super) fn cut_points(view: &View, corners: &[Point; 3]) -> Option<[Point; 2]> {
    let heights = corners.map(|corner| view.height(&corner));
    let crossing = |step: usize| {
        let front = (0..3).find(|&k| heights[k] > 0.0 && heights[(k + step) % 3] <= 0.0)?;
        let back = (front + step) % 3;
        let share = heights[back] / (heights[back] - heights[front]);
        Some(corners[back] + (corners[front] - corners[back]) * share)
    };
    Some([crossing(1)?, crossing(2)?])
}

fn cut(view: &View, corners: &[Point; 3]) -> Option<[Pixel; 2]> {
    cut_points(view, corners).map(|ends| ends.map(|end| view.pixel(&end)))
}
