//! A mesh in a form that local changes can be made to.

use crate::fem::Point;
use crate::fem::basis::{MAX_NODES, edges, node_count, sides};
use crate::mesh::{Facet, Guides, Mesh, cell_quality};

pub(super) type Cell = [u32; MAX_NODES];

/// The quality of a cell that was removed, which is thus never the worst.
const REMOVED: f64 = f64::INFINITY;

/// Vertices and mid-edge nodes are mixed here, and some may be unused.
pub(super) struct Workpiece<'a> {
    pub dim: usize,
    pub guides: &'a Guides,
    pub points: Vec<Point>,
    pub nodes: Vec<Node>,
    pub cells: Vec<Cell>,
    pub qualities: Vec<f64>,
    /// Only their vertices are kept up to date.
    pub facets: Vec<Option<Facet>>,
}

#[derive(Clone, Default)]
pub(super) struct Node {
    /// See [`Mesh::freedoms`].
    pub freedom: usize,
    pub patches: Vec<u32>,
    /// The edge length that is wanted at a vertex, or 0 if any will do.
    pub size: f64,
    /// The cells and the facets around a vertex.
    pub cells: Vec<usize>,
    pub facets: Vec<usize>,
    /// Whether the cells around a vertex have changed since they were last looked at.
    pub is_stirred: bool,
}

impl<'a> Workpiece<'a> {
    pub fn new(mesh: &Mesh, guides: &'a Guides, free: &[bool]) -> Self {
        let freedoms = mesh.freedoms(free, guides).into_iter();
        let mut work = Self {
            dim: mesh.dim,
            guides,
            points: mesh.points.clone(),
            nodes: freedoms.map(|freedom| Node { freedom, ..Node::default() }).collect(),
            cells: Vec::new(),
            qualities: Vec::new(),
            facets: Vec::new(),
        };
        for (node, patches) in mesh.node_patches() {
            work.nodes[node].patches = patches;
        }
        // Old bends would hide tangles, and cost accuracy where they are no longer needed.
        for ([a, b], middle) in mesh.edge_ends().into_iter().zip(mesh.vertex_count..) {
            if work.nodes[middle].freedom == mesh.dim {
                work.points[middle] = 0.5 * (mesh.points[a as usize] + mesh.points[b as usize]);
            }
        }
        for cell in mesh.cells() {
            work.add_cell(std::array::from_fn(|local| cell.get(local).copied().unwrap_or(0)));
        }
        mesh.facets.iter().for_each(|facet| work.add_facet(*facet));
        work
    }

    pub fn quality(&self, cell: &Cell) -> f64 {
        cell_quality(&self.points, &cell[..node_count(self.dim)])
    }

    pub fn vertices(&self, cell: usize) -> &[u32] {
        &self.cells[cell][..=self.dim]
    }

    /// The ends and the middle node of each edge of a cell.
    pub fn edges(&self, cell: usize) -> impl Iterator<Item = ([u32; 2], u32)> + use<> {
        let (nodes, dim) = (self.cells[cell], self.dim);
        let edges = edges(dim).iter().zip(dim + 1..);
        edges.map(move |(ends, middle)| (ends.map(|end| nodes[end]), nodes[middle]))
    }

    pub fn length(&self, [a, b]: [u32; 2]) -> f64 {
        (self.points[a as usize] - self.points[b as usize]).norm()
    }

    /// An edge's length over that which is wanted, or 1 if any will do.
    pub fn stretch(&self, ends: [u32; 2]) -> f64 {
        let [a, b] = ends.map(|end| self.nodes[end as usize].size);
        if a * b > 0.0 { self.length(ends) / (a * b).sqrt() } else { 1.0 }
    }

    /// The cells that have all these vertices.
    pub fn star(&self, vertices: &[u32]) -> impl Iterator<Item = usize> {
        let around = self.nodes[vertices[0] as usize].cells.iter().copied();
        around.filter(move |&cell| vertices[1..].iter().all(|v| self.vertices(cell).contains(v)))
    }

    /// The nearest position at which a node is on all its guides.
    pub fn constrain(&self, node: u32, point: &Point) -> Point {
        self.guides.project_on_all(&self.nodes[node as usize].patches, point)
    }

    /// The cells below `goal` near a change since the last call, the worst first.
    pub fn take_poor_cells(&mut self, goal: f64) -> Vec<usize> {
        let is_stirred =
            |cell| self.vertices(cell).iter().any(|&v| self.nodes[v as usize].is_stirred);
        let mut poor: Vec<usize> =
            (0..self.cells.len()).filter(|&c| self.qualities[c] < goal && is_stirred(c)).collect();
        poor.sort_by(|&a, &b| self.qualities[a].total_cmp(&self.qualities[b]));
        self.nodes.iter_mut().for_each(|node| node.is_stirred = false);
        poor
    }

    pub fn add_cell(&mut self, cell: Cell) {
        for &vertex in &cell[..=self.dim] {
            self.nodes[vertex as usize].cells.push(self.cells.len());
            self.nodes[vertex as usize].is_stirred = true;
        }
        self.qualities.push(self.quality(&cell));
        self.cells.push(cell);
    }

    pub fn remove_cell(&mut self, cell: usize) {
        for &vertex in &self.cells[cell][..=self.dim] {
            self.nodes[vertex as usize].cells.retain(|&other| other != cell);
        }
        self.qualities[cell] = REMOVED;
    }

    pub fn is_removed(&self, cell: usize) -> bool {
        self.qualities[cell] == REMOVED
    }

    pub fn add_facet(&mut self, facet: Facet) {
        for &vertex in &facet.nodes[..self.dim] {
            self.nodes[vertex as usize].facets.push(self.facets.len());
        }
        self.facets.push(Some(facet));
    }

    pub fn remove_facet(&mut self, index: usize) {
        let Some(facet) = self.facets[index].take() else { return };
        for &vertex in &facet.nodes[..self.dim] {
            self.nodes[vertex as usize].facets.retain(|&other| other != index);
        }
    }

    /// Nodes, cells and facets that were kept stay in their order.
    pub fn into_mesh(self, boundary_names: Vec<String>) -> Mesh {
        let (dim, size) = (self.dim, node_count(self.dim));
        let kept: Vec<usize> = (0..self.cells.len()).filter(|&c| !self.is_removed(c)).collect();
        let (mut numbers, mut points, mut vertex_count) =
            (vec![0; self.nodes.len()], Vec::new(), 0);
        for locals in [0..dim + 1, dim + 1..size] {
            vertex_count = points.len();
            let mut is_used = vec![false; self.nodes.len()];
            for &node in kept.iter().flat_map(|&cell| &self.cells[cell][locals.clone()]) {
                is_used[node as usize] = true;
            }
            for node in (0..is_used.len()).filter(|&node| is_used[node]) {
                numbers[node] = points.len() as u32;
                points.push(self.points[node]);
            }
        }
        let number = |cell: usize, local: usize| numbers[self.cells[cell][local] as usize];
        let complete = |facet: &Facet| {
            let vertices = &facet.nodes[..dim];
            let cell = self.star(vertices).next()?;
            let is_on_facet = |&corner: &usize| vertices.contains(&self.cells[cell][corner]);
            let side = sides(dim).iter().find(|side| side[..dim].iter().all(is_on_facet))?;
            let nodes =
                std::array::from_fn(|k| side.get(k).map_or(0, |&local| number(cell, local)));
            Some(Facet { nodes, cell: kept.binary_search(&cell).ok()? as u32, ..*facet })
        };
        let facets = self.facets.iter().flatten().filter_map(complete).collect();
        let connectivity =
            kept.iter().flat_map(|&cell| (0..size).map(move |local| number(cell, local))).collect();
        Mesh { dim, points, vertex_count, connectivity, facets, boundary_names }
    }
}
