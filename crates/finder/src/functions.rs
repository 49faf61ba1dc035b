//! The options for the entries of function tables: a node, and an index `k` or `i ± 1`.

use itertools::Itertools;
use oscsat_logic::{Pool, Sort, Symbol};
use oscsat_sat::Lit;
use oscsat_structure::{Element, Image, IndexTerm, Node, Nodes};
use smallvec::{SmallVec, smallvec};

use crate::choices::Choices;
use crate::pattern::Detail;

/// The options for a function at one tuple of nodes.
pub(crate) struct Entry {
    images: Vec<(Node, IndexTerm, Lit)>,
    /// Where it goes if `i ± 1` steps outside the bound. Every bound that is left open stays open
    /// in the image, so that happens only at `i = 0`.
    outside: Vec<(Node, Lit)>,
}

/// A value, and literals that together make it the value.
pub(crate) type Value = (Element, SmallVec<[Lit; 3]>);

impl Choices<'_> {
    /// The values that a function may take at `args`.
    pub fn values(&mut self, pool: &Pool, symbol: Symbol, args: &[Element]) -> Vec<Value> {
        let key = (symbol, args.iter().map(|arg| arg.node).collect::<Nodes>());
        if !self.entries.contains_key(&key) {
            let entry = self.new_entry(pool, symbol, &key.1);
            self.entries.insert(key.clone(), entry);
        }
        let entry = &self.entries[&key];
        let mut values = Vec::new();
        for &(node, term, chosen) in &entry.images {
            let value = Element { node, index: term.value(|at| args[at].index) };
            if term.offset == 0 || term.argument.is_none_or(|at| args[at].index != 0) {
                values.push((value, smallvec![chosen]));
                continue;
            }
            let exists = self.exists(pool.info(symbol).range, value);
            values.push((value, smallvec![chosen, exists]));
            let instead = |&(node, lit)| (Element::regular(node), smallvec![chosen, !exists, lit]);
            values.extend(entry.outside.iter().map(instead));
        }
        values
    }

    /// How many regular nodes a new entry may have as its value. Those of an unordered sort are alike
    /// until an entry mentions them, so one that none has mentioned is enough. The constants come first.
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
        let targets = self.slots[info.range.index()].clone();
        let mut images = Vec::new();
        for (node, target) in targets.iter().enumerate() {
            let mut indices = Vec::from_iter(
                (target.is_summary || node < reach).then_some(IndexTerm::constant(0)),
            );
            if target.is_summary {
                let far = self.detail == Detail::Distance;
                indices.extend([-1, 1].into_iter().filter(|_| far).map(IndexTerm::constant));
                let steps = summarised.iter().cartesian_product([0, -1, 1]);
                indices.extend(steps.map(|(&at, k)| IndexTerm::of(at, k)));
            }
            for index in indices {
                let chosen = self.sat.new_lit();
                let node = Node::new(node);
                let first = self.exists(info.range, Element { node, index: index.offset });
                if let Some(at) = index.argument {
                    let source = self.slot(info.domain[at], nodes[at]);
                    for (source, target) in source.extends.into_iter().zip(target.extends) {
                        self.sat.add_clause([!chosen, !source, target]);
                    }
                    self.sat.add_clause([!chosen, self.exists(info.range, Element::regular(node))]);
                    self.sat.add_clause([!chosen, first, self.steps_outside]);
                } else {
                    self.sat.add_clause([!chosen, first]);
                }
                images.push((node, index, chosen));
            }
        }
        self.sat.add_clause(images.iter().map(|image| image.2));

        let mut outside = Vec::new();
        if images.iter().any(|image| image.1.argument.is_some()) {
            for node in (0..targets.len()).map(Node::new) {
                let chosen = self.sat.new_lit();
                self.sat.add_clause([!chosen, self.exists(info.range, Element::regular(node))]);
                outside.push((node, chosen));
            }
            self.sat.add_clause(outside.iter().map(|option| option.1));
        }
        Entry { images, outside }
    }

    /// The image that the solver's model chooses, with its nodes renamed by `place`.
    pub fn chosen(
        &self,
        range: Sort,
        entry: &Entry,
        place: impl Fn(Node) -> Option<Node>,
    ) -> Option<Image> {
        let &(node, index, _) = entry.images.iter().find(|image| self.sat.is_true(image.2))?;
        let is_inside = self.sat.is_true(self.exists(range, Element { node, index: index.offset }));
        let outside = entry.outside.iter().find(|option| !is_inside && self.sat.is_true(option.1));
        let outside = outside.and_then(|option| place(option.0)).map(Element::regular);
        Some(Image { node: place(node)?, index, outside })
    }
}
