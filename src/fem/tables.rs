//! An element's basis, tabulated at the points where it is needed.

use super::element::{Element, Shape};
use super::rules::{self, Points};

/// A set of reference points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Rule {
    /// The quadrature of the weak form.
    Full,
    /// The quadrature of a surface's energy. A polynomial side is longer than the arc that it
    /// stands for, and the fewest Gauss points undo half of that excess.
    Energy,
    /// The nodes of the geometry.
    Nodes,
}

#[derive(Clone, Debug)]
pub(crate) struct Tables {
    pub element: Element,
    shapes: [Vec<Shape>; 3],
}

impl Tables {
    /// For a field of this `degree` on a geometry of degree `order`.
    pub fn new(dim: usize, degree: usize, order: usize) -> Self {
        let (element, full) = (Element::new(dim, degree), rules::for_degree(dim, order));
        let energy = if dim == 1 { rules::gauss(order + 1) } else { full.clone() };
        let nodes = Element::new(dim, order).nodes.into_iter().map(|xi| (0.0, xi)).collect();
        let tabulate = |points: Points| {
            points.into_iter().map(|(weight, xi)| Shape { weight, ..element.shape(xi) }).collect()
        };
        Self { shapes: [full, energy, nodes].map(tabulate), element }
    }

    #[inline]
    pub fn at(&self, rule: Rule) -> &[Shape] {
        &self.shapes[rule as usize]
    }
}
