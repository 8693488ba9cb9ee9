//! Lagrange bases on the unit simplex, in VTK's node order: corners, then edge midpoints.

/// The nodes of the largest element, a quadratic tetrahedron.
pub(crate) const MAX_NODES: usize = 10;

/// The nodes of a quadratic simplex.
pub(crate) const fn node_count(dim: usize) -> usize {
    (dim + 1) * (dim + 2) / 2
}

/// The corners at the ends of each edge. Edge `e` carries node `dim + 1 + e`.
pub(crate) const fn edges(dim: usize) -> &'static [[usize; 2]] {
    const EDGES: &[[usize; 2]] = &[[0, 1], [1, 2], [2, 0], [0, 3], [1, 3], [2, 3]];
    EDGES.split_at(dim * (dim + 1) / 2).0
}

/// The nodes of each side of a cell, ordered so that the side's normal points outward.
pub(crate) const fn sides(dim: usize) -> &'static [&'static [usize]] {
    match dim {
        2 => &[&[0, 1, 3], &[1, 2, 4], &[2, 0, 5]],
        _ => &[&[0, 2, 1, 6, 5, 4], &[0, 1, 3, 4, 8, 7], &[1, 2, 3, 5, 9, 8], &[2, 0, 3, 6, 7, 9]],
    }
}

/// The reference coordinates of a node.
pub(crate) const fn node_position(dim: usize, node: usize) -> [f64; 3] {
    let ends = if node <= dim { [node, node] } else { edges(dim)[node - dim - 1] };
    let mut barycentric = [0.0; 4];
    barycentric[ends[0]] += 0.5;
    barycentric[ends[1]] += 0.5;
    [barycentric[1], barycentric[2], barycentric[3]]
}

/// The derivative of the linear basis function of `corner` along reference axis `axis`.
pub(crate) const fn linear_slope(corner: usize, axis: usize) -> f64 {
    if corner == 0 {
        -1.0
    } else if corner == axis + 1 {
        1.0
    } else {
        0.0
    }
}

/// All basis functions at one reference point. Entries past the element's nodes are zero.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Basis {
    /// The quadratic functions.
    pub value: [f64; MAX_NODES],
    /// Their derivatives along the reference axes.
    pub slope: [[f64; 3]; MAX_NODES],
    /// The linear functions, which are the barycentric coordinates.
    pub linear: [f64; 4],
}

impl Basis {
    /// Evaluates λ(2λ − 1) at corners and 4λλ′ at edges. Coordinates past `dim` must be zero.
    #[inline]
    pub const fn at(dim: usize, xi: [f64; 3]) -> Self {
        let linear = [1.0 - xi[0] - xi[1] - xi[2], xi[0], xi[1], xi[2]];
        let (mut value, mut slope) = ([0.0; MAX_NODES], [[0.0; 3]; MAX_NODES]);
        let mut node = 0;
        while node < node_count(dim) {
            let is_corner = node <= dim;
            let [a, b] = if is_corner { [node, node] } else { edges(dim)[node - dim - 1] };
            let (product, shift) = if is_corner { (2.0, 1.0) } else { (4.0, 0.0) };
            value[node] = linear[a] * (product * linear[b] - shift);
            let mut axis = 0;
            while axis < dim {
                slope[node][axis] = linear_slope(a, axis) * (product * linear[b] - shift)
                    + linear[a] * product * linear_slope(b, axis);
                axis += 1;
            }
            node += 1;
        }
        Self { value, slope, linear }
    }

    /// The basis at each node of the element.
    pub const fn at_nodes(dim: usize) -> &'static [Self] {
        const fn table<const N: usize>(dim: usize) -> [Basis; N] {
            let mut table = [Basis::at(dim, [0.0; 3]); N];
            let mut node = 1;
            while node < N {
                table[node] = Basis::at(dim, node_position(dim, node));
                node += 1;
            }
            table
        }
        match dim {
            1 => &const { table::<3>(1) },
            2 => &const { table::<6>(2) },
            _ => &const { table::<10>(3) },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_function_is_one_at_its_node_alone() {
        for dim in 1..=3 {
            for (node, basis) in Basis::at_nodes(dim).iter().enumerate() {
                for other in 0..MAX_NODES {
                    assert_eq!(basis.value[other], f64::from(node == other));
                }
            }
        }
    }

    #[test]
    fn slopes_match_central_differences() {
        let xi = [0.21, 0.33, 0.17];
        for axis in 0..3 {
            let shifted = |by: f64| {
                let mut moved = xi;
                moved[axis] += by;
                Basis::at(3, moved)
            };
            for node in 0..MAX_NODES {
                let difference = (shifted(0.01).value[node] - shifted(-0.01).value[node]) / 0.02;
                assert!((Basis::at(3, xi).slope[node][axis] - difference).abs() < 1e-13);
            }
        }
    }
}
