//! A field sampled on a grid of the page. Its contours cost the same for any mesh.

use super::path::{Line, Pixel, join};
use super::view::View;
use std::collections::VecDeque;

/// Rings of grid points around the view, so that contours close outside what is shown.
const BORDER: f64 = 3.0;

#[derive(Clone, Copy)]
pub(super) struct Grid {
    origin: Pixel,
    pub spacing: f64,
    columns: usize,
    rows: usize,
}

impl Grid {
    /// It is symmetric about the view's centre.
    pub fn over(view: &View, spacing: f64) -> Self {
        let half = view.size.map(|side| (0.5 * side / spacing).ceil() + BORDER);
        let [columns, rows] = [half.x, half.y].map(|half| 2 * half as usize + 1);
        Self { origin: view.centre - half * spacing, spacing, columns, rows }
    }

    pub fn len(&self) -> usize {
        self.columns * self.rows
    }

    pub fn position(&self, index: usize) -> Pixel {
        let [column, row] = [index % self.columns, index / self.columns];
        self.origin + Pixel::new(column as f64, row as f64) * self.spacing
    }

    pub fn nearest(&self, point: &Pixel) -> usize {
        let at = ((point - self.origin) / self.spacing).map(|x| x.round() as usize);
        at.y.min(self.rows - 1) * self.columns + at.x.min(self.columns - 1)
    }

    /// The grid points of the squares that a box touches.
    pub fn around(&self, low: &Pixel, high: &Pixel) -> impl Iterator<Item = usize> + use<> {
        let (columns, half) = (self.columns, Pixel::repeat(0.5 * self.spacing));
        let (first, last) = (self.nearest(&(low - half)), self.nearest(&(high + half)));
        (first / columns..=last / columns)
            .flat_map(move |row| row * columns + first % columns..=row * columns + last % columns)
    }

    /// The corners of a point's square, with their bilinear weights.
    pub fn weights(&self, point: &Pixel) -> [(usize, f64); 4] {
        let at = (point - self.origin) / self.spacing;
        let column = (at.x as usize).min(self.columns - 2);
        let row = (at.y as usize).min(self.rows - 2);
        let (s, t) = (at.x - column as f64, at.y - row as f64);
        let weights = [(1.0 - s) * (1.0 - t), s * (1.0 - t), s * t, (1.0 - s) * t];
        let corners = self.square(row * self.columns + column);
        std::array::from_fn(|k| (corners[k], weights[k]))
    }

    /// For each of some rising levels, the outline of the region at or above it.
    pub fn contours(&self, values: &[Option<f64>], levels: &[f64]) -> Vec<Vec<Line>> {
        let values = self.spread(values);
        let mut segments = vec![Vec::new(); levels.len()];
        let ranks: Vec<_> = values.iter().map(|v| levels.partition_point(|l| l <= v)).collect();
        for first in (0..self.len() - self.columns).filter(|k| (k + 1) % self.columns != 0) {
            let corners = self.square(first);
            let ranks = corners.map(|corner| ranks[corner]);
            for level in ranks.into_iter().fold(usize::MAX, usize::min)
                ..ranks.into_iter().fold(0, usize::max)
            {
                let is_above = |k: usize| ranks[k % 4] > level;
                // Measured from the upper end, so that both squares find the same bits.
                let crossing = |above: usize, below: usize| {
                    let [a, b] = [above, below].map(|k| corners[k % 4]);
                    let share = (values[a] - levels[level]) / (values[a] - values[b]);
                    self.position(a).lerp(&self.position(b), share)
                };
                for exit in (0..4).filter(|&k| is_above(k) && !is_above(k + 1)) {
                    let entry = (exit + 2..exit + 4).find(|&k| is_above(k)).unwrap_or(exit + 4);
                    segments[level].push([crossing(exit, exit + 1), crossing(entry, entry - 1)]);
                }
            }
        }
        segments.into_iter().map(join).collect()
    }

    fn square(&self, first: usize) -> [usize; 4] {
        [first, first + 1, first + self.columns + 1, first + self.columns]
    }

    /// Gaps take a nearby value, so contours leave them in straight lines. The rim is lowest.
    fn spread(&self, values: &[Option<f64>]) -> Vec<f64> {
        let mut values = values.to_vec();
        let is_rim = |k: usize| {
            k < self.columns || k + self.columns >= self.len() || (k + 1) % self.columns < 2
        };
        let mut pending: VecDeque<_> = (0..self.len()).filter(|&k| values[k].is_some()).collect();
        while let Some(known) = pending.pop_front() {
            if !is_rim(known) {
                for next in [known - self.columns, known + self.columns, known - 1, known + 1] {
                    if values[next].is_none() {
                        values[next] = values[known];
                        pending.push_back(next);
                    }
                }
            }
        }
        let value = |k: usize| values[k].filter(|_| !is_rim(k)).unwrap_or(f64::NEG_INFINITY);
        (0..self.len()).map(value).collect()
    }
}
