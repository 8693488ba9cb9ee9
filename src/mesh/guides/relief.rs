//! A wall that is the zero set of a function, as a cubic B-spline on a grid.
//!
//! A guide is asked at any time and on any thread, which a host's callback may not be. So the function
//! is sampled, in tiles, wherever the liquid comes. The grid is fixed, and so are its values.

use super::Foot;
use super::quadric::Quadric;
use crate::fem::Point;
use nalgebra::Matrix3;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// By dimension from 2: the grid's cells to a unit of length, and to a tile's side.
const GRIDS: [(f64, i64); 2] = [(256.0, 32), (32.0, 10)];
/// The quasi-interpolant's weights. It is of fourth order, and spreads an edge over three cells only.
const FILTER: [f64; 3] = [-1.0 / 6.0, 8.0 / 6.0, -1.0 / 6.0];
/// The search for a foot converges cubically, so it ends with a step this short.
const LAST_STEP: f64 = 1e-6;
const MOST_STEPS: usize = 12;

type Index = [i64; 3];

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Relief {
    dim: usize,
    tiles: BTreeMap<Index, Arc<Tile>>,
}

#[derive(Debug, PartialEq)]
struct Tile {
    /// With x running fastest, from one cell before the tile to two after it.
    coefficients: Vec<f64>,
    /// The function at its first point, which shows whether that has changed.
    witness: f64,
}

impl Relief {
    pub fn new(dim: usize) -> Self {
        Self { dim, tiles: BTreeMap::new() }
    }

    /// The grid's cell size.
    pub fn spacing(&self) -> f64 {
        GRIDS[self.dim - 2].0.recip()
    }

    fn side(&self) -> i64 {
        GRIDS[self.dim - 2].1
    }

    /// Those that it lacks, of the tiles within a radius of each centre.
    pub fn missing(&self, balls: impl Iterator<Item = (Point, f64)>) -> Vec<Index> {
        let (mut found, width) = (BTreeSet::new(), self.side() as f64 * self.spacing());
        for (centre, radius) in balls {
            let range = |k: usize| {
                let [low, high] =
                    [-radius, radius].map(|it| ((centre[k] + it) / width).floor() as i64);
                if k < self.dim { low..=high } else { 0..=0 }
            };
            let all =
                range(2).flat_map(|z| range(1).flat_map(move |y| range(0).map(move |x| [x, y, z])));
            found.extend(all.filter(|it| !self.tiles.contains_key(it)));
        }
        found.into_iter().collect()
    }

    /// Where a tile needs the function.
    pub fn points_of(&self, tile: Index) -> impl Iterator<Item = Point> + use<> {
        let (dim, side, spacing) = (self.dim, self.side(), self.spacing());
        (0..(side + 5).pow(dim as u32)).map(move |number| {
            let along =
                |k: usize| tile[k] * side - 2 + number / (side + 5).pow(k as u32) % (side + 5);
            Point::from_fn(|k, _| if k < dim { along(k) as f64 * spacing } else { 0.0 })
        })
    }

    /// Adds a tile, from the function's values at its points.
    pub fn add(&mut self, tile: Index, values: &[f64]) {
        let (mut coefficients, count) = (values.to_vec(), self.side() as usize + 5);
        for stride in (0..self.dim).map(|axis| (count - 2).pow(axis as u32)) {
            let lines = coefficients.chunks_exact(stride * count);
            coefficients = lines
                .flat_map(|it| {
                    (0..stride * (count - 2))
                        .map(move |at| (0..3).map(|k| FILTER[k] * it[at + k * stride]).sum::<f64>())
                })
                .collect();
        }
        self.tiles.insert(tile, Arc::new(Tile { coefficients, witness: values[0] }));
    }

    /// One point of each tile, with the value that the function had there.
    pub fn witnesses(&self) -> impl Iterator<Item = (Point, f64)> {
        self.tiles
            .iter()
            .filter_map(|(&index, tile)| Some((self.points_of(index).next()?, tile.witness)))
    }

    /// The spline's Taylor polynomial of second degree, negated: its liquid is where it is negative.
    fn expand(&self, point: &Point) -> Option<Quadric> {
        let (side, per_length) = (self.side(), self.spacing().recip());
        let cells = point.map(|it| (it * per_length).floor());
        let tile = self.tiles.get(&[0, 1, 2].map(|k| (cells[k] as i64).div_euclid(side)))?;
        let first = [0, 1, 2].map(|k| (cells[k] as i64).rem_euclid(side) as usize);
        let flat = [[1.0, 0.0, 0.0], [0.0; 3], [0.0; 3], [0.0; 3]];
        let bases = [0, 1, 2].map(|k| {
            if k < self.dim { basis(point[k] * per_length - cells[k], per_length) } else { flat }
        });
        let (count, mut it) = (
            side as usize + 3,
            Quadric {
                origin: *point,
                constant: 0.0,
                slope: Point::zeros(),
                hessian: Matrix3::zeros(),
            },
        );
        for (k, z) in bases[2].iter().enumerate().take(if self.dim == 3 { 4 } else { 1 }) {
            for (j, y) in bases[1].iter().enumerate() {
                let row = &tile.coefficients
                    [first[0] + count * (first[1] + j + count * (first[2] + k))..];
                let x = [0, 1, 2]
                    .map(|order| -(0..4).map(|i| row[i] * bases[0][i][order]).sum::<f64>());
                let [xy, xz, yz] = [x[1] * y[1] * z[0], x[1] * y[0] * z[1], x[0] * y[1] * z[1]];
                it.constant += x[0] * y[0] * z[0];
                it.slope += Point::new(x[1] * y[0] * z[0], x[0] * y[1] * z[0], x[0] * y[0] * z[1]);
                it.hessian += Matrix3::new(
                    x[2] * y[0] * z[0],
                    xy,
                    xz,
                    xy,
                    x[0] * y[2] * z[0],
                    yz,
                    xz,
                    yz,
                    x[0] * y[0] * z[2],
                );
            }
        }
        (it.slope != Point::zeros()).then_some(it)
    }

    /// The length of the function's gradient.
    pub fn steepness(&self, point: &Point) -> Option<f64> {
        Some(self.expand(point)?.slope.norm())
    }

    /// `None` outside the tiles, or if no zero is near.
    pub fn nearest(&self, point: &Point) -> Option<Foot> {
        // Far from an edge the search may end on the wrong face, and the function still knows the side.
        let (side, foot) = (self.expand(point)?.constant, self.search(point)?);
        (foot.distance * side >= 0.0 || foot.distance.abs() < LAST_STEP).then_some(foot)
    }

    fn search(&self, point: &Point) -> Option<Foot> {
        let mut place = *point;
        for _ in 0..MOST_STEPS {
            let local = self.expand(&place)?;
            let height = local.constant / local.slope.norm();
            // The polynomial holds only within a few cells.
            if height.abs() > self.spacing() {
                place -= height * local.slope.normalize();
                continue;
            }
            let foot = local.nearest(point);
            let step = point - foot.distance * foot.normal - place;
            if step.norm() < LAST_STEP {
                return Some(foot);
            }
            place += step.cap_magnitude(2.0 * self.spacing());
        }
        let local = self
            .expand(&place)
            .filter(|it| it.constant.abs() < self.spacing() * it.slope.norm())?;
        Some(Quadric { hessian: Matrix3::zeros(), ..local }.nearest(point))
    }
}

/// The four B-splines over a cell: each one's value, slope and second derivative.
fn basis(t: f64, per_length: f64) -> [[f64; 3]; 4] {
    let outer = |t: f64, sign: f64| [t * t * t / 6.0, sign * 0.5 * t * t, t];
    let inner = |t: f64, sign: f64| {
        [(0.5 * t - 1.0) * t * t + 2.0 / 3.0, sign * (1.5 * t - 2.0) * t, 3.0 * t - 2.0]
    };
    [outer(1.0 - t, -1.0), inner(t, 1.0), inner(1.0 - t, -1.0), outer(t, 1.0)]
        .map(|[value, slope, bend]| [value, slope * per_length, bend * per_length * per_length])
}
