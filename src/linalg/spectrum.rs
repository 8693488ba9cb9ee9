//! Eigenvalues and eigenvectors of a small real matrix.
//!
//! nalgebra gives no eigenvectors of unsymmetric matrices, and its QR iteration has no
//! exceptional shifts, so it can stall on repeated eigenvalues. The complex iteration is short.

use nalgebra::{Complex, ComplexField, DMatrix, DVector};

type Number = Complex<f64>;

/// QR steps allowed for one eigenvalue. Two or three are usual.
const MAX_STEPS: usize = 100;
/// After this many steps without success, an arbitrary shift breaks the symmetry.
const STALL: usize = 10;
/// Eigenvalues closer than this, relatively, count as one repeated eigenvalue. So one that is
/// this close to its conjugate is real.
const REPEATED: f64 = 1e-7;

/// Eigenvalues closer than this, relatively, move together.
const CLUSTER: f64 = 0.1;

/// The Schur form A = Q T Qᴴ.
pub(super) struct Spectrum {
    q: DMatrix<Number>,
    t: DMatrix<Number>,
}

impl Spectrum {
    /// `None` if the iteration does not converge.
    pub fn new(matrix: DMatrix<f64>) -> Option<Self> {
        let size = matrix.nrows();
        let noise = f64::EPSILON * matrix.amax();
        let (q, t) =
            if size == 0 { (matrix.clone(), matrix) } else { matrix.hessenberg().unpack() };
        let mut schur = Self { q: q.map(Number::from), t: t.map(Number::from) };
        for last in (1..size).rev() {
            for step in 1.. {
                let is_split = |i: &usize| schur.t[(*i, i - 1)].norm1() <= noise;
                let first = (1..=last).rev().find(is_split).unwrap_or(0);
                if first == last {
                    break;
                }
                if step > MAX_STEPS {
                    return None;
                }
                let kick = if step % STALL == 0 { schur.t[(last, last - 1)].norm1() } else { 0.0 };
                schur.sweep(
                    first,
                    last,
                    schur.wilkinson_shift(last) + Number::new(0.6, 0.4) * kick,
                );
            }
        }
        Some(schur)
    }

    pub fn value(&self, index: usize) -> Number {
        let value = self.t[(index, index)];
        if value.im.abs() <= REPEATED * value.re.abs() { value.re.into() } else { value }
    }

    /// Of unit length, and real if the eigenvalue is. It is orthogonal to those of the `known`
    /// eigenpairs that repeat its eigenvalue.
    pub fn vector(&self, index: usize, known: &[(Number, DVector<Number>)]) -> DVector<Number> {
        let value = self.t[(index, index)];
        let mut vector =
            &self.q * self.substitute(index, (0..index).rev(), REPEATED, |i, j| self.t[(i, j)]);
        for (other, twin) in known {
            if (other - self.value(index)).norm1() <= REPEATED * value.norm1() {
                vector -= twin * twin.dotc(&vector);
            }
        }
        // The phase that makes the real part longest.
        vector *= Number::new(0.0, -0.5 * vector.dot(&vector).argument()).exp();
        if self.value(index).im == 0.0 {
            vector.apply(|entry| entry.im = 0.0);
        }
        vector.normalize()
    }

    /// How far a change of the matrix moves an eigenvalue and its cluster, over that change's size.
    pub fn sensitivity(&self, index: usize) -> f64 {
        let right = self.substitute(index, (0..index).rev(), CLUSTER, |i, j| self.t[(i, j)]);
        let left =
            self.substitute(index, index + 1..self.t.nrows(), CLUSTER, |i, j| self.t[(j, i)]);
        right.norm() * left.norm()
    }

    /// An eigenvector of T or its transpose, with no part along eigenvalues that are `near`.
    fn substitute(
        &self,
        index: usize,
        rows: impl Iterator<Item = usize>,
        near: f64,
        entry: impl Fn(usize, usize) -> Number,
    ) -> DVector<Number> {
        let value = self.t[(index, index)];
        let mut y = DVector::zeros(self.t.nrows());
        y[index] = Number::ONE;
        for i in rows {
            let gap = value - self.t[(i, i)];
            if gap.norm1() > near * value.norm1() {
                y[i] =
                    (i.min(index)..=i.max(index)).map(|j| entry(i, j) * y[j]).sum::<Number>() / gap;
            }
        }
        y
    }

    /// The eigenvalue of the 2 × 2 block ending at `last` that is nearer its last entry.
    fn wilkinson_shift(&self, last: usize) -> Number {
        let corner = self.t[(last, last)];
        let half = (self.t[(last - 1, last - 1)] - corner) / 2.0;
        let root = (half * half + self.t[(last, last - 1)] * self.t[(last - 1, last)]).sqrt();
        let (plus, minus) = (half + root, half - root);
        corner + if plus.norm_sqr() < minus.norm_sqr() { plus } else { minus }
    }

    /// One implicit QR step, which chases a bulge from row `first` to row `last`.
    fn sweep(&mut self, first: usize, last: usize, shift: Number) {
        let size = self.t.nrows();
        for k in first..last {
            let column = if k == first { k } else { k - 1 };
            let a = self.t[(k, column)] - if k == first { shift } else { Number::ZERO };
            let b = self.t[(k + 1, column)];
            let length = a.modulus().hypot(b.modulus());
            if length == 0.0 {
                continue;
            }
            let (c, s) = (a / length, b / length);
            for j in column..size {
                let (x, y) = (self.t[(k, j)], self.t[(k + 1, j)]);
                (self.t[(k, j)], self.t[(k + 1, j)]) = (c.conj() * x + s.conj() * y, c * y - s * x);
            }
            for (matrix, rows) in [(&mut self.t, last.min(k + 2) + 1), (&mut self.q, size)] {
                let (left, right) = matrix.as_mut_slice()[k * size..].split_at_mut(size);
                for (x, y) in left[..rows].iter_mut().zip(right) {
                    (*x, *y) = (*x * c + *y * s, *y * c.conj() - *x * s.conj());
                }
            }
        }
    }
}
