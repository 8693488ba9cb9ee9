//! Normals of one order more for the flow along a plane surface of degree 2.
//!
//! A parabola through a curve has its slope wrong by κ′h²/12 at the ends, and by −κ′h²/24 in the
//! middle. A flow that had to follow that ripple would converge only at third order. The slope κ′
//! of the curvature comes from a field at the vertices, so the matrix stays as sparse as it is.

use crate::fem::{Point, Rule};
use crate::physics::number::{Real, Vector, length, scaled};
use crate::physics::problem::BoundaryKind::FreeSurface;
use crate::physics::problem::{BEND, Model, Skin};
use crate::physics::term::{FacetResidual, FacetTerm, FacetValues, Row, Subject, Terms};
use crate::space::{Extent, FieldId, POSITION, Solution};

/// The correction levels off at this angle, which only a side that resolves nothing would ask for.
const LARGEST_TILT: f64 = 0.1;

pub(crate) struct NormalTilt;

fn applies(solution: &Solution) -> bool {
    solution.dim() == 2 && solution.space.order == 2
}

impl Subject for NormalTilt {
    fn add_unknowns(&self, model: &Model, skin: &Skin, to: &mut Vec<(FieldId, Extent)>) {
        if model.has_flow && model.dim() == 2 && skin.order == 2 {
            let mut on_surface = vec![false; skin.moves.len()];
            skin.nodes.iter().for_each(|it| on_surface[it.node] = it.is_on_surface);
            to.push((BEND, Extent::Surface(on_surface)));
        }
    }

    fn add_terms(&self, to: &mut Terms) {
        if to.model.has_flow && to.model.dim() == 2 && to.skin.order == 2 {
            to.of_kind(FreeSurface).for_each(|(_, terms)| terms.nodal.push(Box::new(Self)));
        }
    }

    fn follow_shape(&self, model: &Model, solution: &mut Solution) {
        if model.has_flow && applies(solution) {
            Self::set_bend(solution, &model.free);
        }
    }
}

/// A side's curvature at its nodes, its length, and the square of the cell size at its ends.
struct Side<S> {
    tangents: [Vector<S>; 3],
    curvatures: [S; 3],
    length: S,
    squares: [f64; 2],
}

impl<S: Real> Side<S> {
    fn of(facet: &FacetValues<S>) -> Self {
        let tangents = [0, 1, 2].map(|a| facet.slope(POSITION, Rule::Nodes, a, 0));
        let second = tangents[1] - tangents[0];
        let curvatures =
            tangents.map(|it| it.cross(&second).z * (it.dot(&it) * length(&it)).recip());
        let squares =
            [0, 1].map(|end| facet.solution.space.sizes[facet.nodes()[end] as usize].powi(2));
        Self { tangents, curvatures, length: length(&tangents[2]), squares }
    }
}

impl<S: Real> FacetTerm<S> for NormalTilt {
    fn add(&self, facet: &FacetValues<S>, to: &mut FacetResidual<S>) {
        let Side { tangents, curvatures, length, squares } = Side::of(facet);
        let at_ends =
            [0, 1].map(|end| facet.value(BEND, Rule::Nodes, end).x * squares[end].recip());
        // The curvature at a vertex is the mean of its sides', by their lengths.
        for (end, row) in to.row(facet, Row::Field(BEND)).iter_mut().enumerate() {
            row.x += (at_ends[end] - curvatures[2]) * length * squares[end].sqrt();
        }
        let missing = (at_ends[1] - at_ends[0]) - (curvatures[1] - curvatures[0]);
        let angle = missing * length * (1.0 / 12.0);
        let angle = angle * (angle * angle * LARGEST_TILT.powi(-2) + 1.0).sqrt().recip();
        for ((row, tangent), share) in
            to.row(facet, Row::Tilt).iter_mut().zip(tangents).zip([1.0, 1.0, -0.5])
        {
            *row += scaled(&tangent, share) * angle;
        }
    }
}

impl NormalTilt {
    /// Solves the equations of the field, which need only the shape.
    fn set_bend(solution: &mut Solution, free: &[bool]) {
        let mut sums = vec![(0.0, 0.0); solution.space.mesh.vertex_count];
        for index in solution.facets(|it| free[it]) {
            let facet = FacetValues::<f64>::new(solution, index, false, &[]);
            let side = Side::of(&facet);
            for (&end, square) in facet.nodes().iter().zip(side.squares) {
                sums[end as usize].0 += side.length * side.curvatures[2] * square;
                sums[end as usize].1 += side.length;
            }
        }
        let means =
            sums.into_iter().map(|(sum, length)| if length > 0.0 { sum / length } else { 0.0 });
        solution.values_mut(BEND).iter_mut().zip(means).for_each(|(to, mean)| *to = mean);
    }

    /// By node, the area normals of the free surface that the flow runs along.
    pub fn area_normals(solution: &Solution, free: &[bool]) -> Vec<Point> {
        let (mut normals, mut solution) = (solution.area_normals(|it| free[it]), solution.clone());
        if !applies(&solution) {
            return normals;
        }
        Self::set_bend(&mut solution, free);
        for index in solution.facets(|it| free[it]) {
            let (facet, mut residual) =
                (FacetValues::<f64>::new(&solution, index, false, &[]), FacetResidual::default());
            Self.add(&facet, &mut residual);
            let tilts = facet.nodes().iter().zip(residual.row(&facet, Row::Tilt));
            tilts.for_each(|(&node, tilt)| normals[node as usize] += *tilt);
        }
        normals
    }
}
