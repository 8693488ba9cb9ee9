//! Nested dissection of the vertex graph: plane cuts, refined, and minimum degree in the leaves.

use nalgebra::{Matrix3, Vector3};

use super::separator::{OUTSIDE, SEPARATOR, Split};
use super::{NONE, Vertices, adjacent};
use crate::linalg::vector::reciprocal;

/// In parts this small, minimum degree fills less than dissection, since it sees their rim.
const LEAF_SIZE: usize = 24;
/// A leaf and its rim, as a bit for each vertex.
type Set = u128;

/// The vertices in order of elimination.
pub(super) fn dissect(vertices: &Vertices, dim: usize) -> Vec<u32> {
    let mut order: Vec<u32> = (0..vertices.points.len() as u32).collect();
    let mut dissection = Dissection {
        vertices,
        split: Split::new(&vertices.graph),
        heights: vec![0.0; order.len()],
        best: vec![0; order.len()],
        bits: vec![NONE; order.len()],
    };
    let total = order.len();
    let mut pending = vec![(0, total)];
    while let Some((start, len)) = pending.pop() {
        let part = &mut order[start..][..len];
        if len <= LEAF_SIZE {
            dissection.order_leaf(part);
        } else if let Some([first, second]) = dissection.bisect(part, trials(dim, len, total)) {
            pending.extend([(start, first), (start + first, second)]);
        }
    }
    order
}

/// How many cuts to try. The largest separators cost most, and far more so in a volume.
fn trials(dim: usize, len: usize, total: usize) -> usize {
    match (dim, total / len) {
        (3, ..=20) => 13,
        (3, _) | (_, ..=10) => 3,
        _ => 1,
    }
}

struct Dissection<'a> {
    vertices: &'a Vertices,
    split: Split<'a>,
    /// Along the normal of the cut being tried.
    heights: Vec<f64>,
    /// The sides of the best cut so far.
    best: Vec<u8>,
    /// Each vertex's place in a [`Set`].
    bits: Vec<u32>,
}

impl Dissection<'_> {
    /// Sorts a part into two sides and then their separator, and returns the sides' sizes.
    fn bisect(&mut self, part: &mut [u32], trials: usize) -> Option<[usize; 2]> {
        let points = &self.vertices.points;
        let origin = points[part[0] as usize];
        let mut least = f64::INFINITY;
        for normal in normals(points, part).take(trials) {
            for &vertex in &*part {
                self.heights[vertex as usize] = normal.dot(&(points[vertex as usize] - origin));
            }
            let height = |vertex: &u32| self.heights[*vertex as usize];
            let half = part.len() / 2;
            part.select_nth_unstable_by(half, |a, b| height(a).total_cmp(&height(b)));
            self.split.start(&part[..half], &part[half..]);
            self.split.refine();
            if self.split.cost() < least {
                least = self.split.cost();
                part.iter().for_each(|&v| self.best[v as usize] = self.split.side[v as usize]);
            }
        }
        part.iter().for_each(|&vertex| self.split.side[vertex as usize] = OUTSIDE);
        least.is_finite().then(|| {
            let side = |vertex: &u32| self.best[*vertex as usize];
            part.sort_unstable_by_key(side);
            let first = part.partition_point(|vertex| side(vertex) == 0);
            [first, part.partition_point(|vertex| side(vertex) < SEPARATOR) - first]
        })
    }

    /// Minimum degree. Rim vertices that do not fit in a [`Set`] go uncounted.
    fn order_leaf(&mut self, part: &mut [u32]) {
        let graph = &self.vertices.graph;
        part.iter().zip(0..).for_each(|(&vertex, bit)| self.bits[vertex as usize] = bit);
        let mut used = part.len() as u32;
        let mut rows = [(0 as Set, 0, 0); LEAF_SIZE];
        for (row, &vertex) in rows.iter_mut().zip(&*part) {
            *row = (0, self.bits[vertex as usize], vertex);
            for &neighbour in adjacent(graph, vertex) {
                let bit = &mut self.bits[neighbour as usize];
                if *bit == NONE {
                    *bit = used;
                    used += 1;
                }
                row.0 |= Set::checked_shl(1, *bit).unwrap_or(0);
            }
        }
        for &neighbour in part.iter().flat_map(|&vertex| adjacent(graph, vertex)) {
            self.bits[neighbour as usize] = NONE;
        }
        for step in 0..part.len() {
            let left = &mut rows[step..part.len()];
            let sparsest = (0..left.len()).min_by_key(|&i| left[i].0.count_ones()).unwrap_or(0);
            left.swap(0, sparsest);
            let (clique, bit, vertex) = left[0];
            for row in left.iter_mut().filter(|row| clique >> row.1 & 1 == 1) {
                row.0 = (row.0 | clique) & !(1 << bit);
            }
            part[step] = vertex;
        }
    }
}

/// Normals of promising cuts: the principal axes, longest first, and then their diagonals.
fn normals(points: &[Vector3<f64>], part: &[u32]) -> impl Iterator<Item = Vector3<f64>> + use<> {
    #[rustfmt::skip]
    const MIXTURES: [[i8; 3]; 13] = [
        [1, 0, 0], [1, 1, 0], [1, -1, 0], [0, 1, 0], [1, 0, 1], [1, 0, -1], [0, 0, 1],
        [1, 1, 1], [1, 1, -1], [1, -1, 1], [1, -1, -1], [0, 1, 1], [0, 1, -1],
    ];
    let places = || part.iter().map(|&vertex| points[vertex as usize]);
    let centre = places().sum::<Vector3<f64>>() / part.len() as f64;
    let mut spread: Matrix3<f64> = places().map(|x| (x - centre) * (x - centre).transpose()).sum();
    let first = longest_axis(spread);
    let across = Matrix3::identity() - first * first.transpose();
    spread = across * spread * across;
    let second = longest_axis(spread);
    let axes = Matrix3::from_columns(&[first, second, first.cross(&second)]);
    MIXTURES.into_iter().map(move |mixture| axes * Vector3::from(mixture.map(f64::from)))
}

/// Roughly the dominant eigenvector, from the matrix's 32nd power.
fn longest_axis(mut spread: Matrix3<f64>) -> Vector3<f64> {
    for _ in 0..5 {
        spread *= reciprocal(spread.trace());
        spread *= spread;
    }
    let axis = spread.column(spread.diagonal().imax());
    axis * reciprocal(axis.norm())
}
