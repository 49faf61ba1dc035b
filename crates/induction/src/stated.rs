//! Induction axioms that the user has stated. Each promises a least counterexample for all values
//! of its parameters, and a proof mostly needs it only for the terms of the goal, or to
//! show that there is no counterexample at all.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_fragment::Universal;
use oscsat_instantiate::{Premise, Prover};
use oscsat_logic::{
    Args, Conjunct, Entailment, Naming, Op, Pool, Quantifier, Set, Symbol, Term, with_shared_names,
};
use oscsat_proof::{Refutation, Source};

use crate::race::Race;
use crate::setting::{Setting, premises, universal_form};

/// The most instances of one axiom, and the most terms that are looked at for one parameter.
const MAX_INSTANCES: usize = 16;
const MAX_VALUES: usize = 64;

/// The parameters of a sentence, and what it says of them.
fn opened(pool: &Pool, sentence: Term) -> (Args, Term) {
    match pool.binder(sentence) {
        Some((Quantifier::Forall, parameters, body)) => (parameters.into(), body),
        _ => (Args::new(), sentence),
    }
}

fn symbols(pool: &Pool, formula: Term) -> Set<Symbol> {
    pool.symbols_in([formula]).into_iter().collect()
}

fn is_universal(pool: &Pool, formula: Term) -> bool {
    pool.op(formula) == Op::Bind(Quantifier::Forall)
}

/// The two sides of `∀p̄. (∀x. ¬ψ) ∨ ∃x. ψ ∧ ∀y. y < x → ¬ψ`.
struct Sides {
    none: Term,
    extreme: Term,
}

/// The sides of `sentence`, if it looks like an axiom. A wrong guess is harmless.
fn sides(pool: &Pool, sentence: Term) -> Option<Sides> {
    let parts = pool.flatten(Op::Or, opened(pool, sentence).1);
    let [extreme, none] =
        parts.into_iter().sorted_by_key(|&part| is_universal(pool, part)).collect_array()?;
    let (Quantifier::Exists, chosen, promise) = pool.binder(extreme)? else { return None };
    let said = symbols(pool, Some(none).filter(|&none| is_universal(pool, none))?);
    // It has the symbols of ψ, and the order.
    let is_hypothesis = |&part: &Term| {
        is_universal(pool, part) && chosen.iter().any(|&var| pool.mentions(part, var)) && {
            let symbols = symbols(pool, part);
            said.is_subset(&symbols) && symbols.len() <= said.len() + 1
        }
    };
    pool.flatten(Op::And, promise).iter().any(is_hypothesis).then_some(Sides { none, extreme })
}

/// Whether some assertion looks like an induction axiom.
pub fn has_stated_axiom(pool: &Pool, conjuncts: &[Conjunct]) -> bool {
    conjuncts.iter().any(|conjunct| sides(pool, conjunct.formula).is_some())
}

/// The ground terms of `universal`, those of the latest assertions first.
fn values(pool: &Pool, universal: &Universal) -> Vec<Term> {
    let formulas = universal.conjuncts.iter().rev().map(|conjunct| conjunct.formula);
    let mut terms = formulas.flat_map(|formula| pool.subterms([formula])).unique().collect_vec();
    terms.retain(|&term| pool.is_closed(term) && pool.head(term).is_some());
    terms
}

/// `(∀p̄ x. ¬ψ) ∨ ∃p̄ x. ψ ∧ …`: ψ never holds, or there is one extreme counterexample. Notes that it
/// follows from `axiom`.
fn as_lemma(pool: &mut Pool, axiom: Term) -> Option<Term> {
    let (parameters, body) = opened(pool, axiom);
    let Sides { none, extreme } = sides(pool, axiom).filter(|_| !parameters.is_empty())?;
    let some_extreme = pool.exists(&parameters, extreme);
    let lemma = pool.forall(&parameters, none);
    let no_extreme = pool.not(some_extreme);
    let premise = pool.and([axiom, no_extreme]);
    let uses = [Entailment::new(axiom, body), Entailment::new(extreme, some_extreme)];
    pool.note_follows(premise, none, uses);
    pool.note_inside(premise, lemma, Entailment::new(premise, none));
    let either = pool.or([lemma, some_extreme]);
    pool.note_follows(axiom, either, [Entailment::new(premise, lemma)]);
    Some(either)
}

/// `axiom` at the witnesses among `values`, or in a sort that has none, at any of them. Notes that each
/// instance follows.
fn instances(pool: &mut Pool, axiom: Term, values: &[Term]) -> Vec<Term> {
    let (parameters, _) = opened(pool, axiom);
    let choices = |&parameter: &Term| {
        let fitting = values.iter().copied().filter(|&it| pool.sort(it) == pool.sort(parameter));
        fitting.take(MAX_VALUES).max_set_by_key(|&value| pool.is_witness(value))
    };
    let tuples = parameters.iter().map(choices).multi_cartesian_product().take(MAX_INSTANCES);
    let tuples = tuples.collect_vec();
    tuples.iter().map(|tuple| pool.specialize(axiom, tuple)).collect()
}

/// A refutation with the stated axioms, unless the provers run out of instances. One of them looks at
/// the goal's terms first, one at the axioms' counterexamples, and one at all values of the parameters.
pub fn with_stated_axioms(
    pool: &mut Pool,
    setting: &Setting,
    budget: &Budget,
) -> Result<Option<Refutation>, Stop> {
    let conjuncts = setting.normal.conjuncts.iter().copied();
    let (axioms, rest): (Vec<_>, Vec<_>) =
        conjuncts.partition(|conjunct| sides(pool, conjunct.formula).is_some());
    let rest = with_shared_names(pool, &rest, budget)?.unwrap_or(rest);
    let universal = Universal::new(pool, &rest, &setting.universal.orders, budget)?;
    let values = values(pool, &universal);
    let mut as_lemmas = Vec::new();
    let mut at_values = Vec::new();
    let mut as_stated = Vec::new();
    for Conjunct { formula: axiom, origin } in axioms {
        budget.spend(values.len())?;
        let premise = |pool: &mut Pool, sentence| {
            let formula = universal_form(pool, sentence, budget)?;
            Ok(Premise { source: Source::Assertion(origin), formula })
        };
        let lemma = as_lemma(pool, axiom);
        as_lemmas.push(premise(pool, lemma.unwrap_or(axiom))?);
        as_stated.push(premise(pool, axiom)?);
        for instance in lemma.map(|_| instances(pool, axiom, &values)).unwrap_or_default() {
            at_values.push(premise(pool, instance)?);
        }
    }
    let prover = Prover::empty(&universal.orders, Naming::Ready);
    let mut about_goal = prover.about(pool, &premises(&universal), budget)?;
    let mut about_steps = about_goal.fork(budget);
    let mut about_all = about_goal.fork(budget);
    about_all.add_hypotheses(pool, &[&as_stated[..], &at_values].concat(), budget)?;
    about_goal.add_hypotheses(pool, &[&as_lemmas[..], &at_values].concat(), budget)?;
    let steps = pool.and(as_lemmas.iter().map(|premise| premise.formula));
    about_steps.focus_on(pool, steps);
    about_steps.add_hypotheses(pool, &as_lemmas, budget)?;

    let mut race = Race::new();
    for prover in [about_goal, about_steps, about_all] {
        race.enter((), prover, 1);
    }
    Ok(race.run(pool, budget)?.map(|((), prover)| setting.refutation(pool, prover)))
}
