//! A first guess from the same problem with a lower degree, on a coarser plane mesh, or at rest.
//!
//! The large steps and the remeshing then happen where they are cheap, and one factorisation on
//! the host's mesh usually serves to the end.

use super::search::{Report, Search, SolveOptions};
use super::solver::Stationary;
use crate::analysis::problem::{Problem, Spare, Workspace, is_worn};
use crate::assembly::Host;
use crate::failure::{Attempt, Failure};
use crate::fem::Point;
use crate::mesh::{Mesh, MeshMotion, SurfaceNodes, find_crossing, remesh_planar, vertex_sizes};
use crate::physics::SUBJECTS;
use crate::physics::nodes::keep_proportions;
use crate::physics::problem::BoundaryKind::{FreeSurface, Inflow, Outflow};
use crate::physics::problem::{Field, LOAD, MESH_VELOCITY, Model, REST, SLID, Source, VELOCITY};
use crate::space::{Degree, Finder, POSITION, Solution, Space};
use crate::work::Work;
use crate::{Error, Result};
use std::sync::Arc;

/// A coarse mesh has cells this many times as long, at the least and at the most...
const COARSENING: (f64, f64) = (2.0, 4.0);
/// ...and no fewer cells than this, so that it still sees the flow.
const FEWEST_CELLS: f64 = 120.0;
/// A guess need not resolve corners, so no size counts as less than this share of the mean.
const FINEST_SHARE: f64 = 0.5;
/// About the discretisation error of a coarser mesh, and of degree 2 on cells meant for a higher one.
const COARSE_TOLERANCE: (f64, f64) = (1e-3, 1e-2);

/// A new search from `solution`, which becomes the first guess. Without a `spare` to leave its
/// preparations in, it makes no guess.
pub(crate) fn begin(
    host: &mut dyn Host,
    model: &Model,
    solution: &mut Solution,
    options: &SolveOptions,
    spare: Option<&mut Spare>,
) -> Result<Search> {
    [SLID, MESH_VELOCITY].into_iter().for_each(|field| solution.clear(field));
    let origin = solution.clone();
    let is_worthwhile = model.has_flow
        && model.has(FreeSurface)
        && !model.can_catch_line()
        && origin.peak(VELOCITY) == 0.0;
    let mut guess = None;
    if let Some(spare) =
        spare.filter(|_| is_worthwhile && !options.is_alternating && options.step_size == 1.0)
    {
        let rough = |least| SolveOptions {
            tolerance: options.tolerance.max(least),
            doubts_flow: false,
            ..*options
        };
        guess = match (model_at_rest(host, model, &origin), origin.space.order) {
            (Some(still), _) => solve_coarse(host, &still, origin.clone(), options)?,
            (_, 2) => from_coarser_mesh(host, model, &origin, &rough(COARSE_TOLERANCE.0), spare)?,
            _ => from_lower_degree(host, model, &origin, &rough(COARSE_TOLERANCE.1))?,
        };
    }
    let is_guess = guess.map(|guess| *solution = guess).is_some();
    Ok(Search::new(origin, solution, is_guess))
}

/// A liquid that is open to one bath, and that nothing stirs, comes to rest. That is the closed
/// problem with the bath's pressure, which needs only the surface.
fn model_at_rest(host: &dyn Host, model: &Model, start: &Solution) -> Option<Model> {
    let stirring = [Field::Force, Field::Potential, Field::Tension, Field::Traction];
    let mut openings = model.boundaries.iter().enumerate().filter(|it| it.1.kind == Outflow);
    let (index, bath) = openings.next().filter(|it| !it.1.follows_surface)?;
    if openings.next().is_some()
        || model.has(Inflow)
        || model.boundaries.iter().any(|it| it.is_driven)
        || stirring.iter().any(|&it| host.has(Source::Field(it)))
    {
        return None;
    }
    let points =
        start.facets(|it| it == index).flat_map(|it| start.facet_points(it, model.geometry));
    let moment: Point = points.map(|at| at.area.norm() * at.position).sum();
    let head = model.weight.0.dot(&moment) / start.area(model.geometry, |it| it == index);
    let offset = bath.pressure - start.global(LOAD) * head;
    Some(Model { has_flow: false, needs_gauge: true, offset, ..model.clone() })
}

/// A whole solve, of which the host sees only the calls of its fields.
pub(crate) fn solve_quietly<T>(
    host: &mut dyn Host,
    model: &Model,
    solution: Solution,
    options: &SolveOptions,
    conclude: impl FnOnce(&mut Problem, Report) -> Result<T>,
) -> Result<T> {
    solve_as(&mut Quiet { host, is_guess: false }, model, solution, options, conclude)
}

fn solve_as<T>(
    host: &mut Quiet,
    model: &Model,
    mut solution: Solution,
    options: &SolveOptions,
    conclude: impl FnOnce(&mut Problem, Report) -> Result<T>,
) -> Result<T> {
    let mut spare = Spare::default();
    let search = begin(host, model, &mut solution, options, Some(&mut spare))?;
    let mut problem = Problem::new(host, model.clone(), solution, spare)?;
    let mut solver = Stationary::resume(&mut problem, search, Report::default(), *options)?;
    solver.finish(&mut problem, |_, _, _| Ok(()))?;
    conclude(&mut problem, solver.report)
}

struct Quiet<'a> {
    host: &'a mut dyn Host,
    /// A callback that has no value on a coarse shape is then no fault of the host's.
    is_guess: bool,
}

impl Host for Quiet<'_> {
    fn has(&self, source: Source) -> bool {
        self.host.has(source)
    }

    fn evaluate(&mut self, source: Source, time: f64, points: &[Point]) -> Attempt<Vec<f64>> {
        self.host.evaluate(source, time, points).map_err(|failure| match failure {
            Failure::Refused(_) if self.is_guess => Failure::stalled(),
            other => other,
        })
    }

    fn work(&mut self) -> &mut Work {
        self.host.work()
    }

    fn log(&mut self, _: &dyn Fn() -> String) {}

    fn poll(&mut self) -> Result<()> {
        self.host.poll()
    }
}

/// `None` if the coarse problem finds no state, which says nothing about a finer one.
fn solve_coarse(
    host: &mut dyn Host,
    model: &Model,
    start: Solution,
    options: &SolveOptions,
) -> Result<Option<Solution>> {
    let cells = start.space.mesh.cell_count();
    match solve_as(&mut Quiet { host, is_guess: true }, model, start, options, |problem, report| {
        Ok((problem.solution().clone(), report))
    }) {
        Ok((solution, report)) => {
            host.log(&|| {
                format!("first guess: {} iterations on {cells} quadratic cells", report.iterations)
            });
            Ok(report.released.is_empty().then_some(solution))
        }
        // Inflows may fail to balance on coarse sides. The host's own mesh is checked again.
        Err(Error::NoConvergence(_) | Error::Argument(_)) => Ok(None),
        Err(error) => Err(error),
    }
}

fn from_lower_degree(
    host: &mut dyn Host,
    model: &Model,
    fine: &Solution,
    options: &SolveOptions,
) -> Result<Option<Solution>> {
    let raise = |coarse: Solution| {
        let mut guess = coarse.with_order(fine.space.order);
        guess.rebase_on(&guess.mesh(), model.walls());
        guess.clear(REST);
        guess
    };
    let guess = solve_coarse(host, model, fine.with_order(2), options)?.map(raise);
    Ok(guess.filter(|it| !it.space.has_folded_cell(it.points())))
}

fn from_coarser_mesh(
    host: &mut dyn Host,
    model: &Model,
    fine: &Solution,
    options: &SolveOptions,
    spare: &mut Spare,
) -> Result<Option<Solution>> {
    let coarsening = (fine.space.mesh.cell_count() as f64 / FEWEST_CELLS).sqrt().min(COARSENING.1);
    if model.dim() != 2 || coarsening < COARSENING.0 {
        return Ok(None);
    }
    let mut motion = MeshMotion::new(&fine.space.mesh, &model.free, &model.guides);
    let guess = || {
        let start =
            Work::timed(&mut host.work().seconds_mesh, || coarsened(model, fine, coarsening))?;
        let Some(start) = start else { return Ok(None) };
        let Some(coarse) = solve_coarse(host, model, start, options)? else { return Ok(None) };
        Work::timed(&mut host.work().seconds_mesh, || {
            shaped_like(fine, &coarse, model, &mut motion)
        })
    };
    let (guess, prepared) =
        model.workers.meanwhile(|| Workspace::ready(SUBJECTS, model, fine), guess);
    spare.workspace = prepared.transpose()?.or(spare.workspace.take());
    spare.motion = Some((fine.space.clone(), motion));
    let guess: Option<Solution> = guess?;
    host.work().remeshings += f64::from(guess.as_ref().is_some_and(|it| !it.has_mesh_of(fine)));
    Ok(guess)
}

/// `None` if no mesh can be made.
fn remeshed(
    mesh: &Mesh,
    sizes: &[f64],
    model: &Model,
    surface: SurfaceNodes,
) -> Result<Option<Arc<Space>>> {
    match remesh_planar(mesh, sizes, &model.guides, &model.free, surface, 2) {
        Ok(mesh) => Ok(Some(Arc::new(Space::new(mesh.clone(), 2, vertex_sizes(&mesh))))),
        Err(Error::Mesh(_)) => Ok(None),
        Err(error) => Err(error),
    }
}

/// The liquid at rest on a coarser mesh.
fn coarsened(model: &Model, fine: &Solution, coarsening: f64) -> Result<Option<Solution>> {
    let (sizes, cells) = (&fine.space.sizes, fine.space.mesh.cell_count());
    let finest = FINEST_SHARE * sizes.iter().sum::<f64>() / sizes.len() as f64;
    let sizes: Vec<f64> = sizes.iter().map(|size| coarsening * size.max(finest)).collect();
    // Curves and necks can ask for nearly as many cells as before.
    let space = remeshed(&fine.mesh(), &sizes, model, SurfaceNodes::Redistribute)?
        .filter(|it| 2 * it.mesh.cell_count() < cells);
    Ok(space.map(|space| {
        let mut coarse = Solution::new(space, fine.fields.clone());
        fine.ids()
            .filter(|&it| fine.spec(it).degree == Degree::Global)
            .for_each(|it| coarse.copy_field(it, fine));
        coarse
    }))
}

/// With the surface and the fields of `coarse`, and on a new mesh if its own cannot follow.
fn shaped_like(
    fine: &Solution,
    coarse: &Solution,
    model: &Model,
    motion: &mut MeshMotion,
) -> Result<Option<Solution>> {
    let (finder, mut mesh) = (Finder::new(coarse), fine.mesh());
    let Some(places) = mesh.draped_on(&fine.space.reference, &finder.mesh, &model.free) else {
        return Ok(None);
    };
    places.into_iter().for_each(|(node, place)| mesh.points[node] = place);
    motion.extend(&fine.space.mesh, &model.guides, &mut mesh.points)?;
    if find_crossing(&mesh, &model.free).is_some() {
        return Ok(None);
    }
    let mut guess = Solution::new(fine.space.clone(), fine.fields.clone());
    guess.vectors_mut(POSITION).copy_from_slice(&mesh.points);
    guess.copy_field(REST, fine);
    if is_worn(&fine.space, &mesh) {
        let Some(space) = remeshed(&mesh, &fine.space.sizes, model, SurfaceNodes::Keep)? else {
            return Ok(None);
        };
        let draped = std::mem::replace(&mut guess, Solution::new(space, fine.fields.clone()));
        keep_proportions(&draped, &mut guess, &model.free);
    }
    guess.interpolate(
        coarse,
        &finder,
        fine.ids().filter(|&it| ![POSITION, SLID, REST].contains(&it)),
        &model.workers,
    );
    Ok(Some(guess))
}
