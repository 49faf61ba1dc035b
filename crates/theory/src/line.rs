//! The integers that the elements of a structure stand for: finitely many first, and then the
//! summary nodes in turn.

use itertools::Itertools;
use oscsat_logic::{Interval, Operator, Pool, Symbol, Term};
use oscsat_smtlib::syntax::{Branch, all, any, cascade, number};
use oscsat_structure::{Element, Interpretation, Node, Structure};

/// The most elements that are listed one by one.
const MAX_LISTED: usize = 100_000;

pub(crate) struct Line {
    /// The least one.
    pub start: i64,
    /// The elements that come first.
    listed: Vec<Element>,
    /// The nodes that then take turns for ever, and the index that they start with.
    periodic: Vec<Node>,
    first_index: i64,
}

impl Line {
    /// `None` unless the order is like that of the natural numbers, or finite.
    pub fn new(
        pool: &Pool,
        structure: &Structure,
        less: Symbol,
        interval: Interval,
    ) -> Option<Self> {
        let sort = pool.info(less).domain[0];
        let ranks = match structure.interpretation(less)? {
            Interpretation::Ranked { ranks, .. } => ranks,
            _ => return None,
        };
        let bound = |node| structure.bound(sort, node);
        let periodic =
            structure.nodes(sort).filter(|&node| bound(node).high.is_none()).collect_vec();
        let ends = structure
            .nodes(sort)
            .flat_map(|node| [bound(node).low, bound(node).high.map(|high| high + 1)]);
        let first_index = ends.flatten().max()?;
        let mut listed = Vec::new();
        for node in structure.nodes(sort) {
            let indices = bound(node).low?..=bound(node).high.unwrap_or(first_index - 1);
            listed.extend(indices.take(MAX_LISTED).map(|index| Element { node, index }));
        }
        listed.sort_by_key(|element| (ranks[element.node.index()], element.index, element.node));

        let value = |end: Option<Term>| match pool.operator_of(end?) {
            Some(Operator::Numeral(value)) => Some(value),
            _ => None,
        };
        let from_top = value(interval.upper).map(|top| top + 1 - listed.len() as i64);
        let top = ranks.iter().max();
        let is_last = periodic.iter().all(|node| Some(&ranks[node.index()]) == top);
        is_last.then_some(Self {
            start: value(interval.lower).or(from_top).unwrap_or(0),
            listed,
            periodic,
            first_index,
        })
    }

    /// The first integer after the listed ones.
    pub fn end(&self) -> i64 {
        self.start + self.listed.len() as i64
    }

    pub fn position(&self, element: Element) -> Option<i64> {
        Some(self.start + self.listed.iter().position(|&other| other == element)? as i64)
    }

    /// That the integer `x` is an element of `node`. One outside the line counts as its nearest
    /// end.
    pub fn is_in(&self, x: &str, node: Node) -> String {
        let is_at = |at: usize| {
            let position = number(self.start + at as i64);
            match (at == 0, at + 1 == self.listed.len() && self.periodic.is_empty()) {
                (true, true) => "true".into(),
                (true, false) => format!("(<= {x} {position})"),
                (false, true) => format!("(>= {x} {position})"),
                (false, false) => format!("(= {x} {position})"),
            }
        };
        let listed = self.listed.iter().positions(|element| element.node == node).map(is_at);
        let periodic = self.periodic.iter().position(|&other| other == node).map(|turn| {
            let period = self.periodic.len();
            let has_turn = (period > 1)
                .then(|| format!("(= (mod (- {x} {}) {period}) {turn})", number(self.end())));
            all([format!("(>= {x} {})", number(self.end()))].into_iter().chain(has_turn))
        });
        any(listed.chain(periodic))
    }

    /// The index of the integer `x`, which is an element of `node`.
    pub fn index(&self, x: &str, node: Node) -> String {
        let listed = self.listed.iter().enumerate().filter(|(_, element)| element.node == node);
        let mut cases = listed
            .map(|(at, it)| Branch {
                test: format!("(<= {x} {})", number(self.start + at as i64)),
                value: number(it.index),
            })
            .collect_vec();
        let otherwise = match self.periodic.len() {
            _ if !self.periodic.contains(&node) => {
                cases.pop().map_or_else(|| "0".into(), |last| last.value)
            }
            1 => format!("(- {x} {})", number(self.end() - self.first_index)),
            period => format!(
                "(+ (div (- {x} {}) {period}) {})",
                number(self.end()),
                number(self.first_index)
            ),
        };
        cascade(cases, &otherwise)
    }

    /// The integer that is the element of `node` with this `index`.
    pub fn integer(&self, node: Node, index: &str) -> String {
        let listed = self.listed.iter().enumerate().filter(|(_, element)| element.node == node);
        let mut cases = listed
            .map(|(at, it)| Branch {
                test: format!("(= {index} {})", number(it.index)),
                value: number(self.start + at as i64),
            })
            .collect_vec();
        let otherwise = match self.periodic.iter().position(|&other| other == node) {
            None => cases.pop().map_or_else(|| "0".into(), |last| last.value),
            Some(turn) => {
                let period = self.periodic.len() as i64;
                let scaled =
                    if period == 1 { index.into() } else { format!("(* {period} {index})") };
                format!(
                    "(+ {scaled} {})",
                    number(self.end() + turn as i64 - period * self.first_index)
                )
            }
        };
        cascade(cases, &otherwise)
    }

    /// That `x` is one of the integers on the line.
    pub fn has(&self, x: &str) -> String {
        let is_below_end =
            self.periodic.is_empty().then(|| format!("(< {x} {})", number(self.end())));
        all([format!("(>= {x} {})", number(self.start))].into_iter().chain(is_below_end))
    }
}
