//! Symmetric quadrature rules with positive weights on the unit simplex.

use super::basis::Basis;

/// A quadrature point with the basis evaluated there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct QuadraturePoint {
    pub weight: f64,
    pub basis: Basis,
}

/// The rule for a simplex: exact to degree 9 on lines, 4 on triangles and 5 on tetrahedra.
pub(crate) const fn rule(dim: usize) -> &'static [QuadraturePoint] {
    match dim {
        1 => &LINE,
        2 => &TRIANGLE,
        _ => &TETRAHEDRON,
    }
}

const fn point(dim: usize, weight: f64, xi: [f64; 3]) -> QuadraturePoint {
    QuadraturePoint { weight, basis: Basis::at(dim, xi) }
}

/// Enough points for a load that varies sharply within a side.
const LINE: [QuadraturePoint; 5] = {
    let (a, v) = (0.269_234_655_052_841_55, 0.239_314_335_249_683_24);
    let (b, w) = (0.453_089_922_969_332, 0.118_463_442_528_094_54);
    [
        point(1, w, [0.5 - b, 0.0, 0.0]),
        point(1, v, [0.5 - a, 0.0, 0.0]),
        point(1, 64.0 / 225.0, [0.5, 0.0, 0.0]),
        point(1, v, [0.5 + a, 0.0, 0.0]),
        point(1, w, [0.5 + b, 0.0, 0.0]),
    ]
};

const TRIANGLE: [QuadraturePoint; 6] = {
    let (a, v) = (0.445_948_490_915_964_9, 0.111_690_794_839_005_73);
    let (b, w) = (0.091_576_213_509_770_74, 0.054_975_871_827_660_935);
    [
        point(2, v, [a, a, 0.0]),
        point(2, v, [1.0 - 2.0 * a, a, 0.0]),
        point(2, v, [a, 1.0 - 2.0 * a, 0.0]),
        point(2, w, [b, b, 0.0]),
        point(2, w, [1.0 - 2.0 * b, b, 0.0]),
        point(2, w, [b, 1.0 - 2.0 * b, 0.0]),
    ]
};

const TETRAHEDRON: [QuadraturePoint; 14] = {
    let (a, u) = (0.310_885_919_263_300_6, 0.018_781_320_953_002_643);
    let (b, v) = (0.092_735_250_310_891_22, 0.012_248_840_519_393_659);
    let (c, w) = (0.045_503_704_125_649_65, 0.007_091_003_462_846_911);
    let d = 0.5 - c;
    [
        point(3, u, [a, a, a]),
        point(3, u, [1.0 - 3.0 * a, a, a]),
        point(3, u, [a, 1.0 - 3.0 * a, a]),
        point(3, u, [a, a, 1.0 - 3.0 * a]),
        point(3, v, [b, b, b]),
        point(3, v, [1.0 - 3.0 * b, b, b]),
        point(3, v, [b, 1.0 - 3.0 * b, b]),
        point(3, v, [b, b, 1.0 - 3.0 * b]),
        point(3, w, [c, c, d]),
        point(3, w, [c, d, c]),
        point(3, w, [d, c, c]),
        point(3, w, [d, d, c]),
        point(3, w, [d, c, d]),
        point(3, w, [c, d, d]),
    ]
};

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn monomials_are_integrated_exactly() {
        let factorial = |n: i32| (1..=n).map(f64::from).product::<f64>();
        for (dim, degree) in [(1, 5), (2, 4), (3, 5)] {
            for code in 0..6_i32.pow(dim) {
                let powers = [code % 6, code / 6 % 6, code / 36];
                let total: i32 = powers.iter().sum();
                if total > degree {
                    continue;
                }
                let monomial = |q: &QuadraturePoint| -> f64 {
                    (0..3).map(|k| q.basis.linear[k + 1].powi(powers[k])).product()
                };
                let sum: f64 = rule(dim as usize).iter().map(|q| q.weight * monomial(q)).sum();
                let exact =
                    powers.map(factorial).iter().product::<f64>() / factorial(total + dim as i32);
                assert!((sum - exact).abs() < 3e-16, "{dim}D, powers {powers:?}");
            }
        }
    }
}
