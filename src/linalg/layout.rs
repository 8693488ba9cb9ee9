//! The rows and columns of a sparse matrix, by node.

use std::ops::Range;

/// The rows of one node. They have the same columns, which are stored once.
#[derive(Clone, Copy, Default)]
pub(super) struct Block {
    pub first: u32,
    pub size: u32,
    /// The length of each row.
    pub width: u32,
    pub columns_start: usize,
    pub values_start: usize,
}

impl Block {
    pub fn unknowns(&self) -> Range<usize> {
        self.first as usize..(self.first + self.size) as usize
    }

    pub fn values(&self) -> Range<usize> {
        self.values_start..self.values_start + self.size as usize * self.width as usize
    }
}

/// The sparse part's structure.
pub(super) struct Layout {
    /// The nodes that have unknowns, in order of elimination.
    pub blocks: Vec<Block>,
    /// Ascending within each block.
    pub columns: Vec<u32>,
    /// Where each row's values start, and then their number.
    pub row_starts: Vec<usize>,
}

impl Layout {
    pub fn len(&self) -> usize {
        self.row_starts.len() - 1
    }

    pub fn entries(&self) -> usize {
        self.row_starts[self.len()]
    }

    #[inline]
    pub fn columns(&self, block: &Block) -> &[u32] {
        &self.columns[block.columns_start..][..block.width as usize]
    }
}
