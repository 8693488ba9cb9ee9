//! The nodes of one degree on a quadratic mesh.
//!
//! Every node belongs to an *entity*: a vertex, an edge or a triangle. Entities are numbered in
//! that order, and so are nodes. At degree 2 both have the mesh's own numbers.

use crate::fem::basis::{edges, node_count};
use crate::fem::{Element, Tables};
use crate::mesh::Mesh;

/// The entities of each cell and facet, in the order of [`Element::entities`].
#[derive(Debug)]
pub(crate) struct Entities {
    pub cells: Vec<u32>,
    pub facets: Vec<u32>,
    pub per_cell: usize,
    pub per_facet: usize,
    pub count: usize,
}

impl Entities {
    /// Triangles are entities only from degree 3 on.
    pub fn new(mesh: &Mesh, order: usize) -> Self {
        let triangles = |dim| if order > 2 { Element::triangles(dim) } else { &[] };
        let key = |nodes: &[u32], corners: &[usize]| {
            let mut key = [0, 1, 2].map(|k| nodes[corners[k]]);
            key.sort_unstable();
            key
        };
        let of_cell = |cell| triangles(mesh.dim).iter().map(move |it| key(cell, it));
        let mut keys: Vec<[u32; 3]> = mesh.cells().flat_map(of_cell).collect();
        keys.sort_unstable();
        keys.dedup();
        let list = |dim: usize, nodes: &[u32], to: &mut Vec<u32>| {
            to.extend(nodes);
            let number = |corners| keys.partition_point(|it| *it < key(nodes, corners));
            to.extend(triangles(dim).iter().map(|it| (mesh.points.len() + number(it)) as u32));
        };
        let (mut cells, mut facets) = (Vec::with_capacity(mesh.connectivity.len()), Vec::new());
        mesh.cells().for_each(|cell| list(mesh.dim, cell, &mut cells));
        mesh.facets.iter().for_each(|it| list(mesh.dim - 1, mesh.facet_nodes(it), &mut facets));
        let [per_cell, per_facet] =
            [mesh.dim, mesh.dim - 1].map(|dim| node_count(dim) + triangles(dim).len());
        Self { cells, facets, per_cell, per_facet, count: mesh.points.len() + keys.len() }
    }
}

#[derive(Debug)]
pub(crate) struct Numbering {
    pub cell: Tables,
    pub facet: Tables,
    pub edge: Tables,
    pub count: usize,
    cells: Vec<u32>,
    facets: Vec<u32>,
    /// For vertices, edges and triangles: the first entity, the first node and the nodes of each.
    ranges: [[usize; 3]; 3],
}

impl Numbering {
    pub fn new(mesh: &Mesh, entities: &Entities, degree: usize, order: usize) -> Self {
        let (vertices, per_triangle) =
            (mesh.vertex_count, (degree - 1) * degree.saturating_sub(2) / 2);
        let first_inner = vertices + (mesh.points.len() - vertices) * (degree - 1);
        let ranges = [
            [0, 0, 1],
            [vertices, vertices, degree - 1],
            [mesh.points.len(), first_inner, per_triangle],
        ];
        let [cell, facet, edge] =
            [mesh.dim, mesh.dim - 1, 1].map(|it| Tables::new(it, degree, order));
        let number = |element: &Element, entities: &[u32], per_element: usize| {
            let mut nodes = Vec::with_capacity(entities.len() / per_element * element.len());
            for own in entities.chunks_exact(per_element) {
                let (corners, rest) = own.split_at(element.dim + 1);
                nodes.extend(corners);
                for (k, &entity) in rest.iter().enumerate() {
                    let ends = edges(element.dim).get(k);
                    let [first_entity, first_node, each] =
                        ranges[if ends.is_some() { 1 } else { 2 }];
                    let first = first_node + (entity as usize - first_entity) * each;
                    // An edge's nodes run from its lower vertex to its higher.
                    let is_reversed = ends.is_some_and(|&[a, b]| corners[a] > corners[b]);
                    let node = |j| (first + if is_reversed { each - 1 - j } else { j }) as u32;
                    nodes.extend((0..each).map(node));
                }
            }
            nodes
        };
        Self {
            count: first_inner + (entities.count - mesh.points.len()) * per_triangle,
            cells: number(&cell.element, &entities.cells, entities.per_cell),
            facets: number(&facet.element, &entities.facets, entities.per_facet),
            cell,
            facet,
            edge,
            ranges,
        }
    }

    #[inline]
    pub fn cell_nodes(&self, index: usize) -> &[u32] {
        &self.cells[index * self.cell.element.len()..][..self.cell.element.len()]
    }

    #[inline]
    pub fn facet_nodes(&self, index: usize) -> &[u32] {
        &self.facets[index * self.facet.element.len()..][..self.facet.element.len()]
    }

    /// The nodes between an edge's ends, from the lower vertex to the higher.
    pub fn between(&self, edge: usize) -> std::ops::Range<usize> {
        let [_, first, each] = self.ranges[1];
        first + edge * each..first + (edge + 1) * each
    }

    #[inline]
    pub fn entity(&self, node: usize) -> usize {
        let kind = usize::from(node >= self.ranges[1][1]) + usize::from(node >= self.ranges[2][1]);
        let [first_entity, first_node, each] = self.ranges[kind];
        first_entity + if each == 1 { node - first_node } else { (node - first_node) / each }
    }
}
