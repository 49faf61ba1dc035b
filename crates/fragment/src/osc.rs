//! The conditions of the Ordered Self-Cycle fragment.

use oscsat_logic::{AssertionId, Order, Pool, Set, Sort, Term};

use crate::{AlternationGraph, Edge, Universal};

/// A condition of OSC, as it fails.
#[derive(Clone, Debug)]
pub enum Condition {
    /// The graph has this cycle, which is not a self-loop at the ordered sort.
    Cycle(Vec<Edge>),
    /// A function leads from the ordered sort to another.
    LeavesOrder,
    /// A formula has two variables of the ordered sort.
    TwoVariables,
    /// A symbol other than the order has two arguments of the ordered sort.
    TwoArguments,
    /// A function is applied to a term that depends on `x` and is not `x`.
    Nested,
}

/// Where a condition fails.
#[derive(Clone, Debug)]
pub struct Violation {
    /// The condition.
    pub condition: Condition,
    /// The term to blame.
    pub term: Term,
    /// The assertion that holds it.
    pub origin: AssertionId,
}

/// All that keeps a normal form out of OSC, once for each condition and assertion. The axioms of
/// the total `order` must have been set aside.
pub fn violations(
    pool: &Pool,
    universal: &Universal,
    graph: &AlternationGraph,
    order: &Order,
) -> Vec<Violation> {
    let mut found = Vec::new();
    for cycle in graph.cycles() {
        let Edge { term, origin, from, .. } = cycle[0];
        if cycle.len() > 1 || from != order.sort {
            found.push(Violation { condition: Condition::Cycle(cycle), term, origin });
        }
    }
    for edge in graph.edges().filter(|edge| edge.from == order.sort && edge.to != order.sort) {
        found.push(Violation {
            condition: Condition::LeavesOrder,
            term: edge.term,
            origin: edge.origin,
        });
    }

    let mut reported = Set::default();
    universal.for_subterms(pool, |term, origin| {
        for condition in failed_at(pool, order, term) {
            if reported.insert((std::mem::discriminant(&condition), origin)) {
                found.push(Violation { condition, term, origin });
            }
        }
    });
    found
}

/// The conditions that fail at the head of `term`.
fn failed_at(pool: &Pool, order: &Order, term: Term) -> Vec<Condition> {
    let ordered = |terms: &[Term]| {
        terms.iter().filter(|&&term| pool.sort(term) == order.sort).take(2).count()
    };
    let variables = |term: Term| ordered(pool.free(term));
    let args = pool.args(term);
    let mut failed = Vec::new();
    if variables(term) > 1 && args.iter().all(|&arg| variables(arg) <= 1) {
        failed.push(Condition::TwoVariables);
    }
    if pool.head(term).is_none_or(|symbol| symbol == order.symbol) {
        return failed;
    }
    if ordered(args) > 1 {
        failed.push(Condition::TwoArguments);
    }
    let is_function = pool.sort(term) == order.sort;
    let is_nested = |&arg: &Term| {
        let is_restricted =
            pool.sort(arg) == Sort::BOOL || is_function && pool.sort(arg) == order.sort;
        is_restricted && variables(arg) > 0 && !pool.is_var(arg)
    };
    if args.iter().any(is_nested) {
        failed.push(Condition::Nested);
    }
    failed
}
