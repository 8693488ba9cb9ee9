//! Solving for the potential that is split off a force.

use super::equations::Equations;
use super::host::Host;
use super::jacobian::Coupling;
use super::layout::Layout;
use crate::Result;
use crate::fem::{Point, Rule, Shape};
use crate::linalg::{LinearSolver, Matrix, Multifrontal, Precision};
use crate::physics::ForceSplit;
use crate::physics::problem::{Coefficient, Loads, Model};
use crate::space::{POSITION, Solution};
use std::sync::Arc;
use std::time::Instant;

pub(super) struct Splitter {
    /// With a potential of zero.
    start: Solution,
    layout: Layout,
    matrix: Matrix,
    solver: Multifrontal,
}

impl Splitter {
    pub fn new(model: &Model, solution: &Solution) -> Result<Self> {
        let fields = solution.fields.iter().chain(&ForceSplit::FIELDS).copied().collect();
        let start = Solution::new(solution.space.clone(), fields);
        let (layout, mut solver) =
            (Layout::new(&[&ForceSplit], model, &start)?, Multifrontal::default());
        solver.analyse(&layout.unknowns.pattern, Precision::Double, model.memory_limit)?;
        Ok(Self { start, matrix: Matrix::zeros(&layout.unknowns.pattern)?, layout, solver })
    }

    /// Leaves the stirring part of the force in `loads`, with Φ. Returns ∇Φ on the boundary, by node.
    pub fn split(
        &mut self,
        host: &mut dyn Host,
        model: &Model,
        shape: &Solution,
        loads: &mut Loads,
    ) -> Result<Vec<Point>> {
        let (started, mut solution) = (Instant::now(), self.start.clone());
        solution.copy_field(POSITION, shape);
        let model = &Model { stage: None, ..model.clone() };
        let (equations, unknowns) = (
            Equations { model, layout: &self.layout, solution: &solution, loads },
            &self.layout.unknowns,
        );
        let mut evaluation = equations.evaluate(None);
        equations.assemble(&evaluation, Coupling::Full, &mut self.matrix);
        self.solver.factor(&unknowns.pattern, &self.matrix, &model.workers, &mut || host.poll())?;
        self.solver.solve(&unknowns.pattern, &mut evaluation.residual, &model.workers);
        unknowns.add(&evaluation.residual, |_| -1.0, &mut solution);
        host.work().seconds_factor += started.elapsed().as_secs_f64();

        let (potential, numbering, dim) =
            (solution.values(ForceSplit::POTENTIAL), shape.space.nodes(), shape.dim());
        let gradient = |cell: &[u32], at: &Shape| {
            let part = |(&node, slope): (&u32, &[f64; 3])| {
                Point::from(*slope) * (potential[node as usize] - potential[cell[0] as usize])
            };
            let inverse = at.jacobian(dim, shape.points(), cell).try_inverse().unwrap_or_default();
            inverse.tr_mul(&cell.iter().zip(&at.slope).map(part).sum::<Point>())
        };
        let cells = (0..shape.space.mesh.cell_count()).map(|index| numbering.cell_nodes(index));
        let points =
            cells.flat_map(|cell| numbering.cell.at(Rule::Full).iter().map(move |at| (cell, at)));
        let mut values = Vec::new();
        let force = Arc::make_mut(&mut loads.in_cells[Coefficient::Force as usize]);
        for (force, (cell, at)) in force.chunks_exact_mut(dim).zip(points) {
            force.iter_mut().zip(&gradient(cell, at)).for_each(|(force, part)| *force += part);
            values.push(loads.force_share * at.scalar(potential, cell));
        }
        loads.in_cells[Coefficient::SplitPotential as usize] = values.into();
        loads.split_potential = potential.iter().map(|it| loads.force_share * it).collect();

        let mut sums = vec![(Point::zeros(), 0.0_f64); potential.len()];
        for cell in
            shape.space.mesh.facets.iter().map(|facet| numbering.cell_nodes(facet.cell as usize))
        {
            for (&node, at) in cell.iter().zip(numbering.cell.at(Rule::Nodes)) {
                let (sum, count) = &mut sums[node as usize];
                (*sum, *count) = (*sum + loads.force_share * gradient(cell, at), *count + 1.0);
            }
        }
        Ok(sums.into_iter().map(|(sum, count)| sum / count.max(1.0)).collect())
    }
}
