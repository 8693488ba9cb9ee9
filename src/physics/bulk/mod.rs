//! The flow equations in one cell: momentum tested with φ, and continuity tested with q.

mod inertia;
mod point;
mod pressure;
mod shape;
mod viscous;

pub(crate) use point::CellPoint;
pub(crate) use shape::SlopeFit;

use crate::fem::Point;
use crate::fem::quadrature::rule;
use crate::physics::scalar::Real;
use point::Local;

/// What all cells share.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fluid {
    pub is_axisymmetric: bool,
    /// Zero without inertia.
    pub density: f64,
    /// The derivative of a value's rate of change by that value. Zero if stationary.
    pub rate: f64,
}

/// The nodal values of a cell with `D` dimensions and `N` nodes, component by component.
#[derive(Clone, Copy)]
pub(crate) struct Cell<'a, const D: usize, const N: usize> {
    pub position: [[f64; N]; D],
    pub velocity: [[f64; N]; D],
    pub pressure: [f64; 4],
    /// The rates of change of the velocity and the position, following the mesh.
    pub rates: Option<[[[f64; N]; D]; 2]>,
    /// The body force at each quadrature point, or nothing.
    pub force: &'a [Point],
}

/// A cell's part of each equation.
#[derive(Clone, Copy)]
pub(crate) struct CellResidual<const D: usize, const N: usize> {
    pub momentum: [[f64; N]; D],
    pub continuity: [f64; 4],
}

/// The derivatives of the momentum `[i][a]` by the flow unknowns.
pub(crate) struct CellJacobian<const D: usize, const N: usize> {
    /// By the velocity `[j][b]`.
    pub velocity: [[[[f64; N]; D]; N]; D],
    /// By the pressure at each corner. Its transpose is the derivative of continuity.
    pub pressure: [[[f64; 4]; N]; D],
}

/// The momentum equation at a point: stress : ∇v + force · v.
struct Integrand<S, const D: usize> {
    stress: [[S; D]; D],
    force: [S; D],
}

impl<const D: usize, const N: usize> CellResidual<D, N> {
    pub const ZERO: Self = Self { momentum: [[0.0; N]; D], continuity: [0.0; 4] };
}

impl Fluid {
    /// The residual, and the volume ∫ φ dV of each node.
    #[inline(always)]
    pub fn residual<const D: usize, const N: usize>(
        &self,
        cell: &Cell<D, N>,
    ) -> (CellResidual<D, N>, [f64; N]) {
        let (mut residual, mut volumes) = (CellResidual::ZERO, [0.0; N]);
        for (index, at) in rule(D).iter().enumerate() {
            let point = CellPoint::new(&cell.position, at, self.is_axisymmetric);
            let local = Local::new(cell, &point, index);
            point.test(&self.integrand(&local), &mut residual.momentum);
            pressure::add_continuity(&point, &local.velocity, &mut residual.continuity);
            for a in 0..N {
                volumes[a] += point.volume * point.value[a];
            }
        }
        (residual, volumes)
    }

    #[inline(always)]
    pub fn jacobian<const D: usize, const N: usize>(
        &self,
        cell: &Cell<D, N>,
    ) -> CellJacobian<D, N> {
        let mut jacobian =
            CellJacobian { velocity: [[[[0.0; N]; D]; N]; D], pressure: [[[0.0; 4]; N]; D] };
        for (index, at) in rule(D).iter().enumerate() {
            let point = CellPoint::new(&cell.position, at, self.is_axisymmetric);
            viscous::add_jacobian(&point, &mut jacobian);
            pressure::add_jacobian(&point, &mut jacobian);
            if self.density > 0.0 {
                inertia::add_jacobian(
                    self,
                    &point,
                    &Local::new(cell, &point, index),
                    &mut jacobian,
                );
            }
        }
        jacobian
    }

    #[inline(always)]
    fn integrand<S: Real, const D: usize>(&self, local: &Local<S, D>) -> Integrand<S, D> {
        let mut integrand =
            Integrand { stress: [[S::zero(); D]; D], force: local.body_force.map(|f| -f) };
        viscous::add(local, &mut integrand);
        pressure::add(local, &mut integrand);
        if self.density > 0.0 {
            inertia::add(self.density, local, &mut integrand);
        }
        integrand
    }
}
