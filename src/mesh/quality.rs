//! How well shaped a curved cell is, and whether it is valid.

use super::Mesh;
use crate::fem::Point;
use crate::fem::basis::edges;

/// Bends that change the determinant by less than about this share are round-off.
const STRAIGHT: f64 = 1e-10;

/// The mean ratio of a curved cell: 1 if regular and straight, less if distorted or curved.
///
/// It takes the least Bernstein coefficient of the Jacobian determinant for the volume, so a
/// positive value proves that the determinant is positive throughout. It is never NaN.
#[inline]
pub(crate) fn cell_quality(points: &[Point], cell: &[u32]) -> f64 {
    let quality = if cell.len() == 6 {
        let net = control_net::<3>(points, cell);
        6.0 * 3.0_f64.sqrt() * least_area(&net) / spread(&net)
    } else {
        straight_quality(points, cell).unwrap_or_else(|| {
            let net = control_net::<4>(points, cell);
            mean_ratio(least_volume(&net), spread(&net) / 4.0)
        })
    };
    if quality.is_finite() { quality } else { -1.0 }
}

impl Mesh {
    /// The [`cell_quality`] of the worst cell.
    pub fn min_quality(&self) -> f64 {
        self.cells().map(|cell| cell_quality(&self.points, cell)).fold(1.0, f64::min)
    }
}

/// From the determinant of a tetrahedron and the sum of its squared edges, both to one scale.
#[inline]
fn mean_ratio(determinant: f64, squares: f64) -> f64 {
    let side = (std::f64::consts::SQRT_2 * determinant).cbrt();
    6.0 * side * side.abs() / squares
}

/// A short cut for most tetrahedra: those whose edges bend far too little to change the sign.
#[inline]
fn straight_quality(points: &[Point], cell: &[u32]) -> Option<f64> {
    let at = |node: usize| points[cell[node] as usize];
    let (mut squares, mut bends) = (0.0, 0.0);
    for (edge, &[a, b]) in edges(3).iter().enumerate() {
        squares += (at(b) - at(a)).norm_squared();
        bends += ((at(4 + edge) - at(a)) + (at(4 + edge) - at(b))).norm_squared();
    }
    let determinant = (at(1) - at(0)).cross(&(at(2) - at(0))).dot(&(at(3) - at(0)));
    let is_straight = bends.sqrt() * squares < STRAIGHT * determinant.abs();
    is_straight.then(|| mean_ratio(determinant, squares))
}

/// The Bézier points, from the first corner. Row `i` is the image of the unit simplex under half
/// the Jacobian at corner `i`.
#[inline]
fn control_net<const N: usize>(points: &[Point], cell: &[u32]) -> [[Point; N]; N] {
    let position = |node: usize| points[cell[node] as usize] - points[cell[0] as usize];
    let mut net = [[Point::zeros(); N]; N];
    for corner in 1..N {
        net[corner][corner] = position(corner);
    }
    for (edge, &[a, b]) in edges(N - 1).iter().enumerate() {
        net[a][b] = 2.0 * position(N + edge) - 0.5 * (net[a][a] + net[b][b]);
        net[b][a] = net[a][b];
    }
    net
}

/// The sum of the squared edge lengths of all rows.
#[inline]
fn spread<const N: usize>(net: &[[Point; N]; N]) -> f64 {
    let of_row = |row: &[Point; N]| -> f64 {
        edges(N - 1).iter().map(|&[a, b]| (row[a] - row[b]).norm_squared()).sum()
    };
    net.iter().map(of_row).sum()
}

/// The least of the six coefficients of a triangle's quadratic determinant.
#[inline]
fn least_area(net: &[[Point; 3]; 3]) -> f64 {
    let mixed =
        |i: usize, j: usize| (net[i][1] - net[i][0]).xy().perp(&(net[j][2] - net[j][0]).xy());
    let least_at = |&[i, j]: &[usize; 2]| mixed(i, i).min(0.5 * (mixed(i, j) + mixed(j, i)));
    edges(2).iter().map(least_at).fold(f64::INFINITY, f64::min)
}

/// The least of the twenty coefficients of a tetrahedron's cubic determinant.
#[inline]
fn least_volume(net: &[[Point; 4]; 4]) -> f64 {
    let [u, v, w] = [1, 2, 3].map(|axis| net.map(|row| row[axis] - row[0]));
    let mut normals = [[Point::zeros(); 4]; 4];
    for i in 0..4 {
        for j in i..4 {
            normals[i][j] = u[i].cross(&v[j]) + u[j].cross(&v[i]);
        }
    }
    let mut least = f64::INFINITY;
    for i in 0..4 {
        for j in i..4 {
            for k in j..4 {
                let sum =
                    normals[i][j].dot(&w[k]) + normals[i][k].dot(&w[j]) + normals[j][k].dot(&w[i]);
                least = least.min(sum);
            }
        }
    }
    least / 6.0
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fem::basis::Basis;
    use crate::fem::mapping::jacobian;

    fn regular(dim: usize) -> (Vec<Point>, Vec<u32>) {
        let root = 3.0_f64.sqrt();
        let apex = Point::new(0.5, root / 6.0, (2.0_f64 / 3.0).sqrt());
        let corners = [Point::zeros(), Point::x(), Point::new(0.5, root / 2.0, 0.0), apex];
        let mut points = corners[..=dim].to_vec();
        points.extend(edges(dim).iter().map(|&[a, b]| 0.5 * (corners[a] + corners[b])));
        let cell = (0..points.len() as u32).collect();
        (points, cell)
    }

    #[test]
    fn a_regular_cell_scores_one_at_any_size_and_its_mirror_image_minus_one() {
        for (dim, size) in [(2, 1e-8), (2, 1e3), (3, 1e-8), (3, 1e3)] {
            let (mut points, cell) = regular(dim);
            points.iter_mut().for_each(|point| *point *= size);
            assert!((cell_quality(&points, &cell) - 1.0).abs() < 1e-14);
            points.iter_mut().for_each(|point| point.x = -point.x);
            assert!((cell_quality(&points, &cell) + 1.0).abs() < 1e-14);
        }
    }

    #[test]
    fn collapsed_and_non_finite_cells_are_invalid() {
        for dim in 2..=3 {
            let (points, cell) = regular(dim);
            assert!(cell_quality(&vec![Point::x(); cell.len()], &cell) <= 0.0);
            for node in 0..cell.len() {
                for value in [f64::NAN, f64::INFINITY, 1e300] {
                    let mut broken = points.clone();
                    broken[node].y = value;
                    assert!(cell_quality(&broken, &cell) <= 0.0);
                }
            }
        }
    }

    #[test]
    fn a_positive_quality_means_a_positive_determinant() {
        for dim in 2..=3 {
            let mut valid = 0;
            for trial in 0..400 {
                let (mut points, cell) = regular(dim);
                for (node, point) in points.iter_mut().enumerate() {
                    for axis in 0..dim {
                        let seed = (trial * 30 + node * 3 + axis) as f64;
                        point[axis] += 0.3 / dim as f64 * (seed * seed).sin();
                    }
                }
                let quality = cell_quality(&points, &cell);
                assert!(quality < 1.0);
                if quality > 0.0 {
                    valid += 1;
                    let grid = (0..7_i32.pow(dim as u32)).map(|k| [k % 7, k / 7 % 7, k / 49]);
                    for at in grid.filter(|at| at.iter().sum::<i32>() <= 6) {
                        let basis = Basis::at(dim, at.map(|k| f64::from(k) / 6.0));
                        assert!(jacobian(&points, &cell, &basis).determinant() > 0.0);
                    }
                }
            }
            assert!((20..380).contains(&valid), "{valid} valid cells in {dim}D");
        }
    }
}
