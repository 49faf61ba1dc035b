//! One attempt at an induction step.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop, Tried};
use oscsat_induction::{Case, Counterexample, Induction, Supposed, universal_form};
use oscsat_instantiate::{Assumption, Places, Premise, Prover, Scene};
use oscsat_logic::{Args, Map, ModelClass, Op, Pool, Term};
use oscsat_proof::{Measure, Source, Statement, TheoremId};
use oscsat_tuning as tuning;

pub(crate) const MAX_TRIES: u32 = 24;

/// The positions of the conjuncts that a proof or a world does without.
pub(crate) type Omitted = Vec<usize>;

/// Which premises an attempt has, and how long it goes on.
#[derive(Clone)]
pub(crate) struct Attempt {
    pub omitted: Omitted,
    /// Whether only the measure may differ in the hypothesis. That is mostly enough, and quicker.
    pub is_narrow: bool,
    pub effort: u64,
}

impl Attempt {
    /// The try with this number, from 0.
    pub fn numbered(tries: u32, omitted: Omitted) -> Self {
        let effort = tuning::lemmas::first_effort()
            .saturating_mul(tuning::lemmas::growth().saturating_pow(tries));
        Self { omitted, is_narrow: !tries.is_multiple_of(2), effort }
    }

    /// The same with more effort.
    pub fn times(self, factor: u64) -> Self {
        Self { effort: self.effort.saturating_mul(factor), ..self }
    }
}

/// The statement that the assertions have no model.
pub(crate) fn contradiction() -> Statement {
    Statement { counterexample: Term::TRUE, measures: Vec::new() }
}

/// That some values satisfy `pattern`.
pub(crate) fn occurs(pool: &mut Pool, pattern: Term) -> Term {
    let variables = pool.free(pattern).to_vec();
    pool.exists(&variables, pattern)
}

/// A premise for an attempt that only steers the search, and whose facts go into no proof.
pub(crate) fn tentative(pool: &mut Pool, sentence: Term, budget: &Budget) -> Result<Premise, Stop> {
    Ok(Premise { source: Source::Case(0, None), formula: universal_form(pool, sentence, budget)? })
}

/// Where an induction step fails.
pub(crate) struct Failure {
    pub scene: Scene,
    /// The values of the variables in the extreme counterexample, if the scene has them all.
    pub places: Option<Places>,
    /// Whether more effort would not help.
    pub is_stuck: bool,
}

/// What can be learned from an attempt.
pub(crate) enum Examined {
    Failed(Failure),
    /// The step succeeds, and needs these literals of the pattern.
    Needs(Args),
    /// It needs no induction, or there is no scene.
    Nothing,
}

/// An extreme counterexample to some statements.
pub(crate) struct Supposition {
    pub case: Case,
    /// The constant for each variable.
    constants: Map<Term, Term>,
    /// That it is a counterexample, and then that there is none beyond it.
    premises: Vec<Premise>,
}

impl Supposition {
    /// `None` if `intended` does not grant that there is an extreme one.
    pub fn new(
        pool: &mut Pool,
        intended: &ModelClass,
        id: TheoremId,
        statements: &[Statement],
        attempt: &Attempt,
        budget: &Budget,
    ) -> Result<Option<Self>, Stop> {
        budget.spend(2000)?;
        let (case, measures) = match statements {
            [only] => (Case::of(pool, only), only.measures.clone()),
            _ => {
                let first = statements[0].measures[0];
                let level = pool.var("x", first.order.sort);
                (Case::joint(pool, statements, level), vec![Measure { term: level, ..first }])
            }
        };
        let Some(induction) = Induction::new(pool, &case, &measures, intended) else {
            return Ok(None);
        };
        let counterexample = Counterexample::new(pool, &case, &induction);
        let mut supposed = counterexample.supposed(pool, budget)?;
        supposed.retain(|it| !(it.is_wide && attempt.is_narrow));
        let premise = |Supposed { formula, axiom, .. }| Premise {
            source: Source::Counterexample(id, axiom),
            formula,
        };
        let premises = supposed.into_iter().map(premise).collect();
        Ok(Some(Self { case, constants: counterexample.constants, premises }))
    }

    /// Gives `prover` the counterexample. Returns the assumption that it is extreme.
    pub fn tell(
        &self,
        pool: &mut Pool,
        prover: &mut Prover,
        budget: &Budget,
    ) -> Result<Assumption, Stop> {
        prover.add(pool, &self.premises[..1], budget)?;
        prover.offer(pool, &self.premises[1..], budget)
    }

    /// Tries the step with `prover`, which is to assume `assumed`, and with each literal of the
    /// counterexample as an assumption of its own.
    pub fn examine(
        &self,
        pool: &mut Pool,
        mut prover: Prover,
        mut assumed: Vec<Assumption>,
        effort: u64,
        budget: &Budget,
    ) -> Result<Examined, Stop> {
        let (variables, constants): (Args, Args) =
            self.constants.iter().map(|(&var, &it)| (var, it)).unzip();
        let mut literals = Map::default();
        let mut offered = Vec::new();
        for literal in pool.flatten(Op::And, self.case.matrix) {
            let instance = pool.substitute(literal, &variables, &constants);
            let premise = tentative(pool, instance, budget)?;
            let assumption = prover.offer(pool, &[premise], budget)?;
            literals.insert(assumption, literal);
            offered.push(assumption);
        }
        let hypothesis = prover.offer(pool, &self.premises[1..], budget)?;
        assumed.push(hypothesis);
        prover.assume(assumed.iter().chain(&offered).copied());

        let ending = budget.within(effort, || prover.run(pool, budget))?;
        if ending.is_none() {
            budget.within(tuning::lemmas::settling_effort(), || prover.settle(pool, budget))?;
        }
        Ok(match budget.try_for(effort, || prover.scene(pool, budget))? {
            Tried::Found(scene) => {
                let place = |var| scene.value(pool.head(*self.constants.get(var)?)?, &[]);
                let places = pool.free(self.case.matrix).iter().map(place).collect();
                Examined::Failed(Failure { places, scene, is_stuck: ending.is_some() })
            }
            Tried::GaveUp if prover.is_blamed(hypothesis) => {
                offered.retain(|&assumption| prover.is_blamed(assumption));
                let needed = fewest(pool, &mut prover, &assumed, offered, budget)?;
                Examined::Needs(needed.iter().map(|assumption| literals[assumption]).collect())
            }
            _ => Examined::Nothing,
        })
    }
}

/// Those of `doubtful` that `prover` cannot easily do without, beside those that are `kept`. It has
/// refuted them all together.
pub(crate) fn fewest(
    pool: &mut Pool,
    prover: &mut Prover,
    kept: &[Assumption],
    mut doubtful: Vec<Assumption>,
    budget: &Budget,
) -> Result<Vec<Assumption>, Stop> {
    for candidate in doubtful.clone() {
        let fewer = doubtful.iter().copied().filter(|&other| other != candidate).collect_vec();
        prover.assume(kept.iter().chain(&fewer).copied());
        if prover.refutes_within(tuning::lemmas::brief_effort(), pool, budget)? {
            doubtful = fewer;
        }
    }
    Ok(doubtful)
}
