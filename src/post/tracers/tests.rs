use super::*;
use crate::mesh::Outline;
use std::f64::consts::{FRAC_PI_2, PI, TAU};

const STILL: Transport = Transport { diffusivity: 0.0, drift: Point::new(0.0, 0.0, 0.0), seed: 0 };

/// A mesh with a velocity, which a [`Flow`] borrows.
struct Case {
    geometry: Geometry,
    mesh: Mesh,
    velocity: Vec<Point>,
}

impl Case {
    fn new(geometry: Geometry, mesh: Mesh, field: impl Fn(&Point) -> Point) -> Self {
        Self { geometry, velocity: mesh.points.iter().map(field).collect(), mesh }
    }

    fn drop(geometry: Geometry, size: f64, field: impl Fn(&Point) -> Point) -> Self {
        Self::new(geometry, Mesh::drop_cap(geometry, 1.0, FRAC_PI_2, size, 0.0).unwrap(), field)
    }

    fn flow(&self) -> Flow<'_> {
        Flow { geometry: self.geometry, mesh: &self.mesh, velocity: &self.velocity }
    }

    fn advect(&self, starts: &[Point], duration: f64, transport: &Transport) -> Vec<Point> {
        let mut tracers = tracers(starts);
        tracers.advect(&self.flow(), duration, transport, &mut || Ok(())).unwrap();
        self.assert_holds(&tracers.positions);
        tracers.positions
    }

    fn assert_holds(&self, points: &[Point]) {
        let locator = Locator::new(&self.mesh);
        for point in points {
            assert!(locator.find(&self.mesh, point).is_some(), "{point:?} has left the liquid");
        }
    }
}

fn tracers(positions: &[Point]) -> Tracers {
    Tracers { positions: positions.to_vec(), groups: vec![0; positions.len()], draws: 0 }
}

fn at(x: f64, y: f64) -> Point {
    Point::new(x, y, 0.0)
}

fn mean(points: &[Point], value: impl Fn(&Point) -> f64) -> f64 {
    points.iter().map(value).sum::<f64>() / points.len() as f64
}

/// The stream function of a lopsided vortex that slips on the unit circle and sticks to y = 0.
fn swirl(geometry: Geometry, p: &Point) -> f64 {
    let power = if geometry == Geometry::Planar { 0 } else { 2 };
    p.x.powi(power) * p.y * p.y * (1.0 - p.norm_squared()) * (-p.x).exp()
}

fn gradient(value: impl Fn(&Point) -> f64, p: &Point) -> Point {
    Point::from_fn(|axis, _| {
        let step = Point::ith(axis, 1e-5);
        (value(&(p + step)) - value(&(p - step))) / 2e-5
    })
}

fn swirling(geometry: Geometry, size: f64) -> Case {
    Case::drop(geometry, size, |p| {
        let p = if geometry == Geometry::Planar { *p } else { at(p.x.max(1e-9), p.y) };
        let slope = gradient(|p| swirl(geometry, p), &p);
        let velocity = at(slope.y, -slope.x);
        match geometry {
            Geometry::Planar => velocity,
            _ if p.x < 1e-8 => at(0.0, -2.0 * p.y * p.y * (1.0 - p.y * p.y)),
            _ => velocity / p.x,
        }
    })
}

/// The furthest that tracers get from their exact streamlines.
fn straying(case: &Case, duration: f64) -> f64 {
    let starts: Vec<_> = (0..12).map(|k| at(0.3, 0.2 + 0.065 * f64::from(k))).collect();
    let level = |p: &Point| swirl(case.geometry, p);
    let ends = case.advect(&starts, duration, &STILL);
    let distance = |(a, b)| (level(a) - level(b)).abs() / gradient(level, b).norm();
    starts.iter().zip(&ends).map(distance).fold(0.0, f64::max)
}

#[test]
fn tracers_keep_to_their_streamlines_for_hundreds_of_turns() {
    for geometry in [Geometry::Planar, Geometry::Axisymmetric] {
        let [coarse, fine] = [0.2, 0.05].map(|size| straying(&swirling(geometry, size), 3000.0));
        assert!(fine < 1e-4 && fine < coarse / 40.0, "{geometry:?}: {coarse:e}, {fine:e}");
    }
}

#[test]
fn a_spurious_divergence_makes_no_spiral() {
    let mut case = swirling(Geometry::Planar, 0.05);
    // A gradient that vanishes on the boundary, as large as a solver's error.
    let potential = |p: &Point| 1e-4 * (p.y * (1.0 - p.norm_squared())).powi(2);
    (case.velocity.iter_mut().zip(&case.mesh.points))
        .for_each(|(u, p)| *u += gradient(potential, p));
    assert!(straying(&case, 1000.0) < 1e-4);
}

#[test]
fn many_short_calls_equal_one_long_call() {
    let case = swirling(Geometry::Planar, 0.1);
    let mut pieces = tracers(&[at(0.3, 0.5)]);
    for _ in 0..100 {
        pieces.advect(&case.flow(), 0.2, &STILL, &mut || Ok(())).unwrap();
    }
    assert!((case.advect(&[at(0.3, 0.5)], 20.0, &STILL)[0] - pieces.positions[0]).norm() < 1e-3);
}

fn annulus(field: impl Fn(&Point) -> Point) -> Case {
    let mut outline = Outline::default();
    for (name, radius) in [("outer", 1.0), ("inner", 0.4)] {
        let point = |k: u32| (f64::from(k % 96) * TAU / 96.0).sin_cos();
        let circle: Vec<_> = (0..=96).map(point).map(|(s, c)| [radius * c, radius * s]).collect();
        outline.add_curve(name, &circle).unwrap();
    }
    Case::new(Geometry::Planar, outline.mesh(0.06, 0.0).unwrap(), field)
}

#[test]
fn flow_may_circle_a_hole_or_come_out_of_it() {
    let circling = annulus(|p| at(-p.y, p.x) / p.norm_squared());
    let end = circling.advect(&[at(0.5, 0.0)], 100.0 * TAU * 0.25, &STILL)[0];
    assert!((end.norm() - 0.5).abs() < 1e-5 && end.y.abs() < 0.01, "{end:?}");
    let spiralling = annulus(|p| (at(-p.y, p.x) + p * 0.1) / p.norm_squared());
    let end = spiralling.advect(&[at(0.5, 0.0)], 2.0, &STILL)[0];
    assert!((end.norm_squared() - 0.65).abs() < 1e-4, "{end:?}");
}

#[test]
fn pipe_flow_is_exact_and_ends_at_the_outlet() {
    let mut outline = Outline::default();
    let corners = [[0.0, 0.0], [1.0, 0.0], [1.0, 3.0], [0.0, 3.0], [0.0, 0.0]];
    for (name, ends) in ["inlet", "wall", "outlet", "axis"].iter().zip(corners.windows(2)) {
        outline.add_polygon(name, ends).unwrap();
    }
    let mesh = outline.mesh(0.1, 0.0).unwrap();
    let case = Case::new(Geometry::Planar, mesh, |p| at(0.0, 1.0 - p.x * p.x));
    let starts = [at(0.0, 0.0), at(0.5, 0.1), at(0.99, 1.0), at(0.3, 2.9)];
    for (geometry, tolerance) in [(Geometry::Planar, 1e-10), (Geometry::Axisymmetric, 1e-5)] {
        let case = Case { geometry, mesh: case.mesh.clone(), velocity: case.velocity.clone() };
        for (start, end) in starts.iter().zip(case.advect(&starts, 2.0, &STILL)) {
            let exact = at(start.x, (start.y + 2.0 * (1.0 - start.x * start.x)).min(3.0));
            assert!((end - exact).norm() < tolerance, "{geometry:?}: {end:?}");
        }
    }
}

#[test]
fn a_turning_ball_carries_its_tracers_around_even_on_its_surface() {
    let case = Case::drop(Geometry::ThreeD, 0.3, |p| at(-p.y, p.x));
    let starts = [Point::new(0.5, 0.1, 0.3), Point::new(0.0, 0.7, 0.0), Point::new(0.6, 0.0, 0.8)];
    let ends = case.advect(&starts, 3.0 * TAU, &STILL);
    for (k, tolerance) in [1e-4, 1e-4, 2e-3].into_iter().enumerate() {
        assert!((ends[k] - starts[k]).norm() < tolerance, "{:?}", ends[k]);
    }
}

#[test]
fn diffusion_jumps_no_thin_wall() {
    let mut outline = Outline::default();
    let slit = [[0.001, 0.0], [1.0, 0.0], [1.0, 3.0], [-1.0, 3.0], [-1.0, 0.0], [-0.001, 0.0]];
    outline.add_polygon("wall", &[&slit[..], &[[0.0, 2.5], slit[0]]].concat()).unwrap();
    let case = Case::new(Geometry::Planar, outline.mesh(0.2, 0.0).unwrap(), |_| Point::zeros());
    let ends = case.advect(&[at(0.01, 0.2); 500], 0.1, &Transport { diffusivity: 1.0, ..STILL });
    assert!(ends.iter().all(|end| end.x > 0.0));
}

#[test]
fn scale_and_offset_change_nothing() {
    let case = swirling(Geometry::Planar, 0.15);
    let transport = Transport { diffusivity: 1e-3, drift: at(0.01, -0.02), seed: 3 };
    let expected = case.advect(&[at(0.3, 0.5)], 2.0, &transport)[0];
    for (scale, offset) in [(1e-8, at(0.0, 0.0)), (1e3, at(5e7, -2e7))] {
        let mut moved = swirling(Geometry::Planar, 0.15);
        moved.mesh.points.iter_mut().for_each(|p| *p = *p * scale + offset);
        let transport = Transport { diffusivity: 1e-3 * scale, ..transport };
        let end = moved.advect(&[at(0.3, 0.5) * scale + offset], 2.0 * scale, &transport)[0];
        assert!(((end - offset) / scale - expected).norm() < 1e-7);
    }
}

#[test]
fn drift_slides_along_the_boundary_and_strays_come_home() {
    let case = Case::drop(Geometry::Planar, 0.1, |_| Point::zeros());
    let drifting = |drift| Transport { drift, ..STILL };
    let settled = case.advect(&[at(-0.5, 0.2)], 1.0, &drifting(at(0.5, -1.0)))[0];
    assert!(settled.norm() < 1e-12, "{settled:?}");
    let cornered = case.advect(&[at(-0.5, 0.2)], 9.0, &drifting(at(1.0, -1.0)))[0];
    assert!((cornered - at(1.0, 0.0)).norm() < 1e-6, "{cornered:?}");
    let risen = case.advect(&[at(0.7, 0.2)], 20.0, &drifting(at(0.0, 1.0)))[0];
    assert!((risen - at(0.0, 1.0)).norm() < 1e-3, "{risen:?}");
    let strays = [at(0.6006, 0.8008), at(0.2, -1e-3), at(40.0, 30.0), at(-1.001, -0.001)];
    let home = case.advect(&strays, 0.0, &STILL);
    assert!((home[0] - at(0.6, 0.8)).norm() < 1e-5 && (home[1] - at(0.2, 0.0)).norm() < 1e-12);
}

#[test]
fn diffusion_is_seeded_and_spreads_at_its_rate() {
    let case = Case::drop(Geometry::Planar, 0.1, |_| Point::zeros());
    let (starts, transport) = ([at(0.0, 0.5); 10_000], Transport { diffusivity: 0.01, ..STILL });
    let mut cloud = tracers(&starts);
    for _ in 0..2 {
        cloud.advect(&case.flow(), 0.25, &transport, &mut || Ok(())).unwrap();
    }
    let variance = mean(&cloud.positions, |p| (p - starts[0]).norm_squared());
    assert!((variance / (4.0 * 0.01 * 0.5) - 1.0).abs() < 0.04, "{variance}");
    let few = case.advect(&starts[..5], 1.0, &transport);
    assert_eq!(few, case.advect(&starts[..9], 1.0, &transport)[..5]);
    assert_ne!(few, case.advect(&starts[..5], 1.0, &Transport { seed: 1, ..transport }));
}

/// Checks the mean height and squared radius of a half ball, to four standard errors.
fn assert_diffuses_to_uniform(geometry: Geometry, size: f64, height: f64, square: f64) {
    let case = Case::drop(geometry, size, |_| Point::zeros());
    let up = geometry.dim() - 1;
    let transport = Transport { diffusivity: 1.0, ..STILL };
    let ends = case.advect(&vec![Point::ith(up, 0.5); 4000], 0.8, &transport);
    let found = [mean(&ends, |p| p[up]), mean(&ends, Point::norm_squared)];
    assert!((found[0] - height).abs() < 0.017 && (found[1] - square).abs() < 0.018, "{found:?}");
}

#[test]
fn diffusion_fills_the_volume_evenly() {
    assert_diffuses_to_uniform(Geometry::Planar, 0.2, 4.0 / (3.0 * PI), 0.5);
    assert_diffuses_to_uniform(Geometry::Axisymmetric, 0.2, 0.375, 0.6);
    assert_diffuses_to_uniform(Geometry::ThreeD, 0.4, 0.375, 0.6);
}

#[test]
fn settling_and_diffusion_make_an_exponential_layer() {
    let case = Case::drop(Geometry::Planar, 0.2, |_| Point::zeros());
    let transport = Transport { diffusivity: 0.05, drift: at(0.0, -1.0), seed: 0 };
    let height = mean(&case.advect(&[at(0.0, 0.05); 4000], 0.6, &transport), |p| p.y);
    assert!((height / 0.05 - 1.0).abs() < 0.07, "{height}");
}

#[test]
fn a_moving_mesh_is_followed_to_second_order() {
    // The liquid turns and is strained, while the mesh only follows the strain.
    let base = Mesh::drop_cap(Geometry::Planar, 1.0, 2.8, 0.5, 0.0).unwrap();
    let (centre, start) = (base.centroid(Geometry::Planar), at(1.5, 0.0));
    let strain = |p: Point, time: f64| at(p.x * time.exp(), p.y / time.exp());
    let state = |time: f64| {
        let mut mesh = base.clone();
        mesh.points.iter_mut().for_each(|p| *p = strain(*p - centre, time));
        Case::new(Geometry::Planar, mesh, |p| {
            let home = strain(*p, -time);
            at(p.x, -p.y) + strain(at(-home.y, home.x), time) * 2.0
        })
    };
    let error = |count: u32| {
        let (mut tracers, step) =
            (tracers(&[start, base.points[0] - centre]), 1.0 / f64::from(count));
        for k in 0..count {
            let [a, b, c] = [0.0, 0.29, 1.0].map(|share| state((f64::from(k) + share) * step));
            tracers
                .advect_between(&a.flow(), &b.flow(), &c.flow(), 0.29, step, &STILL, &mut || Ok(()))
                .unwrap();
            c.assert_holds(&tracers.positions);
        }
        (tracers.positions[0] - strain(at(2_f64.cos(), 2_f64.sin()) * 1.5, 1.0)).norm()
    };
    let (coarse, fine) = (error(2), error(4));
    assert!(fine < 2e-3 && coarse > 4.0 * fine, "{coarse:e}, {fine:e}");
}

#[test]
fn absurd_requests_change_nothing() {
    let case = swirling(Geometry::Planar, 0.3);
    let mut tracers = tracers(&[at(0.1, 0.5)]);
    let before = tracers.clone();
    for (duration, diffusivity, drift) in [(1e12, 0.0, 0.0), (1.0, 1e300, 0.0), (1.0, 1.0, 1e308)] {
        let transport = Transport { diffusivity, drift: Point::repeat(drift), seed: 0 };
        let outcome = tracers.advect(&case.flow(), duration, &transport, &mut || Ok(()));
        assert!(matches!(outcome, Err(Error::Limit(_))), "{outcome:?}");
    }
    for duration in [-1.0, f64::NAN] {
        assert!(matches!(
            tracers.advect(&case.flow(), duration, &STILL, &mut || Ok(())),
            Err(Error::Argument(_))
        ));
    }
    assert_eq!(tracers, before);
}

#[test]
fn a_failed_poll_leaves_the_tracers_as_they_were() {
    let (case, before) = (swirling(Geometry::Planar, 0.2), tracers(&[at(0.3, 0.5); 600]));
    let (flow, transport) = (case.flow(), Transport { diffusivity: 0.1, ..STILL });
    for is_moving in [false, true] {
        let run = |last: usize| {
            let (mut tracers, mut polls) = (before.clone(), 0);
            let mut poll = || {
                polls += 1;
                if polls == last { Err(Error::Cancelled("Stop.".into())) } else { Ok(()) }
            };
            let outcome = match is_moving {
                true => {
                    tracers.advect_between(&flow, &flow, &flow, 0.5, 3.0, &transport, &mut poll)
                }
                false => tracers.advect(&flow, 3.0, &transport, &mut poll),
            };
            (outcome, tracers, polls)
        };
        let (outcome, moved, total) = run(0);
        assert!(outcome.unwrap() > STEPS_PER_POLL && moved != before);
        for last in 1..=total {
            assert_eq!(run(last), (Err(Error::Cancelled("Stop.".into())), before.clone(), last));
        }
    }
}

#[test]
#[cfg(target_os = "linux")]
fn one_long_path_and_many_short_ones_are_polled_five_times_a_second() {
    use crate::linalg::tests::clock::longest_silence;
    let case = swirling(Geometry::Planar, 0.05);
    for (count, duration) in [(1, 1e5), (1_000_000, 1e-3)] {
        let mut tracers = tracers(&vec![at(0.3, 0.5); count]);
        let seconds = longest_silence(|poll| {
            assert!(tracers.advect(&case.flow(), duration, &STILL, poll).unwrap() >= 1_000_000);
        });
        assert!(seconds <= 0.2, "{seconds} s with {count} tracers");
    }
}
