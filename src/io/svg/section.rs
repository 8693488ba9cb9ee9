//! The flow in a view's plane: a 2D mesh, or a cut through a 3D one.

use super::outline::Outline;
use super::palette::Palette;
use super::path::{Pixel, beads, path};
use super::raster::Grid;
use super::view::View;
use super::{Page, streamlines};
use crate::fem::basis::Basis;
use crate::fem::mapping::{interpolate, interpolate_scalar};
use crate::fem::{Geometry, Point};
use crate::mesh::{Location, Locator};
use crate::post::Snapshot;

/// A cut shows the tracers within this many pixels of its plane.
const SLAB: f64 = 12.0;

pub(super) struct Section {
    pub view: View,
    pub is_mirrored: bool,
    pub outline: Outline,
    pub grid: Grid,
    /// Whether each grid point is in the liquid.
    pub is_inside: Vec<bool>,
    /// In the liquid, and continued to the grid points just outside it.
    pub pressure: Vec<Option<f64>>,
    /// At the same points, as pixels and relative to the top speed. Elsewhere zero.
    pub velocity: Vec<Pixel>,
}

impl Section {
    pub fn new(snapshot: &Snapshot, locator: &Locator, view: &View, spacing: f64) -> Self {
        let (outline, grid) = (Outline::new(snapshot, view), Grid::over(view, spacing));
        let mut is_near = vec![false; grid.len()];
        for bead in outline.loops.iter().flat_map(|line| beads(line, 0.25 * spacing)) {
            grid.around(&bead, &bead).for_each(|index| is_near[index] = true);
        }
        let mut section = Self {
            view: *view,
            is_mirrored: snapshot.geometry == Geometry::Axisymmetric,
            outline,
            grid,
            is_inside: vec![false; grid.len()],
            pressure: vec![None; grid.len()],
            velocity: vec![Pixel::zeros(); grid.len()],
        };
        let unit = top_speed(snapshot) * view.scale.min();
        for index in 0..grid.len() {
            let mut point = view.point(&grid.position(index));
            let side = if section.is_mirrored { point.x.signum() } else { 1.0 };
            point.x *= side;
            let found = locator.find(&snapshot.mesh, &point);
            section.is_inside[index] = found.is_some();
            let near = || is_near[index].then(|| locator.nearest(&snapshot.mesh, &point));
            if let Some(location) = found.or_else(near) {
                let (pressure, mut velocity) = sample(snapshot, &location);
                velocity.x *= side;
                section.pressure[index] = Some(pressure).filter(|value| value.is_finite());
                if unit > 0.0 {
                    section.velocity[index] = view.project(&velocity) / unit;
                }
            }
        }
        section
    }

    /// The pressures in the liquid, or beside it if it slips between the grid points.
    pub fn pressures(&self) -> impl Iterator<Item = f64> {
        let is_missed = !self.is_inside.contains(&true);
        let samples = self.pressure.iter().zip(&self.is_inside);
        samples.filter_map(move |(&value, &is_inside)| value.filter(|_| is_inside || is_missed))
    }

    /// About an axis, tracers are drawn on alternate sides.
    pub fn tracer_pixel(&self, tracer: &Point, index: usize) -> Option<Pixel> {
        let pixel = self.view.pixel(tracer);
        if self.is_mirrored && index % 2 == 1 {
            return Some(self.view.mirror(&pixel));
        }
        let is_near = self.view.height(tracer).abs() * self.view.scale.min() <= SLAB;
        (is_near && self.pressure[self.grid.nearest(&pixel)].is_some()).then_some(pixel)
    }

    /// Pressure bands are stacked from the lowest, so no gaps show between them.
    pub fn draw(&self, page: &mut Page, palette: &Palette, is_faint: bool) -> String {
        let mut bands = String::new();
        for (band, lines) in
            self.grid.contours(&self.pressure, &palette.levels()).iter().enumerate()
        {
            bands += &path(&format!("fill=\"{}\"", palette.colour(band + 1)), lines);
        }
        let base = path(&format!("fill=\"{}\"", palette.colour(0)), &self.outline.loops);
        [
            self.outline.hatching(),
            page.clipped(
                &self.outline.loops,
                &[base, bands, streamlines::draw(self, is_faint)].concat(),
            ),
            self.outline.strokes(),
        ]
        .concat()
    }
}

/// The pressure and the velocity.
pub(super) fn sample(snapshot: &Snapshot, location: &Location) -> (f64, Point) {
    let cell = snapshot.mesh.cell(location.cell);
    let basis = Basis::at(snapshot.mesh.dim, location.xi);
    (
        interpolate_scalar(&snapshot.pressure, cell, &basis),
        interpolate(&snapshot.velocity, cell, &basis),
    )
}

pub(super) fn top_speed(snapshot: &Snapshot) -> f64 {
    snapshot.velocity.iter().map(Point::norm).fold(0.0, f64::max)
}
