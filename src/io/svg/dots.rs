//! Tracers as dots, coloured by group.

use super::path::{Line, Pixel, path};
use crate::fem::Point;
use crate::post::Snapshot;

/// Colours that stand out from pale viridis and from each other, for colour-blind eyes too.
const COLOURS: [&str; 8] =
    ["#d7301f", "#08308f", "#ff9d00", "#111111", "#e7298a", "#00733c", "#ffffff", "#7b3f00"];
/// The groups are painted in turn this many times, so that none buries another.
const COATS: usize = 8;
/// The golden ratio's multiples spread evenly, and fall in step with no pattern of seeding.
const GOLDEN: f64 = 0.618_033_988_749_895;

pub(super) struct Dots {
    /// In rising order.
    groups: Vec<i32>,
    /// The share of the tracers that is drawn.
    share: f64,
    diameter: f64,
}

impl Dots {
    /// Every frame shows the same tracers, and about `most` of them at most.
    pub fn new(frames: &[&Snapshot], most: usize) -> Self {
        let groups: std::collections::BTreeSet<_> =
            frames.iter().flat_map(|frame| frame.tracer_groups.iter().copied()).collect();
        let count = frames.iter().map(|frame| frame.tracers.len()).max().unwrap_or(0).max(1);
        let shown = count.min(most) as f64;
        let is_small = frames.iter().any(|frame| frame.mesh.dim == 3);
        let diameter = (360.0 / shown.sqrt()).clamp(3.0, 7.0) * if is_small { 0.6 } else { 1.0 };
        Self { groups: groups.into_iter().collect(), share: shown / count as f64, diameter }
    }

    pub fn is_empty(&self) -> bool {
        self.groups.is_empty()
    }

    /// The groups with their colours, unless two share one.
    pub fn key(&self) -> impl Iterator<Item = (i32, &'static str)> {
        let groups = if self.groups.len() <= COLOURS.len() { &self.groups[..] } else { &[] };
        groups.iter().copied().zip(COLOURS)
    }

    /// `place` gets a tracer and its number, and leaves out those not in view.
    pub fn draw(&self, frame: &Snapshot, place: impl Fn(&Point, usize) -> Option<Pixel>) -> String {
        let mut coats: Vec<Vec<Line>> = vec![Vec::new(); COATS * COLOURS.len()];
        for (index, (tracer, group)) in frame.tracers.iter().zip(&frame.tracer_groups).enumerate() {
            let lot = (index as f64 * GOLDEN).fract() / self.share;
            if lot < 1.0
                && let Some(pixel) = place(tracer, index)
            {
                let colour = self.groups.partition_point(|other| other < group) % COLOURS.len();
                coats[(lot * COATS as f64) as usize * COLOURS.len() + colour].push(vec![pixel]);
            }
        }
        let paint = |(dots, colour)| path(&format!("stroke=\"{colour}\""), dots);
        let paths: String = coats.iter().zip(COLOURS.iter().cycle()).map(paint).collect();
        if paths.is_empty() {
            return paths;
        }
        let style = format!("stroke-width=\"{:.1}\" stroke-linecap=\"round\"", self.diameter);
        format!("<g class=\"tracers\" {style}>\n{paths}</g>\n")
    }
}
