//! Proofs by cases, for a query about all transitions of a system or all its invariants at once.
//!
//! Each transition gets a prover of its own, for which its frame conditions hold outright. Each
//! invariant starts from a copy of that, and is spared the terms of the others.

use std::cmp::Reverse;

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_fragment::Universal;
use oscsat_instantiate::{Premise, Prover};
use oscsat_logic::{Conjunct, Entailment, Miniscoper, Naming, Op, Pool, Quantifier, Term};
use oscsat_proof::{Claim, Refutation, Source, Step, core};

use crate::setting::{Setting, premises, universal_form};

/// With fewer cases than this, one prover for all of them does as well.
const MIN_CASES: usize = 3;
const MAX_CASES: usize = 10_000;

/// The branches of `formula`, past its existential quantifiers; none unless two are quantified.
fn branch_count(pool: &Pool, mut formula: Term) -> usize {
    while let Some((Quantifier::Exists, _, body)) = pool.binder(formula) {
        formula = body;
    }
    let branches = pool.flatten(Op::Or, formula);
    let quantified = branches.iter().filter(|&&branch| pool.is_quantified(branch)).count();
    if quantified > 1 { branches.len() } else { 0 }
}

/// The two conjuncts with most branches, or as many as there are; the larger one first.
fn disjunctions(pool: &Pool, conjuncts: &[Conjunct]) -> Vec<Conjunct> {
    let count = |conjunct: &Conjunct| branch_count(pool, conjunct.formula);
    let candidates = conjuncts.iter().rev().copied().filter(|conjunct| count(conjunct) > 0);
    let mut chosen = candidates.sorted_by_key(|it| Reverse(count(it))).take(2).collect_vec();
    let cases = |chosen: &[Conjunct]| chosen.iter().map(count).fold(1, usize::saturating_mul);
    while cases(&chosen) > MAX_CASES {
        chosen.pop();
    }
    if cases(&chosen) < MIN_CASES {
        chosen.clear();
    }
    chosen.sort_by_cached_key(|conjunct| Reverse(pool.symbols_in([conjunct.formula]).len()));
    chosen
}

/// Whether the assertions fall into enough cases.
pub fn has_cases(pool: &Pool, conjuncts: &[Conjunct]) -> bool {
    !disjunctions(pool, conjuncts).is_empty()
}

/// Formulas of which one follows from a conjunct.
struct Branches {
    /// From the conjunct to their disjunction.
    cover: Entailment,
    formulas: Vec<Term>,
}

impl Branches {
    fn of(pool: &mut Pool, conjunct: Option<&Conjunct>, budget: &Budget) -> Result<Self, Stop> {
        let formula = conjunct.map_or(Term::TRUE, |conjunct| conjunct.formula);
        let narrowed = Miniscoper::new(None).run(pool, formula, budget)?;
        Ok(Self {
            cover: Entailment::new(formula, narrowed),
            formulas: pool.flatten(Op::Or, narrowed),
        })
    }
}

/// Notes that the conjuncts imply the supposition of one of the `steps`.
fn note_cover(pool: &mut Pool, outer: &Branches, inner: &Branches, steps: &[Step]) {
    let some_case = pool.or(steps.iter().map(|step| step.supposition));
    if some_case == outer.cover.to {
        return;
    }
    let mut uses = vec![outer.cover, inner.cover];
    for &branch in &outer.formulas {
        uses.push(Entailment::new(pool.and([branch, inner.cover.to]), some_case));
    }
    let stated = pool.and([outer.cover.from, inner.cover.from]);
    pool.note_follows(stated, some_case, uses);
}

/// A refutation case by case; `None` if the prover runs out of instances in one of them.
pub fn by_cases(
    pool: &mut Pool,
    setting: &Setting,
    budget: &Budget,
) -> Result<Option<Refutation>, Stop> {
    let goal = disjunctions(pool, &setting.normal.conjuncts);
    let outer = Branches::of(pool, goal.first(), budget)?;
    let inner = Branches::of(pool, goal.get(1), budget)?;
    let orders = setting.universal.orders.clone();
    let rest = setting.normal.conjuncts.iter().copied().filter(|it| !goal.contains(it));
    let common = premises(&Universal::new(pool, &rest.collect_vec(), &orders, budget)?);
    let failures: Vec<Term> =
        inner.formulas.iter().map(|&it| universal_form(pool, it, budget)).try_collect()?;

    let mut steps = Vec::new();
    for &transition in &outer.formulas {
        // The number of its case is not known yet.
        let supposed = |formula| Premise { source: Source::Branch(0), formula };
        let taken = supposed(universal_form(pool, transition, budget)?);
        let base = Prover::empty(&orders, Naming::default());
        let base = base.about(pool, &[&common[..], &[taken]].concat(), budget)?;
        for (&branch, &failure) in inner.formulas.iter().zip(&failures) {
            let mut prover = base.fork(budget);
            prover.add(pool, &[supposed(failure)], budget)?;
            if !prover.refutes(pool, budget)? {
                return Ok(None);
            }
            let facts = prover.into_facts(pool);
            let mut facts = core(pool, &orders, facts, budget)?;
            for fact in facts.iter_mut().filter(|fact| fact.source.is_supposed()) {
                fact.source = Source::Branch(steps.len());
            }
            let supposition = pool.and([transition, branch]);
            steps.push(Step { claim: Claim::Case(steps.len()), supposition, facts });
        }
    }
    note_cover(pool, &outer, &inner, &steps);
    Ok(Some(Refutation { orders, goal, steps, ..Refutation::default() }))
}
