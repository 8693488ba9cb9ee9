//! The free surfaces of a plane mesh, as chains of nodes.

use super::{Facet, Mesh};
use std::collections::{BTreeMap, BTreeSet};

/// One connected free surface, with the liquid on its left.
pub(crate) struct Chain {
    /// Vertices and mid-side nodes in order. A closed chain does not repeat its first.
    pub nodes: Vec<u32>,
    pub is_closed: bool,
}

impl Mesh {
    /// The open chains, then the closed ones.
    pub fn surface_chains(&self, free: &[bool]) -> Vec<Chain> {
        let sides = self.facets.iter().filter(|facet| free[facet.boundary as usize]);
        let mut by_start: BTreeMap<u32, &Facet> = sides.map(|side| (side.nodes[0], side)).collect();
        let ends: BTreeSet<u32> = by_start.values().map(|side| side.nodes[1]).collect();
        let mut open_starts: Vec<u32> =
            by_start.keys().copied().filter(|it| !ends.contains(it)).rev().collect();
        let mut chains = Vec::new();
        while let Some(start) = open_starts.pop().or_else(|| by_start.keys().next().copied()) {
            let (mut nodes, mut last) = (vec![start], start);
            while let Some(side) = by_start.remove(&last) {
                last = side.nodes[1];
                nodes.extend([side.nodes[2], last]);
            }
            let is_closed = last == start;
            nodes.truncate(nodes.len() - usize::from(is_closed));
            chains.push(Chain { nodes, is_closed });
        }
        chains
    }
}
