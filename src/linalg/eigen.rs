//! The least stable modes of a pencil, by block Arnoldi iteration on its shifted inverse.

use nalgebra::{Complex, DMatrix};

use super::spectrum::Spectrum;
use super::vector::{add_scaled, apply_weighted, dot, normalise, project_out};

/// Start vectors, and so the highest multiplicity that is surely found. A sphere's modes of
/// degree three have seven.
const BLOCK: usize = 7;
/// Modes near the shift that must converge beyond those asked for, since the nearest need not
/// be the rightmost. One repeated eigenvalue must not use them up.
const SPARE: usize = BLOCK + 1;
/// Of a mode's residual, relative to its θ.
const TOLERANCE: f64 = 1e-7;
/// A new direction smaller than this share of its product is noise.
const DEFLATION: f64 = 1e-10;
/// A θ that an error of this share of the largest could move to zero belongs to an infinite
/// eigenvalue. Noise moves those far, since they are defective.
const INFINITE: f64 = 1e-7;
/// The basis may grow to this many vectors, and by so many for each mode asked for.
const MAX_BASIS: (usize, usize) = (300, 12);

/// σ = real + i imag, with its vector, of unit weighted length.
#[derive(Clone, Debug)]
pub(crate) struct Eigenpair {
    pub real: f64,
    pub imag: f64,
    pub vector_real: Vec<f64>,
    pub vector_imag: Vec<f64>,
}

/// The `count` solutions of (J + σ M) x = 0 with the largest real part among those near `shift`,
/// in descending order. Fewer if the pencil has no more, and `None` if they do not converge.
///
/// `apply` is (J + shift M)⁻¹ M, whose eigenvalues are θ = 1 / (shift − σ). M may be singular.
/// Products should be accurate to 1e-9.
pub(crate) fn rightmost_eigenpairs(
    mut apply: impl FnMut(&[f64], &mut [f64]),
    weights: &[f64],
    shift: f64,
    count: usize,
) -> Option<Vec<Eigenpair>> {
    let mut arnoldi = Arnoldi::start(&mut apply, weights)?;
    let wanted = count.min(weights.len()) + SPARE;
    let limit = MAX_BASIS.0 + MAX_BASIS.1 * wanted;
    let mut size = 2 * wanted + BLOCK;
    loop {
        while arnoldi.columns.len() < size.min(arnoldi.basis.len()) {
            arnoldi.extend()?;
        }
        if let Some(mut modes) = arnoldi.converged_modes(wanted) {
            let sigma = |mode: &Mode| shift - mode.theta.inv();
            modes.sort_by(|a, b| sigma(b).re.total_cmp(&sigma(a).re));
            let pairs = modes.iter().flat_map(|mode| arnoldi.eigenpairs(mode, sigma(mode)));
            return Some(pairs.take(count).collect());
        }
        if size >= limit {
            return None;
        }
        size = limit.min(size + BLOCK.max(size / 5));
    }
}

/// A Ritz value with Im θ ≥ 0, and its vector's coordinates in the basis.
struct Mode {
    theta: Complex<f64>,
    coordinates: Vec<Complex<f64>>,
}

/// A V = V H, one vector at a time. The basis runs ahead of H's columns by up to a block.
struct Arnoldi<'a> {
    apply: &'a mut dyn FnMut(&[f64], &mut [f64]),
    weights: &'a [f64],
    basis: Vec<Vec<f64>>,
    columns: Vec<Vec<f64>>,
    scratch: Vec<f64>,
}

impl<'a> Arnoldi<'a> {
    fn start(apply: &'a mut dyn FnMut(&[f64], &mut [f64]), weights: &'a [f64]) -> Option<Self> {
        let scratch = vec![0.0; weights.len()];
        let mut arnoldi = Self { apply, weights, basis: Vec::new(), columns: Vec::new(), scratch };
        let mut state = 0x9E37_79B9_7F4A_7C15_u64;
        let mut random = || {
            state ^= state << 13;
            state ^= state >> 7;
            state ^= state << 17;
            state as i64 as f64 / i64::MAX as f64
        };
        let mut block: Vec<Vec<f64>> =
            (0..BLOCK).map(|_| weights.iter().map(|_| random()).collect()).collect();
        // Two products remove the infinite eigenvalues, whose Jordan chains have that length.
        for _ in 0..2 {
            for vector in &block {
                let image = arnoldi.product(vector);
                arnoldi.admit(image)?;
            }
            block = std::mem::take(&mut arnoldi.basis);
        }
        Some(Self { basis: block, ..arnoldi })
    }

    fn product(&mut self, vector: &[f64]) -> Vec<f64> {
        let mut image = vec![0.0; vector.len()];
        apply_weighted(self.apply, self.weights, vector, &mut self.scratch, &mut image);
        image
    }

    /// Adds what is new in a vector to the basis, and returns the vector's coordinates.
    fn admit(&mut self, mut vector: Vec<f64>) -> Option<Vec<f64>> {
        let length = dot(&vector, &vector).sqrt();
        let mut coordinates = vec![0.0; self.basis.len()];
        for _ in 0..2 {
            project_out(&self.basis, &mut vector, &mut coordinates);
        }
        let remainder = normalise(&mut vector);
        if remainder > DEFLATION * length {
            coordinates.push(remainder);
            self.basis.push(vector);
        }
        length.is_finite().then_some(coordinates)
    }

    fn extend(&mut self) -> Option<()> {
        let image = self.product(&self.basis[self.columns.len()].clone());
        let column = self.admit(image)?;
        self.columns.push(column);
        Some(())
    }

    /// The `wanted` modes nearest the shift, conjugates counted, if all have converged.
    fn converged_modes(&self, wanted: usize) -> Option<Vec<Mode>> {
        let size = self.columns.len();
        let entry = |i: usize, j: usize| self.columns[j].get(i).copied().unwrap_or(0.0);
        let spectrum = Spectrum::new(DMatrix::from_fn(size, size, entry))?;
        let mut order: Vec<usize> = (0..size).collect();
        let magnitude = |i: usize| spectrum.value(i).norm_sqr().sqrt();
        order.sort_by(|&a, &b| magnitude(b).total_cmp(&magnitude(a)));
        let least = order.first().map_or(0.0, |&i| INFINITE * magnitude(i));

        let (mut modes, mut known, mut found) = (Vec::new(), Vec::new(), 0);
        for index in order.into_iter().filter(|&i| magnitude(i) > least * spectrum.sensitivity(i)) {
            let theta = spectrum.value(index);
            if found >= wanted {
                break;
            }
            if theta.im < 0.0 {
                continue;
            }
            // One more product, known from H, purifies the vector and shows its residual.
            let vector = spectrum.vector(index, &known);
            let image = |i: usize| (0..size).map(|j| vector[j] * entry(i, j)).sum::<Complex<f64>>();
            let coordinates: Vec<_> = (0..self.basis.len()).map(|i| image(i) / theta).collect();
            let residual: f64 = coordinates[size..].iter().map(Complex::norm_sqr).sum();
            if residual.is_nan() || residual.sqrt() > TOLERANCE {
                return None;
            }
            found += if theta.im > 0.0 { 2 } else { 1 };
            modes.push(Mode { theta, coordinates });
            known.push((theta, vector));
        }
        Some(modes)
    }

    /// A mode in the caller's terms, and then its conjugate if that is another.
    fn eigenpairs(&self, mode: &Mode, sigma: Complex<f64>) -> Vec<Eigenpair> {
        let (mut real, mut imag) = (vec![0.0; self.weights.len()], vec![0.0; self.weights.len()]);
        for (direction, coordinate) in self.basis.iter().zip(&mode.coordinates) {
            add_scaled(&mut real, coordinate.re, direction);
            add_scaled(&mut imag, coordinate.im, direction);
        }
        let unweighted = |part: &[f64], sign: f64| {
            part.iter().zip(self.weights).map(|(v, w)| sign * v / w).collect()
        };
        let pair = |&sign: &f64| Eigenpair {
            real: sigma.re,
            imag: sign * sigma.im + 0.0,
            vector_real: unweighted(&real, 1.0),
            vector_imag: unweighted(&imag, sign),
        };
        let signs: &[f64] = if mode.theta.im > 0.0 { &[1.0, -1.0] } else { &[1.0] };
        signs.iter().map(pair).collect()
    }
}
