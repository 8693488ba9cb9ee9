//! The three-dimensional cap: a quarter of it is meshed, then mirrored in x and y.
//!
//! The quarter is convex, so the Delaunay tetrahedra of well-spread points fill it.

use super::GENTLE_GROWTH;
use super::delaunay::tetrahedra;
use super::drop::{Cap, NAMES, SURFACE, WALL};
use super::fill::fill;
use super::rim::divide;
use crate::Result;
use crate::fem::{Point, basis::edges};
use crate::mesh::build::check_cell_count;
use crate::mesh::improve::improve;
use crate::mesh::{Border, Facet, Guides, Mesh};
use std::f64::consts::{FRAC_PI_2, PI, TAU};

/// Inner edges are this much longer than those on the boundary, as in Gmsh's meshes.
const INNER_STRETCH: f64 = 1.28;

/// The height of a regular tetrahedron, and so the spacing of closely packed layers.
const LAYER_SPACING: f64 = 0.816;

/// The volume of a typical cell, in cubed cell sizes.
const CELL_VOLUME: f64 = 0.2;

/// Further rounds of relaxation raise the mean quality by less than 0.005.
const RELAXATION_ROUNDS: usize = 8;

/// The longest step of relaxation, and its nearest approach to the boundary, in cell sizes.
const LONGEST_STEP: f64 = 0.3;
const CLEARANCE: f64 = 0.4;

/// Cells of lower quality are worked on one by one.
const GOAL_QUALITY: f64 = 0.65;

/// The contact angles at which the wedge is halved. A narrower one would give flat cells, and a
/// wider one is divided anyway.
const DIVIDED_ANGLES: std::ops::Range<f64> = 1.0..2.6;

/// From the contact line to the ring that halves the wedge, in cell sizes.
const DIVIDER_DISTANCE: f64 = 0.9;

/// The vertices of the quarter.
struct Cloud {
    points: Vec<Point>,
    /// The points up to this one stay in place.
    fixed_count: usize,
    /// The origin, the contact line on the x and y axes, and the top.
    tips: [u32; 4],
}

impl Cap {
    pub(super) fn dome(&self) -> Result<Mesh> {
        let height = self.meridian(0.0).y;
        let volume = PI / 6.0 * height * (3.0 + height * height);
        check_cell_count(volume / (CELL_VOLUME * self.grading.coarse.powi(3)))?;
        let mut cloud = self.scatter()?;
        for _ in 0..RELAXATION_ROUNDS {
            self.relax(&mut cloud);
        }
        let corners = tetrahedra(&cloud.points, cloud.tips);
        let mut quarter = Mesh::from_corners(3, cloud.points, corners.as_flattened())?;
        name_by_planes(&mut quarter);
        self.bend_surface(&mut quarter);
        let free: Vec<bool> =
            quarter.boundary_names.iter().map(|n| n == NAMES[SURFACE as usize]).collect();
        let guides = Guides::fit(&mut quarter, &free, &Border::default());
        mirrored(improve(&quarter, &guides, &free, GOAL_QUALITY))
    }

    fn size_in_space(&self, point: &Point) -> f64 {
        self.size(&Point::new(point.xy().norm(), point.z, 0.0))
    }

    fn centre(&self) -> Point {
        Point::new(0.0, 0.0, -self.radius * self.angle.cos())
    }

    /// Plane meshes give the points of the wall and the surface. Those inside lie on rings
    /// through the vertices of a section.
    fn scatter(&self) -> Result<Cloud> {
        let turns = divide(FRAC_PI_2, 2, |_| self.grading.fine)?;
        let contact_line: Vec<Point> = turns.iter().map(|&turn| direction(turn)).collect();
        let section = self.section(false, INNER_STRETCH)?;
        let vertices = &section.points[..section.vertex_count];
        let ring_size = |point: &Point| TAU * point.x / self.size(point);
        // A mesh has five or six tetrahedra for each vertex.
        check_cell_count(5.0 * vertices.iter().map(ring_size).sum::<f64>())?;
        let starts = |boundary: u32| {
            let facets = section.facets.iter().filter(move |facet| facet.boundary == boundary);
            facets.map(|facet| vertices[facet.nodes[0] as usize])
        };
        let radii: Vec<f64> = starts(WALL).skip(1).map(|point| point.x).collect();
        let mut points =
            fill_sector(&contact_line, 1.0, &radii, &|point| self.size_in_space(point))?;
        let tips = [0, radii.len() + 1, radii.len() + turns.len(), points.len()].map(|k| k as u32);
        points.extend(self.surface_points(&contact_line, starts(SURFACE).skip(1))?);
        let divider = self.wedge_divider();
        if let Some(ring) = divider {
            let middles = turns.windows(2).map(|ends| direction(0.5 * (ends[0] + ends[1])));
            points.extend(middles.map(|direction| ring.x * direction + ring.y * Point::z()));
        }
        let fixed_count = points.len();
        let is_inner = |vertex: &Point| {
            vertex.y > 0.0
                && divider
                    .is_none_or(|ring| (ring - vertex).norm() > DIVIDER_DISTANCE * self.size(&ring))
        };
        let surface_count = starts(SURFACE).count() + 1;
        for (index, vertex) in
            vertices.iter().enumerate().skip(surface_count).filter(|v| is_inner(v.1))
        {
            let spacing = LAYER_SPACING * INNER_STRETCH * self.size(vertex);
            let steps = (FRAC_PI_2 * vertex.x / spacing).round().max(f64::from(vertex.x > 0.0));
            // Rings are staggered by the golden ratio, so that few points share a sphere.
            let stagger = 0.6 * ((index as f64 * 0.618_034).fract() - 0.5);
            let inner = (1..steps as usize).map(|step| FRAC_PI_2 * (step as f64 + stagger) / steps);
            let turns = [0.0].into_iter().chain(inner).chain((steps > 0.0).then_some(FRAC_PI_2));
            points.extend(turns.map(|turn| vertex.x * direction(turn) + vertex.y * Point::z()));
        }
        Ok(Cloud { points, fixed_count, tips })
    }

    /// In the section, a ring of points that halves the wedge at the contact line. Without it,
    /// one cell would span the wedge, and have no inner vertex to determine its pressure well.
    fn wedge_divider(&self) -> Option<Point> {
        let distance = DIVIDER_DISTANCE * self.grading.fine;
        // The surface's chord leans from its tangent by half the angle that it spans.
        let (sin, cos) = (0.5 * (self.angle - 0.5 * distance / self.radius)).sin_cos();
        DIVIDED_ANGLES
            .contains(&self.angle)
            .then(|| Point::new(1.0 - distance * cos, distance * sin, 0.0))
    }

    /// The points of the surface above the wall, from the top on. They are placed in the
    /// stereographic projection, which keeps the shapes of small triangles.
    fn surface_points(
        &self,
        contact_line: &[Point],
        meridian: impl Iterator<Item = Point>,
    ) -> Result<Vec<Point>> {
        let project = |point: Point| point.x / (self.radius + point.y - self.centre().z);
        let mut radii: Vec<f64> = meridian.map(project).collect();
        radii.reverse();
        let lift = |flat: &Point| {
            let height = self.meridian(2.0 * flat.norm().atan()).y;
            flat * (2.0 * self.radius / (1.0 + flat.norm_squared())) + height * Point::z()
        };
        let size = |flat: &Point| {
            self.size_in_space(&lift(flat)) * (1.0 + flat.norm_squared()) / (2.0 * self.radius)
        };
        let mut flat = fill_sector(contact_line, (0.5 * self.angle).tan(), &radii, &size)?;
        flat.drain(radii.len() + 1..radii.len() + 1 + contact_line.len());
        Ok(flat.iter().map(lift).collect())
    }

    /// One step toward an optimal Delaunay triangulation (Chen and Xu): each inner vertex moves
    /// to the mean circumcentre of its cells, weighted by their volumes in cell sizes.
    fn relax(&self, cloud: &mut Cloud) {
        let mut sums = vec![(Point::zeros(), 0.0); cloud.points.len()];
        for corners in tetrahedra(&cloud.points, cloud.tips) {
            let [origin, a, b, c] = corners.map(|corner| cloud.points[corner as usize]);
            let density = self.size_in_space(&(0.25 * (origin + a + b + c))).powi(-3);
            let [a, b, c] = [a - origin, b - origin, c - origin];
            let volume = a.cross(&b).dot(&c);
            let term = |u: Point, v: Point, w: Point| 0.5 * u.norm_squared() * v.cross(&w);
            let moment = term(a, b, c) + term(b, c, a) + term(c, a, b);
            for corner in corners.map(|corner| corner as usize) {
                sums[corner].0 += density * (moment + volume * (origin - cloud.points[corner]));
                sums[corner].1 += density * volume;
            }
        }
        let depth = |point: &Point| point.z.min(self.radius - (point - self.centre()).norm());
        for (point, (pull, weight)) in cloud.points.iter_mut().zip(sums).skip(cloud.fixed_count) {
            let size = self.size_in_space(point);
            let step = (pull / weight).cap_magnitude(LONGEST_STEP * size);
            // A point on a mirror plane stays on it, and no other reaches one.
            let moved =
                point.zip_map(&step, |x, dx| if x == 0.0 { x } else { (x + dx).max(0.5 * x) });
            if depth(&moved) >= depth(point).min(CLEARANCE * size) {
                *point = moved;
            }
        }
    }

    /// Puts the middles of the surface's edges on the sphere, or on the contact line.
    fn bend_surface(&self, mesh: &mut Mesh) {
        for facet in mesh.facets.iter().filter(|facet| facet.boundary == SURFACE) {
            for (ends, &middle) in edges(2).iter().zip(&facet.nodes[3..]) {
                let [a, b] = ends.map(|end| mesh.points[facet.nodes[end] as usize]);
                let chord = 0.5 * (a + b);
                mesh.points[middle as usize] = if chord.z == 0.0 {
                    chord.normalize()
                } else {
                    self.centre() + self.radius * (chord - self.centre()).normalize()
                };
            }
        }
    }
}

/// The horizontal unit vector at an angle from the x axis, exact at both axes.
fn direction(turn: f64) -> Point {
    Point::new((FRAC_PI_2 - turn).sin(), turn.sin(), 0.0)
}

/// The vertices of a quarter disc: its centre, those at `radii` on the x axis, the arc, and the rest.
fn fill_sector(
    arc: &[Point],
    radius: f64,
    radii: &[f64],
    size: &dyn Fn(&Point) -> f64,
) -> Result<Vec<Point>> {
    let mut rim = vec![Point::zeros()];
    rim.extend(radii.iter().map(|&x| x * Point::x()));
    rim.extend(arc.iter().map(|direction| radius * direction));
    rim.extend(radii.iter().rev().map(|&y| y * Point::y()));
    let count = rim.len() as u32;
    let sides: Vec<[u32; 2]> = (0..count).map(|k| [k, (k + 1) % count]).collect();
    let mut mesh = fill(&rim, &sides, size, GENTLE_GROWTH)?;
    mesh.points.truncate(mesh.vertex_count);
    Ok(mesh.points)
}

/// Names each facet for the coordinate plane that it lies in, or else as the surface.
fn name_by_planes(mesh: &mut Mesh) {
    let boundary = |facet: &Facet| {
        let is_in = |axis: usize| {
            facet.nodes[..3].iter().all(|&node| mesh.points[node as usize][axis] == 0.0)
        };
        [2, 1, 0].into_iter().position(is_in).map_or(SURFACE, |plane| WALL + plane as u32)
    };
    let boundaries: Vec<u32> = mesh.facets.iter().map(boundary).collect();
    mesh.set_boundaries(
        &[NAMES[SURFACE as usize], NAMES[WALL as usize], "y = 0", "x = 0"],
        &boundaries,
    );
}

/// Four copies of the quarter, which share their nodes on the mirror planes.
fn mirrored(quarter: Mesh) -> Result<Mesh> {
    let (mut coordinates, mut cells) = (Vec::new(), Vec::new());
    for [x, y] in [[false, false], [true, false], [false, true], [true, true]] {
        for point in &quarter.points {
            coordinates.extend([
                if x { -point.x } else { point.x },
                if y { -point.y } else { point.y },
                point.z,
            ]);
        }
        cells.extend(quarter.connectivity.iter().map(|&node| {
            let point = quarter.points[node as usize];
            let copy = i64::from(x && point.x != 0.0) + 2 * i64::from(y && point.y != 0.0);
            copy * quarter.points.len() as i64 + i64::from(node)
        }));
    }
    let (mut mesh, _) = Mesh::from_cells(3, &coordinates, 10, &cells)?;
    name_by_planes(&mut mesh);
    Ok(mesh)
}
