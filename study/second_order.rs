//! The same surfaces with quadratic sides, from the library's own solver.

use crate::first_order::Point;
use meniscus::{Field, Geometry, Mesh, Outline, Result, Solver};
use std::f64::consts::PI;

/// Of the liquid under a flat start: room for the troughs.
const DEPTH: f64 = 0.5;

/// The pressure in a half disc of radius 1/2 with its area held, which is its curvature.
pub fn arc_curvature(sides: usize) -> Result<f64> {
    let mesh = Mesh::drop_cap(Geometry::Planar, 0.5, 0.5 * PI, 0.5 * PI / sides as f64, 0.0)?;
    let mut solver = Solver::new(&mesh, Geometry::Planar)?;
    solver.set("target_volume", PI / 8.0)?;
    solved_nodes(&mut solver, sides)?;
    solver.get("mean_pressure")
}

/// The nodes of a surface that starts flat, under a given pressure.
pub fn balanced(sides: usize, pressure: fn(Point) -> f64) -> Result<Vec<Point>> {
    let mut outline = Outline::default();
    outline.add_polygon("wall", &[0.0, 0.0, 0.0, -DEPTH, 1.0, -DEPTH, 1.0, 0.0])?;
    outline.add_polygon("surface", &[1.0, 0.0, 0.0, 0.0])?;
    let mesh = Mesh::from_outline(&outline, 1.0 / sides as f64, 0.0)?;
    let mut solver = Solver::new(&mesh, Geometry::Planar)?;
    solver.set_boundary_value("wall", "sharp_edge", 1.0)?;
    solver.set("hold_volume", 0.0)?;
    solver.set_field(
        Field::Potential,
        Some(Box::new(move |points, _, potentials| {
            for (point, potential) in points.chunks(2).zip(potentials) {
                *potential = -pressure(Point::from_row_slice(point));
            }
            Ok(())
        })),
    );
    solved_nodes(&mut solver, sides)
}

fn solved_nodes(solver: &mut Solver, sides: usize) -> Result<Vec<Point>> {
    solver.solve()?;
    let nodes: Vec<_> =
        solver.query_surface("position")?.chunks(2).map(Point::from_row_slice).collect();
    assert_eq!(nodes.len(), 2 * sides + 1, "the surface has another number of sides");
    Ok(nodes)
}

/// Points along the parabolas through the nodes.
pub fn curve(nodes: &[Point], per_side: u32) -> Vec<Point> {
    let along = |side: &[Point]| {
        let (middle, slope) = (side[1], 0.5 * (side[2] - side[0]));
        let bend = 0.5 * (side[0] + side[2]) - middle;
        let places = (0..=per_side).map(move |k| 2.0 * f64::from(k) / f64::from(per_side) - 1.0);
        places.map(move |s| middle + slope * s + bend * s * s)
    };
    nodes.windows(3).step_by(2).flat_map(along).collect()
}
