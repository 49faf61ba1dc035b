//! Keeps the asserted `<` and `=` between nodes free of strict cycles.
//!
//! Invariant: `height[to] ≥ height[from] + gap` for every edge. Removing an edge keeps that true,
//! so backtracking leaves the heights alone.

use std::collections::VecDeque;

use oscsat_sat::Lit;

use crate::class::Node;

/// `from < to` because of a literal, or `from ≤ to` because the two are equal.
#[derive(Clone, Copy)]
pub(crate) struct Edge {
    pub from: Node,
    pub to: Node,
    pub strict: Option<Lit>,
}

#[derive(Clone, Default)]
pub(crate) struct OrderGraph {
    pub heights: Vec<u64>,
    edges: Vec<Vec<Edge>>,
    /// The edge that last raised each node.
    raised_by: Vec<Option<Edge>>,
    raised: Vec<(Node, u64)>,
    work: VecDeque<Edge>,
    pub ticks: usize,
}

impl OrderGraph {
    pub fn add_node(&mut self) {
        self.heights.push(0);
        self.edges.push(Vec::new());
        self.raised_by.push(None);
    }

    /// Adds an edge, or fails with the strict cycle that it would close.
    pub fn add(&mut self, new: Edge) -> Result<(), Vec<Edge>> {
        self.raised.clear();
        self.work.push_back(new);
        while let Some(edge) = self.work.pop_front() {
            self.ticks += 1;
            let needed = self.heights[edge.from.index()] + u64::from(edge.strict.is_some());
            if self.heights[edge.to.index()] >= needed {
                continue;
            }
            if edge.to == new.from {
                return Err(self.abandon(edge));
            }
            self.raised.push((edge.to, self.heights[edge.to.index()]));
            self.heights[edge.to.index()] = needed;
            self.raised_by[edge.to.index()] = Some(edge);
            self.work.extend(&self.edges[edge.to.index()]);
        }
        self.edges[new.from.index()].push(new);
        Ok(())
    }

    /// Restores the heights, and returns the cycle that ends with `last`.
    fn abandon(&mut self, last: Edge) -> Vec<Edge> {
        self.work.clear();
        for &(node, height) in self.raised.iter().rev() {
            self.heights[node.index()] = height;
        }
        let before =
            |edge: &Edge| self.raised_by[edge.from.index()].filter(|_| edge.from != last.to);
        std::iter::successors(Some(last), before).collect()
    }

    /// Removes the latest edge that leaves `from`.
    pub fn remove(&mut self, from: Node) {
        self.edges[from.index()].pop();
    }
}
