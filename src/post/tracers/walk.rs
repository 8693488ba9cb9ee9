//! Following a point from cell to cell, and keeping it in the liquid.

use super::medium::{BOUNDARY, Medium, Moment};
use crate::mesh::element::{Preimage, Vector, barycentric, clamp, least, share_gradient};
use std::hint::select_unpredictable;

/// The error in the reference coordinates of a particle.
pub(super) const EXACT: f64 = 1e-12;
/// A step crosses a cell or two. The bound only breaks the cycles that bad meshes allow.
const MAX_CROSSINGS: usize = 256;
/// Enough returns from the boundary for any corner but a very sharp one.
const MAX_BOUNCES: usize = 12;
/// Each round shrinks the error in the nearest point of a side by distance times curvature.
const FOOT_ROUNDS: usize = 3;
/// A point that is outside by less than this share of a cell is on its side.
const ON_SIDE: f64 = 1e-10;

/// A point, and the cell that holds it or else the boundary cell that it lies beyond.
#[derive(Clone, Copy)]
pub(super) struct Place<const D: usize> {
    pub point: Vector<D>,
    pub cell: usize,
    pub preimage: Preimage<D>,
}

/// What the boundary does to the part of a step that crosses it.
#[derive(Clone, Copy)]
pub(super) enum Rebound {
    /// It keeps only the part along the boundary.
    Slide,
    /// It mirrors it, which keeps a uniform concentration uniform.
    Reflect,
}

impl<const D: usize> Medium<'_, D> {
    /// Walks from a cell toward a point. The walk stays in the liquid, so it jumps no thin wall.
    #[inline(always)]
    pub fn walk(
        &self,
        mut cell: usize,
        point: Vector<D>,
        moment: &Moment,
        tolerance: f64,
    ) -> Place<D> {
        let (mut previous, mut crossings, mut spare) = (cell, 0, None);
        loop {
            let element = self.element(cell, moment, &mut spare);
            let exit = |xi: &Vector<D>, margin: f64| {
                let is_beyond = least(xi) < -margin && crossings < MAX_CROSSINGS;
                if is_beyond { self.exit(cell, previous, xi) } else { None }
            };
            let straight = element.straight(&point);
            let next = match exit(&straight, element.margin) {
                Some(next) => next,
                None => {
                    let preimage = element.preimage(&straight, tolerance);
                    let Some(next) = exit(&preimage.xi, 0.0) else {
                        return Place { point, cell, preimage };
                    };
                    next
                }
            };
            (previous, cell, crossings) = (cell, next, crossings + 1);
        }
    }

    /// Brings a place back into the liquid. Returns whether it had left.
    #[inline]
    pub fn confine(&self, place: &mut Place<D>, rebound: Rebound, moment: &Moment) -> bool {
        if least(&place.preimage.xi) >= 0.0 {
            return false;
        }
        let gain = match rebound {
            Rebound::Slide => 1.0,
            Rebound::Reflect => 2.0,
        };
        for _ in 0..MAX_BOUNCES {
            let shares = barycentric(&place.preimage.xi);
            let beyond = (0..=D).filter(|&corner| shares[corner] < -ON_SIDE);
            let is_interior = |corner: usize| self.neighbours[place.cell][corner] != BOUNDARY;
            let Some(corner) = beyond.min_by_key(|&corner| is_interior(corner)) else { break };
            let point = place.point + self.way_back(place, corner, moment) * gain;
            *place = self.walk(place.cell, point, moment, EXACT);
        }
        if least(&place.preimage.xi) < 0.0 {
            let xi = clamp(&place.preimage.xi, 0.0);
            place.preimage.xi = xi;
            place.point = self.element(place.cell, moment, &mut None).position(&xi);
        }
        true
    }

    /// The shortest way from a place to the side opposite a corner of its cell.
    fn way_back(&self, place: &Place<D>, corner: usize, moment: &Moment) -> Vector<D> {
        let mut spare = None;
        let element = self.element(place.cell, moment, &mut spare);
        let (mut way, mut foot) = (Vector::<D>::zeros(), place.preimage);
        for round in 0..FOOT_ROUNDS {
            if round > 0 {
                foot = element.preimage(&element.straight(&(place.point + way)), EXACT);
            }
            let inward = share_gradient(&foot.slope, corner);
            let depth = inward.dot(&way) - barycentric(&foot.xi)[corner];
            way = inward * (depth / inward.norm_squared());
        }
        way
    }

    /// The neighbour across the side that the point is furthest beyond, never turning back.
    #[inline(always)]
    fn exit(&self, cell: usize, previous: usize, xi: &Vector<D>) -> Option<usize> {
        let (shares, neighbours) = (barycentric(xi), &self.neighbours[cell]);
        let (mut best, mut lowest) = (BOUNDARY, 0.0);
        for corner in 0..D + 1 {
            let next = neighbours[corner];
            let is_better =
                (shares[corner] < lowest) & (next != BOUNDARY) & (next as usize != previous);
            (best, lowest) =
                select_unpredictable(is_better, (next, shares[corner]), (best, lowest));
        }
        (best != BOUNDARY).then_some(best as usize)
    }
}
