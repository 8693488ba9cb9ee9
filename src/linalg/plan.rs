//! The symbolic factorisation: the shape of every front, and where its numbers are kept.

use std::ops::Range;

use super::layout::Block;
use super::ordering::{Graph, NONE, Tree};
use super::precision::Precision;
use super::simd::{PAD, padded};

/// A dense matrix in which some unknowns, the pivots, are eliminated from the others, the rim.
///
/// Its vectors hold the pivots and then the rim, each part padded. The border ends the pivots
/// of the root and the rim of every other front.
#[derive(Clone, Default)]
pub(super) struct Front {
    pub pivots: Range<usize>,
    pub blocks: Range<usize>,
    pub rim_blocks: Vec<u32>,
    /// For each unknown of the rim, its place in the parent's vector. Ascending.
    pub places: Vec<u32>,
    pub children: Vec<usize>,
    /// The first front of the subtree that this one ends.
    pub first_descendant: usize,
    /// Which of two stacks takes the update: never that of the children's.
    pub stack: usize,
    pub square_start: usize,
    pub coupling_start: usize,
    pub vector_start: usize,
}

impl Front {
    pub fn pivot_stride(&self) -> usize {
        padded(self.pivots.len())
    }

    pub fn rim_stride(&self) -> usize {
        padded(self.places.len())
    }

    /// Its place among the factors that couple pivots to pivots.
    pub fn square(&self) -> Range<usize> {
        self.square_start..self.square_start + self.pivots.len() * self.pivot_stride()
    }

    /// Its place among those of L that couple pivots to a rim, and likewise among those of U.
    pub fn coupling(&self) -> Range<usize> {
        self.coupling_start..self.coupling_start + self.pivots.len() * self.rim_stride()
    }

    pub fn vector(&self) -> Range<usize> {
        self.vector_start..self.vector_start + self.pivot_stride() + self.rim_stride()
    }

    /// The Schur complement on the rim, with a margin at each end for unaligned loads.
    pub fn update_len(&self) -> usize {
        self.places.len() * self.rim_stride() + 2 * PAD
    }

    /// Multiply-adds to factor it.
    pub fn arithmetic(&self) -> f64 {
        let (pivots, rim) = (self.pivots.len() as f64, self.places.len() as f64);
        pivots * (pivots * pivots / 3.0 + pivots * rim + rim * rim)
    }
}

/// The fronts in postorder.
pub(super) struct Plan {
    pub(super) fronts: Vec<Front>,
}

impl Plan {
    /// `nodes`, their fronts in `homes`, and `blocks` are in order of elimination. A node with
    /// no home is left out.
    pub fn new(
        tree: &Tree,
        incidence: &Graph<u8>,
        nodes: &[u32],
        homes: &[u32],
        block_of: &[u32],
        blocks: &[Block],
        border: usize,
    ) -> Self {
        let mut fronts = vec![Front::default(); tree.parents.len()];
        let factored = nodes.iter().zip(homes).filter(|(_, home)| **home != NONE);
        tree.visit_rims(incidence, factored.map(|(&node, _)| node), |front, node| {
            fronts[front].rim_blocks.push(block_of[node as usize]);
        });
        let sparse_len = blocks.last().map_or(0, |block| block.unknowns().end);
        let first_unknown =
            |block: usize| blocks.get(block).map_or(sparse_len, |it| it.first as usize);
        let mut end = 0;
        for (index, front) in (0..).zip(&mut fronts) {
            let run =
                |from: usize, home| homes[from..].iter().take_while(|&&it| it == home).count();
            let start = end + run(end, NONE);
            end = start + run(start, index);
            let is_root = tree.parents[index as usize] == NONE;
            front.blocks = start..end;
            front.pivots =
                first_unknown(start)..first_unknown(end) + if is_root { border } else { 0 };
        }
        let root = fronts.len() - 1;
        for index in (0..root).rev() {
            let (earlier, later) = fronts.split_at_mut(tree.parents[index] as usize);
            let (front, parent) = (&mut earlier[index], &mut later[0]);
            front.places = places_in(parent, front, blocks, border);
            front.stack = 1 - parent.stack;
            parent.children.push(index);
        }
        let mut starts = [0; 3];
        for index in 0..=root {
            let first =
                fronts[index].children.last().map_or(index, |&c| fronts[c].first_descendant);
            let front = &mut fronts[index];
            front.children.reverse();
            front.first_descendant = first;
            [front.square_start, front.coupling_start, front.vector_start] = starts;
            starts = [front.square(), front.coupling(), front.vector()].map(|range| range.end);
        }
        Self { fronts }
    }

    pub(super) fn root(&self) -> &Front {
        &self.fronts[self.fronts.len() - 1]
    }

    pub fn front_of(&self, unknown: usize) -> usize {
        self.fronts.partition_point(|front| front.pivots.end <= unknown)
    }

    /// The number of stored factors.
    pub(super) fn entries(&self) -> usize {
        self.root().square().end + 2 * self.root().coupling().end
    }

    #[cfg(test)]
    pub fn work(&self) -> (usize, f64) {
        (self.entries(), self.fronts.iter().map(Front::arithmetic).sum())
    }

    pub(super) fn subtree(&self, top: usize) -> Range<usize> {
        self.fronts[top].first_descendant..top + 1
    }

    /// The most that each stack of updates holds while a subtree is factored.
    pub(super) fn stack_peaks(&self, top: usize) -> [usize; 2] {
        let (mut heights, mut peaks) = ([0; 2], [0; 2]);
        for front in &self.fronts[self.subtree(top)] {
            heights[front.stack] += front.update_len();
            peaks[front.stack] = peaks[front.stack].max(heights[front.stack]);
            for &child in &front.children {
                heights[1 - front.stack] -= self.fronts[child].update_len();
            }
        }
        peaks
    }

    /// Threads work on several subtrees at once, which is allowed as much again in updates.
    pub fn peak_bytes(&self, precision: Precision) -> usize {
        let updates: usize = self.stack_peaks(self.fronts.len() - 1).iter().sum();
        let root = self.root();
        let (number, kept) = match precision {
            Precision::Bfloat16 => (size_of::<f32>(), size_of::<u16>()),
            Precision::Single => (size_of::<f32>(), size_of::<f32>()),
            Precision::Double => (size_of::<f64>(), size_of::<f64>()),
        };
        let widest = self.fronts.iter().map(|front| front.coupling().len()).max().unwrap_or(0);
        let scratch = updates + if kept < number { widest } else { 0 };
        let numbers = root.square().end + root.vector().end + 2 * scratch;
        // Places, rim blocks and row exchanges each have at most an index for a vector's entry.
        let indices = 3 * size_of::<u32>() * root.vector().end;
        let scales = 2 * size_of::<f64>() * root.pivots.end;
        number * numbers + 2 * kept * root.coupling().end + indices + scales
    }
}

/// A child's rim is part of its parent's pivots and rim, and all are sorted.
fn places_in(parent: &Front, child: &Front, blocks: &[Block], border: usize) -> Vec<u32> {
    let size = |&block: &u32| blocks[block as usize].size;
    let len = child.rim_blocks.iter().map(size).sum::<u32>() as usize + border;
    let mut places = Vec::with_capacity(len);
    let mut rim = parent.rim_blocks.iter().peekable();
    let mut rim_place = parent.pivot_stride() as u32;
    for index in &child.rim_blocks {
        while let Some(passed) = rim.next_if(|&other| other < index) {
            rim_place += size(passed);
        }
        let is_pivot = parent.blocks.contains(&(*index as usize));
        let first = blocks[*index as usize].first;
        let start = if is_pivot { first - parent.pivots.start as u32 } else { rim_place };
        places.extend(start..start + size(index));
    }
    let end = match parent.places.len() {
        0 => parent.pivots.len(),
        rim => parent.pivot_stride() + rim,
    };
    places.extend((end - border) as u32..end as u32);
    places
}
