//! Flips, collapses and splits of tetrahedra, all as one operation.
//!
//! The cells around a vertex, edge or face, the *core*, are replaced by the cone from an *apex*
//! over their hull. A face with an apex beside it gives the 2-3 flip; an edge the 3-2 flip and edge
//! removal; a vertex a collapse; and an edge with a new apex a split. Wall facets around the core
//! are replaced likewise.

use super::workpiece::{Cell, Node, Workpiece};
use crate::fem::Point;
use crate::fem::basis::{edges, sides};
use crate::mesh::Facet;

/// A change must raise the least quality by this, so that changes do not go round in circles.
const LEAST_GAIN: f64 = 0.005;

/// Edges are collapsed below this share of the mean length around them, and split above its
/// inverse. The band between keeps the resolution steady.
const SHORT_EDGE: f64 = 0.7;

/// The cells and facets around a core.
struct Cavity<'a> {
    core: &'a [u32],
    cells: Vec<usize>,
    facets: Vec<(usize, Facet)>,
    /// What new cells must surpass.
    bar: f64,
}

impl Workpiece<'_> {
    /// Makes the first change that removes this cell and improves its neighbourhood.
    pub fn reconnect(&mut self, cell: usize) {
        let nodes = self.cells[cell];
        let _ = self.edges(cell).any(|(ends, _)| self.flip(&ends))
            || sides(3).iter().any(|side| self.flip(&[0, 1, 2].map(|k| nodes[side[k]])))
            || self.edges(cell).any(|(ends, middle)| self.resize(ends, middle));
    }

    fn flip(&mut self, core: &[u32]) -> bool {
        let Some(cavity) = self.cavity(core) else { return false };
        let mut apexes: Vec<u32> = match cavity.facets.first() {
            Some((_, facet)) => facet.nodes[..3].to_vec(),
            None => cavity.cells.iter().flat_map(|&cell| self.vertices(cell)).copied().collect(),
        };
        apexes.retain(|apex| !core.contains(apex));
        apexes.sort_unstable();
        apexes.dedup();
        // Around a face or a ring of three, every apex gives the same cells.
        apexes.truncate(if cavity.cells.len() <= 3 { 1 } else { usize::MAX });
        apexes.into_iter().any(|apex| self.replace(&cavity, apex))
    }

    fn resize(&mut self, [a, b]: [u32; 2], middle: u32) -> bool {
        let length = |[a, b]: [u32; 2]| (self.points[a as usize] - self.points[b as usize]).norm();
        let around = || [a, b].into_iter().flat_map(|v| &self.nodes[v as usize].cells);
        let total: f64 = around().flat_map(|&cell| self.edges(cell)).map(|e| length(e.0)).sum();
        let share = length([a, b]) * (6 * around().count()) as f64 / total;
        if share < SHORT_EDGE {
            self.collapse(a, b, middle) || self.collapse(b, a, middle)
        } else {
            share > 1.0 / SHORT_EDGE && self.split([a, b], middle)
        }
    }

    /// A vertex may only vanish along an edge that lies on the same guides.
    fn collapse(&mut self, vertex: u32, onto: u32, middle: u32) -> bool {
        self.nodes[vertex as usize].patches == self.nodes[middle as usize].patches
            && self.cavity(&[vertex]).is_some_and(|cavity| self.replace(&cavity, onto))
    }

    fn split(&mut self, ends: [u32; 2], middle: u32) -> bool {
        let Some(cavity) = self.cavity(&ends) else { return false };
        let apex = self.add_node(self.points[middle as usize], &cavity.facets);
        let is_done = self.replace(&cavity, apex);
        if !is_done {
            self.forget_nodes_from(apex as usize);
        }
        is_done
    }

    /// The cavity of a core that is inside the liquid or inside one patch that has a guide.
    fn cavity<'a>(&self, core: &'a [u32]) -> Option<Cavity<'a>> {
        let around = self.nodes[core[0] as usize].facets.iter();
        let facets: Vec<(usize, Facet)> = around
            .filter_map(|&index| Some((index, self.facets[index]?)))
            .filter(|(_, facet)| core.iter().all(|vertex| facet.nodes[..3].contains(vertex)))
            .collect();
        if let Some((_, first)) = facets.first() {
            self.guides.nearest(first.patch, &self.points[core[0] as usize])?;
            if core.len() == 3 || facets.iter().any(|(_, facet)| facet.patch != first.patch) {
                return None;
            }
        }
        let cells: Vec<usize> = self.star(core).collect();
        let worst = cells.iter().map(|&cell| self.qualities[cell]).fold(1.0, f64::min);
        Some(Cavity { core, cells, facets, bar: worst + LEAST_GAIN })
    }

    /// Fills a cavity from the apex, if that is better and leaves a manifold.
    fn replace(&mut self, cavity: &Cavity, apex: u32) -> bool {
        let node_count = self.nodes.len();
        let cells =
            self.fill(cavity, apex).filter(|cells| self.stays_manifold(cavity, apex, cells));
        let Some(cells) = cells else {
            self.forget_nodes_from(node_count);
            return false;
        };
        cavity.cells.iter().for_each(|&cell| self.remove_cell(cell));
        cells.into_iter().for_each(|cell| self.add_cell(cell));
        for &(index, facet) in &cavity.facets {
            self.remove_facet(index);
            for (nodes, _) in cone(facet.nodes, 3, cavity.core, apex) {
                self.add_facet(Facet { nodes, ..facet });
            }
        }
        true
    }

    /// The new cells, if all pass the bar. An apex that is new is first moved to its best place.
    fn fill(&mut self, cavity: &Cavity, apex: u32) -> Option<Vec<Cell>> {
        let is_new = self.nodes[apex as usize].cells.is_empty();
        let (mut cells, mut spokes) = (Vec::new(), Vec::new());
        for &old in &cavity.cells {
            for (mut cell, corner) in cone(self.cells[old], 4, cavity.core, apex) {
                for (edge, &[a, b]) in edges(3).iter().enumerate() {
                    if a == corner || b == corner {
                        cell[4 + edge] =
                            self.spoke(cavity, apex, cell[a + b - corner], &mut spokes);
                    }
                }
                if !is_new && self.quality(&cell) <= cavity.bar {
                    return None;
                }
                cells.push(cell);
            }
        }
        if is_new {
            self.optimise(apex, &cells);
        }
        let passes = !is_new || cells.iter().all(|cell| self.quality(cell) > cavity.bar);
        (passes && !cells.is_empty()).then_some(cells)
    }

    /// The middle node of the edge from the apex to a vertex; `made` remembers those asked for.
    fn spoke(&mut self, cavity: &Cavity, apex: u32, to: u32, made: &mut Vec<(u32, u32)>) -> u32 {
        if let Some(&(_, middle)) = made.iter().find(|spoke| spoke.0 == to) {
            return middle;
        }
        let mut old_edges = cavity.cells.iter().flat_map(|&cell| self.edges(cell));
        let existing = old_edges.find(|(ends, _)| *ends == [apex, to] || *ends == [to, apex]);
        let middle = existing.map(|edge| edge.1).unwrap_or_else(|| {
            let is_on_wall = cavity.facets.iter().any(|(_, facet)| facet.nodes[..3].contains(&to));
            let point = 0.5 * (self.points[apex as usize] + self.points[to as usize]);
            self.add_node(point, if is_on_wall { &cavity.facets } else { &[] })
        });
        made.push((to, middle));
        middle
    }

    /// The link condition: no edge or face that the change creates, inside or on the wall, may
    /// exist already. Positive volumes alone do not show this in a tangled or curved mesh.
    fn stays_manifold(&self, cavity: &Cavity, apex: u32, cells: &[Cell]) -> bool {
        let is_fresh = |others: [u32; 2]| {
            let vertices = [apex, others[0], others[1]];
            let mut star = self.star(&vertices).peekable();
            let on_wall = |vertices: &[u32]| {
                let holds = |facet: &Facet| vertices.iter().all(|v| facet.nodes[..3].contains(v));
                cavity.facets.iter().any(|(_, facet)| holds(facet))
            };
            let surfaces = on_wall(&others) && !on_wall(&vertices);
            star.peek().is_none() || (!surfaces && star.any(|cell| cavity.cells.contains(&cell)))
        };
        cells.iter().all(|cell| {
            let base = || cell[..4].iter().copied().filter(|&vertex| vertex != apex);
            base().all(|a| base().filter(|&b| a <= b).all(|b| is_fresh([a, b])))
        })
    }

    /// A node on the patch of these facets, or in the interior if there are none.
    fn add_node(&mut self, point: Point, facets: &[(usize, Facet)]) -> u32 {
        let patches: Vec<u32> = facets.iter().take(1).map(|(_, facet)| facet.patch).collect();
        self.points.push(self.guides.project_on_all(&patches, &point));
        self.nodes.push(Node { freedom: 3 - patches.len(), patches, ..Node::default() });
        self.nodes.len() as u32 - 1
    }

    fn forget_nodes_from(&mut self, first: usize) {
        self.points.truncate(first);
        self.nodes.truncate(first);
    }
}

/// A simplex with each vertex of the core in turn replaced by the apex, and the corner replaced.
/// None is left if the simplex has the apex already.
fn cone<const N: usize>(
    nodes: [u32; N],
    corners: usize,
    core: &[u32],
    apex: u32,
) -> impl Iterator<Item = ([u32; N], usize)> {
    let is_flat = nodes[..corners].contains(&apex);
    (0..corners).filter(move |&corner| !is_flat && core.contains(&nodes[corner])).map(
        move |corner| {
            let mut replaced = nodes;
            replaced[corner] = apex;
            (replaced, corner)
        },
    )
}
