//! Flips, collapses and splits of tetrahedra, all as one operation.
//!
//! The cells around a vertex, edge or face, the *core*, are replaced by the cone from an *apex*
//! over their hull. A face with an apex beside it gives the 2-3 flip; an edge the 3-2 flip and edge
//! removal; a vertex a collapse; and an edge with a new apex a split. The facets around the core
//! are replaced likewise.

use super::workpiece::{Cell, Node, Workpiece};
use crate::fem::basis::{edges, sides};
use crate::mesh::Facet;

/// A change must raise the least quality by this, so that changes do not go round in circles.
const LEAST_GAIN: f64 = 0.005;

/// Edges are collapsed below this share of the mean length around them, and split above its
/// inverse. The band between keeps the resolution steady.
const SHORT_EDGE: f64 = 0.7;

/// Below this quality any edge may be split or collapsed, whatever its length. That frees a cell with
/// two faces on a smooth boundary, which no flip can. Splitting an inverted cell only multiplies it.
const DIRE_QUALITY: f64 = 0.3;

/// No flip or collapse makes an edge longer than this many times its wanted size, unless it must.
pub(super) const MOST_STRETCH: f64 = 1.65;

/// From the worst quality in a cavity, what its new cells must surpass.
pub(super) type Bar = fn(f64) -> f64;

const BETTER: Bar = |worst| worst + LEAST_GAIN;

/// The cells and facets around a core.
struct Cavity<'a> {
    core: &'a [u32],
    cells: Vec<usize>,
    facets: Vec<(usize, Facet)>,
    /// What new cells must surpass.
    bar: f64,
    /// Of a new edge.
    most_stretch: f64,
}

impl Cavity<'_> {
    /// Those on which an edge from the core to a vertex lies.
    fn patches_at(&self, vertex: u32) -> Vec<u32> {
        let facets = self.facets.iter().filter(|(_, facet)| facet.nodes[..3].contains(&vertex));
        let mut patches: Vec<u32> = facets.map(|(_, facet)| facet.patch).collect();
        patches.sort_unstable();
        patches.dedup();
        patches
    }
}

impl Workpiece<'_> {
    /// Makes the first change that removes this cell and improves its neighbourhood.
    pub fn reconnect(&mut self, cell: usize) {
        let nodes = self.cells[cell];
        let _ = self.edges(cell).any(|(ends, _)| self.flip(&ends))
            || sides(3).iter().any(|side| self.flip(&[0, 1, 2].map(|k| nodes[side[k]])))
            || self.edges(cell).any(|(ends, middle)| self.resize(ends, middle))
            || (0.0..DIRE_QUALITY).contains(&self.qualities[cell])
                && self.edges(cell).any(|(ends, middle)| {
                    self.collapse(ends, middle, BETTER) || self.split(ends, middle, BETTER)
                });
    }

    fn flip(&mut self, core: &[u32]) -> bool {
        let cavity = self.cavity(core, BETTER);
        let Some(cavity) = cavity.filter(|it| it.patches_at(core[0]).len() < 2) else {
            return false;
        };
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

    fn resize(&mut self, ends: [u32; 2], middle: u32) -> bool {
        let around = || ends.into_iter().flat_map(|v| &self.nodes[v as usize].cells);
        let total: f64 =
            around().flat_map(|&cell| self.edges(cell)).map(|e| self.length(e.0)).sum();
        let share = self.length(ends) * (6 * around().count()) as f64 / total;
        if share < SHORT_EDGE {
            self.collapse(ends, middle, BETTER)
        } else {
            share > 1.0 / SHORT_EDGE && self.split(ends, middle, BETTER)
        }
    }

    /// Removes one end of an edge. A vertex may only vanish along an edge that lies on the same guides.
    pub fn collapse(&mut self, [a, b]: [u32; 2], middle: u32, bar: Bar) -> bool {
        [(a, b), (b, a)].into_iter().any(|(vertex, onto)| {
            let own = &self.nodes[vertex as usize];
            own.freedom > 0
                && own.patches == self.nodes[middle as usize].patches
                && self.cavity(&[vertex], bar).is_some_and(|cavity| self.replace(&cavity, onto))
        })
    }

    pub fn split(&mut self, ends: [u32; 2], middle: u32, bar: Bar) -> bool {
        let Some(cavity) = self.cavity(&ends, bar) else { return false };
        let [a, b] = ends.map(|end| self.nodes[end as usize].size);
        let apex = self.nodes.len() as u32;
        self.points.push(self.points[middle as usize]);
        self.nodes.push(Node { size: (a * b).sqrt(), ..self.nodes[middle as usize].clone() });
        let is_done = self.replace(&Cavity { most_stretch: f64::INFINITY, ..cavity }, apex);
        if !is_done {
            self.forget_nodes_from(apex as usize);
        }
        is_done
    }

    /// The cavity of a core that is no facet, and that lies only on patches that have guides.
    fn cavity<'a>(&self, core: &'a [u32], bar: Bar) -> Option<Cavity<'a>> {
        let around = self.nodes[core[0] as usize].facets.iter();
        let facets: Vec<(usize, Facet)> = around
            .filter_map(|&index| Some((index, self.facets[index]?)))
            .filter(|(_, facet)| core.iter().all(|vertex| facet.nodes[..3].contains(vertex)))
            .collect();
        if facets.iter().any(|(_, facet)| core.len() == 3 || !self.guides.is_known(facet.patch)) {
            return None;
        }
        let cells: Vec<usize> = self.star(core).collect();
        let worst = cells.iter().map(|&cell| self.qualities[cell]).fold(1.0, f64::min);
        let most_stretch = if bar(worst) > worst { 1.3 * MOST_STRETCH } else { MOST_STRETCH };
        (!cells.is_empty()).then_some(Cavity { core, cells, facets, bar: bar(worst), most_stretch })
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

    /// The new cells, if all pass the bar. An apex that is new may move to a better place.
    fn fill(&mut self, cavity: &Cavity, apex: u32) -> Option<Vec<Cell>> {
        let is_new = self.nodes[apex as usize].cells.is_empty();
        let (mut cells, mut spokes) = (Vec::new(), Vec::new());
        for &old in &cavity.cells {
            for (mut cell, corner) in cone(self.cells[old], 4, cavity.core, apex) {
                for (edge, &[a, b]) in edges(3).iter().enumerate() {
                    if a == corner || b == corner {
                        cell[4 + edge] =
                            self.spoke(cavity, apex, cell[a + b - corner], &mut spokes)?;
                    }
                }
                if !is_new && self.quality(&cell) <= cavity.bar {
                    return None;
                }
                cells.push(cell);
            }
        }
        let passes = |it: &Self| cells.iter().all(|cell| it.quality(cell) > cavity.bar);
        if is_new && !passes(self) && self.nodes[apex as usize].freedom > 0 {
            self.optimise(apex, &cells);
        }
        (!cells.is_empty() && (!is_new || passes(self))).then_some(cells)
    }

    /// The middle node of the edge from the apex to a vertex; `made` remembers those asked for. There
    /// is none if the edge would be too long, or if an old one would have to move to the boundary.
    fn spoke(
        &mut self,
        cavity: &Cavity,
        apex: u32,
        to: u32,
        made: &mut Vec<(u32, u32)>,
    ) -> Option<u32> {
        if let Some(&(_, middle)) = made.iter().find(|spoke| spoke.0 == to) {
            return Some(middle);
        }
        let patches = cavity.patches_at(to);
        let existing = {
            let mut old_edges = cavity.cells.iter().flat_map(|&cell| self.edges(cell));
            old_edges.find(|(ends, _)| *ends == [apex, to] || *ends == [to, apex])
        };
        let middle = match existing {
            Some((_, middle)) => patches
                .iter()
                .all(|it| self.nodes[middle as usize].patches.contains(it))
                .then_some(middle)?,
            None if self.stretch([apex, to]) > cavity.most_stretch => return None,
            None => self.add_middle(cavity.core, [apex, to], patches),
        };
        made.push((to, middle));
        Some(middle)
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

    /// The middle node of a new edge on some patches. Half of an edge that is split follows its
    /// parabola, so that a pinned line keeps its shape.
    fn add_middle(&mut self, core: &[u32], [apex, to]: [u32; 2], patches: Vec<u32>) -> u32 {
        let at = |vertex: u32| self.points[vertex as usize];
        let mut point = 0.5 * (at(apex) + at(to));
        let is_half = core.contains(&to) && self.nodes[apex as usize].cells.is_empty();
        if is_half {
            point += 0.25 * (at(apex) - 0.5 * (at(core[0]) + at(core[1])));
        }
        let freedom =
            if is_half { self.nodes[apex as usize].freedom } else { 3 - patches.len().min(3) };
        self.points.push(self.guides.project_on_all(&patches, &point));
        self.nodes.push(Node { freedom, patches, ..Node::default() });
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
