//! Induction on the goal itself: take a least counterexample.
//!
//! The negated goal is a disjunction of cases, each saying that a counterexample exists. A case is
//! refuted by taking one whose *measure*, a term of the ordered sort, is extreme. The axiom
//! promises that there is one if there is any. Cases already refuted may be assumed false.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_fragment::Universal;
use oscsat_instantiate::{Premise, Prover};
use oscsat_logic::{Args, Conjunct, Direction, Nnf, Order, Pool, Set, Term};
use oscsat_proof::{Axiom, Claim, Refutation, Source, Step};

use crate::Setting;
use crate::cases::{Case, Goal, goals};
use crate::race::Race;
use crate::setting::{premises, skolemized};

/// The most measures that are tried for one case and order.
const MAX_MEASURES: usize = 6;
/// The effort for each possible goal in the first pass. It grows with each pass.
const FIRST_EFFORT: u64 = 50_000_000;

/// Measures that are made extreme one after the other, each with the axiom that allows it.
type Induction = Vec<(Axiom, Term)>;

impl Case {
    /// The variables of the ordered sort, then other terms of it that the variables determine.
    fn measures(&self, pool: &mut Pool, order: &Order, setting: &Setting) -> Vec<Term> {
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
            let ranked = self
                .vars
                .iter()
                .filter(|&&var| pool.sort(var) != order.sort && info.domain == [pool.sort(var)]);
            for var in ranked.copied().filter(|_| info.range == order.sort).collect_vec() {
                measures.push(pool.app(symbol, &[var]));
            }
        }
        measures.into_iter().unique().take(MAX_MEASURES).collect()
    }

    /// For each of `measures` in turn, the axiom that some counterexample has it extreme, with the
    /// measures before it, which must be variables, as parameters.
    fn induction(
        &self,
        pool: &mut Pool,
        order: Order,
        direction: Direction,
        measures: &[Term],
    ) -> Induction {
        let step = |(at, &measure): (usize, &Term)| {
            let var = if pool.is_var(measure) { measure } else { pool.var("x", order.sort) };
            let parts = [self.matrix, pool.eq(var, measure)];
            let others =
                self.vars.iter().copied().filter(|v| !measures[..=at].contains(v)).collect_vec();
            let matrix = pool.and(parts);
            (Axiom { order, direction, var, property: pool.exists(&others, matrix) }, measure)
        };
        measures.iter().enumerate().map(step).collect()
    }

    /// A counterexample exists, and none lies beyond it.
    fn premises(
        &self,
        pool: &mut Pool,
        number: usize,
        induction: &Induction,
        budget: &Budget,
    ) -> Result<Vec<Premise>, Stop> {
        let mut constants = Args::new();
        for &var in &self.vars {
            let stem = pool.name(var).to_owned();
            constants.push(pool.fresh_app(&stem, &[], pool.sort(var)));
        }
        let fix = |pool: &mut Pool, formula: Term, is_fixed: &dyn Fn(Term) -> bool| {
            let pairs = self.vars.iter().copied().zip(constants.iter().copied());
            let (vars, values): (Args, Args) = pairs.filter(|pair| is_fixed(pair.0)).unzip();
            pool.substitute(formula, &vars, &values)
        };
        let mut sentences = vec![(None, fix(pool, self.matrix, &|_| true))];
        for (at, &(axiom, measure)) in induction.iter().enumerate() {
            let (extreme, moving) =
                (fix(pool, measure, &|_| true), Args::from_slice(pool.free(measure)));
            let parts = [axiom.order.beyond(pool, axiom.direction, measure, extreme), self.matrix];
            let further = pool.and(parts);
            let general =
                fix(pool, further, &|var| induction[..at].iter().any(|earlier| earlier.1 == var));
            // The hypothesis is most often needed with the other variables unchanged. Stating that
            // instance spares the prover from guessing them.
            for further in
                [general, fix(pool, further, &|var| !moving.contains(&var))].into_iter().dedup()
            {
                let none = pool.not(further);
                sentences.push((Some(at), pool.closure(none)));
            }
        }
        let premise = |(at, sentence): (Option<usize>, Term)| {
            let (source, sentence) = (
                Source::Case(number, at.map(|at| induction[at].0)),
                Nnf::default().run(pool, sentence, budget)?,
            );
            Ok(Premise { source, formula: skolemized(pool, sentence, budget)? })
        };
        sentences.into_iter().map(premise).collect()
    }
}

/// Enters a prover for each way to refute a case.
fn enter(
    pool: &mut Pool,
    setting: &Setting,
    race: &mut Race<usize>,
    (number, case): (usize, &Case),
    known: &[Premise],
    budget: &Budget,
) -> Result<(), Stop> {
    let has_lemmas = known.iter().any(|premise| matches!(premise.source, Source::Refuted(_)));
    let mut inductions = vec![Induction::new()];
    for (order, direction) in setting.inductions() {
        let measures = case.measures(pool, &order, setting);
        let variables =
            measures.iter().copied().filter(|&measure| pool.is_var(measure)).collect_vec();
        for measures in measures.chunks(1).chain((variables.len() > 1).then_some(&variables[..])) {
            let induction = case.induction(pool, order, direction, measures);
            if induction.iter().all(|(axiom, _)| axiom.is_sound(pool, setting.intent)) {
                inductions.push(induction);
            }
        }
    }
    for induction in inductions {
        // A case that follows from those before it should not be charged an axiom.
        let share = if induction.is_empty() && has_lemmas { 4 } else { 1 };
        let premises = [case.premises(pool, number, &induction, budget)?, known.to_vec()].concat();
        race.enter(number, Prover::new(pool, &setting.universal.orders, &premises, budget)?, share);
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
    let (mut open, mut steps) = (cases.iter().enumerate().collect_vec(), Vec::new());
    while !open.is_empty() {
        let mut race = Race::new();
        open.iter().try_for_each(|&case| enter(pool, setting, &mut race, case, &known, budget))?;
        let Some((number, prover)) = race.run(pool, budget)? else { return Ok(None) };
        steps.push(Step {
            claim: Claim::Case { number, of: cases.len() },
            facts: prover.into_facts(),
        });
        open.retain(|case| case.0 != number);
        let denial = pool.not(cases[number].sentence);
        let denial = Nnf::default().run(pool, denial, budget)?;
        known.push(Premise {
            source: Source::Refuted(number),
            formula: skolemized(pool, denial, budget)?,
        });
    }
    let goal = conjuncts.iter().map(|conjunct| conjunct.origin).collect();
    Ok(Some(Refutation { orders, lemmas: Vec::new(), goal, steps }))
}

/// Refutes the goal case by case; `None` if there is no goal, or nothing more to try.
pub fn least_counterexample(
    pool: &mut Pool,
    setting: &Setting,
    budget: &Budget,
) -> Result<Option<Refutation>, Stop> {
    let mut goals = goals(pool, &setting.normal.conjuncts, budget)?;
    let mut effort = FIRST_EFFORT;
    while !goals.is_empty() {
        let (mut unfinished, is_last) = (Vec::new(), goals.len() == 1);
        for goal in goals {
            match budget.within(if is_last { u64::MAX } else { effort }, || {
                refute(pool, setting, &goal, budget)
            })? {
                Some(Some(refutation)) => return Ok(Some(refutation)),
                Some(None) => {}
                None => unfinished.push(goal),
            }
        }
        (goals, effort) = (unfinished, effort.saturating_mul(4));
    }
    Ok(None)
}
