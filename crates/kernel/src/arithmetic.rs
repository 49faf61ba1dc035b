//! Clauses about `<`, `=`, numerals and `± k` that hold in the integers.
//!
//! The negation of such a clause bounds differences of terms. It has no solution if the bounds
//! along some cycle add up to less than 0. Any other term counts as an unknown.

use oscsat_budget::Budget;
use oscsat_logic::{Map, Operator, Pool};

use crate::rejection::{Rejection, require};
use crate::term::{Head, Term, Terms};

/// An unknown plus a number. A numeral has no unknown.
#[derive(Clone, Copy)]
struct Sum {
    unknown: Option<Term>,
    number: i128,
}

/// `low + gap ≤ high`.
#[derive(Clone, Copy)]
struct Constraint {
    low: Sum,
    gap: i128,
    high: Sum,
}

fn sum(terms: &Terms, pool: &Pool, mut term: Term) -> Sum {
    let mut number = 0;
    while let Head::App(symbol) = terms.head(term) {
        match pool.operator(symbol) {
            Some(Operator::Numeral(value)) => {
                return Sum { unknown: None, number: number + i128::from(value) };
            }
            Some(Operator::Offset(amount)) => number += i128::from(amount),
            _ => break,
        }
        term = terms.args(term)[0];
    }
    Sum { unknown: Some(term), number }
}

/// Whether `constraints` contradict each other. If they do not, raising the unknowns comes to an
/// end within one pass for each constraint.
fn is_infeasible(constraints: &[Constraint], budget: &Budget) -> Result<bool, Rejection> {
    let mut values = Map::<Option<Term>, i128>::default();
    for _ in 0..=constraints.len() {
        budget.spend(4 * constraints.len())?;
        let mut has_raised = false;
        for Constraint { low, gap, high } in constraints {
            let least = *values.entry(low.unknown).or_default() + low.number + gap - high.number;
            let value = values.entry(high.unknown).or_default();
            has_raised |= *value < least;
            *value = least.max(*value);
        }
        if !has_raised {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Checks that `clause` holds in the integers. Of its equations that are not negated, only one
/// counts.
pub(crate) fn check_clause(
    terms: &Terms,
    pool: &Pool,
    clause: Term,
    budget: &Budget,
) -> Result<(), Rejection> {
    if clause == Term::TRUE {
        return Ok(());
    }
    let mut constraints = Vec::new();
    let mut disequation = None;
    let mut literals = vec![!clause];
    while let Some(literal) = literals.pop() {
        budget.spend(4)?;
        let head = terms.head(literal);
        let args = terms.args(literal);
        if head == Head::And && literal.is_positive() {
            literals.extend(args);
        }
        let &[left, right] = args else { continue };
        let [left, right] = [left, right].map(|side| sum(terms, pool, side));
        let is_less = matches!(head, Head::App(it) if pool.operator(it) == Some(Operator::Less));
        let is_equation = head == Head::Equal && pool.is_int(terms.sort(args[0]));
        let upwards = |gap| Constraint { low: left, gap, high: right };
        let downwards = |gap| Constraint { low: right, gap, high: left };
        match literal.is_positive() {
            true if is_less => constraints.push(upwards(1)),
            false if is_less => constraints.push(downwards(0)),
            true if is_equation => constraints.extend([upwards(0), downwards(0)]),
            false if is_equation => disequation = Some([upwards(1), downwards(1)]),
            _ => {}
        }
    }
    for case in disequation.map_or(vec![None], |cases| cases.map(Some).into()) {
        let all: Vec<Constraint> = constraints.iter().copied().chain(case).collect();
        require(is_infeasible(&all, budget)?, Rejection::NoContradiction)?;
    }
    Ok(())
}
