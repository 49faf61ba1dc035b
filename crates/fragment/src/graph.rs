//! The quantifier-alternation graph. After Skolemization every edge comes from a function.

use std::collections::BTreeMap;

use itertools::Itertools;
use oscsat_logic::{AssertionId, Pool, Set, Sort, Term};
use petgraph::algo::{astar, tarjan_scc};
use petgraph::graph::{DiGraph, NodeIndex};

use crate::Universal;

/// An argument of sort `from` gives a value of sort `to`.
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    /// The sort of the argument.
    pub from: Sort,
    /// The sort of the value.
    pub to: Sort,
    /// The first term that makes this edge.
    pub term: Term,
    /// The assertion that holds it.
    pub origin: AssertionId,
}

/// The sorts, and the edges between them. `Bool` is finite, and has none.
#[derive(Debug)]
pub struct AlternationGraph(DiGraph<(), Edge>);

fn node(sort: Sort) -> NodeIndex {
    NodeIndex::new(sort.index())
}

impl Universal {
    /// Calls `visit` once for each subterm, with the first assertion that holds it.
    pub(crate) fn for_subterms(&self, pool: &Pool, mut visit: impl FnMut(Term, AssertionId)) {
        let mut seen = vec![false; pool.size()];
        let mut stack = Vec::new();
        for conjunct in &self.conjuncts {
            stack.push(conjunct.formula);
            while let Some(term) = stack.pop() {
                if !std::mem::replace(&mut seen[term.index()], true) {
                    visit(term, conjunct.origin);
                    stack.extend(pool.args(term).iter().rev());
                }
            }
        }
    }
}

impl AlternationGraph {
    /// The graph of a normal form.
    pub fn new(pool: &Pool, universal: &Universal) -> Self {
        let mut edges = BTreeMap::new();
        universal.for_subterms(pool, |term, origin| {
            let to = pool.sort(term);
            for from in pool.args(term).iter().map(|&arg| pool.sort(arg)) {
                if from != Sort::BOOL && to != Sort::BOOL {
                    edges.entry((from, to)).or_insert(Edge { from, to, term, origin });
                }
            }
        });
        let mut graph = DiGraph::new();
        pool.sorts().for_each(|_| _ = graph.add_node(()));
        graph.extend_with_edges(
            edges.into_values().map(|edge| (node(edge.from), node(edge.to), edge)),
        );
        Self(graph)
    }

    /// The edges, sorted.
    pub fn edges(&self) -> impl Iterator<Item = &Edge> {
        self.0.edge_weights()
    }

    /// Each self-loop, and a shortest cycle through some edge of each larger component. With none,
    /// the problem is in EPR.
    pub fn cycles(&self) -> Vec<Vec<Edge>> {
        let mut cycles =
            self.edges().filter(|edge| edge.from == edge.to).map(|&edge| vec![edge]).collect_vec();
        for component in tarjan_scc(&self.0).into_iter().filter(|component| component.len() > 1) {
            cycles.extend(self.cycle_within(&component.into_iter().collect()));
        }
        cycles
    }

    /// A shortest cycle through the first edge between two nodes of `component`.
    fn cycle_within(&self, component: &Set<NodeIndex>) -> Option<Vec<Edge>> {
        let is_inside = |sort: Sort| component.contains(&node(sort));
        let &first = self
            .edges()
            .find(|edge| edge.from != edge.to && is_inside(edge.from) && is_inside(edge.to))?;
        let is_start = |at| at == node(first.from);
        let (_, way_back) = astar(&self.0, node(first.to), is_start, |_| 1, |_| 0)?;
        let edges =
            way_back.iter().tuple_windows().filter_map(|(&from, &to)| self.0.find_edge(from, to));
        Some([first].into_iter().chain(edges.map(|edge| self.0[edge])).collect())
    }

    /// The sorts, each after those that have an edge to it, cycles aside.
    pub fn sorts_upstream_first(&self) -> Vec<Sort> {
        tarjan_scc(&self.0)
            .into_iter()
            .rev()
            .flatten()
            .map(|node| Sort::new(node.index()))
            .collect()
    }
}
