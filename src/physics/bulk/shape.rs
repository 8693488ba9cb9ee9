//! How a cell's residual changes when its nodes move and keep their values.
//!
//! Moving node b along axis k changes the gradient of any field s by −∂ₖs ∇φ_b, and dV by
//! ∇·(φ_b e_k) dV. Dual numbers carry the first change through the terms.

use super::point::{CellPoint, Local, add_multiple, dot};
use super::{Cell, CellResidual, Fluid, Integrand, pressure};
use crate::fem::basis::{MAX_NODES, node_count};
use crate::fem::quadrature::rule;
use nalgebra::DMatrix;
use num_dual::Dual64;
use std::array::from_fn;

/// The quadratic that best fits values at a cell's quadrature points. It gives the slope of a
/// host's force with no further call, and with no point outside the liquid.
pub(crate) struct SlopeFit {
    /// By quadrature point, its share in each nodal value.
    shares: Vec<[f64; MAX_NODES]>,
}

impl SlopeFit {
    pub fn new(dim: usize) -> Self {
        let (points, nodes) = (rule(dim), node_count(dim));
        let values = DMatrix::from_fn(points.len(), nodes, |q, a| points[q].basis.value[a]);
        let mut shares =
            DMatrix::from_fn(nodes, points.len(), |a, q| points[q].weight * values[(q, a)]);
        (&shares * values).lu().solve_mut(&mut shares);
        let of_point = |q: usize| from_fn(|a| if a < nodes { shares[(a, q)] } else { 0.0 });
        Self { shares: (0..points.len()).map(of_point).collect() }
    }

    fn nodal_force<const D: usize, const N: usize>(&self, cell: &Cell<D, N>) -> [[f64; N]; D] {
        let fit = |i: usize, a: usize| {
            cell.force.iter().zip(&self.shares).map(|(f, s)| f[i] * s[a]).sum()
        };
        from_fn(|i| from_fn(|a| fit(i, a)))
    }
}

impl Fluid {
    /// The derivatives by each coordinate of the nodes that `move`; the rest are zero.
    #[inline(always)]
    pub fn shape_derivative<const D: usize, const N: usize>(
        &self,
        cell: &Cell<D, N>,
        moves: &[bool; N],
        fit: &SlopeFit,
    ) -> [[CellResidual<D, N>; D]; N] {
        let mut derivative = [[CellResidual::ZERO; D]; N];
        let nodal_force = fit.nodal_force(cell);
        for (index, at) in rule(D).iter().enumerate() {
            let point = CellPoint::new(&cell.position, at, self.is_axisymmetric);
            let local = Local::new(cell, &point, index);
            let force_slope = point.gradient(&nodal_force);
            for b in (0..N).filter(|&b| moves[b]) {
                for k in 0..D {
                    self.add_motion(&point, &local, &force_slope, (b, k), &mut derivative[b][k]);
                }
            }
        }
        derivative
    }

    #[inline(always)]
    fn add_motion<const D: usize, const N: usize>(
        &self,
        point: &CellPoint<D, N>,
        local: &Local<f64, D>,
        force_slope: &[[f64; D]; D],
        (b, k): (usize, usize),
        derivative: &mut CellResidual<D, N>,
    ) {
        let (shift, slope) = (point.value[b], from_fn::<_, D, _>(|j| point.slope[j][b]));
        let widening = if k == 0 { shift * point.inverse_radius } else { 0.0 };
        let dilation = slope[k] + widening;
        let vary_gradient = |of: &[f64; D]| from_fn(|j| Dual64::new(of[j], -of[k] * slope[j]));
        let varied = self.integrand(&Local {
            velocity: local.velocity.map(Dual64::from),
            gradient: from_fn(|i| vary_gradient(&local.gradient[i])),
            pressure_gradient: vary_gradient(&local.pressure_gradient),
            inverse_radius: Dual64::new(local.inverse_radius, -widening * local.inverse_radius),
            body_force: from_fn(|i| Dual64::new(local.body_force[i], force_slope[i][k] * shift)),
            velocity_rate: local.velocity_rate.map(Dual64::from),
            mesh_velocity: from_fn(|i| {
                Dual64::new(local.mesh_velocity[i], if i == k { self.rate * shift } else { 0.0 })
            }),
        });
        let total = |term: Dual64| term.eps + dilation * term.re;
        let mut change = Integrand {
            stress: from_fn(|i| varied.stress[i].map(total)),
            force: varied.force.map(total),
        };
        for i in 0..D {
            change.stress[i][k] -= dot(&varied.stress[i].map(|term| term.re), &slope);
        }
        point.test(&change, &mut derivative.momentum);

        let dilated = local.velocity.map(|component| dilation * component);
        pressure::add_continuity(point, &dilated, &mut derivative.continuity);
        let turned = -point.volume * dot(&local.velocity, &slope);
        add_multiple(&mut derivative.continuity, turned, &point.linear_slope[k]);
    }
}
