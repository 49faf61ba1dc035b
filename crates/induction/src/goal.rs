//! Induction on the goal itself: take a least counterexample.
//!
//! The negated goal is a disjunction of cases, each saying that a counterexample exists. A case is
//! refuted by taking one whose *measure*, a term of the ordered sort, is extreme. The axiom
//! promises that there is one if there is any. Cases already refuted may be assumed false.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_fragment::Universal;
use oscsat_instantiate::{Premise, Prover};
use oscsat_logic::{Args, Conjunct, Direction, Nnf, Op, Order, Pool, Quantifier, Term};
use oscsat_proof::{Axiom, Claim, Refutation, Source, Step};

use crate::Setting;
use crate::race::Race;
use crate::setting::{premises, skolemized};

/// A disjunction with more parts than this is one case.
const MAX_CASES: usize = 32;
/// The most measures that are tried for one case and order.
const MAX_MEASURES: usize = 6;
/// The most conjuncts that are tried as the goal, the last first.
const MAX_GOALS: usize = 3;
/// The effort for each possible goal in the first pass. It grows with each pass.
const FIRST_EFFORT: u64 = 50_000_000;

/// `∃vars. matrix`.
struct Case {
    sentence: Term,
    vars: Args,
    matrix: Term,
}

impl Case {
    fn new(pool: &mut Pool, sentence: Term) -> Self {
        let (mut vars, mut parts, mut pending) = (Args::new(), Vec::new(), vec![sentence]);
        while let Some(formula) = pending.pop() {
            for part in pool.flatten(Op::And, formula) {
                match pool.binder(part) {
                    Some((Quantifier::Exists, bound, body)) => {
                        let bound = Args::from_slice(bound);
                        let fresh: Args = bound.iter().map(|&var| pool.var_like(var)).collect();
                        pending.push(pool.substitute(body, &bound, &fresh));
                        vars.extend(fresh);
                    }
                    _ => parts.push(part),
                }
            }
        }
        Self { sentence, vars, matrix: pool.and(parts) }
    }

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

    /// The axiom that some counterexample has an extreme measure.
    fn axiom(&self, pool: &mut Pool, order: Order, direction: Direction, measure: Term) -> Axiom {
        let var = if pool.is_var(measure) { measure } else { pool.var("x", order.sort) };
        let parts = [self.matrix, pool.eq(var, measure)];
        let (matrix, others) =
            (pool.and(parts), self.vars.iter().copied().filter(|&v| v != var).collect_vec());
        Axiom { order, direction, var, property: pool.exists(&others, matrix) }
    }

    /// A counterexample exists, and none lies beyond it.
    fn premises(
        &self,
        pool: &mut Pool,
        number: usize,
        induction: Option<(Axiom, Term)>,
        budget: &Budget,
    ) -> Result<Vec<Premise>, Stop> {
        let mut constants = Args::new();
        for &var in &self.vars {
            let stem = pool.name(var).to_owned();
            constants.push(pool.fresh_app(&stem, &[], pool.sort(var)));
        }
        let mut sentences = vec![(None, pool.substitute(self.matrix, &self.vars, &constants))];
        if let Some((axiom, measure)) = induction {
            let extreme = pool.substitute(measure, &self.vars, &constants);
            let parts = [axiom.order.beyond(pool, axiom.direction, measure, extreme), self.matrix];
            let further = pool.and(parts);
            // The hypothesis is most often needed with the other variables unchanged. Stating that
            // instance spares the prover from guessing them.
            let (fixed, values): (Args, Args) = self
                .vars
                .iter()
                .zip(&constants)
                .filter(|pair| !pool.mentions(measure, *pair.0))
                .map(|(v, c)| (*v, *c))
                .unzip();
            for further in [further, pool.substitute(further, &fixed, &values)].into_iter().dedup()
            {
                let none = pool.not(further);
                sentences.push((Some(axiom), pool.closure(none)));
            }
        }
        let premise = |(axiom, sentence)| {
            let sentence = Nnf::default().run(pool, sentence, budget)?;
            Ok(Premise {
                source: Source::Case(number, axiom),
                formula: skolemized(pool, sentence, budget)?,
            })
        };
        sentences.into_iter().map(premise).collect()
    }
}

/// The cases of a conjunct, if it says that something exists.
fn cases(pool: &mut Pool, formula: Term) -> Option<Vec<Case>> {
    let mut parts = pool.flatten(Op::Or, formula);
    if parts.len() > MAX_CASES {
        parts = vec![formula];
    }
    let cases = parts.into_iter().map(|part| Case::new(pool, part)).collect_vec();
    cases.iter().any(|case| !case.vars.is_empty()).then_some(cases)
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
    let mut inductions = Vec::new();
    for (order, direction) in setting.inductions() {
        for measure in case.measures(pool, &order, setting) {
            let axiom = case.axiom(pool, order, direction, measure);
            inductions
                .extend(axiom.is_sound(pool, setting.intent).then_some(Some((axiom, measure))));
        }
    }
    if inductions.is_empty() {
        inductions.push(None);
    }
    for induction in inductions {
        let premises = [case.premises(pool, number, induction, budget)?, known.to_vec()].concat();
        race.enter(number, Prover::new(pool, &setting.universal.orders, &premises, budget)?);
    }
    Ok(())
}

fn refute(
    pool: &mut Pool,
    setting: &Setting,
    goal: Conjunct,
    cases: &[Case],
    budget: &Budget,
) -> Result<Option<Refutation>, Stop> {
    let rest =
        setting.normal.conjuncts.iter().copied().filter(|&conjunct| conjunct != goal).collect_vec();
    let orders = setting.universal.orders.clone();
    let mut known = premises(&Universal::new(pool, &rest, &orders, budget)?);
    let (mut open, mut steps) = (cases.iter().enumerate().collect_vec(), Vec::new());
    while !open.is_empty() {
        let mut race = Race::new();
        open.iter().try_for_each(|&case| enter(pool, setting, &mut race, case, &known, budget))?;
        let Some((number, prover)) = race.run(pool, budget)? else { return Ok(None) };
        steps.push(Step {
            claim: Claim::Case { number, of: cases.len(), origin: goal.origin },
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
    Ok(Some(Refutation { orders, lemmas: Vec::new(), steps }))
}

/// Refutes the goal case by case; `None` if there is no goal, or nothing more to try.
pub fn least_counterexample(
    pool: &mut Pool,
    setting: &Setting,
    budget: &Budget,
) -> Result<Option<Refutation>, Stop> {
    let conjuncts = setting.normal.conjuncts.iter().rev();
    let mut goals = conjuncts
        .filter_map(|&goal| Some((goal, cases(pool, goal.formula)?)))
        .take(MAX_GOALS)
        .collect_vec();
    let mut effort = FIRST_EFFORT;
    while !goals.is_empty() {
        let (mut unfinished, is_last) = (Vec::new(), goals.len() == 1);
        for (goal, cases) in goals {
            match budget.within(if is_last { u64::MAX } else { effort }, || {
                refute(pool, setting, goal, &cases, budget)
            })? {
                Some(Some(refutation)) => return Ok(Some(refutation)),
                Some(None) => {}
                None => unfinished.push((goal, cases)),
            }
        }
        (goals, effort) = (unfinished, effort.saturating_mul(4));
    }
    Ok(None)
}
