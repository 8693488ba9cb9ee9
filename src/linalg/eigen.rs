//! The least stable modes of a pencil, by block Arnoldi iteration on its shifted inverses.
//!
//! One shift finds the modes nearest to it, and a fast, lightly damped oscillation lies beyond
//! any number of those. So ever larger shifts then search rings around the first.

use nalgebra::{Complex, ComplexField, DMatrix, DVector};

use super::allocation::Purpose;
use super::spectrum::Spectrum;
use super::vector::{add_scaled, apply_weighted, dot, normalise, project_out};
use crate::Result;

/// A ring's shift over its inner radius, and its outer radius over its shift.
const RING_RATIO: f64 = 3.0;
/// The products, for each start vector, after which a ring's outlying modes show.
const RING_DEPTH: usize = 14;
/// The first ring starts in a gap between the modes of at least this relative width.
const LEAST_GAP: f64 = 1e-4;
/// Of a mode's residual, relative to its θ.
const TOLERANCE: f64 = 1e-7;
/// A new direction smaller than this share of its product is noise.
const DEFLATION: f64 = 1e-10;
/// A θ that an error of this share of the largest could move to zero belongs to an infinite
/// eigenvalue. Noise moves those far, since they are defective.
const INFINITE: f64 = 1e-7;
/// The basis may grow to this many vectors, and by so many for each mode asked for.
const MAX_BASIS: (usize, usize) = (400, 12);
/// The complex matrices of the size of H that finding its eigenvalues holds at once.
const RITZ_MATRICES: usize = 5;

/// σ = real + i imag, with its vector, of unit weighted length.
#[derive(Clone, Debug)]
pub(crate) struct Eigenpair {
    pub real: f64,
    pub imag: f64,
    pub vector_real: Vec<f64>,
    pub vector_imag: Vec<f64>,
}

/// A search for the solutions of (J + σ M) x = 0 with the largest real parts. M may be singular.
pub(crate) struct ModeSearch {
    count: usize,
    /// Start vectors, and so the highest multiplicity that is surely found.
    block: usize,
    /// The first shift.
    centre: f64,
    /// How far from the centre the search has gone.
    radius: f64,
    /// Whether the last shift added to the rightmost modes.
    was_fruitful: bool,
    /// At most `count`, in descending order.
    pub pairs: Vec<Eigenpair>,
}

impl ModeSearch {
    pub fn new(count: usize, block: usize, centre: f64) -> Self {
        Self { count, block, centre, radius: 0.0, was_fruitful: true, pairs: Vec::new() }
    }

    /// The shift to explore next, given a bound on |σ| for the modes that could still matter.
    pub fn next_shift(&self, reach: f64) -> Option<f64> {
        let goes_on = self.radius.is_finite() && (self.was_fruitful || self.radius < reach);
        goes_on.then(|| self.shift())
    }

    /// `apply` is (J + shift M)⁻¹ M, whose eigenvalues are θ = 1 / (shift − σ). Products should
    /// be accurate to 1e-9. `None` if the modes do not converge. An error from `apply` ends
    /// the search.
    pub fn explore(
        &mut self,
        mut apply: impl FnMut(&[f64], &mut [f64]) -> Result<()>,
        weights: &[f64],
    ) -> Result<Option<()>> {
        let Some(mut arnoldi) = Arnoldi::start(&mut apply, weights, self.block)? else {
            return Ok(None);
        };
        let (shift, is_first) = (self.shift(), self.radius == 0.0);
        let limit = MAX_BASIS.0 + MAX_BASIS.1 * self.count;
        let mut size =
            if is_first { 2 * self.count + 3 * self.block } else { RING_DEPTH * self.block };
        let (modes, radius) = loop {
            while arnoldi.columns.len() < size.min(arnoldi.basis.len()) {
                if arnoldi.extend()?.is_none() {
                    return Ok(None);
                }
            }
            arnoldi.purpose.ensure(RITZ_MATRICES * size_of::<Complex<f64>>() * size * size)?;
            let Some(mut ritz) = Ritz::new(&arnoldi, shift) else { return Ok(None) };
            let found = if is_first { self.nearest(&mut ritz) } else { self.in_ring(&mut ritz) };
            match found {
                Some(found) => break found,
                None if size >= limit => return Ok(None),
                None => size = limit.min(size + self.block.max(size / 5)),
            }
        };
        // Each mode and its conjugate have a real and an imaginary part.
        arnoldi.purpose.ensure(4 * modes.len() * size_of_val(weights))?;
        (self.radius, self.was_fruitful) = (radius, !modes.is_empty());
        self.pairs.extend(modes.iter().flat_map(|mode| arnoldi.eigenpairs(mode)));
        self.pairs.sort_by(|a, b| b.real.total_cmp(&a.real));
        self.pairs.truncate(self.count);
        Ok(Some(()))
    }

    fn shift(&self) -> f64 {
        self.centre + RING_RATIO * self.radius
    }

    /// The modes nearest the centre if they have converged, and the radius that holds them.
    fn nearest(&self, ritz: &mut Ritz) -> Option<(Vec<Mode>, f64)> {
        let distance = |sigma: Complex<f64>| (sigma - self.centre).modulus();
        let (mut modes, mut found, mut radius) = (Vec::new(), 0, 0.0);
        for (index, sigma) in ritz.values_by(distance) {
            if found > self.count && distance(sigma) > radius * (1.0 + LEAST_GAP) {
                return Some((modes, radius * (1.0 + 0.5 * LEAST_GAP)));
            }
            let mode = ritz.mode(index).filter(|mode| mode.residual <= TOLERANCE)?;
            (found, radius) = (found + mode.signs().len(), distance(sigma));
            modes.push(mode);
        }
        Some((modes, f64::INFINITY))
    }

    /// The next ring's modes that are among the rightmost, once no other could be, and its radius.
    fn in_ring(&self, ritz: &mut Ritz) -> Option<(Vec<Mode>, f64)> {
        let ring = self.radius..RING_RATIO * RING_RATIO * self.radius;
        let mut rates: Vec<f64> = self.pairs.iter().map(|pair| pair.real).collect();
        let mut modes = Vec::new();
        for (index, sigma) in ritz.values_by(|sigma| -sigma.re) {
            if !ring.contains(&(sigma - self.centre).modulus()) {
                continue;
            }
            let (mode, bar) = (ritz.mode(index)?, rates[self.count - 1]);
            // A rough value near the real axis stands for the many real modes there.
            let doubt = (mode.residual * (sigma - ritz.shift).modulus()).min(sigma.im.abs());
            if mode.residual > TOLERANCE && sigma.re + doubt > bar {
                return None;
            }
            if sigma.re > bar {
                rates.extend(mode.signs().iter().map(|_| sigma.re));
                rates.sort_by(|a, b| b.total_cmp(a));
                modes.push(mode);
            }
        }
        Some((modes, ring.end))
    }
}

/// A Ritz value with Im σ ≥ 0, and its vector's coordinates in the basis.
struct Mode {
    sigma: Complex<f64>,
    coordinates: Vec<Complex<f64>>,
    residual: f64,
}

impl Mode {
    /// Of the imaginary part: for the mode, and then for its conjugate if that is another.
    fn signs(&self) -> &'static [f64] {
        if self.sigma.im > 0.0 { &[1.0, -1.0] } else { &[1.0] }
    }
}

/// The modes that a basis can show.
struct Ritz {
    shift: f64,
    /// H, with the rows by which the basis runs ahead.
    projection: DMatrix<Complex<f64>>,
    spectrum: Spectrum,
    /// The eigenpairs of H that have been handed out.
    known: Vec<(Complex<f64>, DVector<Complex<f64>>)>,
}

impl Ritz {
    fn new(arnoldi: &Arnoldi, shift: f64) -> Option<Self> {
        let size = arnoldi.columns.len();
        let entry = |i: usize, j: usize| arnoldi.columns[j].get(i).copied().unwrap_or(0.0);
        let spectrum = Spectrum::new(DMatrix::from_fn(size, size, entry))?;
        let projection = DMatrix::from_fn(arnoldi.basis.len(), size, |i, j| entry(i, j).into());
        Some(Self { shift, projection, spectrum, known: Vec::new() })
    }

    /// The finite σ with Im σ ≥ 0, each with its index, in ascending order of a key.
    fn values_by(&self, key: impl Fn(Complex<f64>) -> f64) -> Vec<(usize, Complex<f64>)> {
        let thetas = (0..self.projection.ncols()).map(|i| (i, self.spectrum.value(i)));
        let least = INFINITE * thetas.clone().map(|(_, theta)| theta.modulus()).fold(0.0, f64::max);
        let mut values: Vec<_> = thetas
            .filter(|&(i, theta)| {
                theta.im >= 0.0 && theta.modulus() > least * self.spectrum.sensitivity(i)
            })
            .map(|(i, theta)| (i, self.shift - theta.inv()))
            .collect();
        values.sort_by(|a, b| key(a.1).total_cmp(&key(b.1)));
        values
    }

    fn mode(&mut self, index: usize) -> Option<Mode> {
        let (theta, vector) =
            (self.spectrum.value(index), self.spectrum.vector(index, &self.known));
        // One more product, known from H, purifies the vector and shows its residual.
        let coordinates: Vec<_> = (&self.projection * &vector / theta).data.into();
        let residual =
            coordinates[vector.len()..].iter().map(Complex::norm_sqr).sum::<f64>().sqrt();
        self.known.push((theta, vector));
        residual.is_finite().then(|| Mode {
            sigma: self.shift - theta.inv(),
            coordinates,
            residual,
        })
    }
}

type Operator<'a> = &'a mut dyn FnMut(&[f64], &mut [f64]) -> Result<()>;

/// A V = V H, one vector at a time. The basis runs ahead of H's columns by up to a block.
struct Arnoldi<'a> {
    apply: Operator<'a>,
    weights: &'a [f64],
    basis: Vec<Vec<f64>>,
    columns: Vec<Vec<f64>>,
    scratch: Vec<f64>,
    purpose: Purpose<'static>,
}

impl<'a> Arnoldi<'a> {
    fn start(apply: Operator<'a>, weights: &'a [f64], block: usize) -> Result<Option<Self>> {
        let purpose = Purpose::new("the Arnoldi basis", weights.len());
        purpose.ensure((block + 1) * size_of_val(weights))?;
        let scratch = vec![0.0; weights.len()];
        let mut arnoldi =
            Self { apply, weights, basis: Vec::new(), columns: Vec::new(), scratch, purpose };
        let mut state = 0x9E37_79B9_7F4A_7C15_u64;
        let mut random = || {
            state ^= state << 13;
            state ^= state >> 7;
            state ^= state << 17;
            state as i64 as f64 / i64::MAX as f64
        };
        let mut block: Vec<Vec<f64>> =
            (0..block).map(|_| weights.iter().map(|_| random()).collect()).collect();
        // Two products remove the infinite eigenvalues, whose Jordan chains have that length.
        for _ in 0..2 {
            for vector in &block {
                let image = arnoldi.product(vector)?;
                if arnoldi.admit(image).is_none() {
                    return Ok(None);
                }
            }
            block = std::mem::take(&mut arnoldi.basis);
        }
        Ok(Some(Self { basis: block, ..arnoldi }))
    }

    fn product(&mut self, vector: &[f64]) -> Result<Vec<f64>> {
        let mut image = self.purpose.zeros(vector.len())?;
        apply_weighted(self.apply, self.weights, vector, &mut self.scratch, &mut image)?;
        Ok(image)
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

    fn extend(&mut self) -> Result<Option<()>> {
        let image = self.product(&self.basis[self.columns.len()].clone())?;
        Ok(self.admit(image).map(|column| self.columns.push(column)))
    }

    /// A mode in the caller's terms, and then its conjugate if that is another.
    fn eigenpairs(&self, mode: &Mode) -> Vec<Eigenpair> {
        let (mut real, mut imag) = (vec![0.0; self.weights.len()], vec![0.0; self.weights.len()]);
        for (direction, coordinate) in self.basis.iter().zip(&mode.coordinates) {
            add_scaled(&mut real, coordinate.re, direction);
            add_scaled(&mut imag, coordinate.im, direction);
        }
        let unweighted = |part: &[f64], sign: f64| {
            part.iter().zip(self.weights).map(|(v, w)| sign * v / w).collect()
        };
        let pair = |&sign: &f64| Eigenpair {
            real: mode.sigma.re,
            imag: sign * mode.sigma.im + 0.0,
            vector_real: unweighted(&real, 1.0),
            vector_imag: unweighted(&imag, sign),
        };
        mode.signs().iter().map(pair).collect()
    }
}
