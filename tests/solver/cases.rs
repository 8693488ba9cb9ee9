//! The reference problems, and what the tests share to set them up.

use meniscus::{Field, FieldFn, Geometry, Mesh, Outline, Solver};
use std::f64::consts::{FRAC_PI_2, TAU};

/// A callback from a function of one point and the time.
pub fn timed_field<const D: usize, const W: usize>(
    function: impl Fn([f64; D], f64) -> [f64; W] + Send + 'static,
) -> Option<FieldFn> {
    Some(Box::new(move |points, time, values| {
        for (point, value) in points.as_chunks().0.iter().zip(values.as_chunks_mut().0) {
            *value = function(*point, time);
        }
        Ok(())
    }))
}

pub fn field<const D: usize, const W: usize>(
    function: impl Fn([f64; D]) -> [f64; W] + Send + 'static,
) -> Option<FieldFn> {
    timed_field(move |point, _| function(point))
}

pub fn vortex(strength: f64, centre: [f64; 2], width: f64) -> impl Fn([f64; 2]) -> [f64; 2] + Copy {
    move |[x, y]| {
        let (x, y) = ((x - centre[0]) / width, (y - centre[1]) / width);
        let size = strength * (-x * x - y * y).exp();
        [-size * y, size * x]
    }
}

pub fn vortex_3d([x, y, z]: [f64; 3]) -> [f64; 3] {
    let [along, up] = vortex(20.0, [-0.2, 0.5], 0.3)([x, z]);
    [along, 0.0, up].map(|it| it * (-y * y / 0.09).exp())
}

/// Along the axis, at a distance from it and a height.
pub fn jet(radius: f64, height: f64) -> f64 {
    10.0 * (-(radius * radius + (height - 0.5).powi(2)) / 0.09).exp()
}

/// The coordinates along and across an acoustic beam that enters at the left contact point.
fn beam_coordinates([x, y]: [f64; 2]) -> (f64, f64) {
    (0.6 * (x + 1.0) + 0.8 * y, -0.8 * (x + 1.0) + 0.6 * y)
}

pub fn beam_force(strength: f64) -> impl Fn([f64; 2]) -> [f64; 2] + Copy {
    move |point| {
        let (a, b) = beam_coordinates(point);
        let envelope = strength * (-(b / 0.25).powi(2) - ((a - 0.6) / 0.5).powi(2)).exp();
        let (along, across) = (envelope * (1.0 - 32.0 * b * b), 8.0 * envelope * b * (a - 0.6));
        [0.6 * along - 0.8 * across, 0.8 * along + 0.6 * across]
    }
}

pub fn beam_potential(point: [f64; 2]) -> [f64; 1] {
    let (a, b) = beam_coordinates(point);
    [-2.0 * a * (-4.0 * b * b).exp()]
}

/// The whole force of the acoustic case, with the potential's gradient in it.
pub fn lumped_beam(point: [f64; 2]) -> [f64; 2] {
    let ((a, b), [x, y]) = (beam_coordinates(point), beam_force(0.001)(point));
    let along = 2.0 * (-4.0 * b * b).exp();
    let across = -8.0 * a * b * along;
    [x + 0.6 * along - 0.8 * across, y + 0.8 * along + 0.6 * across]
}

/// The unit half disc or hemisphere.
pub fn drop_of(geometry: Geometry, cell_size: f64) -> Solver {
    let mesh = Mesh::drop_cap(geometry, 1.0, FRAC_PI_2, cell_size, 0.0).unwrap();
    Solver::new(&mesh, geometry).unwrap()
}

/// A named case, set up and not yet solved.
pub fn case(name: &str, cell_size: f64) -> Solver {
    let geometry = match name {
        "axi-jet" | "axi-marangoni" => Geometry::Axisymmetric,
        "vortex-3d" | "tilt-3d" => Geometry::ThreeD,
        _ => Geometry::Planar,
    };
    let mut solver = drop_of(geometry, cell_size);
    drive(&mut solver, name);
    solver
}

/// Gives a solver the forcing of a named case.
pub fn drive(solver: &mut Solver, name: &str) {
    match name {
        "saw" => {
            solver.set_field(Field::Force, field(beam_force(0.001)));
            solver.set_field(Field::Potential, field(beam_potential));
        }
        "saw-lumped" => solver.set_field(Field::Force, field(lumped_beam)),
        "weak" => solver.set_field(Field::Force, field(beam_force(30.0))),
        "vortex" => solver.set_field(Field::Force, field(vortex(20.0, [-0.2, 0.5], 0.3))),
        "fast" => solver.set_field(Field::Force, field(vortex(60.0, [0.0, 0.6], 0.25))),
        "tilt" => solver.set_gravity(&[0.5, -1.0]).unwrap(),
        "marangoni" => solver.set_field(Field::Tension, field(|[x, _]| [1.0 + 0.3 * x])),
        "inertia" => {
            drive(solver, "vortex");
            set(solver, &[("density", 20.0), ("inertia", 1.0)]);
        }
        "axi-jet" => solver.set_field(Field::Force, field(|[r, z]| [0.0, jet(r, z)])),
        "axi-marangoni" => solver.set_field(Field::Tension, field(|[_, z]| [1.0 + 0.4 * z])),
        "vortex-3d" => solver.set_field(Field::Force, field(vortex_3d)),
        "tilt-3d" => solver.set_gravity(&[0.8, 0.0, -1.0]).unwrap(),
        _ => panic!("there is no case {name}"),
    }
}

/// The centroid across and up, the surface area, the mean pressure and the rms speed.
pub fn reference(name: &str) -> [f64; 5] {
    match name {
        "saw" | "saw-lumped" => [-0.116880, 0.513042, 3.426659, 0.379793, 7.4217e-6],
        "weak" => [0.192028, 0.434589, 3.271237, 1.243230, 0.102453],
        "vortex" => [-0.202061, 0.423104, 3.280583, 0.971436, 0.161894],
        "fast" => [-0.198727, 0.414218, 3.399388, 1.098939, 0.392758],
        "tilt" => [0.127674, 0.409627, 3.204198, 1.329036, 0.0],
        "marangoni" => [0.047730, 0.426601, 3.149230, 1.026603, 0.0368713],
        "inertia" => [-0.177287, 0.414682, 3.266612, 0.757071, 0.154155],
        "axi-jet" => [0.0, 0.399910, 6.318072, 1.714390, 0.0273216],
        "axi-marangoni" => [0.0, 0.377908, 6.283957, 2.417558, 0.0241009],
        "vortex-3d" => [-0.06370, 0.37773, 6.30917, 1.97393, 0.08505],
        "tilt-3d" => [0.15189, 0.36139, 6.42718, 2.25127, 0.0],
        _ => panic!("there is no case {name}"),
    }
}

/// In the order of [`reference`].
pub fn results(solver: &Solver) -> [f64; 5] {
    let up = if solver.dim() == 3 { "centroid_z" } else { "centroid_y" };
    ["centroid_x", up, "surface_area", "mean_pressure", "rms_speed"].map(|key| get(solver, key))
}

/// Within an absolute tolerance, and a relative one in the speed.
#[track_caller]
pub fn assert_results(found: [f64; 5], expected: [f64; 5], absolute: f64, in_speed: f64) {
    let is_near = (0..4).all(|k| (found[k] - expected[k]).abs() <= absolute)
        && (found[4] - expected[4]).abs() <= in_speed * expected[4] + 1e-13;
    assert!(is_near, "found {found:?}, expected {expected:?}");
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, tolerance: f64) {
    let error = (found - expected).abs();
    assert!(
        error <= tolerance,
        "found {found}, expected {expected}: off by {error:.2e}, not {tolerance:.2e}"
    );
}

#[track_caller]
pub fn get(solver: &Solver, key: &str) -> f64 {
    solver.get(key).unwrap()
}

#[track_caller]
pub fn set(solver: &mut Solver, settings: &[(&str, f64)]) {
    settings.iter().for_each(|&(key, value)| solver.set(key, value).unwrap());
}

#[track_caller]
pub fn set_wall(solver: &mut Solver, settings: &[(&str, f64)]) {
    settings
        .iter()
        .for_each(|&(key, value)| solver.set_boundary_value("wall", key, value).unwrap());
}

pub fn surface_points(solver: &Solver) -> Vec<[f64; 2]> {
    solver.query_surface("position").unwrap().as_chunks().0.to_vec()
}

/// The greatest value of a coordinate on a plane surface, between the nodes too.
pub fn extent(solver: &Solver, axis: usize) -> f64 {
    let points = surface_points(solver);
    let of_side = |side: usize| {
        let [start, middle, end] = [0, 1, 2].map(|k| points[(2 * side + k) % points.len()][axis]);
        let (slope, bend) = (0.5 * (end - start), start + end - 2.0 * middle);
        let has_crest = bend < 0.0 && slope.abs() < -bend;
        if has_crest { middle - 0.5 * slope * slope / bend } else { start.max(end) }
    };
    (0..points.len() / 2).map(of_side).fold(f64::MIN, f64::max)
}

/// A rectangle from the origin. The names are of its bottom, right, top and left.
pub fn rectangle([width, height]: [f64; 2], names: [&str; 4], cell_size: f64) -> Mesh {
    let corners = [[0.0, 0.0], [width, 0.0], [width, height], [0.0, height]];
    let mut outline = Outline::default();
    for (side, name) in names.iter().enumerate() {
        outline.add_polygon(name, [corners[side], corners[(side + 1) % 4]].as_flattened()).unwrap();
    }
    Mesh::from_outline(&outline, cell_size, 0.0).unwrap()
}

/// A curve at many even steps of its parameter from 0 to 1, interleaved.
pub fn trace(curve: impl Fn(f64) -> [f64; 2]) -> Vec<f64> {
    (0..=800).flat_map(|k| curve(f64::from(k) / 800.0)).collect()
}

/// A free drop with this distance from the origin at each angle from the x axis. An
/// axisymmetric one is its right half.
pub fn free_drop(geometry: Geometry, radius: impl Fn(f64) -> f64, cell_size: f64) -> Solver {
    let at = |angle: f64| [radius(angle) * angle.cos(), radius(angle) * angle.sin()];
    let mut outline = Outline::default();
    if geometry == Geometry::Planar {
        outline.add_curve("surface", &trace(|s| at(TAU * s.fract()))).unwrap();
    } else {
        let mut points = trace(|s| at(FRAC_PI_2 * (2.0 * s - 1.0)));
        let last = points.len() - 2;
        (points[0], points[last]) = (0.0, 0.0);
        outline.add_curve("surface", &points).unwrap();
        outline.add_polygon("axis", &[0.0, points[last + 1], 0.0, points[1]]).unwrap();
    }
    Solver::new(&Mesh::from_outline(&outline, cell_size, 0.0).unwrap(), geometry).unwrap()
}
