//! What is shown where. One layout serves all frames of an animation.

use super::legend::{scale_bar, text};
use super::numbers::{digits_for, label};
use super::path::{Pixel, path};
use super::section::{sample, top_speed};
use super::view::View;
use super::{INK, WIDTH, body};
use crate::fem::{Geometry, Point};
use crate::io::tessellation::lattice_value;
use crate::mesh::{Locator, Mesh};
use crate::post::Snapshot;

/// The room around a view for its walls, in pixels.
pub(super) const MARGIN: f64 = 44.0;
/// The greatest height of a view that has the page to itself.
const TALLEST: f64 = 560.0;
/// The vertical planes tried for a cut.
const AZIMUTHS: usize = 12;
/// Samples along each side of a plane that is tried.
const PROBES: usize = 24;
/// A slanted plane must show this many times more flow than the plane of x and z.
const CLEAR_GAIN: f64 = 1.1;
/// The horizontal cut is shown if it has this share of the vertical one's kinetic energy.
const WORTH_SHOWING: f64 = 0.1;
/// The eye's turn from the vertical cut's normal, and its elevation, in radians.
const EYE: [f64; 2] = [0.45, 0.42];

pub(super) struct Layout {
    /// The shaded view of a 3D surface.
    pub body: Option<View>,
    pub sections: Vec<View>,
    /// Captions, scale bars and the plate, which lie under the frames.
    pub backdrop: String,
    /// The row of the legend.
    pub footer: f64,
}

impl Layout {
    pub fn new(frames: &[&Snapshot], last: &Snapshot) -> Self {
        let mut points = Vec::new();
        for Snapshot { mesh, start_outline, .. } in frames {
            points.extend(boundary_points(mesh));
            points.extend(start_outline.iter().flatten());
        }
        if last.geometry == Geometry::ThreeD {
            return Self::spatial(frames, last, points);
        }
        let mut anchor = last.mesh.points[0];
        if last.geometry == Geometry::Axisymmetric {
            points.extend(points.iter().map(|at| Point::new(-at.x, at.y, 0.0)).collect::<Vec<_>>());
            anchor.x = 0.0;
        }
        let room = Pixel::new(WIDTH - 2.0 * MARGIN, TALLEST);
        let mut view = View::fit(&points, anchor, [Point::x(), Point::y()], room);
        view.centre = Pixel::new(0.5 * WIDTH, MARGIN + 0.5 * view.size.y);
        let footer = view.size.y + 2.0 * MARGIN + 28.0;
        let backdrop = scale_bar(&view, Pixel::new(MARGIN, footer), "");
        Self { body: None, sections: vec![view], backdrop, footer }
    }

    /// The surface on the left, and the cuts on the right, one above the other.
    fn spatial(frames: &[&Snapshot], last: &Snapshot, mut points: Vec<Point>) -> Self {
        let room = Pixel::new(0.5 * WIDTH - 1.6 * MARGIN, 0.62 * TALLEST);
        let mut sections = choose_cuts(last, &points, room);
        let (mut backdrop, mut bottom) = (String::new(), 0.0);
        for view in &mut sections {
            view.centre = Pixel::new(0.74 * WIDTH, bottom + 1.6 * MARGIN + 0.5 * view.size.y);
            backdrop += &text(
                Pixel::new(view.centre.x, bottom + MARGIN + 4.0),
                "middle",
                &caption(view, &points),
            );
            bottom += 1.6 * MARGIN + view.size.y;
        }
        let footer = bottom + MARGIN + 28.0;
        backdrop += &scale_bar(&sections[0], Pixel::new(MARGIN, footer), "in cuts");

        let plate = body::plate(frames);
        points.extend(plate.iter().flatten());
        let room = Pixel::new(0.5 * WIDTH - MARGIN, bottom - 0.5 * MARGIN);
        let mut view = View::fit(&points, sections[0].origin, eye(last, &sections[0]), room);
        view.centre = Pixel::new(0.26 * WIDTH, 0.5 * (bottom + MARGIN));
        let corners = plate.map(|c| [0, 1, 2, 3, 0].map(|k| view.pixel(&c[k])).to_vec());
        backdrop += &path("class=\"wall\" fill=\"#e6e8ec\" stroke=\"#8a919c\"", &corners);
        let corner = view.centre - 0.5 * view.size;
        backdrop += &triad(&view, Pixel::new(MARGIN + 6.0, corner.y.max(MARGIN) + 8.0));
        Self { body: Some(view), sections, backdrop, footer }
    }
}

/// Points between the nodes too, since a long curved side can bulge far past them.
fn boundary_points(mesh: &Mesh) -> impl Iterator<Item = Point> {
    let (steps, rows) = if mesh.dim == 2 { (16, 0) } else { (4, 4) };
    let counts = (0..=rows).flat_map(move |j| (0..=steps - j).map(move |i| [steps - i - j, i, j]));
    mesh.facets.iter().flat_map(move |facet| {
        counts.clone().map(|counts| lattice_value(&mesh.points, mesh.facet_nodes(facet), counts))
    })
}

/// Of the planes through the centroid: the vertical one that shows most flow, and the horizontal.
fn choose_cuts(frame: &Snapshot, points: &[Point], room: Pixel) -> Vec<View> {
    let (centroid, locator) = (frame.mesh.centroid(frame.geometry), Locator::new(&frame.mesh));
    let unit = top_speed(frame).max(f64::MIN_POSITIVE);
    let try_plane = |axes: [Point; 2]| {
        let view = View::fit(points, centroid, axes, room);
        let mut energy = 0.0;
        for probe in 0..PROBES * PROBES {
            let share = [probe % PROBES, probe / PROBES].map(|k| (k as f64 + 0.5) / PROBES as f64);
            let point = view.point(&Pixel::from(share).add_scalar(-0.5).component_mul(&view.size));
            if let Some(location) = locator.find(&frame.mesh, &point) {
                let velocity = sample(frame, &location).1 / unit;
                energy += axes.iter().map(|axis| axis.dot(&velocity).powi(2)).sum::<f64>();
            }
        }
        (energy * view.size.component_div(&view.scale).product(), view)
    };
    let mut best = try_plane([Point::x(), Point::z()]);
    let enough = CLEAR_GAIN * best.0;
    for turn in 1..AZIMUTHS {
        let (sine, cosine) = (std::f64::consts::PI * turn as f64 / AZIMUTHS as f64).sin_cos();
        let other = try_plane([Point::new(cosine, sine, 0.0), Point::z()]);
        if other.0 > best.0.max(enough) {
            best = other;
        }
    }
    let level = try_plane([Point::x(), Point::y()]);
    let mut cuts = vec![best.1];
    cuts.extend((level.0 > WORTH_SHOWING * best.0).then_some(level.1));
    share_scale(&mut cuts);
    cuts
}

/// One scale bar serves both cuts, so their unstretched axes get one scale.
fn share_scale(cuts: &mut [View]) {
    let common = cuts.iter().map(|view| view.scale.min()).fold(f64::INFINITY, f64::min);
    for view in cuts {
        let shrink = common / view.scale.min();
        (view.scale, view.size) = (view.scale * shrink, view.size * shrink);
    }
}

/// A hanging drop is seen from below.
fn eye(frame: &Snapshot, cut: &View) -> [Point; 2] {
    let normals = frame.mesh.area_normals(|facet| frame.free[facet.boundary as usize]);
    let upward: f64 = normals.iter().map(|normal| normal.z).sum();
    let is_hanging = upward < -0.05 * normals.iter().map(Point::norm).sum::<f64>();
    let [turn, elevation] = if is_hanging { [EYE[0], -EYE[1]] } else { EYE };
    let right = cut.axes[0] * turn.cos() - cut.normal() * turn.sin();
    [right, Point::z() * elevation.cos() + Point::z().cross(&right) * elevation.sin()]
}

fn caption(view: &View, points: &[Point]) -> String {
    let depth = points.iter().map(|point| view.height(point).abs()).fold(0.0, f64::max);
    let coordinate = |axis: usize| {
        let (value, step) = (view.origin[axis], 3e-3 * depth);
        label(if value.abs() < step { 0.0 } else { value }, digits_for(value.abs(), 30.0 * step))
    };
    match view.axes[0].y.atan2(view.axes[0].x).to_degrees().round() {
        _ if view.axes[1].z == 0.0 => format!("horizontal cut at z = {}", coordinate(2)),
        0.0 => format!("vertical cut at y = {}", coordinate(1)),
        90.0 => format!("vertical cut at x = {}", coordinate(0)),
        angle => format!("vertical cut at {angle}° to x"),
    }
}

/// The directions of x, y and z.
fn triad(view: &View, at: Pixel) -> String {
    let mut triad = String::new();
    for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
        let along = Pixel::new(view.axes[0][axis], -view.axes[1][axis]);
        triad += &path(&format!("stroke=\"{INK}\""), [&vec![at, at + along * 24.0]]);
        let beyond = along * 24.0 + along.normalize() * 9.0 + Pixel::y() * 4.0;
        triad += &text(at + beyond, "middle", name);
    }
    triad
}
