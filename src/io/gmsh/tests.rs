use crate::fem::Geometry;
use crate::mesh::Mesh;
use crate::{Error, Result};
use std::f64::consts::{FRAC_PI_2, PI};
use std::path::{Path, PathBuf};

fn read(path: &Path) -> Result<Mesh> {
    super::read(path).map(|it| it.0)
}

fn parse(bytes: &[u8], label: &str) -> Result<Mesh> {
    super::parse(bytes, label).map(|it| it.0)
}

/// A unit square with gaps in its numbering.
const SQUARE: &str = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n\
    $PhysicalNames\n2\n1 7 \"Paroi mouillée\"\n1 9 \"all\"\n$EndPhysicalNames\n\
    $Nodes\n4\n40 0 0 0\n7 1 0 0\n900000000000 1 1 0\n12 0 1 0\n$EndNodes\n\
    $Elements\n5\n3 1 2 7 1 7 40\n5 1 2 9 1 40 7\n8 1 2 9 1 40 12\n\
    20 2 2 1 1 40 7 12\n30 2 2 1 1 7 900000000000 12\n$EndElements\n";

fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/meshes/{name}.msh"))
}

fn area(mesh: &Mesh, name: &str) -> f64 {
    let geometry = if mesh.dim == 2 { Geometry::Planar } else { Geometry::ThreeD };
    let boundary = mesh.find_boundary(name).unwrap() as u32;
    let facets = mesh.facets.iter().filter(|facet| facet.boundary == boundary);
    facets.map(|facet| mesh.facet_area(facet, geometry)).sum()
}

#[test]
fn every_form_of_the_half_disc_has_its_area_and_boundaries() {
    let curved = ["clean", "v22", "binary", "clockwise", "save-all", "numbered-groups", "metres"];
    for name in curved.into_iter().chain(["first-order", "v22-binary", "partitioned"]) {
        let mesh = read(&path(name)).unwrap();
        mesh.validate().unwrap();
        let radius = if name == "metres" { 2.8e-4 } else { 1.0 };
        let names = if name == "numbered-groups" { ["1", "2"] } else { ["surface", "wall"] };
        assert_eq!(mesh.boundary_names, names);
        let sides = mesh.facets.iter().filter(|facet| facet.boundary == 0).count() as f64;
        let polygon = 0.5 * sides * (PI / sides).sin();
        let expected = if curved.contains(&name) { FRAC_PI_2 } else { polygon };
        assert!(
            (mesh.volume(Geometry::Planar) / (radius * radius) - expected).abs() < 2e-6,
            "{name}"
        );
        assert!((area(&mesh, names[1]) / radius - 2.0).abs() < 1e-12, "{name}");
    }
}

#[test]
fn ten_node_tetrahedra_fill_the_hemisphere() {
    let mesh = read(&path("hemisphere")).unwrap();
    mesh.validate().unwrap();
    assert!((mesh.volume(Geometry::ThreeD) / (2.0 * PI / 3.0) - 1.0).abs() < 1e-3);
    assert!((area(&mesh, "surface") / (2.0 * PI) - 1.0).abs() < 1e-3);
    assert!((area(&mesh, "wall") / PI - 1.0).abs() < 1e-3);
}

#[test]
fn a_group_within_another_keeps_its_facets() {
    let mesh = parse(SQUARE.as_bytes(), "square").unwrap();
    assert_eq!(mesh.boundary_names, ["Paroi mouillée", "all", "unnamed"]);
    for (name, length) in [("paroi MOUILLÉE", 1.0), ("all", 1.0), ("unnamed", 2.0)] {
        assert!((area(&mesh, name) - length).abs() < 1e-14);
    }
}

#[test]
fn text_reads_the_same_however_it_was_saved() {
    let clean = std::fs::read_to_string(path("clean")).unwrap().replace("wall", "mur é");
    for text in [&clean, SQUARE] {
        let marked = format!("\u{feff}{text}");
        let variants: [Vec<u8>; 10] = [
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").into(),
            text.replace('\n', " \t\n\n  ").into(),
            text.trim_end().into(),
            text.replace("$Nodes", "$Notes\n$Nodes é\n$EndNotes\n$Nodes").into(),
            text.replace(" \"", " \" ").into(),
            text.chars().map(|letter| letter as u8).collect(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            marked.into(),
        ];
        let expected = parse(text.as_bytes(), "plain").unwrap();
        for (index, variant) in variants.iter().enumerate() {
            assert!(parse(variant, "variant").unwrap() == expected, "variant {index}");
        }
    }
}

#[test]
fn a_cell_in_two_groups_counts_once() {
    let twice = SQUARE.replace("\n5\n", "\n6\n21 2 2 2 1 40 7 12\n");
    assert_eq!(
        parse(twice.as_bytes(), "twice").unwrap(),
        parse(SQUARE.as_bytes(), "once").unwrap()
    );
}

#[test]
fn big_endian_files_with_short_sizes_are_read() {
    let ints = |values: &[i32]| values.iter().flat_map(|value| value.to_be_bytes()).collect();
    let parts: [Vec<u8>; 8] = [
        "$MeshFormat\n4.1 1 4\n".into(),
        ints(&[1]),
        "\n$EndMeshFormat\n$Nodes\n".into(),
        ints(&[1, 3, 1, 3, 2, 1, 0, 3, 1, 2, 3]),
        [0., 0., 0., 2., 0., 0., 0., 3., 0.].map(f64::to_be_bytes).concat(),
        "\n$EndNodes\n$Elements\n".into(),
        ints(&[1, 1, 1, 1, 2, 1, 2, 1, 1, 1, 2, 3]),
        "\n$EndElements\n".into(),
    ];
    assert!((parse(&parts.concat(), "big").unwrap().volume(Geometry::Planar) - 3.0).abs() < 1e-14);
}

#[test]
fn refusals_say_what_to_change() {
    let cases = [
        ("2.2 0", "4 0", "Mesh.MshFileVersion"),
        ("20 2 2", "20 3 2", "Recombine"),
        ("20 2 2", "20 21 2", "Mesh.ElementOrder"),
        ("30 2 2", "30 9 2", "are mixed"),
        ("12 0 1 0", "12 0 1 1", "Physical Volume"),
        ("12 0 1 0", "12 0 1,0 0", "line 14: expected a coordinate"),
        ("12 0 1 0", "12 0 nan 0", "node 12"),
        ("12 0 1 0", "13 0 1 0", "node 12"),
        ("12 0 1 0", "7 0 1 0", "defined twice"),
        ("8 1 2 9", "8 1 2 0", "share a part"),
        ("$Nodes\n4", "$Nodes\n18000000000000000000", "found \"$EndNodes\""),
        ("$EndElements\n", "", "cut short"),
        ("$MeshFormat", "", "not a Gmsh mesh"),
        (SQUARE, "\n", "is empty"),
    ];
    for (old, new, words) in cases {
        let result = parse(SQUARE.replace(old, new).as_bytes(), "a.msh");
        let Err(Error::Mesh(message)) = result else { panic!("{new} gave {result:?}") };
        assert!(message.starts_with("a.msh: ") && message.contains(words), "{message}");
    }
    assert!(read(&path("no-liquid-group")).unwrap_err().to_string().contains("Physical Surface"));
    assert!(matches!(read(&path("absent")), Err(Error::Io(_))));
}

#[test]
fn mutated_files_give_a_valid_mesh_or_an_error() {
    let mut state = 0x2545_f491_4f6c_dd1d_u64;
    let mut below = |limit: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) as usize % limit
    };
    let splices: [&[u8]; 8] =
        [b"", b"-", b"0", b" 4294967296 ", b"99999999999999999", b"e308", b"\n$", &[0xff; 8]];
    let mut accepted = 0;
    for name in ["first-order", "v22", "binary", "v22-binary", "partitioned", "hemisphere"] {
        let original = std::fs::read(path(name)).unwrap();
        for _ in 0..500 {
            let mut bytes = original.clone();
            // The headers and counts at the start get as many hits as all the rest.
            let reach = [600, bytes.len() - 8][below(2)];
            let (at, splice) = (below(reach), splices[below(splices.len())]);
            match below(5) {
                0 => bytes.truncate(at),
                1 => bytes[at] ^= 1 << below(8),
                2 => bytes[at] = b"0123456789"[below(10)],
                3 => drop(bytes.splice(at..at + splice.len().min(8), splice.iter().copied())),
                _ => drop(bytes.splice(at..at + below(8), splice.iter().copied())),
            }
            match parse(&bytes, name) {
                Ok(mesh) => accepted += mesh.validate().map(|()| 1).unwrap(),
                Err(error) => assert!(matches!(error, Error::Mesh(_)), "{error}"),
            }
        }
    }
    assert!((100..2000).contains(&accepted), "{accepted} files were accepted");
}
