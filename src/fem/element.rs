//! Lagrange elements of degree 1 to 4 on the unit simplex.
//!
//! The nodes are the corners, those of each edge in turn, and those inside each triangle. On an
//! edge they are Gauss–Lobatto points: a condition at each node is then a quadrature of its weak
//! form, and as accurate.

use super::Point;
use super::basis::{edges, sides};
use nalgebra::{DMatrix, Matrix2, Matrix3, RowVector2};

/// The nodes of the largest element, a cubic tetrahedron.
pub(crate) const MAX_ELEMENT_NODES: usize = 20;

#[derive(Clone, Debug)]
pub(crate) struct Element {
    pub dim: usize,
    pub degree: usize,
    /// The reference coordinates of each node.
    pub nodes: Vec<[f64; 3]>,
    /// By node: the corner, edge or triangle that it belongs to, counted in that order.
    pub entities: Vec<usize>,
    /// The exponents of the barycentric coordinates in each monomial.
    powers: Vec<[usize; 4]>,
    /// Row by row, each monomial's share in each basis function.
    coefficients: Vec<f64>,
}

/// All basis functions at one reference point. Entries past the element's nodes are zero.
#[derive(Clone, Debug)]
pub(crate) struct Shape {
    pub xi: [f64; 3],
    /// Of the quadrature rule that the point belongs to, if any.
    pub weight: f64,
    pub value: [f64; MAX_ELEMENT_NODES],
    /// The derivatives along the reference axes.
    pub slope: [[f64; 3]; MAX_ELEMENT_NODES],
}

/// The Gauss–Lobatto points of a degree on [0, 1], without the ends.
fn lobatto_points(degree: usize) -> Vec<f64> {
    let about_middle = |square: f64| [0.5 - 0.5 * f64::sqrt(square), 0.5 + 0.5 * f64::sqrt(square)];
    match degree {
        1 => Vec::new(),
        2 => vec![0.5],
        3 => about_middle(0.2).to_vec(),
        _ => {
            let [low, high] = about_middle(3.0 / 7.0);
            vec![low, 0.5, high]
        }
    }
}

/// The barycentric coordinates of the nodes inside a triangle.
fn triangle_points(degree: usize) -> &'static [[f64; 3]] {
    match degree {
        1 | 2 => &[],
        3 => &[[1.0 / 3.0; 3]],
        _ => &[[0.55, 0.225, 0.225], [0.225, 0.55, 0.225], [0.225, 0.225, 0.55]],
    }
}

/// The exponents of all barycentric monomials of a degree.
pub(super) fn monomials(dim: usize, degree: usize) -> Vec<[usize; 4]> {
    let base = degree + 1;
    let digits = (0..base.pow(dim as u32)).map(|k| [k % base, k / base % base, k / base / base]);
    digits.filter_map(|[a, b, c]| Some([degree.checked_sub(a + b + c)?, a, b, c])).collect()
}

pub(super) fn barycentric(xi: [f64; 3]) -> [f64; 4] {
    [1.0 - xi[0] - xi[1] - xi[2], xi[0], xi[1], xi[2]]
}

/// By barycentric coordinate, its powers up to the fourth.
fn power_table(xi: [f64; 3]) -> [[f64; 5]; 4] {
    barycentric(xi).map(|x| [1.0, x, x * x, x * x * x, x * x * x * x])
}

impl Element {
    /// A tetrahedron's degree is at most 3.
    pub fn new(dim: usize, degree: usize) -> Self {
        let (mut nodes, mut entities) = (Vec::new(), Vec::new());
        let mut add = |entity: usize, corners: &[usize], shares: &[f64]| {
            let mut at = [0.0; 4];
            corners.iter().zip(shares).for_each(|(&corner, &share)| at[corner] = share);
            nodes.push([at[1], at[2], at[3]]);
            entities.push(entity);
        };
        (0..=dim).for_each(|corner| add(corner, &[corner], &[1.0]));
        for (entity, ends) in (dim + 1..).zip(edges(dim)) {
            lobatto_points(degree).into_iter().for_each(|s| add(entity, ends, &[1.0 - s, s]));
        }
        for (entity, corners) in (dim + 1 + edges(dim).len()..).zip(Self::triangles(dim)) {
            triangle_points(degree).iter().for_each(|shares| add(entity, &corners[..3], shares));
        }
        let powers = monomials(dim, degree);
        let vandermonde = DMatrix::from_fn(powers.len(), nodes.len(), |m, node| {
            let table = power_table(nodes[node]);
            (0..4).map(|k| table[k][powers[m][k]]).product::<f64>()
        });
        let inverse = vandermonde.try_inverse().expect("the nodes determine a polynomial");
        Self { dim, degree, nodes, entities, powers, coefficients: inverse.as_slice().to_vec() }
    }

    /// Each triangle of the simplex, by a list that starts with its corners.
    pub fn triangles(dim: usize) -> &'static [&'static [usize]] {
        match dim {
            1 => &[],
            2 => &[&[0, 1, 2]],
            _ => sides(3),
        }
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// The nodes of an edge as those of a line: its two ends, then those between.
    pub fn edge_nodes(&self, edge: usize) -> impl Iterator<Item = usize> + Clone + use<> {
        let first = self.dim + 1 + edge * (self.degree - 1);
        edges(self.dim)[edge].into_iter().chain(first..first + self.degree - 1)
    }

    /// The first node that is on no edge.
    pub fn first_inner(&self) -> usize {
        self.dim + 1 + edges(self.dim).len() * (self.degree - 1)
    }

    /// The basis functions, without their slopes.
    pub fn values(&self, xi: [f64; 3]) -> [f64; MAX_ELEMENT_NODES] {
        let (table, mut values) = (power_table(xi), [0.0; MAX_ELEMENT_NODES]);
        for (powers, shares) in self.powers.iter().zip(self.coefficients.chunks_exact(self.len())) {
            let monomial: f64 = (0..4).map(|k| table[k][powers[k]]).product();
            values.iter_mut().zip(shares).for_each(|(value, share)| *value += share * monomial);
        }
        values
    }

    pub fn shape(&self, xi: [f64; 3]) -> Shape {
        let (table, mut slope) = (power_table(xi), [[0.0; 3]; MAX_ELEMENT_NODES]);
        for (powers, shares) in self.powers.iter().zip(self.coefficients.chunks_exact(self.len())) {
            let partial = |by: usize| {
                let factor = |k: usize| table[k][powers[k].saturating_sub(usize::from(k == by))];
                powers[by] as f64 * (0..4).map(factor).product::<f64>()
            };
            for axis in 0..self.dim {
                let change = partial(axis + 1) - partial(0);
                slope.iter_mut().zip(shares).for_each(|(to, share)| to[axis] += share * change);
            }
        }
        Shape { xi, weight: 0.0, value: self.values(xi), slope }
    }

    /// By inner node of a triangle, the share of each node of the rim in its place.
    ///
    /// Each edge's bulge 4 s (1 − s) g(2s − 1) is continued as 4 λₐλᵦ g(λᵦ − λₐ). That keeps the
    /// k-th derivatives of the map of order hᵏ, which the full order of convergence needs.
    pub fn blending(&self) -> Vec<Vec<f64>> {
        let line = Self::new(1, self.degree);
        let of_node = |&xi: &[f64; 3]| {
            let (at, mut shares) = (barycentric(xi), vec![0.0; self.first_inner()]);
            shares[..3].copy_from_slice(&at[..3]);
            for (edge, &[a, b]) in edges(2).iter().enumerate() {
                let s = 0.5 * (1.0 + at[b] - at[a]);
                let (fade, mut bulge) =
                    (at[a] * at[b] / (s * (1.0 - s)), line.values([s, 0.0, 0.0]));
                (bulge[0], bulge[1]) = (bulge[0] - (1.0 - s), bulge[1] - s);
                self.edge_nodes(edge).zip(bulge).for_each(|(node, it)| shares[node] += fade * it);
            }
            shares
        };
        self.nodes[self.first_inner()..].iter().map(of_node).collect()
    }
}

// Each sum is taken from the first node, so that a constant adds no round-off.
impl Shape {
    pub fn scalar(&self, field: &[f64], nodes: &[u32]) -> f64 {
        let first = field[nodes[0] as usize];
        let term = |(&node, value): (&u32, &f64)| (field[node as usize] - first) * value;
        first + nodes.iter().zip(&self.value).skip(1).map(term).sum::<f64>()
    }

    #[inline]
    pub fn vector(&self, field: &[Point], nodes: &[u32]) -> Point {
        let first = field[nodes[0] as usize];
        let term = |(&node, &value): (&u32, &f64)| (field[node as usize] - first) * value;
        first + nodes.iter().zip(&self.value).skip(1).map(term).sum::<Point>()
    }

    /// The derivatives of a vector field along the reference axes, as columns.
    #[inline]
    pub fn tangents(&self, field: &[Point], nodes: &[u32]) -> Matrix3<f64> {
        let first = field[nodes[0] as usize];
        let term = |(&node, slope): (&u32, &[f64; 3])| {
            (field[node as usize] - first) * Point::from(*slope).transpose()
        };
        nodes.iter().zip(&self.slope).skip(1).map(term).sum()
    }

    /// ∂x/∂ξ of a cell. A triangle's is padded with 1, so its determinant and inverse hold.
    #[inline]
    pub fn jacobian(&self, dim: usize, points: &[Point], cell: &[u32]) -> Matrix3<f64> {
        if dim == 3 {
            return self.tangents(points, cell);
        }
        let first = points[cell[0] as usize].xy();
        let term = |(&node, slope): (&u32, &[f64; 3])| {
            (points[node as usize].xy() - first) * RowVector2::new(slope[0], slope[1])
        };
        cell[1..].iter().zip(&self.slope[1..]).map(term).sum::<Matrix2<f64>>().to_homogeneous()
    }

    /// A facet's outward normal times its measure per unit of reference measure.
    #[inline]
    pub fn area_normal(&self, dim: usize, points: &[Point], facet: &[u32]) -> Point {
        let tangents = self.tangents(points, facet);
        let second = if dim == 2 { Point::z() } else { tangents.column(1).into() };
        tangents.column(0).cross(&second)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn all() -> impl Iterator<Item = Element> {
        let highest = |dim| if dim == 3 { 3 } else { 4 };
        (1..=3).flat_map(move |dim| (1..=highest(dim)).map(move |it| Element::new(dim, it)))
    }

    #[test]
    fn a_polynomial_of_the_degree_is_reproduced_with_its_slope() {
        for element in all() {
            let direction =
                Point::from_fn(|k, _| if k < element.dim { 0.7 - k as f64 } else { 0.0 });
            let power = |xi: [f64; 3], less: usize| {
                (0.3 + direction.dot(&Point::from(xi))).powi((element.degree - less) as i32)
            };
            let xi = [0, 1, 2].map(|k| if k < element.dim { 0.17 + 0.06 * k as f64 } else { 0.0 });
            let field: Vec<Point> =
                element.nodes.iter().map(|&it| Point::x() * power(it, 0)).collect();
            let (shape, nodes): (_, Vec<u32>) =
                (element.shape(xi), (0..field.len() as u32).collect());
            assert!((shape.vector(&field, &nodes).x - power(xi, 0)).abs() < 1e-14);
            let slope = direction * element.degree as f64 * power(xi, 1);
            assert!((shape.tangents(&field, &nodes).row(0).transpose() - slope).norm() < 1e-13);
        }
    }

    #[test]
    fn blending_continues_a_quadratic_map_exactly() {
        for element in [3, 4].map(|degree| Element::new(2, degree)) {
            let map = |[x, y, _]: [f64; 3]| 1.0 + x - 2.0 * x * y + 0.7 * y * y;
            for (shares, &node) in
                element.blending().iter().zip(&element.nodes[element.first_inner()..])
            {
                let blended: f64 =
                    shares.iter().zip(&element.nodes).map(|(w, &at)| w * map(at)).sum();
                assert!((blended - map(node)).abs() < 1e-14);
            }
        }
    }
}
