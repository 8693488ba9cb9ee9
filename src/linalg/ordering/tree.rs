//! The assembly tree: which front eliminates each node, and which fronts it passes through.

use super::dissection::dissect;
use super::{Elements, Graph, NONE, Vertices, adjacent};

/// What a front costs beyond its entries, in stored entries.
const FRONT_OVERHEAD: f64 = 150.0;
/// What it costs to pass one entry of an update to the parent, in stored entries.
const UPDATE_COST: f64 = 0.04;
/// The root takes at least this many unknowns of each connected piece. Held fixed, they leave
/// the other fronts no rigid motion or constant pressure.
const ANCHOR_UNKNOWNS: usize = 32;

/// Fronts in postorder, so the root is last. There always is one.
pub(in crate::linalg) struct Tree {
    /// [`NONE`] for the root.
    pub parents: Vec<u32>,
    /// For each node, the front that eliminates it.
    pub homes: Vec<u32>,
    /// For each element, the first front that it reaches.
    entries: Vec<u32>,
}

impl Tree {
    pub fn new(elements: &Elements, incidence: &Graph<u8>, sizes: &[u8]) -> Self {
        let vertices = Vertices::new(elements);
        let order = dissect(&vertices, elements.dim);
        let fine = Self::of_vertices(elements, incidence, &vertices, &order);
        let merges = fine.choose_merges(incidence, sizes);
        fine.merged(&merges)
    }

    /// The first front that holds a node. Sorted by this, a child's nodes form few runs.
    pub fn first_front(&self, incidence: &Graph<u8>, node: u32) -> u32 {
        adjacent(incidence, node).iter().map(|&e| self.entries[e as usize]).min().unwrap_or(NONE)
    }

    /// Calls `visit(front, node)` once for each front that holds a node but does not eliminate it.
    pub fn visit_rims(
        &self,
        incidence: &Graph<u8>,
        nodes: impl Iterator<Item = u32>,
        mut visit: impl FnMut(usize, u32),
    ) {
        let mut seen = vec![NONE; self.parents.len()];
        for node in nodes {
            seen[self.homes[node as usize] as usize] = node;
            for &element in adjacent(incidence, node) {
                let mut front = self.entries[element as usize] as usize;
                while std::mem::replace(&mut seen[front], node) != node {
                    visit(front, node);
                    front = self.parents[front] as usize;
                }
            }
        }
    }

    /// The elimination tree, with a front for each vertex and an empty root.
    ///
    /// Any other node goes to the lowest front above all its elements. So an edge never comes
    /// after its ends, and each pressure meets the velocities that make its pivot non-zero.
    fn of_vertices(
        elements: &Elements,
        incidence: &Graph<u8>,
        vertices: &Vertices,
        order: &[u32],
    ) -> Self {
        let root = order.len() as u32;
        let mut steps = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&vertex, step)| steps[vertex as usize] = step);
        let parents = elimination_tree(&vertices.graph, order, &steps);
        let step = |&node: &u32| steps.get(vertices.of_node[node as usize] as usize).copied();
        let entries: Vec<u32> = elements
            .corners()
            .map(|nodes| nodes.iter().filter_map(step).fold(root, u32::min))
            .collect();
        let common_ancestor = |mut a: u32, mut b: u32| {
            while a != b {
                (a, b) = (parents[a.min(b) as usize], a.max(b));
            }
            a
        };
        let home = |node: u32| {
            let fronts = adjacent(incidence, node).iter().map(|&e| entries[e as usize]);
            step(&node).or_else(|| fronts.reduce(common_ancestor)).unwrap_or(root)
        };
        let homes = (0..elements.points.len() as u32).map(home).collect();
        Self { parents, homes, entries }
    }

    /// Which fronts join their parents: those whose added zeros cost less than they do.
    fn choose_merges(&self, incidence: &Graph<u8>, sizes: &[u8]) -> Vec<bool> {
        let root = self.parents.len() - 1;
        let (mut pivots, mut rims) = (vec![0; root + 1], vec![0; root + 1]);
        let size = |node: u32| usize::from(sizes[node as usize]);
        let nodes = (0..sizes.len() as u32).filter(|&node| size(node) > 0);
        nodes.clone().for_each(|node| pivots[self.homes[node as usize] as usize] += size(node));
        self.visit_rims(incidence, nodes, |front, node| rims[front] += size(node));

        let mut merges = vec![false; root + 1];
        // For each front the top of its connected piece, and for each top the unknowns anchored.
        let (mut tops, mut anchored) = (vec![root; root + 1], vec![0; root + 1]);
        for front in (0..root).rev() {
            let top = if rims[front] == 0 { front } else { tops[self.parents[front] as usize] };
            (tops[front], merges[front]) = (top, anchored[top] < ANCHOR_UNKNOWNS);
            anchored[top] += pivots[front];
        }
        // Of several children, the one that shares most with the parent gets the first chance.
        let mut children: Vec<usize> = (0..root).collect();
        children.sort_unstable_by_key(|&c| (self.parents[c], std::cmp::Reverse(rims[c]), c));
        for child in children {
            let parent = self.parents[child] as usize;
            let zeros = 2 * pivots[child] * (pivots[parent] + rims[parent] - rims[child]);
            let saving = FRONT_OVERHEAD + UPDATE_COST * (rims[child] as f64).powi(2);
            merges[child] |= zeros as f64 <= saving;
            if merges[child] {
                pivots[parent] += pivots[child];
            }
        }
        merges
    }

    /// Merges fronts into their parents, and numbers those that remain in postorder.
    fn merged(mut self, merges: &[bool]) -> Self {
        let root = self.parents.len() - 1;
        let mut counts: Vec<u32> = merges.iter().map(|&merges| u32::from(!merges)).collect();
        for front in 0..root {
            counts[self.parents[front] as usize] += counts[front];
        }
        // A subtree takes the highest numbers that its parent has left.
        let mut numbers = vec![counts[root] - 1; root + 1];
        let mut left = numbers.clone();
        let mut parents = vec![NONE; counts[root] as usize];
        for front in (0..root).rev() {
            let parent = self.parents[front] as usize;
            left[front] = left[parent] - u32::from(!merges[front]);
            left[parent] -= counts[front];
            numbers[front] = if merges[front] { numbers[parent] } else { left[front] };
            if !merges[front] {
                parents[numbers[front] as usize] = numbers[parent];
            }
        }
        for front in self.homes.iter_mut().chain(&mut self.entries) {
            *front = numbers[*front as usize];
        }
        Self { parents, ..self }
    }
}

/// Liu's algorithm, with one more entry as the parent of every piece's last step.
fn elimination_tree(graph: &Graph<u32>, order: &[u32], steps: &[u32]) -> Vec<u32> {
    let root = order.len() as u32;
    let mut parents = vec![root; order.len()];
    let mut shortcuts = parents.clone();
    for (&vertex, step) in order.iter().zip(0..) {
        for &neighbour in adjacent(graph, vertex) {
            let mut earlier = steps[neighbour as usize];
            while earlier < step {
                let next = std::mem::replace(&mut shortcuts[earlier as usize], step);
                if next == root {
                    parents[earlier as usize] = step;
                }
                earlier = next;
            }
        }
    }
    parents.push(NONE);
    parents
}
