//! Unfolds definitions by a universal formula only on demand.
//!
//! The rule that makes such a *lazy* `P(x)` true says: `P(x)`, or here is a Skolem term that shows
//! why not. Firing it for every `x` drowns the search in terms, so it waits until `P(x)` is needed
//! false. That need starts at an induction hypothesis, and is passed down the definitions. All else
//! is merely dear, not forbidden, so no proof is lost.

use oscsat_logic::{Set, Symbol};
use oscsat_tuning::prices;

use crate::rule::{Literal, Relation, Rule};

fn predicates(rule: &Rule, positive: bool) -> impl Iterator<Item = Symbol> {
    rule.literals
        .iter()
        .filter(move |literal| literal.positive == positive)
        .filter_map(Literal::flat_predicate)
}

/// Whether a literal shares a variable with a Skolem term, and no premise binds that variable.
fn is_head(rule: &Rule, literal: &Literal) -> bool {
    let premises =
        rule.literals.iter().filter(|other| !other.positive && other.flat_predicate().is_some());
    let matched = premises.fold(0, |all, other| all | other.vars);
    let nested = rule.literals.iter().fold(0, |all, other| all | other.skolem_vars);
    literal.positive && literal.flat_predicate().is_some() && literal.vars & nested & !matched != 0
}

/// Whether a rule derives one predicate from a lazy one, without any function.
fn is_link(rule: &Rule, lazy: &Set<Symbol>) -> bool {
    rule.literals.iter().all(|literal| literal.nested_vars == 0)
        && predicates(rule, false).any(|symbol| lazy.contains(&symbol))
        && predicates(rule, true).next().is_some()
}

fn lazy_predicates(rules: &[Rule]) -> Set<Symbol> {
    let heads =
        rules.iter().flat_map(|rule| rule.literals.iter().filter(|literal| is_head(rule, literal)));
    let mut lazy: Set<Symbol> = heads.filter_map(Literal::flat_predicate).collect();
    loop {
        let count = lazy.len();
        for rule in rules {
            if is_link(rule, &lazy) {
                lazy.extend(predicates(rule, true));
            }
        }
        if lazy.len() == count {
            return lazy;
        }
    }
}

/// Sets the prices of the literals of lazy predicates, and adds the rules that pass needs down.
pub(crate) fn unfold_on_demand(rules: &mut Vec<Rule>) {
    let lazy = lazy_predicates(rules);
    let mut backwards = Vec::new();
    let is_lazy = |literal: &Literal| match literal.relation {
        Relation::Predicate(symbol) => lazy.contains(&symbol),
        _ => false,
    };
    for rule in rules.iter_mut() {
        let is_hypothesis = rule.is_hypothesis;
        let is_narrow = rule.vars.len() == 1;
        for at in 0..rule.literals.len() {
            let is_head = is_head(rule, &rule.literals[at]);
            let literal = &mut rule.literals[at];
            if is_lazy(literal) {
                literal.is_premise = false;
                literal.can_trigger = true;
                literal.price = match literal.positive {
                    true if is_head => prices::unasked(),
                    false if !is_hypothesis => prices::unasked(),
                    false if is_narrow => prices::demand(),
                    false => prices::wide_demand(),
                    _ => literal.price,
                };
            }
        }
        if is_link(rule, &lazy) {
            let mut backward = rule.clone();
            for literal in backward.literals.iter_mut().filter(|literal| is_lazy(literal)) {
                literal.price = if literal.positive { prices::unasked() } else { prices::demand() };
            }
            backward.literals.sort_by_key(|literal| !literal.positive);
            backwards.push(backward);
        }
    }
    rules.append(&mut backwards);
}
