//! Estimating the discretisation error from a mesh twice as fine, and refining to reduce it.

use super::engine::{Engine, Run};
use super::model::Regime;
use super::newton::transfer;
use super::results::Totals;
use super::setup::BoundaryKind::{FreeSurface, Symmetry};
use super::state::State;
use crate::error::suggestion;
use crate::fem::Point;
use crate::fem::basis::Basis;
use crate::fem::mapping::interpolate;
use crate::mesh::{Locator, SurfaceNodes, check_cell_count, vertex_sizes};
use crate::{Error, Result};

/// The error over its change in one halving of the cells. That is 16/15 at fourth order and 4/3
/// at second, to which a contact line can lower it.
const RICHARDSON: f64 = 1.2;
const MOST_REFINEMENTS: u32 = 8;
/// One refinement aims at this share of the error allowed.
const SAFETY: f64 = 0.4;
/// The power of its size with which a cell's error falls, and the most that one refinement
/// shrinks it. At a corner the flow is singular, and small cells there cost little.
const IN_BULK: (f64, f64) = (6.0, 0.25);
const AT_CORNER: (f64, f64) = (1.5, 0.01);
/// No size falls below this, in units of the liquid's, which leaves nine digits within a cell.
const LEAST_SIZE: f64 = 1e-7;
/// Slower flow than this, in units of γ/η, is no flow.
const LEAST_SPEED: f64 = 1e-11;

impl Engine {
    /// The absolute error of a result.
    pub fn estimate_error(&mut self, key: &str) -> Result<f64> {
        if !Totals::KEYS.contains(&key) {
            let nearest = suggestion(key, Totals::KEYS);
            return Err(Error::Argument(format!(
                "There is no error estimate for \"{key}\".{nearest}"
            )));
        }
        self.solve_if_stale()?;
        let refined = match self.state.refined {
            Some(refined) => refined,
            None => self.run(Regime::Stationary, |run| Ok(run.refined()?.totals()))?,
        };
        self.state.refined = Some(refined);
        let values = refined.get(key).zip(self.state.totals().get(key));
        Ok(values.map_or(0.0, |(fine, coarse)| RICHARDSON * (fine - coarse).abs()))
    }
}

impl Run<'_> {
    /// Refines and solves again until the "accuracy" asked for, if any, is met.
    pub fn refine_to_accuracy(&mut self) -> Result<()> {
        let wanted = self.state.settings.accuracy;
        if wanted == 0.0 {
            return Ok(());
        }
        let mut error = f64::INFINITY;
        for _ in 0..MOST_REFINEMENTS {
            let fine = self.refined()?;
            error = self.state.relative_error(&fine);
            let cells = self.state.body.mesh.cell_count();
            self.problem.host.log(|| format!("{cells} cells: estimated error {error:.2e}"));
            if error <= wanted {
                self.state.refined = Some(fine.totals());
                return Ok(());
            }
            if self.state.geometry.dim() == 2 {
                let sizes = self.state.sizes_for(&fine, SAFETY * wanted / error);
                self.problem.remesh_to(&sizes, SurfaceNodes::Redistribute)?;
            } else {
                self.problem.restart_from(&fine.body)?;
            }
            self.solve()?;
        }
        Err(Error::NoConvergence(format!(
            "After {MOST_REFINEMENTS} refinements the estimated error is {error:.1e}, above the \
             \"accuracy\" of {wanted:.1e}. Ask for less, or smooth a force that jumps."
        )))
    }

    /// The stationary state with every cell divided.
    fn refined(&mut self) -> Result<State> {
        let (mut fine, body) = (self.state.clone(), &self.state.body);
        check_cell_count((body.mesh.cell_count() << body.mesh.dim) as f64)?;
        let mut mesh = body.mesh.refined();
        self.problem.model().guides.snap(&mut mesh);
        let sizes: Vec<f64> = body.reference.sizes.iter().map(|size| 0.5 * size).collect();
        fine.body = transfer(body, mesh, &sizes);
        let log = self.problem.host.log.take();
        let outcome = Run::perform(
            &mut fine,
            self.problem.host,
            &mut Default::default(),
            None,
            Regime::Stationary,
            |run| run.solve(),
        );
        self.problem.host.log = log;
        outcome.map(|()| fine)
    }
}

impl State {
    /// The largest relative error of the centroid, area, volume, mean pressure and rms speed.
    fn relative_error(&self, fine: &Self) -> f64 {
        let (coarse, fine, units) = (self.totals(), fine.totals(), &self.units);
        let relative =
            |coarse: f64, fine: f64, least: f64| (coarse - fine).abs() / fine.abs().max(least);
        let errors = [
            (coarse.centroid - fine.centroid).amax() / units.length,
            relative(coarse.volume, fine.volume, 0.0),
            relative(coarse.surface_area, fine.surface_area, f64::MIN_POSITIVE),
            relative(coarse.mean_pressure, fine.mean_pressure, units.pressure()),
            relative(coarse.rms_speed, fine.rms_speed, LEAST_SPEED * units.speed()),
        ];
        RICHARDSON * errors.into_iter().fold(0.0, f64::max)
    }

    /// The edge lengths at the vertices of a plane mesh that should cut its error by `reduction`.
    ///
    /// A cell's error is taken as the energy of its difference from the fine solution. That goes
    /// as the sixth power of its size, and the fewest cells are needed when all have the same.
    fn sizes_for(&self, fine: &Self, reduction: f64) -> Vec<f64> {
        let (body, mesh) = (&self.body, &self.body.mesh);
        let (locator, mut sizes) = (Locator::new(mesh), vertex_sizes(mesh));
        let free = self.boundaries_of(FreeSurface);
        let normals = fine.body.mesh.area_normals(|facet| free[facet.boundary as usize]);
        let speed = body.max_speed().max(LEAST_SPEED);
        let mut energies = vec![0.0; mesh.cell_count()];
        let mut shifts = vec![(f64::MAX, f64::MIN); mesh.cell_count()];
        for (node, point) in fine.body.mesh.points.iter().enumerate() {
            let place = locator.nearest(mesh, point);
            let coarse =
                interpolate(&body.velocity, mesh.cell(place.cell), &Basis::at(2, place.xi));
            energies[place.cell] += ((fine.body.velocity[node] - coarse) / speed).norm_squared();
            if normals[node] != Point::zeros() {
                let (shift, (low, high)) =
                    (fine.body.slid[node].dot(&normals[node].normalize()), shifts[place.cell]);
                shifts[place.cell] = (low.min(shift), high.max(shift));
            }
        }
        for ((energy, (low, high)), cell) in energies.iter_mut().zip(shifts).zip(mesh.cells()) {
            *energy += (high - low).max(0.0).powi(2) / sizes[cell[0] as usize];
        }
        let (sum, roots) =
            energies.iter().fold((0.0, 0.0), |(sum, roots), it| (sum + it, roots + it.cbrt()));
        let even_energy = (reduction * sum / roots).powf(1.5);
        let (mut shrink, is_corner) = (vec![1.0_f64; sizes.len()], self.singular_vertices());
        for (cell, energy) in mesh.cells().zip(energies) {
            for vertex in cell[..3].iter().map(|&it| it as usize) {
                let (order, least) = if is_corner[vertex] { AT_CORNER } else { IN_BULK };
                let factor = (even_energy / energy).powf(1.0 / order).max(least);
                shrink[vertex] = shrink[vertex].min(factor);
            }
        }
        sizes
            .iter_mut()
            .zip(shrink)
            .for_each(|(size, shrink)| *size = LEAST_SIZE.max(*size * shrink));
        sizes
    }

    /// By vertex of a plane mesh, whether two pieces of boundary meet there, neither a mirror.
    fn singular_vertices(&self) -> Vec<bool> {
        let (mesh, mirrors) = (&self.body.mesh, self.boundaries_of(Symmetry));
        let (mut pieces, mut is_singular) =
            (vec![None; mesh.vertex_count], vec![false; mesh.vertex_count]);
        for facet in mesh.facets.iter().filter(|facet| !mirrors[facet.boundary as usize]) {
            let piece = (facet.boundary, facet.patch);
            for vertex in facet.nodes[..2].iter().map(|&it| it as usize) {
                is_singular[vertex] = pieces[vertex].replace(piece).is_some_and(|it| it != piece);
            }
        }
        is_singular
    }
}
