//! The Jacobian against central differences of the residual, and a subject added from outside.

use super::{Magnitudes, Problem, Spare};
use crate::fem::{Geometry, Point, point_from};
use crate::linalg::Matrix;
use crate::mesh::samples::Sample;
use crate::mesh::{Border, Mesh, SurfaceNodes};
use crate::physics::number::Lanes;
use crate::physics::problem::BoundaryKind::{self, FreeSurface, Inflow, Outflow, Symmetry, Wall};
use crate::physics::problem::{
    FIELDS, Field, Model, SLID, Skin, Source, Stage, Ties, VELOCITY, WallField,
};
use crate::physics::term::{CellIntegrand, CellPoint, CellTerm, Subject, Terms};
use crate::physics::{SUBJECTS, Subjects};
use crate::session::{Engine, Regime, State};
use crate::space::{Degree, Extent, FieldId, FieldSpec, POSITION, Solution, Unit};

const GEOMETRIES: [Geometry; 3] = [Geometry::Planar, Geometry::Axisymmetric, Geometry::ThreeD];

fn noise(seed: usize) -> f64 {
    ((seed * seed) as f64 + 0.5).sin()
}

fn set_source(engine: &mut Engine, source: Source, width: usize, value: fn(Point, usize) -> f64) {
    let dim = engine.state.dim();
    let callback = move |points: &[f64], _, values: &mut [f64]| {
        for (point, values) in points.chunks(dim).zip(values.chunks_mut(width)) {
            values.iter_mut().enumerate().for_each(|(i, it)| *it = value(point_from(point), i));
        }
        Ok(())
    };
    engine.set_callback(source, Some(Box::new(callback)));
}

/// Under gravity and a potential.
fn loaded(mesh: Mesh, geometry: Geometry, order: usize) -> Engine {
    let mut engine = Engine::new(State::new(mesh, &Border::default(), geometry).unwrap());
    engine.state.set("order", order as f64).unwrap();
    engine.state.set_gravity(&[0.0, 0.0, -0.7][3 - geometry.dim()..]).unwrap();
    set_source(&mut engine, Source::Field(Field::Potential), 1, |x, _| {
        (x.x + 2.0 * x.y - x.z).sin()
    });
    engine
}

fn drop_on(wall: &[(&str, f64)], geometry: Geometry, order: usize) -> Engine {
    let mut engine =
        loaded(Mesh::drop_cap(geometry, 1.0, 1.3, 0.45, 0.0).unwrap(), geometry, order);
    wall.iter().for_each(|&(key, it)| engine.state.set_condition("wall", key, Some(it)).unwrap());
    engine
}

/// With every term of the flow. A linear force is one whose slope is fitted exactly.
fn stirred(mut engine: Engine) -> Engine {
    let dim = engine.state.dim();
    engine.state.set("inertia", 1.0).unwrap();
    engine.state.set("density", 3.0).unwrap();
    let mut set = |field, width, value| set_source(&mut engine, Source::Field(field), width, value);
    set(Field::Force, dim, |x, i| 2.0 * x[1 - i.min(1)] - x[i] + 0.3);
    set(Field::Tension, 1, |x, _| 1.0 + 0.2 * (x.x * x.y + x.z).sin());
    set(Field::SurfacePressure, 1, |x, _| x.x * x.x - x.y);
    set(Field::Traction, dim, |x, i| (x[i] + x.y).cos());
    engine
}

/// A jet from an inflow to a reservoir, along y.
fn jet(geometry: Geometry, order: usize) -> Engine {
    let names = [["axis", "surface"], ["inlet", "outlet"], ["front", "back"]];
    let dim = geometry.dim();
    let mesh = Sample::block(&[2, 3, 2][..dim], &names[..dim], |x| x).mesh;
    let kinds: [[BoundaryKind; 2]; 3] =
        [[Symmetry, FreeSurface], [Inflow, Outflow], [Symmetry, Wall]];
    let mut engine = loaded(mesh, geometry, order);
    for (name, kind) in names[..dim].as_flattened().iter().zip(kinds.as_flattened()) {
        engine.state.set_kind(name, *kind).unwrap();
    }
    // The Jacobian leaves out the motion of an outlet's centre, so gravity is across the outlet.
    engine.state.set_gravity(&[0.0, -0.7, 0.0][..dim]).unwrap();
    engine.state.set_condition("inlet", "velocity_y", Some(0.4)).unwrap();
    engine.state.set_condition("outlet", "reservoir", Some(1.0)).unwrap();
    engine.state.set_condition("outlet", "pressure", Some(0.3)).unwrap();
    engine
}

impl Problem<'_> {
    /// A rough change of each field by so much, which leaves nodes on their walls.
    fn rough_change(&self, seed: usize, size: impl Fn(FieldId) -> f64) -> Vec<f64> {
        let (layout, mut change) = (self.layout(), vec![0.0; self.layout().unknowns.len()]);
        for block in &layout.unknowns.blocks {
            for k in block.nodes().flat_map(|(_, first)| first..first + block.width) {
                change[k] = size(block.field) * noise(seed * k);
            }
        }
        for (_, it) in layout.skin.moving() {
            let first = layout.unknowns.block(POSITION).unwrap().first(it.node).unwrap();
            for normal in it.touches.iter().map(|touch| touch.normal.normalize()) {
                let through =
                    normal * normal.dot(&layout.unknowns.part(&change, POSITION, it.node));
                (0..self.model().dim()).for_each(|i| change[first + i] -= through[i]);
            }
        }
        change
    }

    /// The interior stands still, as it does in the Jacobian.
    fn changed(&self, change: &[f64], factor: f64) -> Solution {
        let (unknowns, mut next) = (&self.layout().unknowns, self.solution().clone());
        unknowns.add(change, |_| factor, &mut next);
        for (_, it) in self.layout().skin.moving() {
            next.vectors_mut(SLID)[it.node] += factor * unknowns.part(change, POSITION, it.node);
        }
        next
    }

    /// Goes to a state that is far from any solution, and in time if a rate is given.
    fn disturb(&mut self, rate: Option<f64>) {
        let base = self.solution().clone();
        let shift = 0.016 / base.space.order.pow(2) as f64;
        let size = |field| match (field, base.spec(field).unit) {
            (POSITION, _) => shift,
            (_, Unit::Length | Unit::Size) => 0.01,
            _ => 0.5,
        };
        let next = self.changed(&self.rough_change(1, size), 1.0);
        let band_offset =
            (0..self.layout().skin.nodes.len()).map(|k| Point::x() * noise(k)).collect();
        let stage =
            rate.map(|rate| Stage::new(rate, base, Some(Ties { anchoring: 2.0, band_offset })));
        self.change(|model, _| model.stage = stage).unwrap();
        (self.system.solution, self.system.evaluated) = (next, None);
    }

    /// The largest relative error of the Jacobian, with the names of its rows and its columns.
    fn mismatch(&mut self) -> (f64, [&'static str; 2]) {
        let matrix: Matrix = self.jacobian().unwrap();
        let frames = self.equations().unwrap().1.frames.clone();
        let fields: Vec<FieldId> =
            self.layout().unknowns.blocks.iter().map(|it| it.field).collect();
        let mut worst = (0.0, [""; 2]);
        for &column in &fields {
            let change = self.rough_change(3, |field| f64::from(field == column));
            let [higher, lower] = [1e-6, -1e-6].map(|factor| {
                let next = self.changed(&change, factor);
                self.system.evaluate(&next, Some(&frames)).unwrap().evaluation.residual
            });
            let mut product = vec![0.0; change.len()];
            matrix.multiply(&change, &mut product, &self.model().workers);
            let errors: Vec<f64> =
                (0..change.len()).map(|k| (higher[k] - lower[k]) / 2e-6 - product[k]).collect();
            let [errors, sizes] = [&errors, &product].map(|it| self.layout().unknowns.peaks(it));
            for (k, &row) in fields.iter().enumerate() {
                let error = errors[k] / sizes[k].max(0.01);
                if error > worst.0 || error.is_nan() {
                    worst = (error, [row, column].map(|it| self.solution().spec(it).name));
                }
            }
        }
        worst
    }
}

/// In every geometry and degree, when stationary and in a time step. `inspect` sees each state.
#[track_caller]
fn assert_derivative(
    pose: impl Fn(Geometry, usize) -> Engine,
    mut inspect: impl FnMut(&mut Problem),
) {
    for geometry in GEOMETRIES {
        for order in 2..=6 - geometry.dim() {
            for (regime, rate) in [(Regime::Stationary, None), (Regime::Transient, Some(7.0))] {
                let task = |problem: &mut Problem| {
                    problem.disturb(rate);
                    inspect(problem);
                    Ok(problem.mismatch())
                };
                let (error, names) = pose(geometry, order).with_problem(regime, task).unwrap();
                assert!(
                    error < 1e-5,
                    "{geometry:?}, {order}, {regime:?}: {error:.1e} in {names:?}"
                );
            }
        }
    }
}

#[test]
fn the_jacobian_is_the_derivative_of_the_residual_with_a_sliding_line() {
    let wall = [("contact_angle", 1.0), ("slip_length", 0.2)];
    assert_derivative(|geometry, order| drop_on(&wall, geometry, order), |_| ());
    assert_derivative(|geometry, order| stirred(drop_on(&wall, geometry, order)), |_| ());
}

#[test]
fn it_is_so_on_a_wall_without_slip_and_with_slack() {
    let slacken = |problem: &mut Problem| problem.system.solution.slack = 64.0;
    assert_derivative(|geometry, order| stirred(drop_on(&[], geometry, order)), slacken);
}

#[test]
fn it_is_so_with_openings() {
    assert_derivative(|geometry, order| stirred(jet(geometry, order)), |_| ());
    let following = |geometry, order| {
        let mut engine = stirred(jet(geometry, order));
        engine.state.set_condition("outlet", "follows_surface", Some(1.0)).unwrap();
        engine
    };
    assert_derivative(following, |_| ());
}

#[test]
fn it_is_so_with_hysteresis_whether_a_line_sticks_or_slides() {
    for ([receding, advancing], slides) in [([0.3, 2.8], false), ([2.4, 2.5], true)] {
        let wall =
            [("receding_angle", receding), ("advancing_angle", advancing), ("slip_length", 0.2)];
        let mut has_seen = false;
        let inspect = |problem: &mut Problem| {
            let (equations, evaluation) = problem.equations().unwrap();
            let mut lines = equations.layout.skin.moving().filter(|(_, it)| !it.touches.is_empty());
            has_seen |= lines.any(|(slot, _)| {
                evaluation.sums[slot].pinning != Point::zeros()
                    && (evaluation.sliding[slot] != 0) == slides
            });
        };
        assert_derivative(|geometry, order| stirred(drop_on(&wall, geometry, order)), inspect);
        assert!(has_seen);
    }
}

#[test]
fn it_is_so_with_a_dynamic_angle_that_varies_along_the_wall() {
    let wall = [("slip_length", 0.2), ("line_friction", 0.5), ("cox_voinov", 0.3)];
    let varying = |geometry, order| {
        let mut engine = stirred(drop_on(&wall, geometry, order));
        set_source(&mut engine, Source::Wall(1, WallField::ContactAngle), 1, |x, _| {
            1.2 + 0.1 * x.x
        });
        engine
    };
    assert_derivative(varying, |_| ());
}

/// A dye that is carried, diffuses, and relaxes to the height: u·∇c − ∇²c + c = y.
struct Dye;

const DYE: FieldId = FieldId(FIELDS.len());

impl Subject for Dye {
    fn add_unknowns(&self, _: &Model, _: &Skin, to: &mut Vec<(FieldId, Extent)>) {
        to.push((DYE, Extent::Bulk { held: Vec::new() }));
    }

    fn add_terms(&self, to: &mut Terms) {
        to.in_cells(Dye);
    }
}

impl CellTerm for Dye {
    fn add<S: Lanes, const D: usize>(&self, at: &CellPoint<S, D>, to: &mut CellIntegrand<D>) {
        to.source(DYE, 0, at.value(DYE, 0) - at.value(POSITION, 1));
        for j in 0..D {
            to.source(DYE, 0, at.value(VELOCITY, j) * at.slope(DYE, 0, j));
            to.flux(DYE, 0, j, at.slope(DYE, 0, j));
        }
    }
}

/// The means of the dye and of the height.
fn dye_means(solution: &Solution) -> [f64; 2] {
    let (mut sums, mut volume) = ([0.0; 2], 0.0);
    for cell in 0..solution.space.mesh.cell_count() {
        let nodes = solution.space.nodes().cell_nodes(cell);
        for (shape, position, weight) in solution.cell_points(cell, Geometry::Planar) {
            let dye: f64 = nodes
                .iter()
                .zip(shape.value)
                .map(|(&it, share)| share * solution.values(DYE)[it as usize])
                .sum();
            sums = [sums[0] + weight * dye, sums[1] + weight * position.y];
            volume += weight;
        }
    }
    sums.map(|it| it / volume)
}

#[test]
fn a_new_scalar_needs_only_its_field_and_its_term() {
    let subjects: Subjects = [SUBJECTS, &[&Dye]].concat().leak();
    let mut engine = drop_on(&[], Geometry::Planar, 3);
    set_source(&mut engine, Source::Field(Field::Force), 2, |x, i| 0.5 * [x.y, -x.x][i]);
    let task = |plain: &mut Problem| {
        let (model, first) = (plain.model().clone(), plain.solution());
        let fields = [FIELDS, &[FieldSpec::scalar("dye", Degree::Order, Unit::Own)]].concat();
        let mut start = Solution::new(first.space.clone(), fields.into());
        first.ids().for_each(|field| start.copy_field(field, first));
        let mut problem = Problem::of(subjects, plain.host(), model, start, Spare::default())?;
        problem.converge(|it| Magnitudes::stationary(it.model()), 1e-9, 20).unwrap();
        // No dye crosses the boundary, so its mean is that of the height, on a new mesh too.
        let [dye, height] = dye_means(problem.solution());
        assert!(
            (dye - height).abs() < 1e-5 && problem.solution().peak(DYE) > 1e-2,
            "{dye} {height}"
        );
        let sizes: Vec<f64> = problem.solution().space.sizes.iter().map(|it| 0.5 * it).collect();
        problem.remesh_to(&sizes, SurfaceNodes::Redistribute)?;
        assert!((dye_means(problem.solution())[0] - dye).abs() < 1e-4);
        problem.disturb(Some(7.0));
        Ok(problem.mismatch())
    };
    let (error, names) = engine.with_problem(Regime::Transient, task).unwrap();
    assert!(error < 1e-5, "{error:.1e} in {names:?}");
}
