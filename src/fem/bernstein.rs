//! A proof that a curved cell of any degree is not folded.
//!
//! The determinant of its map is a polynomial, and is no less than its least Bernstein coefficient.

use super::Point;
use super::element::{Element, Shape, barycentric, monomials};
use nalgebra::{DMatrix, DVector};

#[derive(Clone, Debug)]
pub(crate) struct DeterminantBound {
    dim: usize,
    lattice: Vec<Shape>,
    /// From the values on the lattice to the coefficients.
    to_bernstein: DMatrix<f64>,
}

impl DeterminantBound {
    pub fn new(element: &Element) -> Self {
        let degree = element.dim * (element.degree - 1);
        let powers = monomials(element.dim, degree);
        let place = |powers: &[usize; 4]| [1, 2, 3].map(|k| powers[k] as f64 / degree as f64);
        let factorial = |n: usize| (1..=n).product::<usize>() as f64;
        let values = DMatrix::from_fn(powers.len(), powers.len(), |point, m| {
            let at = barycentric(place(&powers[point]));
            let factor = |k: usize| at[k].powi(powers[m][k] as i32) / factorial(powers[m][k]);
            factorial(degree) * (0..4).map(factor).product::<f64>()
        });
        Self {
            dim: element.dim,
            lattice: powers.iter().map(|it| element.shape(place(it))).collect(),
            to_bernstein: values.try_inverse().expect("the lattice determines a polynomial"),
        }
    }

    /// Whether the determinant is certain to be positive throughout the cell.
    pub fn is_positive(&self, points: &[Point], cell: &[u32]) -> bool {
        let values =
            self.lattice.iter().map(|at| at.jacobian(self.dim, points, cell).determinant());
        let values = DVector::from_iterator(self.lattice.len(), values);
        (&self.to_bernstein * values).iter().all(|&coefficient| coefficient > 0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cell_that_passes_has_a_positive_determinant_everywhere() {
        for (dim, degree) in [(2, 3), (2, 4), (3, 3)] {
            let element = Element::new(dim, degree);
            let (bound, mut valid) = (DeterminantBound::new(&element), 0);
            let cell: Vec<u32> = (0..element.len() as u32).collect();
            let dense: Vec<Shape> = monomials(dim, 11)
                .iter()
                .map(|it| element.shape([1, 2, 3].map(|k| it[k] as f64 / 11.0)))
                .collect();
            for trial in 0..200 {
                let jolt = |seed: usize| 6e-4 * trial as f64 * ((seed * seed + trial) as f64).sin();
                let moved = |(node, xi): (usize, &[f64; 3])| {
                    Point::from_fn(|k, _| if k < dim { xi[k] + jolt(3 * node + k) } else { 0.0 })
                };
                let points: Vec<Point> = element.nodes.iter().enumerate().map(moved).collect();
                if bound.is_positive(&points, &cell) {
                    valid += 1;
                    assert!(
                        dense.iter().all(|at| at.jacobian(dim, &points, &cell).determinant() > 0.0)
                    );
                }
            }
            assert!((20..180).contains(&valid), "{valid} valid cells of degree {degree} in {dim}D");
        }
    }
}
