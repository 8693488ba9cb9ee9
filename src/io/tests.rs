use super::*;
use crate::Error;
use crate::fem::{Geometry, Point};
use crate::mesh::Mesh;
use crate::post::{Snapshot, SurfaceFields};
use std::f64::consts::FRAC_PI_2;
use std::fs;
use std::path::PathBuf;

/// A folder that is removed afterwards.
pub(super) struct Folder(pub PathBuf);

impl Folder {
    pub fn new(name: &str) -> Self {
        let path = std::env::temp_dir().join(format!("meniscus-{}-{name}", std::process::id()));
        fs::create_dir_all(&path).unwrap();
        Self(path)
    }

    fn written(&self, snapshot: &Snapshot, name: &str) -> String {
        write(snapshot, &self.0.join(name)).unwrap();
        self.read(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.join(name)).unwrap()
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.0);
    }
}

/// Liquid at rest, with boundaries of the kinds that their names say.
pub(super) fn at_rest(geometry: Geometry, mesh: Mesh) -> Snapshot {
    let named = |name: &str| mesh.boundary_names.iter().map(|n| n == name).collect::<Vec<_>>();
    let (free, walls) = (named("surface"), named("wall"));
    let normals = mesh.area_normals(|facet| free[facet.boundary as usize]);
    let nodes: Vec<u32> =
        (0..).zip(&normals).filter(|(_, normal)| normal.amax() > 0.0).map(|(k, _)| k).collect();
    let surface = SurfaceFields {
        piece: vec![0; nodes.len()],
        normal: nodes.iter().map(|&node| normals[node as usize].normalize()).collect(),
        curvature: vec![1.0 / 3.0; nodes.len()],
        normal_stress: vec![-2e-300; nodes.len()],
        shear_stress: vec![4e20; nodes.len()],
        nodes,
    };
    Snapshot {
        geometry,
        time: 0.0,
        free,
        walls,
        velocity: vec![Point::zeros(); mesh.points.len()],
        pressure: vec![1.0; mesh.points.len()],
        start_outline: Vec::new(),
        surface,
        tracers: Vec::new(),
        tracer_groups: Vec::new(),
        mesh,
    }
}

/// A unit drop with two vortices, and a pressure that is singular on the contact line.
pub(super) fn stirred(geometry: Geometry, cell_size: f64) -> Snapshot {
    let mesh = Mesh::drop_cap(geometry, 1.0, FRAC_PI_2, cell_size, 0.0).unwrap();
    let mut snapshot = at_rest(geometry, mesh);
    for (node, p) in snapshot.mesh.points.iter().enumerate() {
        let (height, room) = (p[geometry.dim() - 1], 1.0 - p.norm_squared());
        let slope = Point::new(p.y * room, p.x * room, 0.0) - p * (2.0 * p.x * p.y);
        snapshot.velocity[node] = Point::new(slope.y, -slope.x, 0.0);
        let from_rim = (room + height * height).abs() + height + 0.01;
        snapshot.pressure[node] = 2.0 + (3.0 * p.x).cos() * height + 0.1 * p.y + 0.05 / from_rim;
    }
    snapshot
}

fn array(vtu: &str, name: &str) -> Vec<f64> {
    let rest = vtu.split_once(&format!("Name=\"{name}\"")).unwrap().1;
    let body = rest.split(['<', '>']).nth(1).unwrap();
    body.split_whitespace().map(|word| word.parse().unwrap()).collect()
}

#[test]
fn vtu_keeps_every_bit() {
    let snapshot = Snapshot { time: 0.1 + 0.2, ..stirred(Geometry::Planar, 0.4) };
    let vtu = Folder::new("vtu").written(&snapshot, "drop.VTU");
    let flat = |field: &[Point]| field.iter().flatten().copied().collect::<Vec<_>>();
    assert_eq!(array(&vtu, "position"), flat(&snapshot.mesh.points));
    assert_eq!(array(&vtu, "velocity"), flat(&snapshot.velocity));
    assert_eq!(array(&vtu, "pressure"), snapshot.pressure);
    assert_eq!(array(&vtu, "TimeValue"), [snapshot.time]);
    let cells = snapshot.mesh.connectivity.iter().map(|&node| f64::from(node));
    assert_eq!(array(&vtu, "offsets").last(), Some(&(cells.len() as f64)));
    assert!(cells.eq(array(&vtu, "connectivity")));
    assert_eq!(array(&vtu, "types"), vec![22.0; snapshot.mesh.cell_count()]);
}

#[test]
fn csv_has_each_field_under_its_heading() {
    let snapshot = stirred(Geometry::Axisymmetric, 0.4);
    let csv = Folder::new("csv").written(&snapshot, "drop.csv");
    let rows: Vec<Vec<_>> = csv.lines().map(|line| line.split(',').collect()).collect();
    assert_eq!(rows.len(), snapshot.surface.nodes.len() + 1);
    assert!(rows.iter().all(|row| row.len() == 11));
    let node = snapshot.surface.nodes[2] as usize;
    for (heading, value) in [
        ("z", snapshot.mesh.points[node].y),
        ("normal_r", snapshot.surface.normal[2].x),
        ("velocity_z", snapshot.velocity[node].y),
        ("curvature", 1.0 / 3.0),
        ("pressure", snapshot.pressure[node]),
        ("normal_stress", -2e-300),
        ("shear_stress", 4e20),
    ] {
        let column = rows[0].iter().position(|&name| name == heading).unwrap();
        assert_eq!(rows[3][column].parse(), Ok(value), "{heading}");
    }
}

#[test]
fn refusals_say_what_would_work() {
    let (folder, frames) = (Folder::new("refusals"), [stirred(Geometry::Planar, 0.5)]);
    for (outcome, advice) in [
        (write(&frames[0], &folder.0.join("drop.png")), ".vtu"),
        (write(&frames[0], &folder.0.join("svg")), ".csv"),
        (write(&frames[0], &folder.0.join("drop.stl")), "2D"),
        (write_series(&frames, &folder.0.join("drop.vtu")), ".pvd"),
    ] {
        assert!(matches!(outcome, Err(Error::Argument(text)) if text.contains(advice)));
    }
    assert!(matches!(write_series(&[], &folder.0.join("a.svg")), Err(Error::State(_))));
    assert_eq!(fs::read_dir(&folder.0).unwrap().count(), 0);
}

#[test]
fn a_collection_lists_its_files_and_times() {
    let folder = Folder::new("pvd");
    let mut frames = vec![stirred(Geometry::Planar, 0.5); 2];
    (frames[1].tracers, frames[1].tracer_groups) = (vec![Point::new(0.1, 0.2, 0.0)], vec![-7]);
    for (time, listed) in [(0.25, "0.25"), (0.0, "1.0")] {
        frames[1].time = time;
        write_series(&frames, &folder.0.join("a&b.pvd")).unwrap();
        let entry = "part=\"1\" name=\"tracers\" file=\"a&#38;b_tracers_0001.vtu\"";
        assert!(folder.read("a&b.pvd").contains(&format!("timestep=\"{listed}\" {entry}")));
    }
    assert_eq!(array(&folder.read("a&b_tracers_0001.vtu"), "group"), [-7.0]);
    assert_eq!(array(&folder.read("a&b_0000.vtu"), "pressure"), frames[0].pressure);
}

#[test]
fn stl_is_an_outward_surface_without_cracks() {
    let stl = Folder::new("stl").written(&stirred(Geometry::ThreeD, 0.3), "drop.stl");
    let vectors = |lead: &str| -> Vec<Point> {
        let rows = stl.lines().filter_map(|line| line.strip_prefix(lead));
        rows.map(|row| Point::from_iterator(row.split(' ').map(|x| x.parse().unwrap()))).collect()
    };
    let (corners, normals) = (vectors("vertex "), vectors("facet normal "));
    let (mut volume, mut edges) = (0.0, std::collections::BTreeSet::new());
    let key = |point: &Point| <[f64; 3]>::from(*point).map(f64::to_bits);
    for (triangle, normal) in corners.chunks(3).zip(&normals) {
        assert!(normal.dot(&triangle[0]) > 0.99);
        volume += triangle[0].dot(&triangle[1].cross(&triangle[2])) / 6.0;
        edges.extend((0..3).map(|k| [key(&triangle[k]), key(&triangle[(k + 1) % 3])]));
    }
    assert!((volume / (FRAC_PI_2 * 4.0 / 3.0) - 1.0).abs() < 0.01, "{volume}");
    for &[from, to] in &edges {
        assert!(edges.contains(&[to, from]) || f64::from_bits(from[2]).abs() < 1e-12);
    }
}
