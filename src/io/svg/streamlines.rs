//! Evenly spaced streamlines, after Jobard and Lefer: each line seeds the next beside it.

use super::path::{Line, Pixel, beads, left_of, path};
use super::raster::Grid;
use super::section::Section;
use std::collections::VecDeque;

/// The step along a line, in pixels.
const STEP: f64 = 2.0;
/// The most steps in each direction: several times around the page.
const MAX_STEPS: usize = 4000;
/// About how many lines lie across a round shape.
const LINES_ACROSS: f64 = 24.0;
/// The least and the greatest spacing of lines, in pixels.
const SPACING: [f64; 2] = [13.0, 26.0];
/// A line ends this many spacings from another.
const CLOSEST: f64 = 0.45;
/// Below this share of the top speed, a direction is mostly error.
const SLOWEST: f64 = 2e-4;
/// The distance between arrowheads along a line, in pixels.
const ARROW_SPACING: f64 = 300.0;
/// Half an arrowhead's length, in pixels.
const ARROW_SIZE: f64 = 4.5;

/// Faint lines leave the stage to tracers, and are grey to show on the pale colours under those.
pub(super) fn draw(section: &Section, is_faint: bool) -> String {
    let mut lines = Field::new(section).fill();
    let mut arrows: Vec<Line> = lines.iter().flat_map(arrowheads).collect();
    if section.is_mirrored {
        for shapes in [&mut lines, &mut arrows] {
            let image = |line: &Line| line.iter().map(|at| section.view.mirror(at)).collect();
            shapes.extend(shapes.iter().map(image).collect::<Vec<Line>>());
        }
    }
    let (colour, opacity) = if is_faint { ("#5b6270", 0.5) } else { ("#fff", 0.9) };
    let style = format!("stroke=\"{colour}\" stroke-width=\"1.1\" opacity=\"{opacity}\"");
    path(&format!("class=\"streamlines\" {style}"), &lines)
        + &path(&format!("class=\"arrows\" fill=\"{colour}\" opacity=\"{opacity}\""), &arrows)
}

fn arrowheads(line: &Line) -> impl Iterator<Item = Line> {
    let count = (line.len() as f64 * STEP / ARROW_SPACING).round().max(1.0) as usize;
    (0..count).map(move |arrow| {
        let index = (2 * arrow + 1) * (line.len() - 1) / (2 * count);
        let (at, along) = (line[index], (line[index + 1] - line[index]).normalize() * ARROW_SIZE);
        let across = left_of(&along) * 0.75;
        vec![at + along, at - along + across, at - along * 0.5, at - along - across, at + along]
    })
}

/// Points in square bins, to find those near another.
struct Crowd {
    grid: Grid,
    bins: Vec<Vec<Pixel>>,
}

impl Crowd {
    fn new(grid: Grid) -> Self {
        Self { grid, bins: vec![Vec::new(); grid.len()] }
    }

    fn add(&mut self, point: Pixel) {
        self.bins[self.grid.nearest(&point)].push(point);
    }

    fn is_near(&self, point: &Pixel, range: f64) -> bool {
        let bins = self.grid.around(&point.add_scalar(-range), &point.add_scalar(range));
        bins.flat_map(|bin| &self.bins[bin]).any(|at| (at - point).norm_squared() < range * range)
    }
}

struct Field<'a> {
    section: &'a Section,
    spacing: f64,
    drawn: Crowd,
    boundary: Crowd,
}

impl<'a> Field<'a> {
    fn new(section: &'a Section) -> Self {
        let inside = section.is_inside.iter().filter(|&&inside| inside).count() as f64;
        let width = inside.sqrt() * section.grid.spacing;
        let spacing = (width / LINES_ACROSS).clamp(SPACING[0], SPACING[1]);
        let grid = Grid::over(&section.view, 0.5 * spacing);
        let mut boundary = Crowd::new(grid);
        let edge = section.outline.loops.iter().flat_map(|line| beads(line, STEP));
        edge.for_each(|bead| boundary.add(bead));
        Self { section, spacing, drawn: Crowd::new(grid), boundary }
    }

    /// Starts where the flow is fastest, and again in each part that no line has reached.
    fn fill(mut self) -> Vec<Line> {
        let Section { grid, velocity, .. } = self.section;
        let mut fresh: Vec<_> = (0..grid.len()).filter(|&k| self.section.is_inside[k]).collect();
        fresh.sort_by(|&a, &b| velocity[a].norm_squared().total_cmp(&velocity[b].norm_squared()));
        let (mut lines, mut beside) = (Vec::new(), VecDeque::new());
        while let Some(seed) = beside.pop_front().or_else(|| Some(grid.position(fresh.pop()?))) {
            let Some(line) = self.line_through(seed) else { continue };
            for ends in line.windows(2).step_by(2) {
                let offset = left_of(&(ends[1] - ends[0])).normalize() * self.spacing;
                beside.extend([ends[0] + offset, ends[0] - offset]);
            }
            line.iter().for_each(|&point| self.drawn.add(point));
            lines.push(line);
        }
        lines
    }

    fn line_through(&self, seed: Pixel) -> Option<Line> {
        let from_axis = seed.x - self.section.view.centre.x;
        if !self.section.is_inside[self.section.grid.nearest(&seed)]
            || self.section.is_mirrored && from_axis < 0.4 * self.spacing
            || self.drawn.is_near(&seed, 0.9 * self.spacing)
            || self.boundary.is_near(&seed, 0.35 * self.spacing)
        {
            return None;
        }
        let mut line = vec![seed];
        if self.extend(&mut line, STEP) {
            return (line.len() as f64 * STEP > 1.8 * self.spacing).then_some(line);
        }
        line.reverse();
        self.extend(&mut line, -STEP);
        line.reverse();
        (line.len() as f64 * STEP > 2.5 * self.spacing).then_some(line)
    }

    /// Follows the flow from the line's end. Returns whether the line has closed.
    fn extend(&self, line: &mut Line, step: f64) -> bool {
        for _ in 0..MAX_STEPS {
            let last = line[line.len() - 1];
            let Some(heading) = self.heading(&last, step) else { break };
            let next = last + heading;
            if self.drawn.is_near(&next, CLOSEST * self.spacing) {
                break;
            }
            // A spiral ends when it draws level with an earlier turn that is too close.
            let is_abreast = |ends: &[Pixel]| {
                (ends[0] - next).norm_squared() < (CLOSEST * self.spacing).powi(2)
                    && (ends[0] - next).dot(&heading).abs() < STEP * STEP
                    && (ends[1] - ends[0]).dot(&heading) > 0.0
            };
            if line[..line.len().saturating_sub(3)].windows(2).any(is_abreast) {
                let is_closed = (next - line[0]).norm() < 1.5 * STEP;
                line.extend(is_closed.then_some(line[0]));
                return is_closed;
            }
            line.push(next);
        }
        false
    }

    /// A midpoint step, unless the flow stops or turns back.
    fn heading(&self, from: &Pixel, step: f64) -> Option<Pixel> {
        let first = self.direction(from)?;
        let second = self.direction(&(from + first * (0.5 * step)))?;
        (first.dot(&second) > 0.9).then_some(second * step)
    }

    fn direction(&self, point: &Pixel) -> Option<Pixel> {
        let Section { grid, velocity, is_inside, .. } = self.section;
        let weights = grid.weights(point);
        let sum: Pixel = weights.iter().map(|&(index, weight)| velocity[index] * weight).sum();
        let is_wet = weights.iter().any(|&(index, _)| is_inside[index]);
        // Off the grid a weight is negative, and lines would seed each other without end.
        let is_on_grid = weights.iter().all(|&(_, weight)| weight >= 0.0);
        (is_wet && is_on_grid && sum.norm() > SLOWEST).then(|| sum.normalize())
    }
}
