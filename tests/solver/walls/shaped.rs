//! Walls whose dry parts come from a field, or from triangles.

use super::*;
use crate::shapes::*;
use meniscus::Geometry::{Planar, ThreeD};
use meniscus::{Error, Mesh};
use std::f64::consts::FRAC_PI_2;
use std::path::PathBuf;

fn wave(x: f64) -> f64 {
    -0.1 * (3.0 * x).cos()
}

fn on_plane_wave() -> Solver {
    let (arc, wall) = (
        trace(|s| [(PI * s).cos(), (PI * s.min(1.0 - s)).sin() + wave(1.0)]),
        trace(|s| [2.0 * s - 1.0, wave(2.0 * s - 1.0)]),
    );
    let mut solver = solver_on(&outlined(&[("surface", &arc), ("wall", &wall)], 0.08), Planar);
    set(&mut solver, &[("target_volume", 1.5)]);
    set_wall(&mut solver, &[("contact_angle", 50_f64.to_radians())]);
    solver
}

#[test]
fn a_plane_drop_spreads_over_the_shape_that_it_is_given_and_else_warns_of_a_guess() {
    assert!(warns_of(&solved(on_plane_wave()), "follows a guess"));
    let mut solver = on_plane_wave();
    set_wall_field(&mut solver, "shape", |[x, y]| 1e6 * (y - wave(x)));
    let solver = solved(solver);
    // The arc that meets the wave at 50°, and has this area.
    assert_near(reach(&solver, Some("wall"), 0), 1.271884, 2e-6);
    assert_eq!(solver.warnings(), [""; 0]);
    let mut loaded = reloaded(&solver, "wave");
    set_wall_field(&mut loaded, "shape", |[x, y]| 1e6 * (y - wave(x)));
    assert_eq!(surface_points(&solved(loaded)), surface_points(&solver));
}

#[test]
fn a_shape_that_is_not_the_wetted_wall_s_is_refused() {
    let mut solver = on_plane_wave();
    let before = get(&solver, "volume");
    set_wall_field(&mut solver, "shape", |[x, y]| wave(x) - y);
    assert_fails(solver.solve(), Error::Argument, "wrong sign");
    set_wall_field(&mut solver, "shape", |[_, y]| y);
    assert_fails(solver.solve(), Error::Argument, "is not zero");
    set_wall_field(&mut solver, "shape", |[_, _]| 0.0);
    assert_fails(solver.solve(), Error::Argument, "is not zero");
    assert_near(get(&solver, "volume"), before, 1e-6);
}

fn in_groove() -> Mesh {
    let cap = solver_on(&Mesh::drop_cap(ThreeD, 0.78, FRAC_PI_2, 0.2, 0.0).unwrap(), ThreeD);
    rebuilt(&cap, |_| true, |at| vec![at[0], at[1], at[2] + wave(at[0])], wall_or_surface)
}

/// Against Surface Evolver.
fn assert_settles_in_groove(mut solver: Solver) {
    set(&mut solver, &[("target_volume", 1.0)]);
    set_wall(&mut solver, &[("contact_angle", 60_f64.to_radians())]);
    solver.solve().unwrap();
    assert_has_shape(&solver, [3.92533, 1.57601, 0.51128, 0.88884, 1.1190], 2e-3);
}

#[test]
fn a_drop_in_a_wavy_groove_is_surface_evolver_s() {
    let mut solver = solver_on(&in_groove(), ThreeD);
    set_wall(&mut solver, &[("contact_angle", 1.0)]);
    assert_fails(solver.solve(), Error::Argument, "\"shape\"");
    set_wall_field(&mut solver, "shape", |[x, _, z]| z - wave(x));
    assert_settles_in_groove(solver);
}

/// Long strips, as a CAD program makes them. Every third triangle is wound the wrong way.
fn groove_triangles() -> Vec<[[f32; 3]; 3]> {
    let at = |k: usize, y: f32| {
        let x = 0.05 * k as f64 - 1.5;
        [x as f32, y, wave(x) as f32]
    };
    let strip = |k| {
        [[at(k, -2.0), at(k + 1, -2.0), at(k + 1, 2.0)], [at(k, -2.0), at(k + 1, 2.0), at(k, 2.0)]]
    };
    (0..60)
        .flat_map(strip)
        .enumerate()
        .map(|(k, [a, b, c])| if k % 3 == 0 { [b, a, c] } else { [a, b, c] })
        .collect()
}

fn binary_stl(header: &str, count: u32) -> Vec<u8> {
    let mut bytes = [format!("{header:80}").as_bytes(), &count.to_le_bytes()].concat();
    for corners in groove_triangles() {
        bytes.extend(
            [f32::NAN; 3]
                .iter()
                .chain(corners.as_flattened())
                .flat_map(|it| it.to_le_bytes())
                .chain([0x1f, 0x80]),
        );
    }
    bytes
}

fn text_stl() -> String {
    let facet = |corners: &[[f32; 3]; 3]| {
        let lines = corners.map(|[x, y, z]| {
            format!("\tvertex {:e} {:e} {:e}\n", f64::from(x), f64::from(y), f64::from(z))
        });
        format!("facet normal -1.#IND 0 0\n outer loop\n{} endloop\nendfacet\n", lines.concat())
    };
    let solids = groove_triangles()
        .chunks(70)
        .map(|it| {
            format!(
                "solid a vertex of mine\n{}endsolid a vertex of mine\n",
                it.iter().map(facet).collect::<String>()
            )
        })
        .collect::<Vec<_>>();
    solids.concat()
}

fn file(name: &str, bytes: &[u8]) -> PathBuf {
    let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::write(&path, bytes).unwrap();
    path
}

#[test]
fn the_groove_may_come_from_an_stl_file_and_a_checkpoint_keeps_it() {
    let mut mesh = in_groove();
    mesh.read_wall("wall", &file("groove.stl", &binary_stl("groove", 120))).unwrap();
    assert_settles_in_groove(reloaded(&solver_on(&mesh, ThreeD), "groove"));
}

#[test]
fn stl_files_are_read_as_programs_write_them() {
    let mesh = in_groove();
    let saved = |bytes: &[u8]| {
        let (mut mesh, path) = (mesh.clone(), file("variant.checkpoint", &[]));
        mesh.read_wall("wall", &file("variant.stl", bytes)).unwrap();
        solver_on(&mesh, ThreeD).save(&path).unwrap();
        std::fs::read(path).unwrap()
    };
    let (expected, text) = (saved(&binary_stl("", 120)), text_stl());
    let texts = [
        text.to_uppercase(),
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        text.replace('.', ","),
        format!("\u{feff}\n {text}\0\0"),
        text,
    ];
    let binaries = [
        binary_stl("solid part", 120),
        binary_stl("", 0),
        [binary_stl("solid", 120), vec![b'\n'; 7]].concat(),
    ];
    for (index, bytes) in texts.map(String::into_bytes).iter().chain(&binaries).enumerate() {
        assert!(saved(bytes) == expected, "variant {index}");
    }
}

#[test]
fn a_bad_stl_file_is_refused() {
    let (mut mesh, binary, text) = (in_groove(), binary_stl("solid", 120), text_stl());
    let faults = [
        (&binary[..3000], "cut short"),
        (&text.as_bytes()[..3000], "cut short"),
        (&binary_stl("", u32::MAX)[..], "cut short"),
        (&b""[..], "no STL file"),
        (&b"solid\nendsolid\n"[..], "no triangle"),
    ];
    for (bytes, words) in faults {
        assert_fails(mesh.read_wall("wall", &file("bad.stl", bytes)), Error::Mesh, words);
    }
    let huge = file("huge.stl", &[]);
    std::fs::File::options().write(true).open(&huge).unwrap().set_len(3 << 30).unwrap();
    assert_fails(mesh.read_wall("wall", &huge), Error::Limit, "limit");
    std::fs::remove_file(huge).unwrap();
}

#[test]
fn the_triangles_of_a_gmsh_file_that_bound_no_liquid_continue_its_wall() {
    // A cap on a disc, and around it a dry cone that rises at a slope of 0.2.
    let cap = solver_on(&Mesh::drop_cap(ThreeD, 1.0, FRAC_PI_2, 0.25, 0.0).unwrap(), ThreeD);
    let (mut points, cells) =
        (cap.query_mesh("position").unwrap().as_chunks::<3>().0.to_vec(), cap.query_cells());
    let cells: Vec<[usize; 4]> =
        cells.chunks(10).map(|it| [0, 1, 2, 3].map(|k| it[k] as usize)).collect();
    let faces =
        || cells.iter().flat_map(|&[a, b, c, d]| [[a, b, c], [a, b, d], [a, c, d], [b, c, d]]);
    let radius = |it: &[f64; 3]| it[0].hypot(it[1]).hypot(it[2]);
    let mut elements: Vec<(u8, Vec<usize>)> = cells.iter().map(|it| (4, it.to_vec())).collect();
    elements.extend(
        faces().filter(|it| it.iter().all(|&k| points[k][2] == 0.0)).map(|it| (1, it.to_vec())),
    );
    elements.extend(
        faces()
            .filter(|it| it.iter().all(|&k| radius(&points[k]) > 0.999))
            .map(|it| (2, it.to_vec())),
    );
    let mut rim: Vec<usize> = cells
        .concat()
        .into_iter()
        .filter(|&k| points[k][2] == 0.0 && radius(&points[k]) > 0.999)
        .collect();
    rim.sort_by(|&a, &b| {
        points[a][1].atan2(points[a][0]).total_cmp(&points[b][1].atan2(points[b][0]))
    });
    rim.dedup();
    let first = points.len();
    for (k, next) in (0..rim.len()).map(|k| (k, (k + 1) % rim.len())) {
        points.push([2.0 * points[rim[k]][0], 2.0 * points[rim[k]][1], 0.2]);
        elements.extend([
            (3, vec![rim[k], rim[next], first + k]),
            (3, vec![rim[next], first + next, first + k]),
        ]);
    }
    let nodes: String =
        points.iter().zip(1..).map(|([x, y, z], k)| format!("{k} {x} {y} {z}\n")).collect();
    let line = |((group, nodes), k): (&(u8, Vec<usize>), usize)| {
        format!(
            "{k} {} 2 {group} {group} {}\n",
            2 * nodes.len() - 4,
            nodes.iter().map(|it| format!("{} ", it + 1)).collect::<String>()
        )
    };
    let text = format!(
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n3\n2 1 \"wall\"\n2 2 \"surface\"\n2 3 \"dry\"\n$EndPhysicalNames\n$Nodes\n{}\n{nodes}$EndNodes\n$Elements\n{}\n{}$EndElements\n",
        points.len(),
        elements.len(),
        elements.iter().zip(1..).map(line).collect::<String>()
    );
    let mut solver =
        Solver::new(&Mesh::read(&file("dish.msh", text.as_bytes())).unwrap(), ThreeD).unwrap();
    set_wall(&mut solver, &[("contact_angle", FRAC_PI_2)]);
    let cone = PI / 3.0 * 0.2 * (1.4_f64.powi(3) - 1.0);
    set(
        &mut solver,
        &[("target_volume", 1.4_f64.powi(3) * cap_volume(FRAC_PI_2 - 0.2_f64.atan()) + cone)],
    );
    assert_near(reach(&solved(solver), Some("wall"), 2), 0.08, 5e-3);
}

#[test]
fn a_line_on_ripples_that_the_grid_misses_is_doubted() {
    let mut solver = drop_of(ThreeD, 0.4);
    set_wall(&mut solver, &[("contact_angle", 1.4)]);
    set_wall_field(&mut solver, "shape", |[x, _, z]| z - 1e-3 * (157.0 * x).sin());
    assert!(warns_of(&solved(solver), "rounds finer detail"));
}
