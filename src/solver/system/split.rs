//! Splitting a force into a gradient and a stirring part: ∫ (f + ∇Φ)·∇q dV = 0, for quadratic Φ.
//!
//! The linear pressure cannot balance a large gradient, and its error would drive a false flow.

use super::cells::{by_dimension, gather};
use super::layout::Layout;
use crate::Result;
use crate::fem::Point;
use crate::fem::basis::{Basis, node_count};
use crate::fem::quadrature::rule;
use crate::linalg::{Elements, LinearSolver, Matrix, Multifrontal, Pattern, Precision};
use crate::mesh::Mesh;
use crate::physics::bulk::CellPoint;
use crate::solver::body::Body;
use crate::solver::model::Model;
use crate::solver::setup::Work;
use std::array::from_fn;

pub(super) struct Splitter {
    pattern: Pattern,
    matrix: Matrix,
    factors: Multifrontal,
    /// The node where Φ is 0. One on a fixed boundary keeps Φ the same as the surface moves.
    datum: usize,
}

impl Splitter {
    pub fn new(body: &Body, layout: &Layout) -> Result<Self> {
        let (mesh, points) = (&body.mesh, &body.reference.points);
        let elements = Elements {
            dim: mesh.dim,
            nodes_per_element: node_count(mesh.dim),
            connectivity: &mesh.connectivity,
            points,
        };
        let pattern = Pattern::analyse(&elements, &vec![1; points.len()], 0)?;
        let datum = layout
            .nodes
            .iter()
            .find(|it| !it.is_on_surface && it.node < mesh.vertex_count)
            .map_or(0, |it| it.node);
        let mut factors = Multifrontal::default();
        factors.analyse(&pattern, Precision::Double, f64::INFINITY)?;
        Ok(Self { matrix: Matrix::zeros(&pattern)?, factors, pattern, datum })
    }

    /// Leaves the stirring part in `force`, and returns Φ and ∇Φ at the nodes.
    pub fn split(
        &mut self,
        model: &Model,
        mesh: &Mesh,
        force: &mut [f64],
        work: &mut Work,
    ) -> Result<(Vec<f64>, Vec<Point>)> {
        let is_axisymmetric = model.fluid().is_axisymmetric;
        let mut unknowns = Work::timed(&mut work.seconds_assembly, || {
            by_dimension!(mesh.dim, self.assemble(mesh, is_axisymmetric, force))
        });
        Work::timed(&mut work.seconds_factor, || {
            self.factors.factor(&self.pattern, &self.matrix, &model.workers, &mut || Ok(()))?;
            self.factors.solve(&self.pattern, &mut unknowns, &model.workers);
            Result::Ok(())
        })?;
        let potential: Vec<f64> =
            (0..mesh.points.len()).map(|node| unknowns[self.pattern.first_unknown(node)]).collect();
        let gradient = by_dimension!(mesh.dim, self.remove_gradient(mesh, &potential, force));
        Ok((potential, gradient))
    }

    /// Returns the right side.
    fn assemble<const D: usize, const N: usize>(
        &mut self,
        mesh: &Mesh,
        is_axisymmetric: bool,
        force: &[f64],
    ) -> Vec<f64> {
        let mut right = vec![0.0; self.pattern.len()];
        self.matrix.clear();
        for (index, (cell, force)) in
            mesh.cells().zip(force.as_chunks::<D>().0.chunks_exact(rule(D).len())).enumerate()
        {
            let position = gather::<D, N>(&mesh.points, cell);
            let (mut stiffness, mut load) = ([[0.0; N]; N], [0.0; N]);
            for (at, force) in rule(D).iter().zip(force) {
                let point = CellPoint::new(&position, at, is_axisymmetric);
                for (i, slope) in point.slope.iter().enumerate() {
                    for a in 0..N {
                        load[a] -= point.volume * slope[a] * force[i];
                        (0..N).for_each(|b| stiffness[a][b] += point.volume * slope[a] * slope[b]);
                    }
                }
            }
            for (a, offsets) in self.pattern.offsets(index).chunks_exact(N).enumerate() {
                let unknown = self.pattern.first_unknown(cell[a] as usize);
                let row = self.matrix.row_mut(unknown);
                (0..N).for_each(|b| row[offsets[b] as usize] += stiffness[a][b]);
                right[unknown] += load[a];
            }
        }
        // The right side sums to zero, so a spring at one node stays slack and fixes the constant.
        let row = self.matrix.row_mut(self.pattern.first_unknown(self.datum));
        row[self.pattern.offset(self.datum, self.datum)] *= 2.0;
        right
    }

    /// Returns the mean over the cells of the gradient at each node.
    fn remove_gradient<const D: usize, const N: usize>(
        &self,
        mesh: &Mesh,
        potential: &[f64],
        force: &mut [f64],
    ) -> Vec<Point> {
        let mut sums = vec![(Point::zeros(), 0.0); mesh.points.len()];
        for (cell, force) in
            mesh.cells().zip(force.as_chunks_mut::<D>().0.chunks_exact_mut(rule(D).len()))
        {
            let position = gather::<D, N>(&mesh.points, cell);
            let values: [f64; N] =
                from_fn(|a| potential[cell[a] as usize] - potential[cell[0] as usize]);
            let gradient = |basis: &Basis| {
                let slope = CellPoint::from_basis(&position, basis).slope;
                Point::from_fn(|i, _| {
                    slope.get(i).map_or(0.0, |it| (0..N).map(|a| it[a] * values[a]).sum())
                })
            };
            for (force, at) in force.iter_mut().zip(rule(D)) {
                force.iter_mut().zip(&gradient(&at.basis)).for_each(|(force, part)| *force += part);
            }
            for (&node, basis) in cell.iter().zip(Basis::at_nodes(D)) {
                let (sum, count) = &mut sums[node as usize];
                *sum += gradient(basis);
                *count += 1.0;
            }
        }
        sums.into_iter().map(|(sum, count)| sum / count).collect()
    }
}
