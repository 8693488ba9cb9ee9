use super::*;
use crate::fem::Geometry;
use crate::io::tests::{at_rest, stirred};
use crate::mesh::Outline;

const GEOMETRIES: [Geometry; 3] = [Geometry::Planar, Geometry::Axisymmetric, Geometry::ThreeD];

/// The lines of the first path of a class.
fn lines(svg: &str, class: &str) -> Vec<Line> {
    let Some((_, rest)) = svg.split_once(&format!("class=\"{class}\"")) else { return Vec::new() };
    let data = rest.split_once(" d=\"").unwrap().1.split_once('"').unwrap().0;
    let line = |text: &str| {
        let text = text.replace("h0", "").replace(['l', 'z'], " ").replace('-', " -");
        let numbers: Vec<f64> = text.split_whitespace().map(|x| x.parse().unwrap()).collect();
        let mut pen = Pixel::zeros();
        let advance = |step: &[f64]| {
            pen += Pixel::new(step[0], step[1]);
            pen
        };
        numbers.chunks(2).map(advance).collect()
    };
    data.split('M').skip(1).map(line).collect()
}

fn area(loops: &[Line]) -> f64 {
    loops.iter().flat_map(|line| line.windows(2)).map(|ends| 0.5 * ends[0].perp(&ends[1])).sum()
}

fn assert_sound(svg: &str) {
    assert!(!svg.contains("NaN") && !svg.replace("indefinite", "").contains("inf"));
    assert_eq!(svg.matches("<g").count(), svg.matches("</g>").count());
    for name in svg.split("url(#").skip(1).map(|rest| rest.split_once(')').unwrap().0) {
        assert_eq!(svg.matches(&format!("id=\"{name}\"")).count(), 1, "{name}");
    }
}

#[test]
fn each_geometry_gets_a_small_complete_picture() {
    for geometry in GEOMETRIES {
        let svg = picture(&stirred(geometry, 0.3));
        assert_sound(&svg);
        for class in ["surface", "hatching", "streamlines", "arrows", "scale"] {
            assert!(!lines(&svg, class).is_empty(), "{geometry:?} has no {class}");
        }
        assert!(svg.len() < 120_000 && svg.contains("top speed"));
    }
    assert!(picture(&stirred(Geometry::Planar, 0.015)).len() < 60_000);
}

#[test]
fn streamlines_follow_the_flow_and_arrows_point_along_it() {
    let snapshot = stirred(Geometry::Planar, 0.05);
    let (svg, view) = (picture(&snapshot), Layout::new(&[&snapshot], &snapshot).sections[0]);
    let level = |pixel: &Pixel| {
        let p = view.point(pixel);
        p.x * p.y * (1.0 - p.norm_squared())
    };
    let streamlines = lines(&svg, "streamlines");
    assert!(streamlines.len() > 15);
    for line in streamlines {
        assert!(line.iter().all(|pixel| (level(pixel) - level(&line[0])).abs() < 1e-3));
    }
    for arrow in lines(&svg, "arrows") {
        let (tip, notch) = (arrow[0], arrow[2]);
        let side = path::left_of(&(tip - notch));
        assert!(level(&(notch + side)) > level(&(notch - side)));
    }
}

#[test]
fn bands_cover_the_area_above_their_level() {
    let mut snapshot = stirred(Geometry::Axisymmetric, 0.1);
    let distance = |p: &Point| (p - Point::new(0.5, 0.4, 0.0)).norm_squared();
    snapshot.pressure = snapshot.mesh.points.iter().map(|p| -distance(p)).collect();
    let view = Layout::new(&[&snapshot], &snapshot).sections[0];
    let section = Section::new(&snapshot, &Locator::new(&snapshot.mesh), &view, STILL.spacing);
    let circles = &section.grid.contours(&section.pressure, &[-0.04])[0];
    let unit = std::f64::consts::PI * view.scale.product();
    assert!((area(circles).abs() / (2.0 * 0.04 * unit) - 1.0).abs() < 1e-3);
    assert!((area(&section.outline.loops).abs() / (0.5 * unit) - 1.0).abs() < 1e-4);
    assert_eq!(section.outline.loops.len(), 1);
}

#[test]
fn a_still_drop_has_one_colour_and_no_streamlines() {
    for geometry in GEOMETRIES {
        let svg = picture(&at_rest(geometry, stirred(geometry, 0.5).mesh));
        assert_sound(&svg);
        assert!(svg.contains("uniform pressure 1<") && svg.contains("no flow"));
        assert!(lines(&svg, "streamlines").is_empty());
    }
}

#[test]
fn any_scale_offset_and_aspect_fills_the_page() {
    for (scale, offset) in
        [([1e-8, 1e-8], 0.0), ([1e3, 1e3], 1e9), ([1.0, 1e-5], 3.0), ([1e-4, 1.0], 0.0)]
    {
        let mut snapshot = stirred(Geometry::Planar, 0.3);
        let scale = Point::new(scale[0], scale[1], 0.0);
        for (point, velocity) in snapshot.mesh.points.iter_mut().zip(&mut snapshot.velocity) {
            *point = point.component_mul(&scale) + Point::new(offset, -offset, 0.0);
            *velocity = velocity.component_mul(&scale);
        }
        let svg = picture(&snapshot);
        assert_sound(&svg);
        let mut surface = lines(&svg, "surface").concat();
        assert!(surface.iter().all(|at| at.min() > 0.0 && at.max() < WIDTH));
        surface.push(surface[0]);
        assert!(area(&[surface]).abs() > 25_000.0 && lines(&svg, "streamlines").len() > 5);
        assert_eq!(svg.contains("s × "), scale.x != scale.y);
    }
}

#[test]
fn hatching_stays_out_of_the_liquid_around_a_hole() {
    let mut outline = Outline::default();
    let square = |r: f64| [[-r, -r], [r, -r], [r, r], [-r, r], [-r, -r]];
    outline.add_polygon("surface", &square(1.0)).unwrap();
    outline.add_polygon("wall", &square(0.3)).unwrap();
    let snapshot = at_rest(Geometry::Planar, outline.mesh(0.3, 0.0).unwrap());
    let view = Layout::new(&[&snapshot], &snapshot).sections[0];
    let corners = lines(&picture(&snapshot), "hatching").concat();
    assert!(corners.len() >= 16 && corners.iter().all(|at| view.point(at).amax() < 0.301));
}

#[test]
fn cuts_turn_to_the_flow() {
    let mut snapshot = stirred(Geometry::ThreeD, 0.4);
    assert!(picture(&snapshot).contains("horizontal cut at z = 0.375"));
    for (point, velocity) in snapshot.mesh.points.iter().zip(&mut snapshot.velocity) {
        *velocity = Point::new(0.0, point.z - 0.375, -point.y);
    }
    let svg = picture(&snapshot);
    assert!(svg.contains("vertical cut at x = 0<") && !svg.contains("horizontal"));
}

#[test]
fn an_animation_shows_one_frame_at_a_time_and_rests_on_the_last() {
    let frame = |number: u32| Snapshot {
        time: f64::from(number),
        tracers: vec![Point::new(0.0, 0.5, 0.0); 2],
        tracer_groups: vec![i32::MIN, i32::MAX],
        ..at_rest(Geometry::Planar, stirred(Geometry::Planar, 0.5).mesh)
    };
    let svg = animation(&(0..100).map(frame).collect::<Vec<_>>());
    assert_sound(&svg);
    let (hidden, shown) = svg.split_once("<g display=\"inline\"").unwrap();
    assert_eq!(hidden.matches("<g display=\"none\"").count(), MAX_FRAMES - 1);
    assert!(hidden.contains("time 0<") && shown.contains("time 99<") && !shown.contains("<g d"));
    assert_eq!(shown.matches("h0\"").count(), 2);
    let switches = svg.split("keyTimes=\"0;").skip(1).map(|rest| rest.split_once('"').unwrap().0);
    let switches: Vec<_> = switches.flat_map(|times| times.split(';')).collect();
    assert!(switches.is_sorted() && switches.chunks(2).all(|pair| pair[0] == pair[1]));
}

#[test]
fn a_side_that_bulges_past_its_nodes_stays_on_the_page() {
    let corners = [0.0, 0.0, 1.0, 0.0, 0.0, 1.0];
    let mut mesh = Mesh::from_cells(2, &corners, 3, &[0, 1, 2]).unwrap().0;
    let middle = mesh.points.iter_mut().find(|it| it.x == 0.5 && it.y == 0.5).unwrap();
    *middle = Point::new(1.0, 1.0, 0.0);
    let mut snapshot = at_rest(Geometry::Planar, mesh);
    snapshot.velocity.fill(Point::new(1.0, 0.3, 0.0));
    let view = Layout::new(&[&snapshot], &snapshot).sections[0];
    assert!((view.size.x / view.scale.x - 1.125).abs() < 1e-3);
    assert!(lines(&picture(&snapshot), "streamlines").len() > 5);
}

#[test]
fn the_key_names_only_what_is_drawn() {
    let mut snapshot = at_rest(Geometry::Planar, stirred(Geometry::Planar, 0.5).mesh);
    let names = [">start shape<", ">streamline<", ">group -7<"];
    assert!(names.iter().all(|name| !picture(&snapshot).contains(name)));
    snapshot.start_outline = vec![[Point::x(), -Point::x(), Point::y()]];
    snapshot.velocity.fill(Point::x());
    (snapshot.tracers, snapshot.tracer_groups) = (vec![0.5 * Point::y()], vec![-7]);
    assert!(names.iter().all(|name| picture(&snapshot).contains(name)));
}
