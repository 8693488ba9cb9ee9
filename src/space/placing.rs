//! Placing the nodes of higher degree: on the true border, on the walls, and inside.

use super::field::POSITION;
use super::solution::Solution;
use super::spaces::Space;
use crate::fem::Point;
use crate::fem::basis::edges;
use crate::mesh::{Border, Guides, Mesh};
use std::sync::Arc;

/// Which boundaries are free, and the shapes of the others.
#[derive(Clone, Copy)]
pub(crate) struct Walls<'a> {
    /// By boundary.
    pub free: &'a [bool],
    pub guides: &'a Guides,
}

impl Space {
    /// Sets all `points` off the free surface from the nodes of a quadratic mesh.
    pub fn follow_quadratic(&self, quadratic: &[Point], walls: Walls, points: &mut [Point]) {
        if self.order == 2 {
            return points.copy_from_slice(quadratic);
        }
        let (mut is_free, mut curved) = (vec![false; points.len()], Vec::new());
        for (index, facet) in self.mesh.facets.iter().enumerate() {
            let nodes = self.nodes().facet_nodes(index);
            if walls.free[facet.boundary as usize] {
                nodes.iter().for_each(|&node| is_free[node as usize] = true);
            } else {
                curved.extend(nodes[self.dim()..].iter().map(|&it| (it as usize, facet.patch)));
            }
        }
        for (node, point) in self.raise_quadratic(quadratic).into_iter().enumerate() {
            if !is_free[node] {
                points[node] = point;
            }
        }
        curved.sort_unstable();
        curved.dedup();
        let snap = |points: &mut [Point]| {
            for run in curved.chunk_by(|a, b| a.0 == b.0).filter(|run| !is_free[run[0].0]) {
                let patches: Vec<u32> = run.iter().map(|it| it.1).collect();
                if !patches.iter().all(|&patch| walls.guides.is_plane(patch)) {
                    points[run[0].0] = walls.guides.project_on_all(&patches, &points[run[0].0]);
                }
            }
        };
        snap(points);
        self.blend(points, |node| !is_free[node]);
        // The nodes inside a wall's triangles have only now got their places.
        if self.dim() == 3 {
            snap(points);
        }
    }
}

impl Solution {
    /// Makes the present shape the undeformed one, with the facets of `mesh` and its nodes off the
    /// free surface.
    pub fn rebase_on(&mut self, mesh: &Mesh, walls: Walls) {
        let (mut points, mut space) = (self.points().to_vec(), Space::clone(&self.space));
        // The facets say which guide each node belongs on.
        space.mesh.facets.clone_from(&mesh.facets);
        space.follow_quadratic(&mesh.points, walls, &mut points);
        self.vectors_mut(POSITION).copy_from_slice(&points);
        self.space = Arc::new(space.rebased(points));
    }

    /// Puts the boundary's nodes on the true border, where that is known and folds no cell.
    /// Returns whether all of the boundary now lies on it.
    pub fn snap_to(&mut self, border: &Border) -> bool {
        let (space, mesh, mut points) = (&self.space, self.mesh(), self.points().to_vec());
        let element = &space.nodes().facet.element;
        let mut is_whole = true;
        for (index, facet) in mesh.facets.iter().enumerate() {
            let nodes = space.nodes().facet_nodes(index);
            for (edge, ends) in edges(mesh.dim - 1).iter().enumerate() {
                let ends = ends.map(|end| &mesh.points[nodes[end] as usize]);
                for node in element.edge_nodes(edge).skip(2).map(|a| nodes[a] as usize) {
                    let own = &self.points()[node];
                    let on_facet = border.project(&mesh, facet, own);
                    is_whole &= on_facet.is_some();
                    let crease = || border.project_on_crease(ends, own).filter(|_| mesh.dim == 3);
                    points[node] = on_facet.map_or(points[node], |it| crease().unwrap_or(it));
                }
            }
        }
        space.blend(&mut points, |_| true);
        for (index, facet) in mesh.facets.iter().enumerate() {
            for &node in &space.nodes().facet_nodes(index)[element.first_inner()..] {
                let node = node as usize;
                points[node] =
                    border.project(&mesh, facet, &points[node]).unwrap_or(self.points()[node]);
            }
        }
        if space.has_folded_cell(&points) {
            return false;
        }
        self.vectors_mut(POSITION).copy_from_slice(&points);
        self.space = Arc::new(self.space.rebased(points));
        is_whole
    }
}
