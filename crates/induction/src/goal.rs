//! Induction on the goal itself: take a least counterexample.
//!
//! The negated goal is a disjunction of cases, each saying that a counterexample exists. A case is
//! refuted by taking one whose *measure*, a term of the ordered sort, is extreme. The axiom
//! promises that there is one if there is any. Cases already refuted may be assumed false.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop, Tried};
use oscsat_fragment::Universal;
use oscsat_instantiate::{Premise, Prover};
use oscsat_logic::{Conjunct, Order, Pool, Set, Term};
use oscsat_proof::{Claim, Measure, Refutation, Source, Step};
use oscsat_tuning as tuning;

use crate::Setting;
use crate::cases::{Case, Goal, goals};
use crate::counterexample::{Counterexample, Induction, Supposed};
use crate::dovetail::Dovetail;
use crate::setting::{premises, universal_form};

/// The most measures that are tried for one case and order.
const MAX_MEASURES: usize = 6;

impl Case {
    /// The variables of the ordered sort, then other terms of it that the variables determine.
    pub fn measures(&self, pool: &mut Pool, order: &Order, setting: &Setting) -> Vec<Term> {
        let is_measure = |&term: &Term| {
            pool.sort(term) == order.sort
                && !pool.is_closed(term)
                && pool.free(term).iter().all(|v| self.vars.contains(v))
        };
        let mut measures =
            pool.subterms([self.matrix]).into_iter().filter(is_measure).collect_vec();
        measures.sort_by_key(|&term| (!pool.is_var(term), std::cmp::Reverse(term)));
        // A rank function need not occur in the goal.
        for symbol in
            pool.symbols_in(setting.normal.conjuncts.iter().map(|conjunct| conjunct.formula))
        {
            let info = pool.info(symbol).clone();
            let ranked = self.vars.iter().filter(|&&var| {
                pool.sort(var) != order.sort && info.domain[..] == [pool.sort(var)]
            });
            for var in ranked.copied().filter(|_| info.range == order.sort).collect_vec() {
                measures.push(pool.app(symbol, &[var]));
            }
        }
        measures.into_iter().unique().take(MAX_MEASURES).collect()
    }
}

/// Enters a prover for each way to refute a case.
fn enter(
    pool: &mut Pool,
    setting: &Setting,
    provers: &mut Dovetail<usize>,
    number: usize,
    case: &Case,
    known: &[Premise],
    budget: &Budget,
) -> Result<(), Stop> {
    let has_lemmas = known.iter().any(|premise| matches!(premise.source, Source::Refuted(_)));
    let mut inductions = vec![Induction::default()];
    for (order, direction) in setting.intended.inductions() {
        let terms = case.measures(pool, &order, setting);
        let measures =
            terms.into_iter().map(|term| Measure { order, direction, term }).collect_vec();
        let variables = measures.iter().copied().filter(|m| pool.is_var(m.term)).collect_vec();
        for measures in measures.chunks(1).chain((variables.len() > 1).then_some(&variables[..])) {
            inductions.extend(Induction::new(pool, case, measures, setting.intended));
        }
    }
    for induction in inductions {
        // A case that follows from those before it should not be charged an axiom.
        let share = if induction.is_empty() && has_lemmas { 4 } else { 1 };
        let supposed = Counterexample::new(pool, case, &induction).supposed(pool, budget)?;
        let premise = |Supposed { formula, axiom, .. }| Premise {
            source: Source::Case(number, axiom),
            formula,
        };
        let premises = supposed.into_iter().map(premise).chain(known.iter().copied()).collect_vec();
        provers.enter(
            number,
            Prover::new(pool, &setting.universal.orders, &premises, budget)?,
            share,
        );
    }
    Ok(())
}

fn refute(
    pool: &mut Pool,
    setting: &Setting,
    Goal { conjuncts, cases }: &Goal,
    budget: &Budget,
) -> Result<Option<Refutation>, Stop> {
    let taken: Set<&Conjunct> = conjuncts.iter().collect();
    let rest =
        setting.normal.conjuncts.iter().copied().filter(|c| !taken.contains(c)).collect_vec();
    let orders = setting.universal.orders.clone();
    let mut known = premises(&Universal::new(pool, &rest, &orders, budget)?);
    let mut open = (0..cases.len()).collect_vec();
    let mut steps = Vec::new();
    while !open.is_empty() {
        let mut provers = Dovetail::new();
        for &number in &open {
            enter(pool, setting, &mut provers, number, &cases[number], &known, budget)?;
        }
        let Some((number, prover)) = provers.run(pool, budget)? else { return Ok(None) };
        steps.push(Step {
            claim: Claim::Case(number),
            supposition: cases[number].sentence,
            facts: prover.into_facts(pool),
        });
        open.retain(|&other| other != number);
        let denial = pool.not(cases[number].sentence);
        known.push(Premise {
            source: Source::Refuted(number),
            formula: universal_form(pool, denial, budget)?,
        });
    }
    Ok(Some(Refutation { orders, goal: conjuncts.clone(), steps, ..Refutation::default() }))
}

/// Refutes the goal case by case; `None` if there is no goal, or nothing more to try.
pub fn least_counterexample(
    pool: &mut Pool,
    setting: &Setting,
    budget: &Budget,
) -> Result<Option<Refutation>, Stop> {
    let mut goals = goals(pool, &setting.normal.conjuncts, budget)?;
    let mut effort = tuning::induction::goal_effort();
    while !goals.is_empty() {
        let mut unfinished = Vec::new();
        let limit = if goals.len() == 1 { u64::MAX } else { effort };
        for goal in goals {
            match budget.try_for(limit, || refute(pool, setting, &goal, budget))? {
                Tried::Found(refutation) => return Ok(Some(refutation)),
                Tried::GaveUp => {}
                Tried::Unfinished => unfinished.push(goal),
            }
        }
        goals = unfinished;
        effort = effort.saturating_mul(4);
    }
    Ok(None)
}
