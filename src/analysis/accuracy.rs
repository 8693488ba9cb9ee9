//! Estimating the discretisation error from a mesh twice as fine, and refining to reduce it.

use super::doubts::{Flaw, surface_flaws};
use super::problem::{Problem, Spare};
use super::readings::Readings;
use super::stationary::{SolveOptions, solve_quietly};
use super::totals::Totals;
use crate::Result;
use crate::fem::Point;
use crate::mesh::{Mesh, SurfaceNodes, check_cell_count, vertex_sizes};
use crate::physics::problem::BoundaryKind::Symmetry;
use crate::physics::problem::{Model, REST, SLID, VELOCITY};
use crate::space::{Finder, Solution, Space, highest_order};

/// The error over its change in one halving of the cells. That is 16/15 at fourth order and 4/3
/// at second, to which a contact line can lower it.
pub(crate) const RICHARDSON: f64 = 1.2;
/// A singular corner can lower the order to 1, where that factor is 2. Only an estimate below this
/// share of the error allowed is trusted to meet it.
const MARGIN: f64 = RICHARDSON / 2.0;
/// One refinement aims at this share of the estimate that is trusted, so that a near miss does not
/// cost another.
const SAFETY: f64 = 0.4;
/// The most that one refinement shrinks a cell in the bulk, since a coarse estimate is rough.
const LEAST_SHRINK: f64 = 0.25;
/// At a corner the flow is singular, and small cells cost little. These are the power of its size
/// with which a cell's error falls there, and the most that one refinement shrinks it.
const AT_CORNER: (f64, f64) = (1.5, 0.01);
/// A flaw shrinks its cells by this much, in at most so many refinements: a true kink would never go.
const AT_FLAW: (f64, u32) = (0.15, 4);
/// No size falls below this, in units of the liquid's, which leaves nine digits within a cell.
const LEAST_SIZE: f64 = 1e-7;
/// Slower flow than this, in the solver's unit, is no flow.
const LEAST_SPEED: f64 = 1e-11;

/// The degree that reaches a relative error soonest. The error of degree p goes as the cells' size
/// to the power 2p, and cells of a tenth of the liquid's size are the most economical.
pub(crate) fn order_for(accuracy: f64, space: &Space) -> usize {
    let size = 2.0 * (space.mesh.cell_count() as f64).powf(-1.0 / space.dim() as f64);
    let order = (0.5 * accuracy.log(size.min(0.1)) - 1e-9).ceil() as usize;
    order.clamp(2, highest_order(space.dim()))
}

/// The stationary state with every cell divided.
pub(crate) struct Refined {
    solution: Solution,
    pub totals: Totals,
}

impl Refined {
    pub fn of(problem: &mut Problem, options: &SolveOptions) -> Result<Self> {
        let (coarse, model) = (problem.solution(), &problem.model().clone());
        check_cell_count((coarse.space.mesh.cell_count() << coarse.dim()) as f64)?;
        Spare::ensure_room(coarse.points().len() << coarse.dim())?;
        let mut mesh = coarse.mesh().refined();
        model.guides.snap(&mut mesh);
        let sizes: Vec<f64> = coarse.space.sizes.iter().map(|size| 0.5 * size).collect();
        let mut start = coarse.transferred(mesh, &sizes, model.walls(), &model.workers);
        start.clear(REST);
        solve_quietly(problem.host(), model, start, options, |fine, _| {
            let (pressure, solution) = (Readings::take(fine)?.pressure, fine.solution().clone());
            Ok(Self {
                totals: Totals::of(&solution, &pressure, &model.free, model.geometry, &model.units),
                solution,
            })
        })
    }

    /// The largest relative error of the centroid, area, volume, mean pressure and rms speed.
    pub fn error_of(&self, coarse: &Totals, model: &Model) -> f64 {
        let Model { units, tension, .. } = model;
        let (fine, relative) = (&self.totals, |coarse: f64, fine: f64, least: f64| {
            (coarse - fine).abs() / fine.abs().max(least)
        });
        let errors = [
            (coarse.centroid - fine.centroid).amax() / units.length,
            relative(coarse.volume, fine.volume, 0.0),
            relative(coarse.surface_area, fine.surface_area, f64::MIN_POSITIVE),
            relative(
                coarse.mean_pressure,
                fine.mean_pressure,
                units.pressure() * tension.max(0.01),
            ),
            relative(coarse.rms_speed, fine.rms_speed, LEAST_SPEED * units.speed()),
        ];
        RICHARDSON * errors.into_iter().fold(0.0, f64::max)
    }

    /// Unless the `error` is within what is `wanted`, gives the problem a finer mesh, and returns true.
    /// So does a flaw of a plane surface, which both meshes may miss alike, in the first `rounds`.
    pub fn improve(
        &self,
        problem: &mut Problem,
        error: f64,
        wanted: f64,
        rounds: u32,
    ) -> Result<bool> {
        let (equations, evaluation) = problem.equations()?;
        let mut flaws = surface_flaws(&equations, evaluation);
        flaws.retain(|_| problem.model().dim() == 2 && rounds < AT_FLAW.1);
        let is_met = error <= MARGIN * wanted;
        if is_met && flaws.is_empty() {
            return Ok(false);
        }
        let present = vertex_sizes(&problem.solution().mesh());
        let mut sizes = if is_met {
            present.clone()
        } else {
            self.sizes_for(problem, SAFETY * MARGIN * wanted / error)
        };
        for Flaw { vertex, .. } in flaws {
            sizes[vertex] = sizes[vertex].min(AT_FLAW.0 * present[vertex]);
        }
        problem.remesh_to(&sizes, SurfaceNodes::Redistribute)?;
        Ok(true)
    }

    /// The edge lengths at the vertices that should cut its error by `reduction`.
    ///
    /// A cell's error is taken as the energy of its difference from the fine solution. At degree p
    /// that goes as its size to the power 2p + d in d dimensions, and the fewest cells are needed when all have
    /// the same.
    fn sizes_for(&self, problem: &Problem, reduction: f64) -> Vec<f64> {
        let (coarse, model, fine) = (problem.solution(), problem.model(), &self.solution);
        let (finder, speed) = (Finder::new(coarse), coarse.peak(VELOCITY).max(LEAST_SPEED));
        let (mesh, normals) = (&finder.mesh, fine.area_normals(|it| model.free[it]));
        let (mut sizes, mut energies) = (vertex_sizes(mesh), vec![0.0; mesh.cell_count()]);
        let mut shifts = vec![(f64::MAX, f64::MIN); mesh.cell_count()];
        let per_cell = |index: usize| sizes[mesh.cell(index)[0] as usize].powi(mesh.dim as i32 - 2);
        for (node, point) in fine.points().iter().enumerate() {
            let place = finder.nearest(coarse, point);
            let miss = fine.vectors(VELOCITY)[node] - coarse.evaluate(VELOCITY, &place);
            energies[place.cell] += (miss / speed).norm_squared() * per_cell(place.cell);
            if normals[node] != Point::zeros() {
                let (shift, (low, high)) =
                    (fine.vectors(SLID)[node].dot(&normals[node].normalize()), shifts[place.cell]);
                shifts[place.cell] = (low.min(shift), high.max(shift));
            }
        }
        for ((energy, (low, high)), cell) in energies.iter_mut().zip(shifts).zip(mesh.cells()) {
            *energy +=
                (high - low).max(0.0).powi(2) * sizes[cell[0] as usize].powi(mesh.dim as i32 - 3);
        }
        let (dim, corners) = (mesh.dim as f64, mesh.dim + 1);
        let power = 2.0 * coarse.space.order as f64 / dim + 1.0;
        let (sum, roots) = energies
            .iter()
            .fold((0.0, 0.0), |(sum, roots), it| (sum + it, roots + it.powf(power.recip())));
        let even_energy = (reduction * sum / roots).powf(power / (power - 1.0));
        let (mut shrink, is_corner) = (vec![1.0_f64; sizes.len()], singular_vertices(mesh, model));
        for (cell, energy) in mesh.cells().zip(energies) {
            // A corner's own cells shrink there, and the grading of the new mesh does the rest.
            let has_corner = cell[..corners].iter().any(|&it| is_corner[it as usize]);
            for vertex in cell[..corners]
                .iter()
                .map(|&it| it as usize)
                .filter(|&it| is_corner[it] || !has_corner)
            {
                let (order, least) = match (has_corner, mesh.dim) {
                    (true, 2) => AT_CORNER,
                    (true, _) => (AT_CORNER.0 + 1.0, LEAST_SHRINK),
                    _ => (dim * power, LEAST_SHRINK.powf((dim - 1.0).recip())),
                };
                shrink[vertex] =
                    shrink[vertex].min((even_energy / energy).powf(order.recip()).max(least));
            }
        }
        sizes
            .iter_mut()
            .zip(shrink)
            .for_each(|(size, shrink)| *size = LEAST_SIZE.max(*size * shrink));
        sizes
    }
}

/// By vertex, whether two pieces of boundary meet there, neither a mirror.
fn singular_vertices(mesh: &Mesh, model: &Model) -> Vec<bool> {
    let (mut pieces, mut is_singular) =
        (vec![None; mesh.vertex_count], vec![false; mesh.vertex_count]);
    for facet in mesh
        .facets
        .iter()
        .filter(|facet| model.boundaries[facet.boundary as usize].kind != Symmetry)
    {
        let piece = (facet.boundary, facet.patch);
        for vertex in facet.nodes[..mesh.dim].iter().map(|&it| it as usize) {
            is_singular[vertex] |= pieces[vertex].replace(piece).is_some_and(|it| it != piece);
        }
    }
    is_singular
}
