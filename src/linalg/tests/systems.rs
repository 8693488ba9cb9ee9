//! Small meshes, and saddle-point systems on them.

use std::collections::BTreeMap;

use nalgebra::{DMatrix, Vector3};

use crate::linalg::{Elements, LinearSolver, Matrix, Multifrontal, Pattern, Precision, Workers};

const EDGES: [[usize; 2]; 6] = [[0, 1], [1, 2], [2, 0], [0, 3], [1, 3], [2, 3]];

/// Each quadratic basis function's value and gradient at a point.
type Basis = Vec<(f64, Vector3<f64>)>;

/// A repeatable number in (−1, 1).
pub fn noise(seed: usize) -> f64 {
    ((seed as f64 + 1.0).sqrt() * 12_345.678).sin()
}

pub struct Grid {
    pub dim: usize,
    pub connectivity: Vec<u32>,
    pub points: Vec<Vector3<f64>>,
    /// The corners come first.
    pub vertices: usize,
}

impl Grid {
    /// Adds the mid-edge nodes to linear simplices.
    pub fn new(dim: usize, mut points: Vec<Vector3<f64>>, corners: &[u32]) -> Self {
        let vertices = points.len();
        let (mut middles, mut connectivity) = (BTreeMap::new(), Vec::new());
        for cell in corners.chunks(dim + 1) {
            connectivity.extend(cell);
            for [a, b] in EDGES[..dim * (dim + 1) / 2].iter().map(|edge| edge.map(|i| cell[i])) {
                connectivity.push(*middles.entry((a.min(b), a.max(b))).or_insert_with(|| {
                    points.push((points[a as usize] + points[b as usize]) / 2.0);
                    points.len() as u32 - 1
                }));
            }
        }
        Self { dim, connectivity, points, vertices }
    }

    /// Unit cubes side by side and apart, in Kuhn simplices, with coordinates raised to `grading`.
    pub fn cubes(dim: usize, cells: usize, grading: f64, copies: usize) -> Self {
        let side = cells + 1;
        let count = side.pow(dim as u32);
        let step = |axis: usize| side.pow(axis as u32);
        let (mut points, mut corners) = (Vec::new(), Vec::new());
        for vertex in 0..copies * count {
            let index = |axis: usize| if axis < dim { vertex / step(axis) % side } else { 0 };
            let place =
                Vector3::from_fn(|axis, _| (index(axis) as f64 / cells as f64).powf(grading));
            points.push(place + Vector3::x() * 2.0 * (vertex / count) as f64);
            let paths = [[0, 1, 2], [1, 0, 2], [0, 2, 1], [2, 0, 1], [1, 2, 0], [2, 1, 0]];
            if (0..dim).all(|axis| index(axis) < cells) {
                for path in &paths[..(1..=dim).product()] {
                    let corner =
                        |n: usize| vertex + path[..n].iter().map(|&a| step(a)).sum::<usize>();
                    corners.extend((0..=dim).map(|n| corner(n) as u32));
                }
            }
        }
        Self::new(dim, points, &corners)
    }

    pub fn elements(&self) -> Elements<'_> {
        let nodes_per_element = (self.dim + 1) * (self.dim + 2) / 2;
        Elements {
            dim: self.dim,
            nodes_per_element,
            connectivity: &self.connectivity,
            points: &self.points,
        }
    }

    /// A rule of second degree: its one weight and the basis at its points. Then the gradients
    /// of the linear basis.
    fn quadrature(&self, nodes: &[u32]) -> (f64, Vec<Basis>, Vec<Vector3<f64>>) {
        let dim = self.dim;
        let point = |i: usize| self.points[nodes[i] as usize];
        let sides = DMatrix::from_fn(3, dim, |axis, i| (point(i + 1) - point(0))[axis]);
        let metric = sides.transpose() * &sides;
        let weight = metric.determinant().sqrt() / (1..=dim + 1).product::<usize>() as f64;
        let dual = sides * metric.try_inverse().unwrap();
        let mut slopes: Vec<_> =
            dual.column_iter().map(|c| Vector3::new(c[0], c[1], c[2])).collect();
        slopes.insert(0, -slopes.iter().sum::<Vector3<f64>>());
        let low = (1.0 - 1.0 / (dim as f64 + 2.0).sqrt()) / (dim as f64 + 1.0);
        let basis = |near: usize| {
            let l = |i: usize| if i == near { 1.0 - dim as f64 * low } else { low };
            let corners =
                (0..=dim).map(|i| (l(i) * (2.0 * l(i) - 1.0), slopes[i] * (4.0 * l(i) - 1.0)));
            let edges = EDGES[..dim * (dim + 1) / 2].iter();
            let edges = edges
                .map(|&[i, j]| (4.0 * l(i) * l(j), 4.0 * (slopes[i] * l(j) + slopes[j] * l(i))));
            corners.chain(edges).collect()
        };
        (weight, (0..=dim).map(basis).collect(), slopes)
    }
}

/// A matrix, with a list of its entries that owes nothing to the pattern's offsets.
pub struct System {
    pub pattern: Pattern,
    pub matrix: Matrix,
    pub entries: Vec<(usize, usize, f64)>,
}

impl System {
    /// An element's matrix maps (a, i, b, j) to the entry for component i of its node a, and j of b.
    pub fn new<B: Fn(usize, usize, usize, usize) -> f64>(
        grid: &Grid,
        sizes: &[u8],
        border: usize,
        element_matrix: impl Fn(&[u32]) -> B,
    ) -> Self {
        Self::on(
            Pattern::analyse(&grid.elements(), sizes, border).unwrap(),
            grid,
            sizes,
            element_matrix,
        )
    }

    pub fn on<B: Fn(usize, usize, usize, usize) -> f64>(
        pattern: Pattern,
        grid: &Grid,
        sizes: &[u8],
        element_matrix: impl Fn(&[u32]) -> B,
    ) -> Self {
        Self::on_elements(pattern, &grid.elements(), sizes, element_matrix)
    }

    pub fn on_elements<B: Fn(usize, usize, usize, usize) -> f64>(
        pattern: Pattern,
        elements: &Elements,
        sizes: &[u8],
        element_matrix: impl Fn(&[u32]) -> B,
    ) -> Self {
        let (mut matrix, mut entries) = (Matrix::zeros(&pattern).unwrap(), Vec::new());
        for (element, nodes) in elements.connectivity.chunks(elements.nodes_per_element).enumerate()
        {
            let entry = element_matrix(nodes);
            for (pair, &offset) in pattern.offsets(element).iter().enumerate() {
                let (a, b) = (pair / nodes.len(), pair % nodes.len());
                let (from, to) = (nodes[a] as usize, nodes[b] as usize);
                assert_eq!(offset as usize, pattern.offset(from, to));
                for i in 0..usize::from(sizes[from]) {
                    for j in 0..usize::from(sizes[to]) {
                        let (row, value) = (pattern.first_unknown(from) + i, entry(a, i, b, j));
                        matrix.row_mut(row)[offset as usize + j] += value;
                        entries.push((row, pattern.first_unknown(to) + j, value));
                    }
                }
            }
        }
        Self { pattern, matrix, entries }
    }

    /// Taylor-Hood flow with some advection and no boundary condition, on `pieces` equal pieces.
    ///
    /// Each piece's constant pressure makes the sparse part singular, and has a multiplier.
    pub fn flow(grid: &Grid, pieces: usize) -> Self {
        let dim = grid.dim;
        let sizes: Vec<u8> =
            (0..grid.points.len()).map(|n| dim as u8 + u8::from(n < grid.vertices)).collect();
        let mut system = Self::new(grid, &sizes, pieces, |nodes| {
            let (weight, points, slopes) = grid.quadrature(nodes);
            move |a: usize, i: usize, b: usize, j: usize| {
                let integrand = |basis: &Basis| {
                    let ((v, dv), (u, du)) = (basis[a], basis[b]);
                    match (i < dim, j < dim) {
                        (true, true) if i == j => {
                            dv.dot(&du) + dv[j] * du[i] + v * (20.0 * u + du.x)
                        }
                        (true, true) => dv[j] * du[i],
                        (true, false) => v * slopes[b][i],
                        (false, true) => u * slopes[a][j],
                        (false, false) => 0.0,
                    }
                };
                weight * points.iter().map(integrand).sum::<f64>()
            }
        });
        for vertex in 0..grid.vertices {
            let pressure = system.pattern.first_unknown(vertex) + dim;
            system.couple(vertex * pieces / grid.vertices, pressure, 1e-3, 1e4);
        }
        system
    }

    /// Three Laplacians along curves or surfaces, with multipliers for the translations.
    pub fn membrane(grid: &Grid) -> Self {
        let mut system = Self::new(grid, &vec![3; grid.points.len()], 3, |nodes| {
            let (weight, points, _) = grid.quadrature(nodes);
            move |a: usize, i: usize, b: usize, j: usize| {
                let stiffness: f64 = points.iter().map(|basis| basis[a].1.dot(&basis[b].1)).sum();
                if i == j { weight * stiffness } else { 0.0 }
            }
        });
        for unknown in 0..system.pattern.sparse_len() {
            system.couple(unknown % 3, unknown, 1.0, 1.0);
        }
        system
    }

    /// One scalar field: a Laplacian and a mass matrix, with these factors.
    pub fn diffusion(grid: &Grid, stiffness: f64, mass: f64) -> Self {
        Self::new(grid, &vec![1; grid.points.len()], 0, |nodes| {
            let (weight, points, _) = grid.quadrature(nodes);
            move |a: usize, _, b: usize, _| {
                let integrand =
                    |at: &Basis| stiffness * at[a].1.dot(&at[b].1) + mass * at[a].0 * at[b].0;
                weight * points.iter().map(integrand).sum::<f64>()
            }
        })
    }

    /// Random entries. Within a node the large ones lie off the diagonal, so rows must be exchanged.
    pub fn scrambled(grid: &Grid, sizes: &[u8], border: usize) -> Self {
        let mut system = Self::new(grid, sizes, border, |nodes| {
            let nodes = nodes.to_vec();
            move |a: usize, i: usize, b: usize, j: usize| {
                let (from, to) = (nodes[a] as usize, nodes[b] as usize);
                match (a == b, j == (i + 1) % usize::from(sizes[from])) {
                    (true, true) => 20.0,
                    (true, false) => 0.0,
                    _ => noise(64 * (31 * from + to) + 8 * i + j),
                }
            }
        });
        let sparse = system.pattern.sparse_len();
        for k in 0..border {
            (0..sparse).for_each(|i| system.couple(k, i, noise(12 * i + k), noise(13 * i + k)));
            *system.matrix.corner_mut(k, (k + 1) % border) = 100.0;
            system.entries.push((sparse + k, sparse + (k + 1) % border, 100.0));
        }
        system
    }

    pub fn couple(&mut self, k: usize, unknown: usize, right: f64, bottom: f64) {
        let multiplier = self.pattern.sparse_len() + k;
        self.matrix.right_mut(k)[unknown] += right;
        self.matrix.bottom_mut(k)[unknown] += bottom;
        self.entries.extend([(unknown, multiplier, right), (multiplier, unknown, bottom)]);
    }

    pub fn factored(&self, precision: Precision, workers: &Workers) -> Multifrontal {
        let mut solver = Multifrontal::default();
        solver.analyse(&self.pattern, precision, f64::INFINITY).unwrap();
        solver.factor(&self.pattern, &self.matrix, workers, &mut || Ok(())).unwrap();
        solver
    }

    pub fn product(&self, x: &[f64]) -> Vec<f64> {
        let mut y = vec![0.0; x.len()];
        self.entries.iter().for_each(|&(row, column, value)| y[row] += value * x[column]);
        y
    }

    pub fn dense(&self) -> DMatrix<f64> {
        let mut dense = DMatrix::zeros(self.pattern.len(), self.pattern.len());
        self.entries.iter().for_each(|&(row, column, value)| dense[(row, column)] += value);
        dense
    }
}
