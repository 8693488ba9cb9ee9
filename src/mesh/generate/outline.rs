//! A plane region given by named polygons and curves.

use super::curve::Curve;
use super::rim::{Rim, divide};
use super::{FINEST, Grading, TRIANGLE_AREA, check_length};
use crate::fem::Point;
use crate::mesh::border::Strand;
use crate::mesh::build::{LENGTHS, check_cell_count, check_name, place};
use crate::mesh::measures::bounds_of;
use crate::mesh::spline::Spline;
use crate::mesh::{Border, DryForm, DryPart, Mesh};
use crate::{Error, Result};

/// The most points in an outline.
const MAX_OUTLINE_POINTS: usize = 200_000;

/// The widest gap that is closed, relative to the outline's size. It allows single precision.
const WIDEST_GAP: f64 = 1e-6;

/// The lengths of curved sides that are tried, relative to the cell size. A film that is thinner than
/// its sides bulge needs shorter ones.
const CURVE_SHARES: [f64; 3] = [1.0, 0.5, 0.25];

/// Parts that join end to end into closed loops. A loop inside another bounds a hole.
#[derive(Clone, Debug, Default)]
pub(crate) struct Outline {
    parts: Vec<Part>,
    /// Of walls, beyond the loops.
    dry: Vec<Part>,
    point_count: usize,
}

#[derive(Clone, Debug)]
struct Part {
    name: String,
    points: Vec<Point>,
    is_curved: bool,
}

impl Outline {
    /// Adds straight sides through the points.
    pub fn add_polygon(&mut self, name: &str, points: &[[f64; 2]]) -> Result<()> {
        self.add(name, points, false)
    }

    /// Adds a cubic spline through the points. It closes smoothly if the last is the first.
    pub fn add_curve(&mut self, name: &str, points: &[[f64; 2]]) -> Result<()> {
        self.add(name, points, true)
    }

    /// Adds a dry part of a wall, which starts or ends where two other parts meet, or on another.
    pub fn add_dry(&mut self, name: &str, points: &[[f64; 2]], is_curved: bool) -> Result<()> {
        self.add(name, points, is_curved)?;
        self.dry.extend(self.parts.pop());
        Ok(())
    }

    /// Gives `mesh` the names that only these have.
    pub fn dry_parts(&self, mesh: &mut Mesh) -> Result<Vec<DryPart>> {
        let ends = |it: &Part| [it.start(), it.end()];
        let (mut known, gap): (Vec<Point>, _) =
            (self.parts.iter().flat_map(ends).collect(), WIDEST_GAP * self.extent()?);
        let mut parts = Vec::new();
        for part in &self.dry {
            if !ends(part).iter().any(|end| known.iter().any(|it| (it - end).norm() <= gap)) {
                return Err(Error::Mesh(format!(
                    "The dry part \"{}\" from {} joins nothing. Start it at a contact point, or at the end of a dry part that was added before it.",
                    part.name,
                    place(2, &part.start())
                )));
            }
            if part.is_curved {
                Spline::through(part.points.clone()).ok_or_else(|| part.turns_back())?;
            }
            known.extend(ends(part));
            if !mesh.boundary_names.contains(&part.name) {
                mesh.boundary_names.push(part.name.clone());
            }
            let form = if part.is_curved { DryForm::Curve } else { DryForm::Polygon };
            parts.push(DryPart {
                boundary: mesh.find_boundary(&part.name)? as u32,
                form,
                points: part.points.clone(),
            });
        }
        Ok(parts)
    }

    fn add(&mut self, name: &str, given: &[[f64; 2]], is_curved: bool) -> Result<()> {
        check_name(name)?;
        if given.len() > MAX_OUTLINE_POINTS - self.point_count {
            return Err(Error::Limit(format!(
                "Part \"{name}\" takes the outline past its limit of {MAX_OUTLINE_POINTS} points."
            )));
        }
        let is_usable = |x: &f64| x.is_finite() && x.abs() <= *LENGTHS.end();
        if let Some(index) = given.iter().position(|point| !point.iter().all(is_usable)) {
            return Err(Error::Argument(format!(
                "Point {index} of \"{name}\" is {:?}, but coordinates must be within ±{:e}.",
                given[index],
                LENGTHS.end()
            )));
        }
        let mut points: Vec<Point> = given.iter().map(|&[x, y]| Point::new(x, y, 0.0)).collect();
        let blur = if points.is_empty() { 0.0 } else { FINEST * extent(&points) };
        points.dedup_by(|a, b| (*a - *b).norm() <= blur);
        if points.len() < 2 {
            return Err(Error::Argument(format!("Part \"{name}\" needs two different points.")));
        }
        self.point_count += points.len();
        self.parts.push(Part { name: name.to_owned(), points, is_curved });
        Ok(())
    }

    /// Fills the outline. Cells shrink to `corner_cell_size`, unless it is 0, where parts of
    /// different names meet, and also wherever a curve bends too sharply for them.
    pub fn mesh(&self, cell_size: f64, corner_cell_size: f64) -> Result<Mesh> {
        let extent = self.extent()?;
        let loops = self.loops(WIDEST_GAP * extent)?;
        let (corners, (perimeter, areas)) = (corners(&loops), perimeter_and_areas(&loops));
        let largest = areas.iter().copied().fold(0.0, f64::max);
        let area = largest / corners.len().max(1) as f64;
        let grading =
            Grading::new(cell_size, "corner_cell_size", corner_cell_size, extent)?.in_plane(area);
        // The area is least if all loops but the largest are holes.
        let least_area = 2.0 * largest - areas.iter().sum::<f64>();
        check_cell_count(
            (perimeter / cell_size).max(least_area / (TRIANGLE_AREA * cell_size.powi(2))),
        )?;
        let size = |point: &Point| grading.near(&corners, point);
        let mut names: Vec<&str> = self.parts.iter().map(|part| part.name.as_str()).collect();
        names.sort_unstable();
        names.dedup();
        let mut cause = None;
        for share in CURVE_SHARES {
            let mut rim = Rim::graded(grading.growth);
            for parts in &loops {
                for part in parts {
                    let boundary = names.partition_point(|&name| name < part.name.as_str());
                    let share = if part.is_curved { share } else { 1.0 };
                    part.trace(&mut rim, boundary as u32, &|at| share * size(at), FINEST * extent)?;
                }
                rim.close_loop();
            }
            let mesh = rim.mesh(&names, &size)?;
            match mesh.check_cells().and_then(|()| mesh.check_overlap()) {
                Ok(()) => return Ok(mesh),
                Err(error) => cause = cause.or(Some(error)),
            }
        }
        Err(Error::Mesh(format!(
            "The outline crosses itself, or is too narrow for cells of size {cell_size:?}. {}",
            cause.map_or_else(String::new, |it| it.to_string())
        )))
    }

    /// The true shape of the boundaries of [`Self::mesh`].
    pub fn border(&self) -> Result<Border> {
        let mut strands = Vec::new();
        for part in self.loops(WIDEST_GAP * self.extent()?)?.iter().flatten() {
            if part.is_curved {
                let spline = Spline::through(part.points.clone());
                strands.push(Strand::Curve(spline.ok_or_else(|| part.turns_back())?));
            } else {
                strands.extend(part.sides().map(Strand::Side));
            }
        }
        Ok(Border::of_strands(strands))
    }

    fn extent(&self) -> Result<f64> {
        if self.parts.is_empty() {
            return Err(Error::Argument("The outline is empty. Add a polygon or a curve.".into()));
        }
        let extent =
            extent(&self.parts.iter().flat_map(|p| &p.points).copied().collect::<Vec<_>>());
        check_length("The outline's width", extent)?;
        Ok(extent)
    }

    /// The parts of each loop, turned to run one way and with their ends made equal.
    fn loops(&self, gap: f64) -> Result<Vec<Vec<Part>>> {
        let (mut loops, mut open) = (Vec::new(), Vec::<Part>::new());
        for mut part in self.parts.iter().cloned() {
            let may_turn = open.len() == 1;
            if let Some(before) = open.last_mut() {
                let distance =
                    |point: Point| (part.start() - point).norm().min((part.end() - point).norm());
                if may_turn && distance(before.end()) > gap && distance(before.start()) <= gap {
                    before.points.reverse();
                }
                if (part.start() - before.end()).norm() > gap.max(distance(before.end())) {
                    part.points.reverse();
                }
                let joint = before.joint_with(&part, gap)?;
                (*before.end_mut(), part.points[0]) = (joint, joint);
            }
            open.push(part);
            let last = open.len() - 1;
            if let Ok(joint) = open[last].joint_with(&open[0], gap) {
                *open[last].end_mut() = joint;
                open[0].points[0] = joint;
                loops.push(std::mem::take(&mut open));
            }
        }
        if let (Some(last), Some(first)) = (open.last(), open.first()) {
            last.joint_with(first, gap)?;
        }
        Ok(loops)
    }
}

impl Part {
    fn start(&self) -> Point {
        self.points[0]
    }

    fn end(&self) -> Point {
        self.points[self.points.len() - 1]
    }

    fn end_mut(&mut self) -> &mut Point {
        let last = self.points.len() - 1;
        &mut self.points[last]
    }

    /// Where this part meets the next. A side along an axis stays exactly so.
    fn joint_with(&self, next: &Self, gap: f64) -> Result<Point> {
        let (end, start) = (self.end(), next.start());
        if (end - start).norm() > gap {
            return Err(Error::Mesh(format!(
                "The outline has a gap between the end of \"{}\" at {} and the start of \"{}\" at \
                 {}. Add the parts in their order around each loop, and end each loop at its \
                 first point.",
                self.name,
                place(2, &end),
                next.name,
                place(2, &start)
            )));
        }
        Ok(Point::from_fn(|k, _| if start[k] == next.points[1][k] { start[k] } else { end[k] }))
    }

    fn sides(&self) -> impl Iterator<Item = [Point; 2]> {
        self.points.windows(2).map(|ends| [ends[0], ends[1]]).filter(|[from, to]| from != to)
    }

    fn turns_back(&self) -> Error {
        Error::Mesh(format!("Curve \"{}\" turns back on itself. Check its points.", self.name))
    }

    fn trace(
        &self,
        rim: &mut Rim,
        boundary: u32,
        size: &dyn Fn(&Point) -> f64,
        finest: f64,
    ) -> Result<()> {
        if !self.is_curved {
            return self.sides().try_for_each(|ends| rim.extend_straight(boundary, ends, size));
        }
        let curve = Curve::through(self.points.clone()).ok_or_else(|| self.turns_back())?;
        let side = |arc: f64| size(&curve.at(arc)).min(curve.longest_side(arc).max(finest));
        rim.extend(boundary, &divide(curve.length(), 1, side)?, |arc| curve.at(arc));
        Ok(())
    }
}

impl Grading {
    /// The size at a point, if it is fine at these places, which are sorted by x.
    fn near(&self, places: &[Point], point: &Point) -> f64 {
        let reach = (self.coarse - self.fine) / self.growth;
        let first = places.partition_point(|place| place.x < point.x - reach);
        let nearby = places[first..].iter().take_while(|place| place.x < point.x + reach);
        self.at(nearby.map(|place| (place - point).norm()).fold(reach, f64::min))
    }
}

fn extent(points: &[Point]) -> f64 {
    let (low, high) = bounds_of(points);
    (high - low).max()
}

/// The joints of differently named parts, sorted by x.
fn corners(loops: &[Vec<Part>]) -> Vec<Point> {
    let joints = loops.iter().flat_map(|parts| parts.iter().zip(parts.iter().cycle().skip(1)));
    let mut corners: Vec<Point> =
        joints.filter(|(a, b)| a.name != b.name).map(|(a, _)| a.end()).collect();
    corners.sort_by(|a, b| a.x.total_cmp(&b.x));
    corners
}

/// Of the polygons through the given points: their whole length, and the area inside each.
fn perimeter_and_areas(loops: &[Vec<Part>]) -> (f64, Vec<f64>) {
    let (mut perimeter, mut areas) = (0.0, Vec::new());
    for parts in loops {
        let (origin, mut area) = (parts[0].start(), 0.0);
        for [from, to] in parts.iter().flat_map(Part::sides) {
            perimeter += (to - from).norm();
            area += 0.5 * (from - origin).cross(&(to - origin)).z;
        }
        areas.push(area.abs());
    }
    (perimeter, areas)
}
