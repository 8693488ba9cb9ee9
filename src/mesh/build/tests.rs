use crate::fem::Geometry;
use crate::mesh::Mesh;
use crate::{Error, Result};

/// A unit square around node 4, and the unused node 5.
const SQUARE: [f64; 12] = [0., 0., 1., 0., 1., 1., 0., 1., 0.5, 0.5, f64::NAN, 9.];
const FAN: [i64; 12] = [0, 1, 4, 2, 1, 4, 2, 3, 4, 0, 3, 4];

fn square() -> (Mesh, Vec<u32>) {
    Mesh::from_cells(2, &SQUARE, 3, &FAN).unwrap()
}

/// The unit cube as six tetrahedra, half of them mirrored.
fn cube() -> Mesh {
    let corners: Vec<f64> = (0..24).map(|k| f64::from((k / 3) >> (k % 3) & 1)).collect();
    let paths = [[1, 3], [1, 5], [2, 3], [2, 6], [4, 5], [4, 6]];
    Mesh::from_cells(3, &corners, 4, paths.map(|[a, b]| [0, a, b, 7]).as_flattened()).unwrap().0
}

fn arrays(mesh: &Mesh) -> (Vec<f64>, Vec<i64>) {
    let coordinates = mesh.points.iter().flat_map(|point| &point.as_slice()[..mesh.dim]);
    (coordinates.copied().collect(), mesh.connectivity.iter().map(|&node| node.into()).collect())
}

#[track_caller]
fn assert_refused<T>(result: Result<T>, words: &str) {
    let message = result.err().expect("an error").to_string();
    assert!(message.contains(words), "{message}");
}

#[test]
fn cells_of_either_order_and_orientation_give_a_valid_mesh() {
    assert_eq!(square().1, [0, 1, 2, 3, 4, u32::MAX]);
    for (mesh, geometry, facets) in
        [(square().0, Geometry::Planar, 4), (cube(), Geometry::ThreeD, 12)]
    {
        let (mut coordinates, cells) = arrays(&mesh);
        coordinates.iter_mut().step_by(mesh.dim).for_each(|x| *x = 1e6 - *x);
        let mirrored = Mesh::from_cells(mesh.dim, &coordinates, mesh.cell(0).len(), &cells);
        for mesh in [mirrored.unwrap().0, mesh] {
            mesh.validate().unwrap();
            assert!((mesh.volume(geometry) - 1.0).abs() < 1e-14);
            assert_eq!((mesh.facets.len(), mesh.body_count()), (facets, 1));
        }
    }
}

#[test]
fn broken_triangles_are_refused_by_cause() {
    let points = [0., 0., 1., 0., 0., 1., 1., 1., -1., 0., 0., -1., 0.5, 0.5, 2., 2., 0.1, 0.1];
    let cases: [(&[i64], &str); 10] = [
        (&[0, 1, 9], "uses node 9"),
        (&[0, -1, 2], "uses node -1"),
        (&[0, 1, 1], "degenerate"),
        (&[0, 1, 4], "degenerate"),
        (&[0, 1, 2, 2, 1, 0], "same cell"),
        (&[0, 1, 2, 0, 1, 3], "folded"),
        (&[0, 1, 2, 1, 2, 3, 1, 2, 7], "share the side at (0.5, 0.5)"),
        (&[0, 1, 2, 0, 4, 5], "touches itself at (0.0, 0.0)"),
        (&[4, 5, 7, 0, 1, 2], "overlap"),
        (&[], "at least one cell"),
    ];
    for (cells, words) in cases {
        assert_refused(Mesh::from_cells(2, &points, 3, cells), words);
    }
    assert_refused(Mesh::from_cells(2, &SQUARE, 3, &[0, 1, 5]), "Node 5");
    assert_refused(Mesh::from_cells(2, &SQUARE, 4, &FAN), "not supported");
    assert_refused(Mesh::from_cells(2, &SQUARE.map(|x| x * 1e200), 3, &FAN), "out of range");
}

#[test]
fn unmerged_nodes_are_refused_but_separate_bodies_are_not() {
    let pair = |gap: f64| {
        let points = [0., 0., 0., 1., -1., 0., gap, 0., gap, 1., 1., 0.];
        Mesh::from_cells(2, &points, 3, &[0, 1, 2, 3, 4, 5])
    };
    assert_refused(pair(0.0), "without sharing a side");
    assert_eq!(pair(1e-3).unwrap().0.body_count(), 2);
}

#[test]
fn tetrahedra_may_not_meet_in_a_vertex_or_an_edge_alone() {
    let points =
        [0., 0., 0., 1., 0., 0., 0., 1., 0., 0., 0., 1., -1., 0., 0., 0., -1., 0., 0., 0., -1.];
    for (other, place) in [(4, "(0.0, 0.0, 0.0)"), (1, "(0.5, 0.0, 0.0)")] {
        assert_refused(Mesh::from_cells(3, &points, 4, &[0, 1, 2, 3, 0, other, 5, 6]), place);
    }
}

#[test]
fn wrong_middle_nodes_are_refused() {
    let (coordinates, cells) = arrays(&square().0);
    for (swap, words) in [([3, 4], "disagree"), ([2, 3], "both a corner")] {
        let mut cells = cells.clone();
        cells.swap(swap[0], swap[1]);
        assert_refused(Mesh::from_cells(2, &coordinates, 6, &cells), words);
    }
    let mut bent = coordinates;
    bent[2 * cells[3] as usize + 1] = 0.45;
    assert_refused(Mesh::from_cells(2, &bent, 6, &cells), "curved edges");
}

#[test]
fn facets_are_named_all_or_nothing() {
    let (mut mesh, map) = square();
    mesh.name_facets("Wall", &[1, 0], &map).unwrap();
    let before = mesh.clone();
    let faults =
        [([0, 1], "already"), ([0, 4], "between"), ([0, 2], "not a side"), ([0, 5], "no corner")];
    for ([a, b], words) in faults {
        assert_refused(mesh.name_facets("top", &[2, 3, a, b], &map), words);
    }
    assert!(matches!(mesh.name_facets(" ", &[2, 3], &map), Err(Error::Argument(_))));
    assert_eq!(mesh, before);
    mesh.name_facets("top", &[2, 3], &map).unwrap();
    mesh.name_facets("Wall", &[1, 2, 3, 0, 0, 1], &map).unwrap();
    mesh.validate().unwrap();
    assert_eq!(mesh.boundary_names, ["Wall", "top"]);
    assert_eq!(mesh.find_boundary(" wall"), Ok(0));
    assert_refused(mesh.find_boundary("tops"), "\"Wall\", \"top\". Did you mean \"top\"?");
}

#[test]
fn validation_finds_each_kind_of_damage() {
    let damages: [fn(&mut Mesh); 12] = [
        |mesh| mesh.dim = usize::MAX,
        |mesh| mesh.vertex_count += 1,
        |mesh| mesh.points.push(mesh.points[0]),
        |mesh| mesh.points[0].x = f64::NAN,
        |mesh| mesh.points.iter_mut().for_each(|point| point.x *= -1.0),
        |mesh| mesh.connectivity.truncate(7),
        |mesh| mesh.connectivity[5] = u32::MAX,
        |mesh| mesh.facets.truncate(3),
        |mesh| mesh.facets[0].nodes.swap(0, 1),
        |mesh| mesh.facets[0].cell = u32::MAX,
        |mesh| mesh.facets[0].boundary = 1,
        |mesh| mesh.boundary_names.push(mesh.boundary_names[0].clone()),
    ];
    for (index, damage) in damages.iter().enumerate() {
        for mut mesh in [square().0, cube()] {
            damage(&mut mesh);
            assert!(matches!(mesh.validate(), Err(Error::Mesh(_))), "damage {index}");
        }
    }
}

#[test]
fn refinement_keeps_curved_shapes_names_and_patches() {
    for (mut mesh, geometry) in [(square().0, Geometry::Planar), (cube(), Geometry::ThreeD)] {
        for point in &mut mesh.points {
            point.x += 0.1 * (2.0 * point.y + point.z).sin();
        }
        let boundaries: Vec<u32> =
            (0..mesh.facets.len()).map(|facet| u32::from(facet == 1)).collect();
        mesh.set_boundaries(&["rest", "one"], &boundaries);
        mesh.facets[1].patch = 7;
        let (fine, litter) = (mesh.refined().refined(), 1 << (2 * mesh.dim));
        fine.validate().unwrap();
        assert_eq!(fine.cell_count(), litter * mesh.cell_count());
        assert!((fine.volume(geometry) - mesh.volume(geometry)).abs() < 1e-13);
        let marked: Vec<_> = fine.facets.iter().filter(|facet| facet.boundary == 1).collect();
        assert_eq!(marked.len(), litter / 4);
        assert!(
            marked.iter().all(|f| f.patch == 7 && f.cell / litter as u32 == mesh.facets[1].cell)
        );
    }
}

#[test]
fn each_cut_of_a_tetrahedron_gives_valid_children() {
    for turn in [[0, 1, 2, 3], [0, 2, 3, 1], [0, 3, 1, 2]] {
        let points = [0., 0., 0., 1., 0., 0., 1., 2., 0., 0.2, 0.5, 1.];
        Mesh::from_cells(3, &points, 4, &turn).unwrap().0.refined().validate().unwrap();
    }
}
