//! The finite-element spaces of one mesh, and its undeformed shape.

use super::field::Degree;
use super::numbering::{Entities, Numbering};
use crate::fem::basis::edges;
use crate::fem::{DeterminantBound, Point, Rule};
use crate::mesh::Mesh;
use std::ops::{Add, Mul, Sub};
use std::sync::Arc;

pub(crate) const fn highest_order(dim: usize) -> usize {
    if dim == 2 { 4 } else { 3 }
}

/// Whatever is built for one mesh stays valid while this stays the same allocation.
#[derive(Clone, Debug)]
pub(crate) struct Space {
    /// The degree of the geometry.
    pub order: usize,
    /// The undeformed mesh, as quadratic cells.
    pub mesh: Mesh,
    /// The undeformed nodes, which the rubber band refers to.
    pub reference: Vec<Point>,
    /// The edge length wanted at each vertex.
    pub sizes: Vec<f64>,
    /// Of the worst undeformed cell.
    pub quality: f64,
    topology: Arc<Topology>,
}

#[derive(Debug)]
struct Topology {
    entities: Entities,
    /// Of the order, and of one degree less.
    numberings: [Numbering; 2],
    /// Above degree 2: by edge, its lower and its higher vertex.
    edge_ends: Vec<[u32; 2]>,
    /// Quadratic cells have a faster proof of their own.
    bound: Option<DeterminantBound>,
}

impl Space {
    /// With the geometry of the quadratic mesh.
    pub fn new(mesh: Mesh, order: usize, sizes: Vec<f64>) -> Self {
        let entities = Entities::new(&mesh, order);
        let numberings = [order, order - 1].map(|it| Numbering::new(&mesh, &entities, it, order));
        let mut edge_ends = Vec::new();
        if order > 2 {
            edge_ends.resize(mesh.points.len() - mesh.vertex_count, [0; 2]);
            for cell in mesh.cells() {
                for (&[a, b], &middle) in edges(mesh.dim).iter().zip(&cell[mesh.dim + 1..]) {
                    edge_ends[middle as usize - mesh.vertex_count] =
                        [cell[a].min(cell[b]), cell[a].max(cell[b])];
                }
            }
        }
        let bound = (order > 2).then(|| DeterminantBound::new(&numberings[0].cell.element));
        let topology = Arc::new(Topology { entities, numberings, edge_ends, bound });
        let quality = mesh.min_quality();
        let mut space = Self { order, mesh, reference: Vec::new(), sizes, quality, topology };
        space.reference = space.raise_quadratic(&space.mesh.points);
        space
    }

    /// The same spaces, with these nodes as the undeformed ones.
    pub fn rebased(&self, reference: Vec<Point>) -> Self {
        let mesh = self.mesh_at(&reference);
        let (sizes, topology) = (self.sizes.clone(), self.topology.clone());
        Self { order: self.order, quality: mesh.min_quality(), mesh, reference, sizes, topology }
    }

    pub fn dim(&self) -> usize {
        self.mesh.dim
    }

    /// The nodes of the geometry.
    #[inline]
    pub fn nodes(&self) -> &Numbering {
        &self.topology.numberings[0]
    }

    /// `None` for a global field.
    #[inline]
    pub fn numbering(&self, degree: Degree) -> Option<&Numbering> {
        self.topology.numberings.get(degree as usize)
    }

    pub fn entities(&self) -> &Entities {
        &self.topology.entities
    }

    /// The quadratic cells whose nodes lie on the cells that have these nodes.
    pub fn mesh_at(&self, points: &[Point]) -> Mesh {
        let Mesh { dim, vertex_count, connectivity, facets, boundary_names, .. } = &self.mesh;
        Mesh {
            dim: *dim,
            points: self.to_quadratic(points),
            vertex_count: *vertex_count,
            connectivity: connectivity.clone(),
            facets: facets.clone(),
            boundary_names: boundary_names.clone(),
        }
    }

    /// A field of the geometry's degree, at the nodes of the quadratic mesh.
    pub fn to_quadratic<T>(&self, values: &[T]) -> Vec<T>
    where
        T: Copy + Add<Output = T> + Sub<Output = T> + Mul<f64, Output = T>,
    {
        if self.order == 2 {
            return values.to_vec();
        }
        let shares = self.nodes().edge.element.values([0.5, 0.0, 0.0]);
        let middle = |(edge, &[low, high]): (usize, &[u32; 2])| {
            let first = values[low as usize];
            let others = std::iter::once(high as usize).chain(self.nodes().between(edge));
            others
                .zip(&shares[1..])
                .fold(first, |sum, (node, &it)| sum + (values[node] - first) * it)
        };
        let vertices = values[..self.mesh.vertex_count].iter().copied();
        vertices.chain(self.topology.edge_ends.iter().enumerate().map(middle)).collect()
    }

    /// The reverse, for the nodes of a quadratic mesh.
    pub fn raise_quadratic(&self, points: &[Point]) -> Vec<Point> {
        if self.order == 2 {
            return points.to_vec();
        }
        let (vertices, line) = (self.mesh.vertex_count, &self.nodes().edge.element);
        let mut raised = points[..vertices].to_vec();
        for (ends, middle) in self.topology.edge_ends.iter().zip(&points[vertices..]) {
            let [start, end] = ends.map(|it| points[it as usize]);
            let bulge = (middle - start) + (middle - end);
            let at = |&[s, ..]: &[f64; 3]| start + s * (end - start) + 2.0 * s * (1.0 - s) * bulge;
            raised.extend(line.nodes[2..].iter().map(at));
        }
        raised.resize(self.nodes().count, Point::zeros());
        self.blend(&mut raised, |_| true);
        raised
    }

    /// A field of one degree less, at the nodes of the geometry.
    pub fn raise_lower(&self, values: &[f64]) -> Vec<f64> {
        let [nodes, lower] = &self.topology.numberings;
        let mut raised = vec![None; nodes.count];
        for index in 0..self.mesh.cell_count() {
            for (&node, shape) in nodes.cell_nodes(index).iter().zip(lower.cell.at(Rule::Nodes)) {
                raised[node as usize]
                    .get_or_insert_with(|| shape.scalar(values, lower.cell_nodes(index)));
            }
        }
        raised.into_iter().map(Option::unwrap_or_default).collect()
    }

    /// A field of the geometry's degree, at the nodes of one degree less.
    pub fn lower(&self, values: &[f64]) -> Vec<f64> {
        let [nodes, lower] = &self.topology.numberings;
        let shapes: Vec<_> =
            lower.cell.element.nodes.iter().map(|&xi| nodes.cell.element.shape(xi)).collect();
        let mut lowered = vec![0.0; lower.count];
        for index in 0..self.mesh.cell_count() {
            for (&node, shape) in lower.cell_nodes(index).iter().zip(&shapes) {
                lowered[node as usize] = shape.scalar(values, nodes.cell_nodes(index));
            }
        }
        lowered
    }

    /// Places the chosen nodes inside triangles, from those on the edges around them.
    pub fn blend(&self, points: &mut [Point], is_chosen: impl Fn(usize) -> bool) {
        if self.order == 2 {
            return;
        }
        let (dim, nodes) = (self.dim(), self.nodes());
        let element = &nodes.cell.element;
        let blending = if dim == 2 { element } else { &nodes.facet.element }.blending();
        let rim = |corners: &&[usize]| {
            let mut rim = corners[..3].to_vec();
            for &[a, b] in edges(2) {
                let ends = [corners[a], corners[b]];
                for (edge, own) in edges(dim).iter().enumerate() {
                    let start = rim.len();
                    if own.iter().all(|end| ends.contains(end)) {
                        rim.extend(element.edge_nodes(edge).skip(2));
                    }
                    if *own != ends {
                        rim[start..].reverse();
                    }
                }
            }
            rim
        };
        let rims: Vec<Vec<usize>> = crate::fem::Element::triangles(dim).iter().map(rim).collect();
        for cell in (0..self.mesh.cell_count()).map(|index| nodes.cell_nodes(index)) {
            let recipes = rims.iter().flat_map(|rim| blending.iter().map(move |it| (rim, it)));
            for (&node, (rim, shares)) in cell[element.first_inner()..].iter().zip(recipes) {
                if is_chosen(node as usize) {
                    let at = |local: usize| points[cell[local] as usize];
                    let parts = rim.iter().zip(shares).map(|(&a, &it)| (at(a) - at(rim[0])) * it);
                    points[node as usize] = at(rim[0]) + parts.sum::<Point>();
                }
            }
        }
    }

    /// Whether a cell of higher degree may be folded. Only those with an edge on the boundary
    /// differ from their quadratic cell, whose quality speaks for the others.
    pub fn has_folded_cell(&self, points: &[Point]) -> bool {
        let Some(bound) = &self.topology.bound else { return false };
        let on_boundary = self.mesh.free_nodes(&vec![true; self.mesh.boundary_names.len()]);
        self.mesh.cells().enumerate().any(|(index, cell)| {
            cell[self.dim() + 1..].iter().any(|&node| on_boundary[node as usize])
                && !bound.is_positive(points, self.nodes().cell_nodes(index))
        })
    }
}
