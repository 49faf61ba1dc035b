//! Whether a guess says anything new. One fact has many wordings, and they would crowd out others.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_instantiate::{Assumption, Prover};
use oscsat_logic::{Map, Pool, Term};
use oscsat_tuning as tuning;

use crate::knowledge::Knowledge;
use crate::step::{Omitted, occurs, tentative};

const MAX_EARLIER: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Novelty {
    /// It follows from the assertions and the theorems, or from the goal, which it is no easier
    /// than.
    Idle,
    /// It follows from earlier guesses too. It may still be the one that can be proved.
    Implied,
    New,
}

/// What is taken to hold in one world. Guesses of different worlds may well contradict the
/// assertions together.
#[derive(Default)]
struct Beliefs {
    /// That the conjunct which it omits is false, if that is one and ground.
    goal: Option<Assumption>,
    guesses: Vec<Assumption>,
}

/// A prover that can assume each guess that was new.
pub(crate) struct Judge {
    prover: Prover,
    /// How many of the theorems it has.
    theorems: usize,
    beliefs: Map<Omitted, Beliefs>,
}

impl Judge {
    pub fn new(knowledge: &Knowledge, budget: &Budget) -> Self {
        Self {
            prover: knowledge.prover.fork(budget),
            theorems: knowledge.premises.len(),
            beliefs: Map::default(),
        }
    }

    /// The assumption that no values satisfy `pattern`.
    fn deny(
        &mut self,
        pool: &mut Pool,
        pattern: Term,
        budget: &Budget,
    ) -> Result<Assumption, Stop> {
        let occurs = occurs(pool, pattern);
        let never = pool.not(occurs);
        let premise = tentative(pool, never, budget)?;
        self.prover.offer(pool, &[premise], budget)
    }

    /// Judges the guess that `pattern` does not occur in the world that leaves out `omitted`.
    pub fn judge(
        &mut self,
        pool: &mut Pool,
        knowledge: &Knowledge,
        pattern: Term,
        omitted: &Omitted,
        budget: &Budget,
    ) -> Result<Novelty, Stop> {
        self.prover.add(pool, &knowledge.premises[self.theorems..], budget)?;
        self.theorems = knowledge.premises.len();
        if !self.beliefs.contains_key(omitted) {
            let formulas =
                omitted.iter().map(|&at| knowledge.setting.universal.conjuncts[at].formula);
            let ground = formulas.exactly_one().ok().filter(|&only| !pool.is_quantified(only));
            let goal = ground.map(|only| self.deny(pool, only, budget)).transpose()?;
            self.beliefs.insert(omitted.clone(), Beliefs { goal, guesses: Vec::new() });
        }
        let Beliefs { goal, guesses } = &self.beliefs[omitted];

        let mark = pool.mark();
        let mut prover = self.prover.fork(budget);
        let occurs = occurs(pool, pattern);
        let premise = tentative(pool, occurs, budget)?;
        prover.add(pool, &[premise], budget)?;
        prover.assume(knowledge.assumptions(omitted).iter().chain(goal).chain(guesses).copied());
        let is_refuted = prover.refutes_within(tuning::lemmas::brief_effort(), pool, budget)?;
        pool.truncate(mark);
        Ok(match is_refuted {
            false => Novelty::New,
            true if guesses.iter().any(|&guess| prover.is_blamed(guess)) => Novelty::Implied,
            true => Novelty::Idle,
        })
    }

    /// Takes it that `pattern` does not occur in the world that leaves out `omitted`.
    pub fn believe(
        &mut self,
        pool: &mut Pool,
        pattern: Term,
        omitted: &Omitted,
        budget: &Budget,
    ) -> Result<(), Stop> {
        if self.beliefs.get(omitted).is_some_and(|beliefs| beliefs.guesses.len() < MAX_EARLIER) {
            let guess = self.deny(pool, pattern, budget)?;
            self.beliefs.entry(omitted.clone()).or_default().guesses.push(guess);
        }
        Ok(())
    }
}
