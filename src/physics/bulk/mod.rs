//! The flow equations in one cell: momentum tested with φ, and continuity tested with q.

mod inertia;
mod point;
mod pressure;
mod shape;
mod viscous;

pub(crate) use point::CellPoint;
pub(crate) use shape::SlopeFit;

use crate::fem::quadrature::rule;
use crate::physics::scalar::Number;
use point::Local;

/// The most quadrature points of a cell.
pub(crate) const CELL_POINTS: usize = rule(3).len();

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
pub(crate) struct Cell<S, const D: usize, const N: usize> {
    pub position: [[S; N]; D],
    pub velocity: [[S; N]; D],
    pub pressure: [S; 4],
    /// The rates of change of the velocity and the position, following the mesh.
    pub rates: Option<[[[S; N]; D]; 2]>,
    /// The body force at each quadrature point.
    pub force: [[S; D]; CELL_POINTS],
}

/// A cell's part of each equation.
#[derive(Clone, Copy)]
pub(crate) struct CellResidual<S, const D: usize, const N: usize> {
    pub momentum: [[S; N]; D],
    pub continuity: [S; 4],
}

/// The derivatives of one node's momentum by the flow unknowns.
pub(crate) struct NodeRows<S, const D: usize, const N: usize> {
    /// Of component i by component j at node b, as `[b][i][j]`.
    pub velocity: [[[S; D]; D]; N],
    /// By the pressure at each corner. Its transpose is the derivative of continuity.
    pub pressure: [[S; D]; 4],
}

/// A cell at its quadrature points, from which its rows are made. It is too large for the stack.
pub(crate) struct Linearised<S, const D: usize, const N: usize> {
    points: Vec<CellPoint<S, D, N>>,
    /// Empty without inertia.
    flow: Vec<Local<S, D>>,
}

/// The momentum equation at a point: stress : ∇v + force · v.
struct Integrand<S, const D: usize> {
    stress: [[S; D]; D],
    force: [S; D],
}

impl<S: Number, const D: usize, const N: usize> Cell<S, D, N> {
    pub const EMPTY: Self = Self {
        position: [[S::ZERO; N]; D],
        velocity: [[S::ZERO; N]; D],
        pressure: [S::ZERO; 4],
        rates: None,
        force: [[S::ZERO; D]; CELL_POINTS],
    };
}

impl<S: Number, const D: usize, const N: usize> CellResidual<S, D, N> {
    const ZERO: Self = Self { momentum: [[S::ZERO; N]; D], continuity: [S::ZERO; 4] };
}

impl<S, const D: usize, const N: usize> Default for Linearised<S, D, N> {
    fn default() -> Self {
        Self { points: Vec::new(), flow: Vec::new() }
    }
}

impl Fluid {
    /// The residual, and the volume ∫ φ dV of each node.
    #[inline(always)]
    pub fn residual<S: Number, const D: usize, const N: usize>(
        &self,
        cell: &Cell<S, D, N>,
    ) -> (CellResidual<S, D, N>, [S; N]) {
        let (mut residual, mut volumes) = (CellResidual::ZERO, [S::ZERO; N]);
        for (index, at) in rule(D).iter().enumerate() {
            let point = CellPoint::new(&cell.position, at, self.is_axisymmetric);
            let local = Local::new(cell, &point, index);
            point.test::<S>(&self.integrand(&local), &mut residual.momentum);
            pressure::add_continuity::<S, S, D, N>(
                &point,
                &local.velocity,
                &mut residual.continuity,
            );
            for a in 0..N {
                volumes[a] += point.volume * point.value[a];
            }
        }
        (residual, volumes)
    }

    #[inline(always)]
    pub fn linearise<S: Number, const D: usize, const N: usize>(
        &self,
        cell: &Cell<S, D, N>,
        into: &mut Linearised<S, D, N>,
    ) {
        into.points.clear();
        into.flow.clear();
        for (index, at) in rule(D).iter().enumerate() {
            let point = CellPoint::new(&cell.position, at, self.is_axisymmetric);
            if self.density > 0.0 {
                into.flow.push(Local::new(cell, &point, index));
            }
            into.points.push(point);
        }
    }

    /// The rows of node `a`.
    #[inline(always)]
    pub fn rows<S: Number, const D: usize, const N: usize>(
        &self,
        cell: &Linearised<S, D, N>,
        a: usize,
        rows: &mut NodeRows<S, D, N>,
    ) {
        for b in 0..N {
            rows.velocity[b] = viscous::block(&cell.points, (a, b), self.is_axisymmetric);
            for (point, local) in cell.points.iter().zip(&cell.flow) {
                inertia::add_block(self, point, local, (a, b), &mut rows.velocity[b]);
            }
        }
        rows.pressure = pressure::block(&cell.points, a);
    }

    #[inline(always)]
    fn integrand<S: Number, const D: usize>(&self, local: &Local<S, D>) -> Integrand<S, D> {
        let mut integrand = Integrand { stress: [[S::ZERO; D]; D], force: [S::ZERO; D] };
        for i in 0..D {
            integrand.force[i] -= local.body_force[i];
        }
        viscous::add(local, &mut integrand);
        pressure::add(local, &mut integrand);
        if self.density > 0.0 {
            inertia::add(self.density, local, &mut integrand);
        }
        integrand
    }
}
