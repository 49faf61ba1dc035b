//! The options for the entries of function tables: a node, and an index `k` or `i ± 1`.

use itertools::Itertools;
use oscsat_logic::{Pool, Sort, Symbol, SymbolInfo};
use oscsat_sat::Lit;
use oscsat_structure::{Element, IndexTerm, Node, Nodes};
use smallvec::{SmallVec, smallvec};

use crate::choices::{Choices, Entry, Fallback, Target};
use crate::pattern::Detail;

/// A value, and literals that together make it the value.
pub(crate) struct Value {
    pub element: Element,
    pub conditions: SmallVec<[Lit; 3]>,
}

impl Choices<'_> {
    /// The values that a function may take at `args`.
    pub fn values(&mut self, pool: &Pool, symbol: Symbol, args: &[Element]) -> Vec<Value> {
        let nodes: Nodes = args.iter().map(|arg| arg.node).collect();
        let key = (symbol, nodes.clone());
        if !self.entries.contains_key(&key) {
            let entry = self.new_entry(pool, symbol, &nodes);
            self.entries.insert(key.clone(), entry);
        }
        let entry = &self.entries[&key];
        let mut values = Vec::new();
        for &Target { node, index, chosen } in &entry.targets {
            let element = Element { node, index: index.value(|at| args[at].index) };
            if index.offset == 0 || index.argument.is_none_or(|at| args[at].index != 0) {
                values.push(Value { element, conditions: smallvec![chosen] });
                continue;
            }
            let exists = self.exists(pool.info(symbol).range, element);
            values.push(Value { element, conditions: smallvec![chosen, exists] });
            for fallback in &entry.fallbacks {
                let conditions = smallvec![chosen, !exists, fallback.chosen];
                values.push(Value { element: Element::regular(fallback.node), conditions });
            }
        }
        values
    }

    /// How many regular nodes a new entry may have as its value. Those of an unordered sort are
    /// alike until an entry mentions them, so one that none has mentioned is enough. The constants
    /// come first.
    fn reach(&mut self, pool: &Pool, symbol: Symbol, nodes: &[Node]) -> usize {
        let info = pool.info(symbol);
        for (sort, node) in info.domain.iter().zip(nodes) {
            let mentioned = &mut self.mentioned[sort.index()];
            *mentioned = (*mentioned).max(node.index() + 1);
        }
        if self.orders.iter().any(|order| order.sort == info.range) {
            return usize::MAX;
        }
        let counts = if nodes.is_empty() { &mut self.constants } else { &mut self.mentioned };
        counts[info.range.index()] += 1;
        counts[info.range.index()]
    }

    fn new_entry(&mut self, pool: &Pool, symbol: Symbol, nodes: &[Node]) -> Entry {
        let info = pool.info(symbol);
        let summarised = self.summarised(pool, symbol, nodes);
        let reach = self.reach(pool, symbol, nodes);
        let mut targets = Vec::new();
        for node in (0..self.offered(info.range)).map(Node::new) {
            if self.slot(info.range, node).is_summary {
                for index in self.indices(&summarised) {
                    targets.push(self.new_target(info, nodes, node, index));
                }
            } else if node.index() < reach {
                targets.push(self.new_target(info, nodes, node, IndexTerm::constant(0)));
            }
        }
        self.sat.add_clause(targets.iter().map(|target| target.chosen));
        let may_step_outside = targets.iter().any(|target| target.index.argument.is_some());
        let fallbacks = if may_step_outside { self.new_fallbacks(info.range) } else { Vec::new() };
        Entry { targets, fallbacks }
    }

    /// The indices on offer in a summary node, given which arguments are in one.
    fn indices(&self, summarised: &[usize]) -> Vec<IndexTerm> {
        let constants: &[i64] = if self.detail == Detail::Distance { &[0, -1, 1] } else { &[0] };
        let steps = summarised
            .iter()
            .cartesian_product([0, -1, 1])
            .map(|(&at, offset)| IndexTerm::of(at, offset));
        constants.iter().copied().map(IndexTerm::constant).chain(steps).collect()
    }

    fn new_target(
        &mut self,
        function: &SymbolInfo,
        args: &[Node],
        node: Node,
        index: IndexTerm,
    ) -> Target {
        let range = function.range;
        let chosen = self.sat.new_lit();
        let first_exists = self.exists(range, Element { node, index: index.offset });
        if let Some(at) = index.argument {
            let source = self.slot(function.domain[at], args[at]);
            for (source, target) in source.extends.into_iter().zip(self.slot(range, node).extends) {
                self.sat.add_clause([!chosen, !source, target]);
            }
            self.sat.add_clause([!chosen, self.exists(range, Element::regular(node))]);
            self.sat.add_clause([!chosen, first_exists, self.steps_outside]);
        } else {
            self.sat.add_clause([!chosen, first_exists]);
        }
        Target { node, index, chosen }
    }

    fn new_fallbacks(&mut self, range: Sort) -> Vec<Fallback> {
        let mut fallbacks = Vec::new();
        for node in (0..self.offered(range)).map(Node::new) {
            let chosen = self.sat.new_lit();
            self.sat.add_clause([!chosen, self.exists(range, Element::regular(node))]);
            fallbacks.push(Fallback { node, chosen });
        }
        self.sat.add_clause(fallbacks.iter().map(|fallback| fallback.chosen));
        fallbacks
    }
}
