//! The results that need the host's callbacks, kept so that reading a state needs none.

use super::problem::Problem;
use crate::failure::Attempt;
use crate::fem::Point;
use crate::physics::problem::{Field, LOAD, OFFSET, PRESSURE, Source, VELOCITY};
use crate::physics::term::{FacetResidual, Row};
use crate::space::POSITION;

/// At every node of the geometry, in the solver's units.
#[derive(Clone, Debug)]
pub(crate) struct Readings {
    /// The physical pressure.
    pub pressure: Vec<f64>,
    /// ∫ φ 2D(u)·n dA over the boundary, less the shear that is applied to a free surface.
    pub viscous: Vec<Point>,
    /// The tension's pull less the pressure's push. At a contact line it is the line's force.
    pub capillary: Vec<Point>,
}

impl Readings {
    pub fn at_rest(nodes: usize) -> Self {
        Self {
            pressure: vec![0.0; nodes],
            viscous: vec![Point::zeros(); nodes],
            capillary: vec![Point::zeros(); nodes],
        }
    }

    pub fn take(problem: &mut Problem) -> Attempt<Self> {
        let (equations, evaluation) = problem.equations()?;
        let (solution, skin) = (equations.solution.clone(), &equations.layout.skin);
        let (mut it, space) = (Self::at_rest(solution.points().len()), &solution.space);
        skin.nodes
            .iter()
            .zip(&evaluation.momentum)
            .for_each(|(at, momentum)| it.viscous[at.node] = *momentum);
        let (terms, mut residual) = (equations.terms(), FacetResidual::default());
        for &index in skin.surface() {
            residual.clear();
            let boundary = space.mesh.facets[index].boundary as usize;
            terms.on_boundaries[boundary]
                .add_stresses(&equations.facet::<f64>(index, &[]), &mut residual);
            for (row, forces) in residual.rows() {
                let sums = match row {
                    Row::Field(VELOCITY) => &mut it.viscous,
                    Row::Field(POSITION) => &mut it.capillary,
                    _ => continue,
                };
                space
                    .nodes()
                    .facet_nodes(index)
                    .iter()
                    .zip(forces)
                    .for_each(|(&node, it)| sums[node as usize] += it);
            }
        }
        drop(terms);
        let (load, offset) = (solution.global(LOAD), solution.global(OFFSET));
        it.pressure = space.raise_lower(solution.values(PRESSURE));
        it.pressure
            .iter_mut()
            .zip(&equations.loads.split_potential)
            .for_each(|(p, potential)| *p -= load * potential);
        let ((weight, level), load, time) =
            (equations.model.weight, equations.model.share * load, equations.model.time);
        let potential =
            problem.host().evaluate(Source::Field(Field::Potential), time, solution.points())?;
        for ((pressure, point), potential) in
            it.pressure.iter_mut().zip(solution.points()).zip(potential)
        {
            *pressure += offset - load * (potential + level - weight.dot(point));
        }
        Ok(it)
    }

    /// Restates them after the unit of pressure has been divided by `factor`.
    pub fn rescale(&mut self, factor: f64) {
        self.pressure.iter_mut().for_each(|pressure| *pressure *= factor);
        self.viscous.iter_mut().chain(&mut self.capillary).for_each(|force| *force *= factor);
    }
}
