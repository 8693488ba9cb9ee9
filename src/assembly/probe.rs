//! Asking the host for values, but only at points that have moved.

use super::host::Host;
use crate::failure::Attempt;
use crate::fem::{Point, Rule};
use crate::physics::number::Sample;
use crate::physics::problem::{Model, Source};
use crate::space::Solution;
use std::sync::Arc;

/// Enough to repay starting a thread.
const CELLS_A_JOB: usize = 2000;

/// The values of one callback at the points where it was last needed.
#[derive(Default)]
pub(super) struct Probe {
    points: Vec<Point>,
    values: Vec<f64>,
    time: f64,
}

impl Probe {
    /// The values at `points`, one after the other.
    pub fn values(
        &mut self,
        host: &mut dyn Host,
        source: Source,
        model: &Model,
        points: Vec<Point>,
    ) -> Attempt<&[f64]> {
        let is_known = self.points.len() == points.len() && self.time == model.time;
        let moved: Vec<usize> = if is_known {
            (0..points.len()).filter(|&k| points[k] != self.points[k]).collect()
        } else {
            Vec::new()
        };
        if !is_known || 2 * moved.len() > points.len() {
            self.values = host.evaluate(source, model.time, &points)?;
        } else if !moved.is_empty() {
            let places: Vec<Point> = moved.iter().map(|&k| points[k]).collect();
            let fresh = host.evaluate(source, model.time, &places)?;
            let width = fresh.len() / moved.len();
            for (&k, values) in moved.iter().zip(fresh.chunks_exact(width)) {
                self.values[k * width..][..width].copy_from_slice(values);
            }
        }
        (self.points, self.time) = (points, model.time);
        Ok(&self.values)
    }

    /// The same with gradients, by forward differences. Empty if there is no callback.
    pub fn samples(
        &mut self,
        host: &mut dyn Host,
        source: Source,
        model: &Model,
        points: &[Point],
    ) -> Attempt<Vec<Sample>> {
        if !host.has(source) || points.is_empty() {
            return Ok(Vec::new());
        }
        let (dim, step) = (model.dim(), model.units.resolution().sqrt());
        let stencil = |point: &Point| {
            let point = *point;
            std::iter::once(point).chain((0..dim).map(move |axis| point + Point::ith(axis, step)))
        };
        let values = self.values(host, source, model, points.iter().flat_map(stencil).collect())?;
        let width = values.len() / (points.len() * (dim + 1));
        let sample = |values: &[f64], component: usize| {
            let value = values[component];
            let slope = |axis: usize| (values[(axis + 1) * width + component] - value) / step;
            Sample {
                value,
                gradient: Point::from_fn(|axis, _| if axis < dim { slope(axis) } else { 0.0 }),
            }
        };
        let stencils = values.chunks_exact(width * (dim + 1));
        Ok(stencils.flat_map(|values| (0..width).map(move |k| sample(values, k))).collect())
    }
}

/// The values of one callback at the quadrature points of the cells.
#[derive(Default)]
pub(super) struct CellProbe {
    nodes: Vec<Point>,
    values: Arc<Vec<f64>>,
    time: f64,
    /// Room for the points to ask about.
    points: Vec<Point>,
}

impl CellProbe {
    pub fn forget(&mut self) {
        self.nodes.clear();
    }

    pub fn values(
        &mut self,
        host: &mut dyn Host,
        source: Source,
        model: &Model,
        solution: &Solution,
    ) -> Attempt<Arc<Vec<f64>>> {
        let (mesh, numbering, nodes) =
            (&solution.space.mesh, solution.space.nodes(), solution.points());
        let is_known = self.nodes.len() == nodes.len() && self.time == model.time;
        let has_moved: Vec<bool> = self.nodes.iter().zip(nodes).map(|(a, b)| a != b).collect();
        let is_new = |index: usize| {
            !is_known || numbering.cell_nodes(index).iter().any(|&it| has_moved[it as usize])
        };
        let cells: Vec<usize> = (0..mesh.cell_count()).filter(|&index| is_new(index)).collect();
        let rule = numbering.cell.at(Rule::Full);
        let count = cells.len() * rule.len();
        self.points.resize(count.max(self.points.len()), Point::zeros());
        let (points, workers) = (&mut self.points[..count], model.workers);
        let jobs = cells.chunks(CELLS_A_JOB).zip(points.chunks_mut(CELLS_A_JOB * rule.len()));
        workers.run(jobs.collect(), |(cells, points)| {
            for (&index, points) in cells.iter().zip(points.chunks_exact_mut(rule.len())) {
                let own = numbering.cell_nodes(index);
                let first = nodes[own[0] as usize];
                points.fill(first);
                for (a, arm) in own.iter().map(|&it| nodes[it as usize] - first).enumerate().skip(1)
                {
                    points.iter_mut().zip(rule).for_each(|(point, at)| *point += arm * at.value[a]);
                }
            }
        });
        let fresh = host.evaluate(source, model.time, points)?;
        if cells.len() == mesh.cell_count() {
            self.values = fresh.into();
        } else if !cells.is_empty() {
            let (width, values) = (fresh.len() / cells.len(), Arc::make_mut(&mut self.values));
            for (index, fresh) in cells.into_iter().zip(fresh.chunks_exact(width)) {
                values[index * width..][..width].copy_from_slice(fresh);
            }
        }
        nodes.clone_into(&mut self.nodes);
        self.time = model.time;
        Ok(self.values.clone())
    }
}
