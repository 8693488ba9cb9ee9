//! Following a point from cell to cell, and keeping it in the liquid.

use super::element::{Preimage, Vector, barycentric, clamp, least, share_gradient};
use super::medium::{Medium, Moment};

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
    #[inline]
    pub fn walk(&self, mut cell: usize, point: Vector<D>, moment: &Moment) -> Place<D> {
        let (mut previous, mut crossings) = (cell, 0);
        loop {
            let exit = |preimage: &Preimage<D>| self.exit(cell, previous, &preimage.xi);
            let (preimage, next) = self.with_element(cell, moment, |element| {
                let (estimate, is_outside) = element.estimate(&point);
                if is_outside && let Some(next) = exit(&estimate) {
                    return (estimate, Some(next));
                }
                let preimage = element.refine(estimate);
                (preimage, if least(&preimage.xi) < 0.0 { exit(&preimage) } else { None })
            });
            match next {
                Some(next) if crossings < MAX_CROSSINGS => (previous, cell) = (cell, next),
                _ => return Place { point, cell, preimage },
            }
            crossings += 1;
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
            let is_interior = |corner: usize| self.neighbours[place.cell][corner].is_some();
            let Some(corner) = beyond.min_by_key(|&corner| is_interior(corner)) else { break };
            let point = place.point + self.way_back(place, corner, moment) * gain;
            *place = self.walk(place.cell, point, moment);
        }
        if least(&place.preimage.xi) < 0.0 {
            let xi = clamp(&place.preimage.xi, 0.0);
            place.preimage.xi = xi;
            place.point = self.with_element(place.cell, moment, |element| element.position(&xi));
        }
        true
    }

    /// The shortest way from a place to the side opposite a corner of its cell.
    fn way_back(&self, place: &Place<D>, corner: usize, moment: &Moment) -> Vector<D> {
        self.with_element(place.cell, moment, |element| {
            let (mut way, mut foot) = (Vector::<D>::zeros(), place.preimage);
            for round in 0..FOOT_ROUNDS {
                if round > 0 {
                    foot = element.refine(element.estimate(&(place.point + way)).0);
                }
                let inward = share_gradient(&foot.slope, corner);
                let depth = inward.dot(&way) - barycentric(&foot.xi)[corner];
                way = inward * (depth / inward.norm_squared());
            }
            way
        })
    }

    /// The neighbour across the side that the point is furthest beyond, never turning back.
    #[inline]
    fn exit(&self, cell: usize, previous: usize, xi: &Vector<D>) -> Option<usize> {
        let shares = barycentric(xi);
        let (mut best, mut lowest) = (None, 0.0);
        for corner in 0..=D {
            if shares[corner] < lowest
                && let Some(next) = self.neighbours[cell][corner]
                && next as usize != previous
            {
                (best, lowest) = (Some(next as usize), shares[corner]);
            }
        }
        best
    }
}
