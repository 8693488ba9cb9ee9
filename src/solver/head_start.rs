//! A first guess at a stirred plane drop, from the same problem on a coarser mesh.
//!
//! The large steps, the ramp and the remeshing then happen where they are cheap, and one
//! factorisation on the host's mesh usually serves to the end.

use super::body::{Body, Reference};
use super::engine::Run;
use super::model::{Model, Regime};
use super::newton::{Spare, Workspace};
use super::search::Search;
use super::setup::BoundaryKind::FreeSurface;
use super::setup::{Host, Work};
use super::state::{Report, State};
use crate::fem::Point;
use crate::fem::basis::Basis;
use crate::fem::mapping::interpolate;
use crate::linalg::Workers;
use crate::mesh::{Locator, MeshMotion, SurfaceNodes, find_crossing, remesh_planar};
use crate::{Error, Result};

/// A coarse mesh has cells this many times as long, at the least and at the most...
const COARSENING: (f64, f64) = (2.0, 4.0);
/// ...and no fewer cells than this, so that it still sees the flow.
const FEWEST_CELLS: f64 = 120.0;
/// A guess need not resolve corners, so no size counts as less than this share of the mean.
const FINEST_SHARE: f64 = 0.5;
/// About the discretisation error of any coarse mesh that is worth having.
const COARSE_TOLERANCE: f64 = 1e-3;

/// Starts a search from a guess, if the liquid is at rest and a coarser mesh gives one.
pub(super) fn take_head_start(state: &mut State, host: &mut Host, spare: &mut Spare) -> Result<()> {
    let settings = &state.settings;
    let coarsening = (state.body.mesh.cell_count() as f64 / FEWEST_CELLS).sqrt().min(COARSENING.1);
    let takes_full_steps = !settings.is_alternating() && settings.step_size == 1.0;
    if state.dim() != 2
        || coarsening < COARSENING.0
        || !takes_full_steps
        || state.search.is_some()
        || state.report.is_converged
        || state.body.max_speed() > 0.0
    {
        return Ok(());
    }
    let model = Model::new(state, host, Regime::Stationary, &state.body)?;
    // Where a line with hysteresis ends up depends on the way that it went.
    if !model.has_flow || !model.has(FreeSurface) || model.has_hysteresis() {
        return Ok(());
    }
    let body = &state.body;
    let (guess, prepared) = model
        .workers
        .meanwhile(|| Workspace::ready(&model, body), || guess(state, host, &model, coarsening));
    spare.workspace = prepared.transpose()?.or(spare.workspace.take());
    if let Some((guess, motion)) = guess? {
        spare.motion = Some((state.body.reference.clone(), motion));
        state.search = Some(Search::guessed(std::mem::replace(&mut state.body, guess)));
        state.report = Report { iterations: 0, ..state.report };
    }
    Ok(())
}

fn guess(
    state: &State,
    host: &mut Host,
    model: &Model,
    coarsening: f64,
) -> Result<Option<(Body, MeshMotion)>> {
    let Some(coarse) = solve_coarse(state, host, model, coarsening)? else { return Ok(None) };
    host.log(|| {
        let (cells, iterations) = (coarse.body.mesh.cell_count(), coarse.report.iterations);
        format!("first guess: {iterations} iterations on {cells} cells")
    });
    let mut motion = MeshMotion::new(&state.body.reference_mesh(), &model.free, &model.guides);
    let guess = Work::timed(&mut host.work.seconds_mesh, || {
        let mut guess = shaped_like(&state.body, &coarse.body, model, &mut motion)?;
        guess.iter_mut().for_each(|it| it.take_flow_from(&coarse.body, &model.workers));
        Result::Ok(guess)
    })?;
    host.work.remeshings +=
        f64::from(guess.as_ref().is_some_and(|it| !it.has_mesh_of(&state.body)));
    Ok(guess.map(|guess| (guess, motion)))
}

/// `None` if the coarse mesh finds no state, which says nothing about a finer one.
fn solve_coarse(
    state: &State,
    host: &mut Host,
    model: &Model,
    coarsening: f64,
) -> Result<Option<State>> {
    let body = &state.body;
    let finest =
        FINEST_SHARE * body.reference.sizes.iter().sum::<f64>() / body.mesh.vertex_count as f64;
    let sizes: Vec<f64> =
        body.reference.sizes.iter().map(|size| coarsening * size.max(finest)).collect();
    let mesh = Work::timed(&mut host.work.seconds_mesh, || {
        remesh_planar(&body.mesh, &sizes, &model.guides, &model.free, SurfaceNodes::Redistribute, 2)
    });
    // Curves and necks can ask for nearly as many cells as before.
    let Some(mesh) = mesh.ok().filter(|mesh| 2 * mesh.cell_count() < body.mesh.cell_count()) else {
        return Ok(None);
    };
    let mut coarse = state.with_body(Body { globals: body.globals, ..Body::at_rest(mesh) });
    coarse.settings.tolerance = coarse.settings.tolerance.max(COARSE_TOLERANCE);
    let (log, mut spare) = (host.log.take(), Spare::default());
    let outcome = take_head_start(&mut coarse, host, &mut spare).and_then(|()| {
        Run::perform(&mut coarse, host, &mut spare, None, Regime::Stationary, |run| run.solve())
    });
    host.log = log;
    match outcome {
        Ok(()) => Ok((!coarse.report.is_released).then_some(coarse)),
        Err(error) if matches!(error, Error::Callback(_) | Error::Cancelled(_)) => Err(error),
        Err(_) => Ok(None),
    }
}

/// The body with its surface on that of `coarse`, and on a new mesh if its own cannot follow.
fn shaped_like(
    body: &Body,
    coarse: &Body,
    model: &Model,
    motion: &mut MeshMotion,
) -> Result<Option<Body>> {
    let (guides, free, mut mesh) = (&model.guides, &model.free, body.mesh.clone());
    let Some(places) = body.mesh.draped_on(&body.reference.points, &coarse.mesh, free) else {
        return Ok(None);
    };
    for (node, place) in places {
        mesh.points[node] = place;
    }
    motion.extend(&body.mesh, guides, &mut mesh.points)?;
    if find_crossing(&mesh, free).is_some() {
        return Ok(None);
    }
    let mut reference = body.reference.clone();
    if reference.is_worn(&mesh) {
        let Ok(new) = remesh_planar(&mesh, &reference.sizes, guides, free, SurfaceNodes::Keep, 2)
        else {
            return Ok(None);
        };
        mesh = new;
        reference = Reference::new(&mesh, crate::mesh::vertex_sizes(&mesh));
    }
    Ok(Some(Body {
        globals: coarse.globals,
        is_split: coarse.is_split,
        ..Body::on(mesh, reference)
    }))
}

impl Body {
    fn take_flow_from(&mut self, coarse: &Self, workers: &Workers) {
        let (locator, points) = (Locator::new(&coarse.mesh), &self.mesh.points);
        let flow = workers.limited(points.len(), 2000).map(points.len(), |node| {
            let place = locator.nearest(&coarse.mesh, &points[node]);
            let (cell, basis) = (coarse.mesh.cell(place.cell), Basis::at(2, place.xi));
            let pressure =
                (0..3).map(|corner| basis.linear[corner] * coarse.pressure[cell[corner] as usize]);
            (interpolate(&coarse.velocity, cell, &basis), pressure.sum::<f64>())
        });
        (self.velocity, self.pressure) = flow.into_iter().unzip::<Point, f64, _, _>();
        self.pressure.truncate(self.mesh.vertex_count);
    }
}
