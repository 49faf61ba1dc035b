//! The literals behind an equality or a conflict, read off the proof forest.
//!
//! The path between two nodes never changes while they stay equal, so an explanation that is asked
//! for late still uses only literals from before the equality.

use oscsat_sat::Lit;

use crate::class::Node;
use crate::egraph::{Cause, EGraph, Link};
use crate::order::Edge;

impl EGraph {
    /// Why `a` and `b`, one true and one false, cannot be joined for `cause`.
    pub(crate) fn explain_clash(&mut self, a: Node, b: Node, cause: Cause) -> Vec<Lit> {
        let mut goals = vec![(a, self.root(a)), (b, self.root(b))];
        let mut causes = Vec::new();
        self.unfold(a, b, cause, &mut goals, &mut causes);
        self.explain_equalities(goals, &mut causes);
        causes
    }

    pub(crate) fn explain_cycle(&mut self, cycle: &[Edge]) -> Vec<Lit> {
        let mut causes = cycle.iter().filter_map(|edge| edge.strict).collect();
        let equal = cycle.iter().filter(|edge| edge.strict.is_none());
        self.explain_equalities(equal.map(|edge| (edge.from, edge.to)).collect(), &mut causes);
        causes
    }

    pub(crate) fn explain_equalities(
        &mut self,
        mut goals: Vec<(Node, Node)>,
        causes: &mut Vec<Lit>,
    ) {
        self.clock += 1;
        let search = self.clock;
        while let Some((a, b)) = goals.pop() {
            let meeting = self.meeting_point(a, b);
            for mut node in [a, b] {
                while let Some(Link { above, cause }) =
                    self.entries[node.index()].link.filter(|_| node != meeting)
                {
                    if std::mem::replace(&mut self.visits[node.index()].link_used, search) != search
                    {
                        self.unfold(node, above, cause, &mut goals, causes);
                    }
                    node = above;
                }
            }
        }
    }

    fn meeting_point(&mut self, a: Node, mut b: Node) -> Node {
        self.clock += 1;
        let mut next = Some(a);
        while let Some(node) = next {
            self.ticks += 1;
            self.visits[node.index()].reached = self.clock;
            next = self.entries[node.index()].link.map(|link| link.above);
        }
        while self.visits[b.index()].reached != self.clock
            && let Some(Link { above, .. }) = self.entries[b.index()].link
        {
            b = above;
        }
        b
    }

    fn unfold(
        &self,
        a: Node,
        b: Node,
        cause: Cause,
        goals: &mut Vec<(Node, Node)>,
        causes: &mut Vec<Lit>,
    ) {
        let args = |node: Node| self.entries[node.index()].args.iter().copied();
        match cause {
            Cause::Literal(lit) => causes.push(lit),
            Cause::Congruence { crossed: false } => goals.extend(args(a).zip(args(b))),
            Cause::Congruence { crossed: true } => goals.extend(args(a).zip(args(b).rev())),
            Cause::Reflexive(atom) => goals.extend(args(atom).zip(args(atom).skip(1))),
        }
    }
}
