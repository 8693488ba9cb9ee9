//! The Jacobian against central differences of the residual.

use super::layout::BoundaryNode;
use super::{Coupling, Equations, Evaluation, Global, Layout, Sampler, Unknown};
use crate::fem::{Geometry, Point, point_from};
use crate::linalg::Matrix;
use crate::mesh::Mesh;
use crate::physics::node::Sums;
use crate::solver::body::Body;
use crate::solver::model::{Model, Regime, Stage};
use crate::solver::setup::{Field, Source};
use crate::solver::{Engine, State};
use std::sync::Arc;

fn noise(seed: usize) -> f64 {
    ((seed * seed) as f64 + 0.5).sin()
}

/// A coarse drop with a sliding contact line under gravity and a potential.
fn wetting_drop(geometry: Geometry) -> Engine {
    let mesh = Mesh::drop_cap(geometry, 1.0, 1.3, 0.45, 0.0).unwrap();
    let mut engine = Engine::new(State::new(mesh, geometry).unwrap());
    engine.state.set_gravity(&[0.0, 0.0, -0.7][3 - geometry.dim()..]).unwrap();
    engine.state.set_condition("wall", "contact_angle", Some(1.0)).unwrap();
    set_field(&mut engine, Field::Potential, 1, |x, _| (x.x + 2.0 * x.y - x.z).sin());
    engine
}

/// The same with every term of the flow. A linear force is one whose slope is fitted exactly.
fn stirred_drop(geometry: Geometry) -> Engine {
    let (mut engine, dim) = (wetting_drop(geometry), geometry.dim());
    engine.state.set("inertia", 1.0).unwrap();
    engine.state.set("density", 3.0).unwrap();
    engine.state.set_condition("wall", "slip_length", Some(0.2)).unwrap();
    set_field(&mut engine, Field::Force, dim, |x, i| 2.0 * x[1 - i.min(1)] - x[i] + 0.3);
    set_field(&mut engine, Field::Tension, 1, |x, _| 1.0 + 0.2 * (x.x * x.y + x.z).sin());
    set_field(&mut engine, Field::SurfacePressure, 1, |x, _| x.x * x.x - x.y);
    set_field(&mut engine, Field::Traction, dim, |x, i| (x[i] + x.y).cos());
    engine
}

fn set_field(engine: &mut Engine, field: Field, width: usize, value: fn(Point, usize) -> f64) {
    let dim = engine.state.dim();
    let callback = move |points: &[f64], _, values: &mut [f64]| {
        for (point, values) in points.chunks(dim).zip(values.chunks_mut(width)) {
            values.iter_mut().enumerate().for_each(|(i, it)| *it = value(point_from(point), i));
        }
        Ok(())
    };
    engine.set_callback(Source::Field(field), Some(Box::new(callback)));
}

/// Takes out the motion through the walls, which Newton's method never asks for.
fn along_walls(layout: &Layout, dim: usize, mut step: Vec<f64>) -> Vec<f64> {
    for (_, it) in layout.moving_nodes() {
        for normal in it.touches.iter().map(|touch| touch.normal.normalize()) {
            let through = normal * normal.dot(&layout.displacement(&step, it.node, dim));
            (0..dim).for_each(|i| step[layout.position_unknown(it.node, dim) + i] -= through[i]);
        }
    }
    step
}

fn displaced(model: &Model, layout: &Layout, body: &Body, step: &[f64]) -> Body {
    let (mut body, dim) = (body.clone(), model.dim());
    for node in (0..body.velocity.len()).filter(|_| model.has_flow) {
        body.velocity[node] += layout.velocity(step, node, dim);
        if let Some(pressure) = body.pressure.get_mut(node) {
            *pressure += step[layout.first_unknown(node) + dim];
        }
    }
    for (_, it) in layout.moving_nodes() {
        let shift = layout.displacement(step, it.node, dim);
        body.mesh.points[it.node] += shift;
        body.slid[it.node] += shift;
    }
    model.change_globals(&mut body.globals, step[layout.pattern.sparse_len()..].iter().copied());
    body
}

/// By moving node: its first position unknown, and the direction of its balance of forces.
fn balance_directions(equations: &Equations, evaluation: &Evaluation) -> Vec<(usize, Point)> {
    let direction = |(slot, it): (usize, &BoundaryNode)| {
        let (rule, normal) = (equations.node_rule(slot), evaluation.sums[slot].normal);
        let [pushed, idle] = [normal, Point::zeros()].map(|shape| {
            rule.shape_rows(&Sums { shape, normal, ..Sums::default() }, &Point::zeros())
        });
        let first = equations.layout.position_unknown(it.node, equations.model.dim());
        (first, (pushed - idle).try_normalize(0.0).unwrap_or_default())
    };
    equations.layout.moving_nodes().map(direction).collect()
}

/// The largest error of the Jacobian's nodal rows and of its border, for each kind of step.
fn mismatch(mut engine: Engine, regime: Regime) -> [f64; 2] {
    engine.prepare().unwrap();
    let Engine { state, host, .. } = &mut engine;
    let mut model = Model::new(state, host, regime, &state.body).unwrap();
    if regime == Regime::Transient {
        let (points, velocity) = (state.body.mesh.points.clone(), state.body.velocity.clone());
        let band_offset: Arc<[Point]> = velocity.clone().into();
        model.stage = Some(Stage {
            rate: 7.0,
            points,
            velocity,
            anchoring: 2.0,
            scaling_rate: 7.0,
            band_offset,
        });
    }
    let layout = Layout::new(&model, &state.body).unwrap();
    let (len, kind) = (layout.pattern.len(), |k: usize| layout.kinds.get(k).copied());
    let size = |k| if kind(k) == Some(Unknown::Position) { 0.004 } else { 0.5 };
    let start = along_walls(&layout, model.dim(), (0..len).map(|k| size(k) * noise(k)).collect());
    let mut body = displaced(&model, &layout, &state.body, &start);
    (body.globals.load, body.globals.source) = (1.0, 0.0);

    let mut first_directions = None;
    // As in the Jacobian, each balance of forces keeps the direction that it first had.
    let mut evaluate = |body: &Body, matrix: Option<&mut Matrix>| {
        let loads = Sampler::default().sample(host, &model, &layout, body).unwrap();
        let equations = Equations { model: &model, layout: &layout, body, loads: &loads };
        let evaluation = equations.evaluate();
        matrix.into_iter().for_each(|it| equations.assemble(&evaluation, Coupling::Full, it));
        let (directions, dim) = (balance_directions(&equations, &evaluation), model.dim());
        let mut residual = evaluation.residual;
        let kept = first_directions.get_or_insert_with(|| directions.clone());
        for ((first, now), (_, then)) in directions.iter().zip(kept) {
            let turn = (*then - now) * now.dot(&point_from(&residual[*first..][..dim]));
            (0..dim).for_each(|i| residual[first + i] += turn[i]);
        }
        residual
    };
    let mut matrix = Matrix::zeros(&layout.pattern).unwrap();
    evaluate(&body, Some(&mut matrix));
    // The pressure's mean is differentiated as if the interior followed the surface.
    let gauge = model.globals().iter().position(|&it| it == Global::Source);
    let gauge = gauge.map(|k| layout.pattern.sparse_len() + k);
    let kinds = [Some(Unknown::Velocity), Some(Unknown::Pressure), Some(Unknown::Position), None];
    let mut worst = [0.0; 2];
    for column in kinds {
        let step = |length: f64| -> Vec<f64> {
            let part = |k| if kind(k) == column { length * noise(3 * k) } else { 0.0 };
            along_walls(&layout, model.dim(), (0..len).map(part).collect())
        };
        let [higher, lower] =
            [1e-6, -1e-6].map(|it| evaluate(&displaced(&model, &layout, &body, &step(it)), None));
        let mut product = vec![0.0; len];
        matrix.multiply(&step(1.0), &mut product, &model.workers);
        for row in kinds {
            let rows = || (0..len).filter(|&k| kind(k) == row && Some(k) != gauge);
            let error = |k: usize| ((higher[k] - lower[k]) / 2e-6 - product[k]).abs();
            let scale = rows().map(|k| product[k].abs()).fold(0.01, f64::max);
            let worst = &mut worst[usize::from(row.is_none())];
            *worst = rows().map(|k| error(k) / scale).fold(*worst, f64::max);
        }
    }
    worst
}

#[test]
fn the_jacobian_is_the_derivative_of_the_residual() {
    for geometry in [Geometry::Planar, Geometry::Axisymmetric, Geometry::ThreeD] {
        let errors = [
            mismatch(wetting_drop(geometry), Regime::Stationary),
            mismatch(stirred_drop(geometry), Regime::Stationary),
            mismatch(stirred_drop(geometry), Regime::Transient),
        ];
        // In 3D the centroid and its derivative differ by their quadrature errors.
        assert!(errors.iter().all(|it| it[0] < 1e-5 && it[1] < 1e-3), "{geometry:?}: {errors:?}");
    }
}
