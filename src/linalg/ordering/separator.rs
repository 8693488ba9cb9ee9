//! Shrinking a vertex separator by the moves of Fiduccia and Mattheyses.

use super::{Graph, adjacent};

/// A vertex lies on side 0 or 1, or is one of these.
pub(super) const SEPARATOR: u8 = 2;
pub(super) const OUTSIDE: u8 = 3;
/// Moves that would add more vertices than this share the last bucket.
const BUCKETS: usize = 8;
/// Sweeps alternate between the sides; few graphs gain from more than this.
const MAX_SWEEPS: usize = 8;

/// A split of some of a graph's vertices into two sides that no edge joins, and a separator.
pub(super) struct Split<'a> {
    graph: &'a Graph<u32>,
    pub side: Vec<u8>,
    /// Of the two sides and the separator.
    counts: [usize; 3],
    separator: Vec<u32>,
    /// For a separator vertex, how many others its move would pull into the separator.
    pulls: Vec<u32>,
    /// Candidates by their `pulls`. Outdated entries are skipped.
    buckets: [Vec<u32>; BUCKETS],
    /// Each changed vertex, with where it was.
    history: Vec<(u32, u8)>,
}

impl<'a> Split<'a> {
    pub fn new(graph: &'a Graph<u32>) -> Self {
        Self {
            graph,
            side: vec![OUTSIDE; graph.rows()],
            counts: [0; 3],
            separator: Vec::new(),
            pulls: vec![0; graph.rows()],
            buckets: Default::default(),
            history: Vec::new(),
        }
    }

    /// Starts from two sets. The second gives up its vertices that touch the first.
    pub fn start(&mut self, first: &[u32], second: &[u32]) {
        first.iter().for_each(|&v| self.side[v as usize] = 0);
        second.iter().for_each(|&v| self.side[v as usize] = 1);
        self.counts = [first.len(), second.len(), 0];
        self.separator.clear();
        for &vertex in second {
            if self.neighbours_on(vertex, 0) > 0 {
                self.place(vertex, SEPARATOR);
                self.separator.push(vertex);
            }
        }
    }

    /// The separator's size, with a penalty for unequal sides. Infinite if one is empty.
    pub fn cost(&self) -> f64 {
        let [first, second, separator] = self.counts.map(|count| count as f64);
        if first * second == 0.0 {
            return f64::INFINITY;
        }
        (separator + 0.5) * (first + second).powi(2) / (first * second)
    }

    pub fn refine(&mut self) {
        let mut failures = 0;
        for sweep in 0..MAX_SWEEPS {
            failures = if self.sweep(1 - sweep as u8 % 2) { 0 } else { failures + 1 };
            if failures == 2 {
                break;
            }
        }
    }

    /// Moves separator vertices to one side, cheapest first and uphill too, and keeps the best
    /// state that it passes. True if that is a new one.
    fn sweep(&mut self, to: u8) -> bool {
        let from = 1 - to;
        self.buckets.iter_mut().for_each(Vec::clear);
        self.history.clear();
        for index in 0..self.separator.len() {
            let vertex = self.separator[index];
            self.offer(vertex, self.neighbours_on(vertex, from));
        }
        // Enough to shift the whole separator by a layer.
        let patience = self.separator.len();
        let (mut least, mut kept, mut idle) = (self.cost(), 0, 0);
        while idle < patience
            && let Some(vertex) = self.cheapest()
        {
            self.history.push((vertex, SEPARATOR));
            self.place(vertex, to);
            for &neighbour in adjacent(self.graph, vertex) {
                if self.side[neighbour as usize] == from {
                    self.pull(neighbour, from);
                }
            }
            idle += 1;
            if self.cost() < least {
                (least, kept, idle) = (self.cost(), self.history.len(), 0);
            }
        }
        for index in (kept..self.history.len()).rev() {
            let (vertex, side) = self.history[index];
            self.place(vertex, side);
        }
        let pulled = self.history[..kept].iter().filter(|change| change.1 == from);
        self.separator.extend(pulled.map(|change| change.0));
        self.separator.retain(|&vertex| self.side[vertex as usize] == SEPARATOR);
        kept > 0
    }

    fn pull(&mut self, vertex: u32, from: u8) {
        self.history.push((vertex, from));
        let mut pulls = 0;
        for &neighbour in adjacent(self.graph, vertex) {
            let side = self.side[neighbour as usize];
            pulls += u32::from(side == from);
            if side == SEPARATOR {
                self.offer(neighbour, self.pulls[neighbour as usize] - 1);
            }
        }
        self.place(vertex, SEPARATOR);
        // The vertex counted itself.
        self.offer(vertex, pulls - 1);
    }

    fn offer(&mut self, vertex: u32, pulls: u32) {
        self.pulls[vertex as usize] = pulls;
        self.buckets[(pulls as usize).min(BUCKETS - 1)].push(vertex);
    }

    /// `pulls` only falls within a sweep, so a vertex's newest entry comes up first.
    fn cheapest(&mut self) -> Option<u32> {
        self.buckets.iter_mut().find_map(|bucket| {
            std::iter::from_fn(|| bucket.pop()).find(|&v| self.side[v as usize] == SEPARATOR)
        })
    }

    fn neighbours_on(&self, vertex: u32, side: u8) -> u32 {
        adjacent(self.graph, vertex).iter().map(|&v| u32::from(self.side[v as usize] == side)).sum()
    }

    fn place(&mut self, vertex: u32, side: u8) {
        let old = std::mem::replace(&mut self.side[vertex as usize], side);
        self.counts[old as usize] -= 1;
        self.counts[side as usize] += 1;
    }
}
