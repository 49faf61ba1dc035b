//! Whether known literals contradict equality or an order.
//!
//! Invariant: if the known formulas are true, the terms of one class have the same value. It holds
//! for any choice of terms, so only those near the top of the literals are taken at first.

use indexmap::IndexSet;
use oscsat_budget::{Budget, Stop};
use oscsat_logic::{Map, Order, Set, Shape, Symbol};
use petgraph::algo::toposort;
use petgraph::graph::DiGraph;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use crate::term::{Head, Term, Terms};

/// Formulas that are taken to be true, in the order in which they were found.
pub(crate) type Known = IndexSet<Term, FxBuildHasher>;

/// How many levels of arguments the first attempt takes. Each further one takes four times as many.
const FIRST_DEPTH: usize = 4;

/// Whether the `known` formulas cannot all be true, given that the `orders` are orders.
pub(crate) fn is_contradictory(
    terms: &Terms,
    orders: &[Order],
    known: &Known,
    budget: &Budget,
) -> Result<bool, Stop> {
    let mut depth = FIRST_DEPTH;
    loop {
        let (mut closure, is_whole) = Closure::new(terms, known, depth);
        closure.merge_known(orders);
        closure.merge_congruent(budget)?;
        if closure.has_clash() || orders.iter().any(|order| closure.has_cycle(order)) {
            return Ok(true);
        }
        if is_whole {
            return Ok(false);
        }
        depth = depth.saturating_mul(4);
    }
}

type Class = u32;

/// What a known literal of an order says of two terms.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Comparison {
    Less(Term, Term),
    AtMost(Term, Term),
}

struct Closure<'a> {
    terms: &'a Terms,
    known: &'a Known,
    members: IndexSet<Term, FxBuildHasher>,
    /// The members whose arguments are members too.
    expanded: Vec<Term>,
    classes: UnionFind<Class>,
}

impl<'a> Closure<'a> {
    /// The terms down to `depth`, each in a class of its own, and whether there are no others.
    fn new(terms: &'a Terms, known: &'a Known, depth: usize) -> (Self, bool) {
        let mut members = IndexSet::from_iter([Term::TRUE, Term::FALSE]);
        let is_literal = |term: &Term| matches!(terms.head(*term), Head::App(_) | Head::Equal);
        members.extend(known.iter().map(|formula| formula.atom()).filter(is_literal));
        let mut expanded = Vec::new();
        for _ in 0..depth {
            if expanded.len() == members.len() {
                break;
            }
            for index in expanded.len()..members.len() {
                let term = members[index];
                if matches!(terms.head(term), Head::App(_) | Head::Equal | Head::Ite) {
                    members.extend(terms.args(term).iter().copied());
                }
                expanded.push(term);
            }
        }
        let is_whole = expanded.len() == members.len();
        // With arguments before their users, one pass finds most congruences.
        expanded.sort_unstable();
        let classes = UnionFind::new(members.len());
        (Self { terms, known, members, expanded, classes }, is_whole)
    }

    /// The class of a member.
    fn class(&self, term: Term) -> Option<Class> {
        Some(self.classes.find(self.members.get_index_of(&term)? as Class))
    }

    fn are_equal(&self, left: Term, right: Term) -> bool {
        self.class(left).is_some() && self.class(left) == self.class(right)
    }

    /// Joins the classes of two members, and tells whether they were different.
    fn merge(&mut self, left: Term, right: Term) -> bool {
        match (self.class(left), self.class(right)) {
            (Some(left), Some(right)) => self.classes.union(left, right),
            _ => false,
        }
    }

    /// The known comparisons in `order`. A literal that denies one says something only if the order
    /// is total. A reflexive partial order has none that the engines need.
    fn comparisons(&self, order: &Order) -> Vec<Comparison> {
        let is_total = order.shape == Shape::Total;
        let read = |&literal: &Term| {
            let &[left, right] = self.terms.args(literal) else { return None };
            match (order.reflexive, literal.is_positive()) {
                _ if self.terms.head(literal) != Head::App(order.symbol) => None,
                (false, true) => Some(Comparison::Less(left, right)),
                _ if !is_total => None,
                (false, false) => Some(Comparison::AtMost(right, left)),
                (true, true) => Some(Comparison::AtMost(left, right)),
                (true, false) => Some(Comparison::Less(right, left)),
            }
        };
        self.known.iter().filter_map(read).collect()
    }

    /// Joins what the known formulas say is equal.
    fn merge_known(&mut self, orders: &[Order]) {
        for &formula in self.known {
            self.merge(formula, Term::TRUE);
            self.merge(!formula, Term::FALSE);
            if self.terms.head(formula) == Head::Equal && formula.is_positive() {
                self.merge(self.terms.args(formula)[0], self.terms.args(formula)[1]);
            }
        }
        for term in self.expanded.clone().into_iter().filter(|term| term.is_positive()) {
            if let (Head::Ite, &[condition, then, otherwise]) =
                (self.terms.head(term), self.terms.args(term))
            {
                if self.known.contains(&condition) {
                    self.merge(term, then);
                } else if self.known.contains(&!condition) {
                    self.merge(term, otherwise);
                }
            }
        }
        for order in orders {
            let comparisons: Set<Comparison> = self.comparisons(order).into_iter().collect();
            for &comparison in &comparisons {
                if let Comparison::AtMost(low, high) = comparison
                    && comparisons.contains(&Comparison::AtMost(high, low))
                {
                    self.merge(low, high);
                }
            }
        }
    }

    /// Joins applications of one symbol to equal arguments, until there are no more.
    fn merge_congruent(&mut self, budget: &Budget) -> Result<(), Stop> {
        let mut has_merged = true;
        while std::mem::take(&mut has_merged) {
            budget.spend(10 * self.members.len())?;
            let mut by_signature = Map::<(Symbol, SmallVec<[_; 4]>), Term>::default();
            for index in 0..self.expanded.len() {
                let term = self.expanded[index];
                if let (Head::App(symbol), true) = (self.terms.head(term), term.is_positive()) {
                    let args = self.terms.args(term).iter().map(|&arg| self.class(arg)).collect();
                    let twin = *by_signature.entry((symbol, args)).or_insert(term);
                    has_merged |= self.merge(term, twin);
                }
            }
        }
        Ok(())
    }

    /// Whether `true` equals `false`, or two terms are equal that are known to differ.
    fn has_clash(&self) -> bool {
        let is_violated = |&formula: &Term| {
            let sides = self.terms.args(formula);
            self.terms.head(formula) == Head::Equal
                && !formula.is_positive()
                && self.are_equal(sides[0], sides[1])
        };
        self.are_equal(Term::TRUE, Term::FALSE) || self.known.iter().any(is_violated)
    }

    /// Whether a class lies strictly below itself, by transitivity.
    fn has_cycle(&self, order: &Order) -> bool {
        let edges = self.comparisons(order).into_iter().filter_map(|comparison| match comparison {
            Comparison::Less(low, high) => Some((self.class(low)?, self.class(high)?)),
            Comparison::AtMost(..) => None,
        });
        toposort(&DiGraph::<(), ()>::from_edges(edges), None).is_err()
    }
}
