//! Quadrature rules for elements of each degree, as weights and reference points.

use super::quadrature;
use std::f64::consts::PI;

pub(super) type Points = Vec<(f64, [f64; 3])>;

/// Gauss's rule on [0, 1], by Newton's method on Legendre's polynomial.
pub(super) fn gauss(count: usize) -> Points {
    let n = count as f64;
    let legendre = |x: f64| {
        let (mut last, mut value) = (1.0, x);
        for k in (2..=count).map(|k| k as f64) {
            (last, value) = (value, ((2.0 * k - 1.0) * x * value - (k - 1.0) * last) / k);
        }
        (value, n * (last - x * value) / (1.0 - x * x))
    };
    let point = |k: usize| {
        let guess = -(PI * (k as f64 + 0.75) / (n + 0.5)).cos();
        let x = (0..5).fold(guess, |x, _| x - legendre(x).0 / legendre(x).1);
        (((1.0 - x * x) * legendre(x).1.powi(2)).recip(), [0.5 * (1.0 + x), 0.0, 0.0])
    };
    (0..count).map(point).collect()
}

/// A rule with positive weights that is exact for twice the degree. A line has points to spare,
/// for a load that varies sharply within a side.
pub(super) fn for_degree(dim: usize, degree: usize) -> Points {
    match (dim, degree) {
        (1, _) => gauss(degree + 3),
        (_, ..=2) => {
            let points = quadrature::rule(dim).iter();
            points.map(|at| (at.weight, [1, 2, 3].map(|k| at.basis.linear[k]))).collect()
        }
        (2, _) => symmetric(2, 0.5, &TRIANGLE),
        _ => symmetric(3, 1.0, &TETRAHEDRON),
    }
}

/// A weight, and all barycentric coordinates but the last of one of the points that have it.
type Orbit = (f64, [f64; 3]);

/// Dunavant's rule of degree 8.
const TRIANGLE: [Orbit; 5] = [
    (0.144_315_607_677_787_2, [1.0 / 3.0, 1.0 / 3.0, 0.0]),
    (0.095_091_634_267_284_6, [0.459_292_588_292_723_2, 0.459_292_588_292_723_2, 0.0]),
    (0.103_217_370_534_718_2, [0.170_569_307_751_760_2, 0.170_569_307_751_760_2, 0.0]),
    (0.032_458_497_623_198_1, [0.050_547_228_317_031, 0.050_547_228_317_031, 0.0]),
    (0.027_230_314_174_435, [0.008_394_777_409_957_6, 0.263_112_829_634_638_1, 0.0]),
];

/// Keast's rule of degree 6.
const TETRAHEDRON: [Orbit; 4] = [
    (0.006_653_791_709_694_645, [0.214_602_871_259_151_7; 3]),
    (0.001_679_535_175_886_776, [0.040_673_958_534_611_34; 3]),
    (0.009_226_196_923_942_398, [0.322_337_890_142_275_6; 3]),
    (9.0 / 1120.0, [0.063_661_001_875_017_53, 0.063_661_001_875_017_53, 0.269_672_331_458_315_9]),
];

/// All distinct permutations of each orbit's coordinates.
fn symmetric(dim: usize, scale: f64, orbits: &[Orbit]) -> Points {
    let mut points = Points::new();
    for (weight, first) in orbits {
        let mut shares = first[..dim].to_vec();
        shares.push(1.0 - shares.iter().sum::<f64>());
        for code in 0..(dim + 1).pow(dim as u32) {
            let picks = [0, 1, 2].map(|k| code / (dim + 1).pow(k) % (dim + 1));
            let xi = [0, 1, 2].map(|k| if k < dim { shares[picks[k]] } else { 0.0 });
            let is_permutation = (1..dim).all(|k| !picks[..k].contains(&picks[k]));
            let is_known = |it: &(f64, [f64; 3])| (0..3).all(|k| (it.1[k] - xi[k]).abs() < 1e-9);
            if is_permutation && !points.iter().any(is_known) {
                points.push((scale * weight, xi));
            }
        }
    }
    points
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fem::element::monomials;

    #[test]
    fn twice_the_degree_is_integrated_exactly() {
        let factorial = |n: usize| (1..=n).product::<usize>() as f64;
        for (dim, degree) in [(1, 2), (1, 4), (2, 2), (2, 3), (2, 4), (3, 2), (3, 3)] {
            for [_, powers @ ..] in monomials(dim, 2 * degree) {
                let term = |(weight, xi): (f64, [f64; 3])| {
                    weight * (0..3).map(|k| xi[k].powi(powers[k] as i32)).product::<f64>()
                };
                let sum: f64 = for_degree(dim, degree).into_iter().map(term).sum();
                let exact = powers.map(factorial).iter().product::<f64>()
                    / factorial(powers.iter().sum::<usize>() + dim);
                assert!((sum - exact).abs() < 1e-15, "{dim}D, powers {powers:?}: {}", sum - exact);
            }
        }
    }
}
