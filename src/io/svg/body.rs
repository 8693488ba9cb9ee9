//! A shaded view of a 3D free surface.

use super::outline::cut_points;
use super::palette::mix;
use super::path::{Line, Pixel, join, path};
use super::raster::Grid;
use super::view::View;
use super::{INK, Page, divisions, tiles};
use crate::fem::Point;
use crate::io::tessellation::{lattice, lattice_value};
use crate::post::Snapshot;

/// The colours of shadow, of lit water and of the highlight.
const TONES: [[u8; 3]; 3] = [[16, 58, 112], [118, 188, 232], [250, 253, 255]];
/// The brightness of fully lit water. The highlight adds the rest.
const MATT: f64 = 0.72;
/// The direction of the light: right, up and toward the eye.
const LIGHT: [f64; 3] = [-0.45, 0.6, 0.66];
/// The exponent of the highlight.
const GLOSS: i32 = 60;
/// How far a flat wall is drawn around the liquid, as a share of the wetted width.
const PLATE_MARGIN: f64 = 0.06;
/// Heights that differ by less than this share of the width are level.
const LEVEL: f64 = 1e-6;

/// The corners of a plate, if all walls lie in one horizontal plane.
pub(super) fn plate(frames: &[&Snapshot]) -> Option<[Point; 4]> {
    let (mut low, mut high) = (Point::repeat(f64::INFINITY), Point::repeat(f64::NEG_INFINITY));
    for Snapshot { mesh, walls, .. } in frames {
        for facet in mesh.facets.iter().filter(|facet| walls[facet.boundary as usize]) {
            for point in facet.nodes.map(|node| mesh.points[node as usize]) {
                (low, high) = (low.inf(&point), high.sup(&point));
            }
        }
    }
    let (size, middle) = (high - low, (low + high) * 0.5);
    let corner = |[x, y]: [f64; 2]| middle + Point::new(x * size.x, y * size.y, 0.0);
    let reach = 0.5 + PLATE_MARGIN;
    (size.x > 0.0 && size.z < LEVEL * size.x)
        .then(|| [[-reach, -reach], [reach, -reach], [reach, reach], [-reach, reach]].map(corner))
}

/// Other boundaries are drawn behind the surface, as if of glass. Dashes mark the cuts.
pub(super) fn draw(
    page: &mut Page,
    frame: &Snapshot,
    view: &View,
    cuts: &[View],
    spacing: f64,
    shades: usize,
) -> String {
    let (free, solid): (Vec<_>, Vec<_>) =
        tiles(&frame.mesh).into_iter().partition(|(facet, _)| frame.free[facet.boundary as usize]);
    let grid = Grid::over(view, spacing);
    let (brightness, depth) = shade(frame, view, &grid);
    let levels: Vec<_> = (1..shades).map(|shade| shade as f64 / shades as f64).collect();
    let fill = |shade: usize| {
        let value = (shade as f64 + 0.5) / shades as f64;
        let colour = match value < MATT {
            true => mix(TONES[0], TONES[1], value / MATT),
            false => mix(TONES[1], TONES[2], (value - MATT) / (1.0 - MATT)),
        };
        format!("fill=\"{colour}\"")
    };
    let shape = silhouette(view, free.iter().map(|tile| &tile.1));
    let mut paint = path(&fill(0), &shape);
    for (shade, lines) in grid.contours(&brightness, &levels).iter().enumerate() {
        paint += &path(&fill(shade + 1), lines);
    }
    if !frame.tracers.is_empty() {
        paint += &path("fill=\"#fff\" opacity=\".55\"", &shape);
    }
    let is_visible = |point: &Point| {
        let pixel = view.pixel(point);
        let slack = 2.0 * spacing / view.scale.min();
        grid.around(&pixel, &pixel).any(|index| depth[index] < view.height(point) + slack)
    };
    for cut in cuts {
        let pieces = free.iter().filter_map(|tile| cut_points(cut, &tile.1));
        let seen = pieces.filter(|ends| ends.iter().all(is_visible));
        let lines = join(seen.map(|ends| ends.map(|end| view.pixel(&end))));
        paint += &path("stroke=\"#fff\" stroke-width=\"1.2\" stroke-dasharray=\"6 4\"", &lines);
    }
    let behind = silhouette(view, solid.iter().map(|tile| &tile.1));
    path("fill=\"#d4d8de\" stroke=\"#8a919c\"", &behind)
        + &path(&format!("class=\"surface\" stroke=\"{INK}\" stroke-width=\"2\""), &shape)
        + &page.clipped(&shape, &paint)
}

/// With all triangles turned one way, inner edges cancel, and what is left winds about the union.
fn silhouette<'a>(view: &View, triangles: impl Iterator<Item = &'a [Point; 3]>) -> Vec<Line> {
    join(triangles.flat_map(|corners| {
        let [a, b, c] = corners.map(|corner| view.pixel(&corner));
        let [b, c] = if (b - a).perp(&(c - a)) < 0.0 { [c, b] } else { [b, c] };
        [[a, b], [b, c], [c, a]]
    }))
}

/// The brightness and the height of the nearest free surface at each grid point.
fn shade(frame: &Snapshot, view: &View, grid: &Grid) -> (Vec<Option<f64>>, Vec<f64>) {
    let mesh = &frame.mesh;
    let is_free = |facet: &crate::mesh::Facet| frame.free[facet.boundary as usize];
    let mut normals = mesh.area_normals(is_free);
    normals.iter_mut().for_each(|normal| *normal = normal.try_normalize(0.0).unwrap_or_default());
    let (mut brightness, mut depth) = (vec![None; grid.len()], vec![f64::NEG_INFINITY; grid.len()]);
    let lattice = lattice(divisions(mesh));
    for facet in mesh.facets.iter().filter(|facet| is_free(facet)) {
        for counts in &lattice {
            let values = |field| counts.map(|counts| lattice_value(field, &facet.nodes, counts));
            let (corners, normals) = (values(&mesh.points), values(&normals));
            let [a, b, c] = corners.map(|corner| view.pixel(&corner));
            for index in grid.around(&a.inf(&b).inf(&c), &a.sup(&b).sup(&c)) {
                let at = grid.position(index);
                let area = |from: Pixel, to: Pixel| (from - at).perp(&(to - at));
                let areas = Point::new(area(b, c), area(c, a), area(a, b));
                let shares = areas / areas.sum();
                let height = shares.dot(&Point::from(corners.map(|corner| view.height(&corner))));
                if shares.iter().all(|&share| share >= 0.0) && height > depth[index] {
                    depth[index] = height;
                    brightness[index] =
                        Some(light(view, &(0..3).map(|k| normals[k] * shares[k]).sum()));
                }
            }
        }
    }
    (brightness, depth)
}

/// Blinn's model, with light wrapped around the shape so that no part is flat black.
fn light(view: &View, normal: &Point) -> f64 {
    let normal = Point::from([view.axes[0], view.axes[1], view.normal()].map(|a| a.dot(normal)));
    let normal = normal.try_normalize(0.0).unwrap_or_default() * normal.z.signum();
    let light = Point::from(LIGHT).normalize();
    let highlight = normal.dot(&(light + Point::z()).normalize()).max(0.0).powi(GLOSS);
    MATT * (0.5 + 0.5 * normal.dot(&light)).powi(2) + (1.0 - MATT) * highlight
}
