use crate::Error;
use crate::fem::{Geometry, Point};
use crate::mesh::{Facet, Mesh, Outline, cell_quality};
use std::f64::consts::{FRAC_PI_2, PI};

fn facets<'a>(mesh: &'a Mesh, name: &str) -> impl Iterator<Item = &'a Facet> + use<'a> {
    let boundary = mesh.find_boundary(name).unwrap() as u32;
    mesh.facets.iter().filter(move |facet| facet.boundary == boundary)
}

fn nodes(mesh: &Mesh, name: &str) -> Vec<Point> {
    let nodes = facets(mesh, name).flat_map(|facet| mesh.facet_nodes(facet));
    nodes.map(|&node| mesh.points[node as usize]).collect()
}

fn lengths(mesh: &Mesh, name: &str) -> Vec<f64> {
    facets(mesh, name).map(|facet| mesh.facet_area(facet, Geometry::Planar)).collect()
}

fn mean_quality(mesh: &Mesh) -> f64 {
    mesh.cells().map(|cell| cell_quality(&mesh.points, cell)).sum::<f64>()
        / mesh.cell_count() as f64
}

#[track_caller]
fn assert_sound(mesh: &Mesh) {
    mesh.validate().unwrap();
    let mut facets = mesh.facets.clone();
    facets.sort_unstable_by_key(|facet| facet.cell);
    let chord = |it: &Facet| mesh.points[it.nodes[1] as usize] - mesh.points[it.nodes[0] as usize];
    for pair in facets.windows(2).filter(|pair| pair[0].cell == pair[1].cell) {
        let angle = chord(&pair[0]).angle(&-chord(&pair[1]));
        assert!(angle < super::triangulation::WEDGE_ANGLE, "a blunt cell has two boundary sides");
    }
}

#[test]
fn the_half_disc_has_equal_sides_and_nearly_equilateral_cells() {
    let mesh = Mesh::drop_cap(Geometry::Planar, 1.0, FRAC_PI_2, 0.05, 0.0).unwrap();
    assert!((1450..=1550).contains(&mesh.cell_count()), "{} cells", mesh.cell_count());
    assert!(mesh.min_quality() > 0.75 && mean_quality(&mesh) > 0.98);
    assert!((mesh.volume(Geometry::Planar) - FRAC_PI_2).abs() < 1e-7);
    let sides = lengths(&mesh, "surface");
    assert_eq!(sides.len(), 63);
    assert!(sides.iter().all(|side| (side / sides[0] - 1.0).abs() < 1e-12));
}

#[test]
fn plane_caps_are_sound_at_any_angle_and_size() {
    for geometry in [Geometry::Planar, Geometry::Axisymmetric] {
        for degrees in [0.1, 2.0, 10.0, 30.0, 60.0, 90.0, 120.0, 150.0, 170.0, 178.0, 179.9] {
            let angle = f64::to_radians(degrees);
            let (radius, width) = (1.0 / angle.sin(), 1.0 / angle.max(FRAC_PI_2).sin());
            for (size, fine) in [(1e3, 0.0), (0.7, 0.0), (0.3, 0.0), (0.08, 0.0), (0.2, 1e-4)] {
                let mesh =
                    Mesh::drop_cap(geometry, 1.0, angle, size * width, fine * width).unwrap();
                assert_sound(&mesh);
                let centre = Point::new(0.0, -radius * angle.cos(), 0.0);
                let is_on_circle =
                    |node: &Point| ((node - centre).norm() / radius - 1.0).abs() < 1e-12;
                assert!(nodes(&mesh, "surface").iter().all(is_on_circle));
                assert!(nodes(&mesh, "wall").iter().all(|node| node.y == 0.0));
                if geometry == Geometry::Axisymmetric {
                    assert!(nodes(&mesh, "axis").iter().all(|node| node.x == 0.0));
                }
            }
        }
    }
}

#[test]
fn sides_grow_gradually_from_the_contact_line() {
    let mesh = Mesh::drop_cap(Geometry::Planar, 1.0, 2.0, 0.08, 1e-3).unwrap();
    for sides in [lengths(&mesh, "surface"), lengths(&mesh, "wall")] {
        assert!(
            [sides[0], sides[sides.len() - 1]].iter().all(|end| (0.9e-3..1.2e-3).contains(end))
        );
        assert!(sides.windows(2).all(|pair| (pair[1] / pair[0]).ln().abs() < 0.21));
    }
    assert!(mesh.min_quality() > 0.7);
}

#[test]
fn coarse_meshes_are_graded_deeply_in_few_good_cells() {
    for (fine, most_cells) in [(2e-3, 300), (1e-5, 520)] {
        let cap = Mesh::drop_cap(Geometry::Planar, 1.0, FRAC_PI_2, 0.15, fine).unwrap();
        let mut outline = polygon(&[[-1.0, 0.0], [1.0, 0.0]]);
        outline.add_curve("surface", &arc(1.0, PI, 24)).unwrap();
        for mesh in [cap, outline.mesh(0.15, fine).unwrap()] {
            assert_sound(&mesh);
            assert!(mesh.cell_count() < most_cells, "{} cells", mesh.cell_count());
            assert!(mesh.min_quality() > 0.65 && mean_quality(&mesh) > 0.9);
            assert!((0.95..1.05).contains(&(lengths(&mesh, "wall")[0] / fine)));
        }
    }
}

#[test]
fn halving_the_cell_size_halves_the_cells_of_the_graded_zone() {
    let sides_between = |size: f64, near: f64, far: f64| {
        let mesh = Mesh::drop_cap(Geometry::Planar, 1.0, FRAC_PI_2, size, 1e-4 * size).unwrap();
        let middles = facets(&mesh, "wall").map(|facet| mesh.points[facet.nodes[2] as usize]);
        middles.filter(|middle| (near..far).contains(&(1.0 - middle.x))).count() as f64
    };
    let ratio = sides_between(0.06, 1e-3, 0.2) / sides_between(0.12, 1e-3, 0.2);
    assert!((ratio - 2.0).abs() < 0.2, "{ratio}");
}

#[test]
fn grading_a_slender_shape_or_many_corners_costs_a_bounded_share() {
    for (length, teeth) in [(60.0, 1), (6.0, 12)] {
        let mut outline = polygon(&[[0.0, 1.0], [0.0, 0.0], [length, 0.0], [length, 1.0]]);
        let x = |k: u32| length * (1.0 - f64::from(k) / f64::from(teeth));
        for k in 0..teeth {
            let name = ["surface", "lid"][k as usize % 2];
            outline.add_polygon(name, &[[x(k), 1.0], [x(k + 1), 1.0]]).unwrap();
        }
        let [uniform, graded] =
            [0.0, 1e-4].map(|fine| outline.mesh(0.1, fine).unwrap().cell_count());
        assert!(graded < 4 * uniform, "{graded} cells for {uniform}");
    }
}

#[test]
fn units_do_not_change_the_topology() {
    for geometry in [Geometry::Planar, Geometry::Axisymmetric, Geometry::ThreeD] {
        let cap = |unit: f64| Mesh::drop_cap(geometry, unit, 1.2, 0.3 * unit, 0.1 * unit).unwrap();
        for unit in [1e-9, 2.8e-4, 7.0, 1e9] {
            assert_eq!(cap(unit).connectivity, cap(1.0).connectivity);
        }
    }
}

#[test]
fn impossible_caps_are_refused() {
    let refusal =
        |[a, b, c, d]: [f64; 4]| Mesh::drop_cap(Geometry::Planar, a, b, c, d).unwrap_err();
    for slot in 0..4 {
        for value in [f64::NAN, f64::INFINITY, -1.0, 1e300] {
            let mut arguments = [1.0, 1.0, 0.1, 0.0];
            arguments[slot] = value;
            assert!(matches!(refusal(arguments), Error::Argument(_)));
        }
    }
    assert!(refusal([1.0, 90.0, 0.1, 0.0]).to_string().contains("give 1.570796"));
    assert!(matches!(refusal([1.0, PI, 0.1, 0.0]), Error::Argument(_)));
    assert!(matches!(refusal([1.0, 1.0, 1e-9, 0.0]), Error::Limit(_)));
    assert!(matches!(refusal([1.0, 1.0, 0.1, 1e-20]), Error::Limit(_)));
}

fn cells_without_inner_vertex(mesh: &Mesh) -> usize {
    let mut is_inner = vec![true; mesh.points.len()];
    mesh.facets
        .iter()
        .flat_map(|facet| facet.nodes)
        .for_each(|node| is_inner[node as usize] = false);
    mesh.cells().filter(|cell| !cell[..4].iter().any(|&node| is_inner[node as usize])).count()
}

#[test]
fn the_hemisphere_has_good_cells_and_mirror_symmetry() {
    let mesh = Mesh::drop_cap(Geometry::ThreeD, 1.0, FRAC_PI_2, 0.12, 0.0).unwrap();
    assert!((5500..7000).contains(&mesh.cell_count()), "{} cells", mesh.cell_count());
    assert!(mesh.min_quality() > 0.6 && mean_quality(&mesh) > 0.85);
    assert!((mesh.volume(Geometry::ThreeD) - 2.0 * PI / 3.0).abs() < 1e-5);
    assert!(cells_without_inner_vertex(&mesh) < mesh.cell_count() / 200);
    let positions = |mirror: Point| {
        let bits = |point: &Point| {
            <[u64; 3]>::from(point.component_mul(&mirror).map(|x| (x + 0.0).to_bits()))
        };
        mesh.points.iter().map(bits).collect::<std::collections::BTreeSet<_>>()
    };
    for mirror in [Point::new(-1.0, 1.0, 1.0), Point::new(1.0, -1.0, 1.0)] {
        assert!(positions(mirror) == positions(Point::repeat(1.0)));
    }
}

#[test]
fn solid_caps_are_valid_at_any_angle_and_size() {
    for degrees in [2.0, 10.0, 30.0, 60.0, 90.0, 120.0, 150.0, 170.0] {
        let angle = f64::to_radians(degrees);
        let (radius, width) = (1.0 / angle.sin(), 1.0 / angle.max(FRAC_PI_2).sin());
        for (size, fine) in [(1e3, 0.0), (0.3, 0.0), (0.5, 0.1)] {
            let mesh = Mesh::drop_cap(Geometry::ThreeD, 1.0, angle, size * width, fine).unwrap();
            mesh.validate().unwrap();
            assert_eq!(mesh.boundary_names, ["surface", "wall"]);
            assert!(mesh.min_quality() > 0.4 * angle.min(1.0), "{degrees}°, size {size}");
            let centre = Point::new(0.0, 0.0, -radius * angle.cos());
            let is_on_sphere = |node: &Point| ((node - centre).norm() / radius - 1.0).abs() < 1e-12;
            let surface = nodes(&mesh, "surface");
            assert!(surface.iter().all(is_on_sphere));
            assert!(nodes(&mesh, "wall").iter().all(|node| node.z == 0.0));
            let middles = facets(&mesh, "surface").flat_map(|facet| &facet.nodes[3..]);
            let contact_edges =
                middles.filter(|&&node| mesh.points[node as usize].z == 0.0).count();
            assert!(fine == 0.0 || (contact_edges as f64 - 2.0 * PI / fine).abs() <= 2.0);
        }
    }
}

fn polygon(points: &[[f64; 2]]) -> Outline {
    let mut outline = Outline::default();
    outline.add_polygon("wall", points).unwrap();
    outline
}

fn arc(radius: f64, angle: f64, steps: u32) -> Vec<[f64; 2]> {
    let angles = (0..=steps).map(|step| angle * f64::from(step) / f64::from(steps));
    angles.map(|angle| [radius * angle.cos(), radius * angle.sin()]).collect()
}

#[test]
fn parts_join_in_either_direction_and_straight_sides_are_equal() {
    for turned in 0..4 {
        let (mut floor, mut dome) = (vec![[-1.0, 0.0], [1.0, 0.0]], arc(1.0, PI, 24));
        for (bit, points) in [(1, &mut floor), (2, &mut dome)] {
            if turned & bit != 0 {
                points.reverse();
            }
        }
        let mut outline = polygon(&floor);
        outline.add_curve("surface", &dome).unwrap();
        let mesh = outline.mesh(0.15, 0.0).unwrap();
        assert_sound(&mesh);
        assert!((mesh.volume(Geometry::Planar) - FRAC_PI_2).abs() < 1e-5);
        assert!(nodes(&mesh, "wall").iter().all(|node| node.y == 0.0));
        assert!(lengths(&mesh, "wall").iter().all(|side| (side - 2.0 / 13.0).abs() < 1e-13));
        assert!(lengths(&mesh, "surface").iter().all(|side| (side - PI / 21.0).abs() < 1e-6));
        let graded = outline.mesh(0.15, 0.01).unwrap();
        assert!(lengths(&graded, "wall")[0] < 0.012 && graded.min_quality() > 0.6);
    }
}

#[test]
fn a_small_hole_gets_small_cells_at_any_scale() {
    let plate = |unit: f64| {
        let corners = [[-1., -1.], [-1., 1.], [2., 1.], [2., -1.], [-1., -1.]];
        let mut outline = polygon(&corners.map(|corner| corner.map(|x| x * unit)));
        outline.add_curve("bubble", &arc(0.02 * unit, 2.0 * PI, 16)).unwrap();
        outline.mesh(0.3 * unit, 0.0).unwrap()
    };
    let mesh = plate(1.0);
    assert_sound(&mesh);
    assert!((mesh.volume(Geometry::Planar) - (6.0 - PI * 4e-4)).abs() < 1e-6);
    assert!(mesh.min_quality() > 0.4, "{}", mesh.min_quality());
    assert_eq!(plate(3e-8).connectivity, mesh.connectivity);
}

#[test]
fn jagged_stars_are_filled_exactly() {
    for seed in 0..300 {
        let mut points = arc(1.0, 2.0 * PI, 3 + seed % 23);
        for (index, point) in points.iter_mut().enumerate() {
            let radius = 1.0 + 0.9 * f64::from(seed * 31 + index as u32).powi(2).sin();
            *point = point.map(|x| x * radius);
        }
        points.pop();
        points.push(points[0]);
        let area: f64 =
            points.windows(2).map(|p| 0.5 * (p[0][0] * p[1][1] - p[0][1] * p[1][0])).sum();
        let mesh = polygon(&points).mesh([5.0, 0.5, 0.2, 0.07][seed as usize % 4], 0.0).unwrap();
        assert_sound(&mesh);
        assert!((mesh.volume(Geometry::Planar) / area - 1.0).abs() < 1e-12);
    }
}

#[test]
fn broken_outlines_are_refused_with_the_place() {
    let cases: [(&[[f64; 2]], &str); 5] = [
        (
            &[[0., 0.], [1., 0.], [1., 1.], [0., 0.01]],
            "gap between the end of \"wall\" at (0.0, 0.01)",
        ),
        (&[[0., 0.], [1., 1.], [1., 0.], [0., 1.], [0., 0.]], "itself near (0.5"),
        (&[[0., 0.], [1., 1.], [1., 0.1], [0., 1.], [0., 0.]], "itself near (0.5"),
        (&[[0., 0.], [1., 0.], [0., 0.]], "itself"),
        (&[[0., 0.], [1., 0.], [0.55, 0.], [0., 0.]], "itself"),
    ];
    for (points, words) in cases {
        let Err(Error::Mesh(message)) = polygon(points).mesh(0.1, 0.0) else {
            panic!("{points:?}")
        };
        assert!(message.contains(words), "{message}");
    }
    let mut outline = polygon(&[[0., 0.], [1., 0.], [1., 1.], [0., 0.]]);
    assert!(matches!(outline.mesh(1e-6, 0.0), Err(Error::Limit(_))));
    assert!(matches!(Outline::default().mesh(0.1, 0.0), Err(Error::Argument(_))));
    for points in [&[][..], &[[1.0, 1.0]; 2], &[[0.0, 0.0], [f64::NAN, 1.0]]] {
        assert!(matches!(outline.add_curve("surface", points), Err(Error::Argument(_))));
    }
}
