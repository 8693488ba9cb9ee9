//! The numbering of the unknowns, and where the matrix and its factors have entries.

use std::sync::Arc;

use super::allocation::Purpose;
use super::layout::{Block, Layout};
use super::memory::Aligned;
use super::ordering::{Elements, Graph, NONE, Tree};
use super::plan::Plan;
use super::precision::Precision;
use crate::Result;

/// Bounds on the many short lists of an analysis, in bytes for each node of each element and for
/// each node. The lists for each unknown fit in the headroom.
const ORDERING_BYTES: (usize, usize) = (48, 256);

/// All that depends on the mesh's connectivity alone. Matrices and factors share it.
pub(crate) struct Pattern {
    pub(super) layout: Arc<Layout>,
    pub(super) plan: Plan,
    border: usize,
    /// Each node's block, or [`NONE`].
    block_of: Vec<u32>,
    offsets: Aligned<u32>,
    nodes_per_element: usize,
}

impl Pattern {
    /// `sizes` counts each node's unknowns. The `border` further ones couple to all others.
    pub fn analyse(elements: &Elements, sizes: &[u8], border: usize) -> Result<Self> {
        Self::analyse_without(elements, sizes, border, |_| false)
    }

    /// The factors leave out the nodes that are held at zero: those whose rows have only a
    /// positive diagonal. A solve is exact if its right side is zero there.
    pub fn analyse_without(
        elements: &Elements,
        sizes: &[u8],
        border: usize,
        is_held: impl Fn(usize) -> bool,
    ) -> Result<Self> {
        let unknowns = sizes.iter().map(|&size| usize::from(size)).sum::<usize>() + border;
        let purpose = Purpose::new("the matrix's pattern", unknowns);
        let per_node = ORDERING_BYTES.1 + border * size_of::<u32>();
        purpose.ensure(ORDERING_BYTES.0 * elements.connectivity.len() + per_node * sizes.len())?;
        let incidence = elements.incidence();
        let factored: Vec<u8> =
            (0..sizes.len()).map(|node| if is_held(node) { 0 } else { sizes[node] }).collect();
        let tree = Tree::new(elements, &incidence, &factored);
        // A held node comes before all its neighbours, so no front looks at its column.
        let key = |node: u32| {
            let (first, is_factored) =
                (tree.first_front(&incidence, node), factored[node as usize] > 0);
            (if is_factored { tree.homes[node as usize] } else { first }, is_factored, first, node)
        };
        let mut keys: Vec<_> =
            (0..sizes.len() as u32).filter(|&node| sizes[node as usize] > 0).map(key).collect();
        keys.sort_unstable();
        let nodes: Vec<u32> = keys.iter().map(|key| key.3).collect();
        let homes: Vec<u32> = keys.iter().map(|key| if key.1 { key.0 } else { NONE }).collect();

        let mut block_of = vec![NONE; sizes.len()];
        let mut blocks = Vec::with_capacity(nodes.len());
        let mut first = 0;
        for &node in &nodes {
            block_of[node as usize] = blocks.len() as u32;
            let size = sizes[node as usize].into();
            blocks.push(Block { first, size, ..Block::default() });
            first += size;
        }
        let plan = Plan::new(&tree, &incidence, &nodes, &homes, &block_of, &blocks, border);
        let (layout, offsets) = connect(elements, &incidence, &nodes, &block_of, blocks, purpose)?;
        let nodes_per_element = elements.nodes_per_element;
        Ok(Self { layout: Arc::new(layout), plan, border, block_of, offsets, nodes_per_element })
    }

    pub fn sparse_len(&self) -> usize {
        self.layout.len()
    }

    pub fn border(&self) -> usize {
        self.border
    }

    /// The number of unknowns. Those of the border come last.
    pub fn len(&self) -> usize {
        self.sparse_len() + self.border
    }

    /// A node's unknowns are contiguous from here. Zero if it has none.
    #[inline]
    pub fn first_unknown(&self, node: usize) -> usize {
        self.block(node).map_or(0, |block| block.first as usize)
    }

    /// The number of the front that eliminates an unknown. Separators come after their sides.
    pub fn front_of(&self, unknown: usize) -> usize {
        self.plan.front_of(unknown)
    }

    /// [`Self::offset`] for each pair of an element's nodes, row by row.
    #[inline]
    pub fn offsets(&self, element: usize) -> &[u32] {
        let pairs = self.nodes_per_element.pow(2);
        &self.offsets[element * pairs..][..pairs]
    }

    /// Where node `b`'s first column lies in any row of node `a`. They must share an element.
    /// Zero if either has no unknowns.
    pub fn offset(&self, a: usize, b: usize) -> usize {
        self.block(a)
            .zip(self.block(b))
            .map_or(0, |(a, b)| self.layout.columns(a).partition_point(|&column| column < b.first))
    }

    /// The memory that this pattern, one matrix and its factors need while factoring.
    pub fn peak_bytes(&self, precision: Precision) -> usize {
        let layout = &self.layout;
        let structure = size_of_val(&layout.blocks[..])
            + size_of_val(&layout.columns[..])
            + size_of_val(&layout.row_starts[..])
            + size_of_val(&self.offsets[..]);
        let matrix = size_of::<f64>() * (layout.entries() + 2 * self.border * self.len());
        structure + matrix + self.plan.peak_bytes(precision)
    }

    /// The stored entries of the factors, and the multiply-adds that make them.
    #[cfg(test)]
    pub fn factor_work(&self) -> (usize, f64) {
        self.plan.work()
    }

    #[inline]
    fn block(&self, node: usize) -> Option<&Block> {
        self.layout.blocks.get(self.block_of[node] as usize)
    }
}

/// Finds each block's columns, and each element's offsets into them.
///
/// The structure is symmetric, so handing each node in turn to its neighbours sorts every row.
fn connect(
    elements: &Elements,
    incidence: &Graph<u8>,
    nodes: &[u32],
    block_of: &[u32],
    mut blocks: Vec<Block>,
    purpose: Purpose,
) -> Result<(Layout, Aligned<u32>)> {
    let per_element = elements.nodes_per_element;
    let members: Vec<u32> = elements.connectivity.iter().map(|&n| block_of[n as usize]).collect();
    let mut offsets = Aligned::zeros(members.len() * per_element, purpose)?;
    // For each block: the last neighbour that it was handed, and its width before and after.
    let mut rows = vec![(NONE, 0, 0); blocks.len()];
    for (index, (&node, block)) in (0..).zip(nodes.iter().zip(&blocks)) {
        let entries = incidence.indptr().outer_inds_sz(node as usize);
        for (&element, &b) in
            incidence.indices()[entries.clone()].iter().zip(&incidence.data()[entries])
        {
            let start = element as usize * per_element;
            for (a, &member) in members[start..][..per_element].iter().enumerate() {
                if let Some(row) = rows.get_mut(member as usize) {
                    let before = if row.0 == index { row.1 } else { row.2 };
                    *row = (index, before, before + block.size);
                    offsets[(start + a) * per_element + usize::from(b)] = before;
                }
            }
        }
    }

    let mut row_starts = vec![0];
    let (mut columns_start, mut values_start) = (0, 0);
    for (block, (_, _, width)) in blocks.iter_mut().zip(rows) {
        *block = Block { width, columns_start, values_start, ..*block };
        columns_start += width as usize;
        for _ in 0..block.size {
            values_start += width as usize;
            row_starts.push(values_start);
        }
    }

    // Mark where each neighbour starts, and count on from there.
    let mut columns = purpose.zeros(columns_start)?;
    columns.fill(NONE);
    let tables = offsets.chunks_exact(per_element.pow(2));
    for (members, table) in members.chunks_exact(per_element).zip(tables) {
        for (&a, offsets) in members.iter().zip(table.chunks_exact(per_element)) {
            let Some(a) = blocks.get(a as usize) else { continue };
            for (&b, &offset) in members.iter().zip(offsets) {
                if let Some(b) = blocks.get(b as usize) {
                    columns[a.columns_start + offset as usize] = b.first;
                }
            }
        }
    }
    let mut next = 0;
    for column in &mut columns {
        *column = if *column == NONE { next } else { *column };
        next = *column + 1;
    }
    Ok((Layout { blocks, columns, row_starts }, offsets))
}
