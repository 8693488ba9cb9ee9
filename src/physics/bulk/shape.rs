//! How a cell's residual changes when its nodes move and keep their values.
//!
//! A motion V changes the gradient of any field s by −∇V·∇s, and dV by ∇·V dV. Dual numbers
//! carry the first change through the terms, for a batch of motions at once.

use super::point::{CellPoint, Local};
use super::{Cell, CellResidual, Fluid, Integrand, pressure};
use crate::fem::basis::{MAX_NODES, node_count};
use crate::fem::quadrature::rule;
use crate::physics::batch::Batch;
use crate::physics::dual::Dual;
use crate::physics::scalar::Number;
use nalgebra::DMatrix;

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
        let of_point =
            |q: usize| std::array::from_fn(|a| if a < nodes { shares[(a, q)] } else { 0.0 });
        Self { shares: (0..points.len()).map(of_point).collect() }
    }

    #[inline(always)]
    fn nodal_force<const D: usize, const N: usize>(&self, cell: &Cell<f64, D, N>) -> [[f64; N]; D] {
        let mut nodal = [[0.0; N]; D];
        for (force, shares) in cell.force.iter().zip(&self.shares) {
            for i in 0..D {
                for a in 0..N {
                    nodal[i][a] += force[i] * shares[a];
                }
            }
        }
        nodal
    }
}

/// A batch of motions at a point.
struct Motion<const D: usize> {
    value: [Batch; D],
    /// ∂ⱼVₖ as `[k][j]`.
    gradient: [[Batch; D]; D],
}

impl<const D: usize> Motion<D> {
    #[inline(always)]
    fn new<const N: usize>(point: &CellPoint<f64, D, N>, nodal: &[(usize, [Batch; D])]) -> Self {
        let mut it = Self { value: [Batch::ZERO; D], gradient: [[Batch::ZERO; D]; D] };
        for &(b, motion) in nodal {
            for k in 0..D {
                it.value[k] += motion[k] * point.value[b];
                for j in 0..D {
                    it.gradient[k][j] += motion[k] * point.slope[j][b];
                }
            }
        }
        it
    }

    /// A gradient, with its change.
    #[inline(always)]
    fn vary(&self, gradient: &[f64; D]) -> [Dual; D] {
        let mut varied = [Dual::ZERO; D];
        for j in 0..D {
            varied[j].value = gradient[j];
            for k in 0..D {
                varied[j].slopes -= self.gradient[k][j] * gradient[k];
            }
        }
        varied
    }

    /// The change of w·∇v dV, as a vector to take the place of w.
    #[inline(always)]
    fn vary_flux(&self, flux: &[Dual; D], dilation: Batch) -> [Batch; D] {
        let mut change = [Batch::ZERO; D];
        for k in 0..D {
            change[k] = flux[k].slopes + dilation * flux[k].value;
            for j in 0..D {
                change[k] -= self.gradient[k][j] * flux[j].value;
            }
        }
        change
    }
}

impl Fluid {
    /// The derivatives along a batch of motions, given as the nodes that move and how.
    #[inline(always)]
    pub fn shape_derivative<const D: usize, const N: usize>(
        &self,
        cell: &Cell<f64, D, N>,
        motions: &[(usize, [Batch; D])],
        fit: &SlopeFit,
    ) -> CellResidual<Batch, D, N> {
        let mut derivative = CellResidual::ZERO;
        let nodal_force = fit.nodal_force(cell);
        for (index, at) in rule(D).iter().enumerate() {
            let point = CellPoint::new(&cell.position, at, self.is_axisymmetric);
            let (local, motion) = (Local::new(cell, &point, index), Motion::new(&point, motions));
            let moved = self.moved(&local, &point.gradient(&nodal_force), &motion);
            let varied = self.integrand(&moved);
            let mut dilation = motion.value[0] * point.inverse_radius;
            for k in 0..D {
                dilation += motion.gradient[k][k];
            }
            let mut change = Integrand { stress: [[Batch::ZERO; D]; D], force: [Batch::ZERO; D] };
            for i in 0..D {
                change.stress[i] = motion.vary_flux(&varied.stress[i], dilation);
                change.force[i] = varied.force[i].slopes + dilation * varied.force[i].value;
            }
            point.test(&change, &mut derivative.momentum);
            let flux = motion.vary_flux(&moved.velocity, dilation);
            pressure::add_continuity(&point, &flux, &mut derivative.continuity);
        }
        derivative
    }

    /// The flow at a point, with its derivatives along the motions.
    #[inline(always)]
    fn moved<const D: usize>(
        &self,
        local: &Local<f64, D>,
        force_slope: &[[f64; D]; D],
        motion: &Motion<D>,
    ) -> Local<Dual, D> {
        let (zeros, inverse) = ([Dual::ZERO; D], local.inverse_radius);
        let mut it = Local {
            velocity: zeros,
            gradient: [zeros; D],
            pressure_gradient: motion.vary(&local.pressure_gradient),
            inverse_radius: Dual { value: inverse, slopes: motion.value[0] * -(inverse * inverse) },
            body_force: zeros,
            velocity_rate: zeros,
            mesh_velocity: zeros,
        };
        for i in 0..D {
            it.velocity[i].value = local.velocity[i];
            it.gradient[i] = motion.vary(&local.gradient[i]);
            it.body_force[i].value = local.body_force[i];
            for k in 0..D {
                it.body_force[i].slopes += motion.value[k] * force_slope[i][k];
            }
            it.velocity_rate[i].value = local.velocity_rate[i];
            it.mesh_velocity[i] =
                Dual { value: local.mesh_velocity[i], slopes: motion.value[i] * self.rate };
        }
        it
    }
}
