//! The triggers of a rule: terms whose occurrences in the model bind its variables.

use std::cmp::Reverse;

use itertools::Itertools;
use oscsat_ground::Ground;
use oscsat_logic::{Args, Map, Pool, Sort, Symbol, Term};
use oscsat_tuning::prices;

use crate::rule::{Relation, Rule};

/// The most triggers of one term, and of several, that are chosen for a rule.
const MAX_SINGLE: usize = 8;
const MAX_MULTIPLE: usize = 3;
/// Larger terms are no triggers.
const MAX_SIZE: usize = 128;
/// The most terms of a rule that triggers are made of.
const MAX_CANDIDATES: usize = 64;

/// What an argument of a matched application is compared with or stored in. The first slots are
/// the variables of the rule.
#[derive(Clone, Copy)]
pub(crate) enum Operand {
    Ground(Term),
    Store(usize),
    Compare(usize),
}

/// Matches one application.
pub(crate) struct Step {
    pub symbol: Symbol,
    /// The slot with the class that it must be in; `None` at the top of a trigger.
    pub within: Option<usize>,
    pub operands: Vec<Operand>,
    /// The variables that it binds, as a bit for each.
    pub binds: u64,
}

pub(crate) struct Trigger {
    pub steps: Vec<Step>,
    pub slots: usize,
    /// What it adds to the cost of an instance.
    pub price: u32,
}

/// Turns terms into steps.
struct Compiler<'a> {
    pool: &'a Pool,
    ground: &'a Ground,
    /// The variables of the rule, as the terms have them.
    vars: &'a [Term],
    slots: Map<Term, usize>,
    steps: Vec<Step>,
    next_slot: usize,
}

impl Compiler<'_> {
    fn application(&mut self, term: Term, within: Option<usize>) {
        let Some(symbol) = self.pool.head(term) else { return };
        let mut step =
            Step { symbol: self.ground.alias(symbol), within, operands: Vec::new(), binds: 0 };
        let mut nested = Vec::new();
        for &arg in self.pool.args(term) {
            let operand = if self.pool.is_closed(arg) {
                Operand::Ground(arg)
            } else if let Some(&slot) = self.slots.get(&arg) {
                Operand::Compare(slot)
            } else if let Some(var) = self.vars.iter().position(|&var| var == arg) {
                step.binds |= 1 << var;
                Operand::Store(var)
            } else {
                nested.push((arg, self.next_slot));
                self.next_slot += 1;
                Operand::Store(self.next_slot - 1)
            };
            if let Operand::Store(slot) = operand {
                self.slots.insert(arg, slot);
            }
            step.operands.push(operand);
        }
        self.steps.push(step);
        nested.into_iter().for_each(|(arg, slot)| self.application(arg, Some(slot)));
    }
}

impl Trigger {
    fn new(pool: &Pool, ground: &Ground, vars: &[Term], terms: &[Term], price: u32) -> Self {
        let slots = Map::default();
        let mut compiler =
            Compiler { pool, ground, vars, slots, steps: Vec::new(), next_slot: vars.len() };
        terms.iter().for_each(|&term| compiler.application(term, None));
        Self { steps: compiler.steps, slots: compiler.next_slot, price }
    }
}

/// The user's `:pattern`s that bind all variables of `rule`.
fn users(pool: &Pool, ground: &Ground, rule: &Rule) -> Vec<Trigger> {
    let vars: Args = rule.vars.iter().map(|&var| pool.original(var)).collect();
    let fits = |terms: &&Args| {
        vars.iter().all_unique()
            && vars.iter().all(|&var| terms.iter().any(|&term| pool.mentions(term, var)))
            && terms.len() <= MAX_CANDIDATES
            && terms.iter().all(|&term| pool.head(term).is_some() && pool.is_within(term, MAX_SIZE))
    };
    let patterns = pool.patterns_with(vars[0]).iter().filter(fits).take(MAX_SINGLE);
    patterns.map(|terms| Trigger::new(pool, ground, &vars, terms, 0)).collect()
}

/// The applications in `rule` that have variables, and no argument with just the same ones. Those
/// with the most variables come first, and then those of premises.
fn smallest_applications(pool: &Pool, rule: &Rule) -> Vec<Term> {
    let mut terms = Vec::new();
    for literal in &rule.literals {
        let atom = pool.atom_of(literal.formula);
        terms.extend(pool.subterms(pool.args(atom).iter().copied()));
        terms.extend(matches!(literal.relation, Relation::Predicate(_)).then_some(atom));
    }
    // Only the rule itself makes its Skolem terms, so they would never start it.
    let may_occur = |term: Term| {
        let is_users = |symbol| pool.info(symbol).origin.is_users();
        pool.head(term).is_some_and(|symbol| is_users(symbol) || pool.sort(term) == Sort::BOOL)
    };
    let is_candidate = |&term: &Term| {
        let is_as_wide = |&arg: &Term| may_occur(arg) && pool.free(arg) == pool.free(term);
        may_occur(term)
            && !pool.is_closed(term)
            && !pool.args(term).iter().any(is_as_wide)
            && pool.is_within(term, MAX_SIZE)
    };
    let candidates = terms.into_iter().unique().filter(is_candidate).take(MAX_CANDIDATES);
    candidates.sorted_by_key(|&term| Reverse(pool.free(term).len())).collect()
}

/// `seed`, with further `candidates` for as long as they bind more variables.
fn cover(pool: &Pool, seed: Term, candidates: &[Term]) -> Vec<Term> {
    let mut terms = vec![seed];
    let mut bound = pool.free(seed).to_vec();
    loop {
        let new = |term: Term| pool.free(term).iter().filter(|var| !bound.contains(var)).count();
        let is_linked = |term: Term| new(term) < pool.free(term).len();
        let useful = candidates.iter().copied().filter(|&term| new(term) > 0);
        let Some(best) = useful.min_by_key(|&term| Reverse((is_linked(term), new(term)))) else {
            return terms;
        };
        bound.extend(pool.free(best));
        terms.push(best);
    }
}

/// The triggers of `rule`. They may leave variables unbound that stand in no application.
pub(crate) fn triggers(pool: &Pool, ground: &Ground, rule: &Rule) -> Vec<Trigger> {
    let mut triggers = users(pool, ground, rule);
    let mut price = if triggers.is_empty() { 0 } else { prices::unasked_trigger() };
    let candidates = smallest_applications(pool, rule);
    let singles = candidates.iter().filter(|&&term| pool.free(term).len() == rule.vars.len());
    let mut chosen = singles.take(MAX_SINGLE).map(|&term| vec![term]).collect_vec();
    if candidates.is_empty() {
        chosen.push(Vec::new());
    } else if chosen.is_empty() {
        let covers = candidates.iter().map(|&seed| cover(pool, seed, &candidates));
        let covers = covers.unique_by(|terms| terms.iter().copied().sorted().collect_vec());
        chosen.extend(covers.take(MAX_MULTIPLE));
        price += prices::multiple_trigger();
    }
    triggers.extend(chosen.iter().map(|it| Trigger::new(pool, ground, &rule.vars, it, price)));
    triggers
}
