//! Proofs by what holds on a finite sort: an injection is onto, and a partial order has minimal
//! elements.
//!
//! The premise of each instance is tried on its own, with little effort at first. Few are proved,
//! and only their conclusions are put to the main proof.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_instantiate::Ending;
use oscsat_instantiate::{Premise, Prover, Tactic};
use oscsat_logic::{Entailment, Finiteness, Map, Order, Pool, Principle, Term};
use oscsat_proof::{Claim, Fact, Refutation, Source, Step, core};
use oscsat_tuning as tuning;

use crate::principles::candidates;
use crate::setting::{Setting, universal_form};

/// The most conclusions that are put to it together.
const MAX_JOINT: usize = 4;
/// The most minimal elements of a whole sort that all later proofs are told of.
const MAX_EXTREMES: usize = 2;

/// An instance whose premise is proved.
struct Established {
    conclusion: Premise,
    /// Whether it is about all of its sort.
    is_general: bool,
}

/// What is known of a subset of a sort.
enum Set {
    /// No element was found with this effort.
    Tried(u64),
    Inhabited(Premise),
}

/// How the prover is run.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Attempt {
    Violations,
    Triggers,
    SmallTerms,
}

struct Search<'a> {
    pool: &'a mut Pool,
    orders: &'a [Order],
    base: Prover,
    /// How many minimal elements `base` has been told of.
    extremes: usize,
    established: Vec<Established>,
    /// By the formula that defines them.
    sets: Map<Term, Set>,
    /// Each has its position as the number of its case.
    steps: Vec<Step>,
    budget: &'a Budget,
}

impl Search<'_> {
    /// The facts that refute the assertions and `premises`, if any attempt finds them with this
    /// `effort`.
    fn refute(&mut self, premises: &[Premise], effort: u64) -> Result<Option<Vec<Fact>>, Stop> {
        let Self { pool, budget, .. } = self;
        for attempt in [Attempt::Violations, Attempt::Triggers, Attempt::SmallTerms] {
            let tactic =
                if attempt == Attempt::Triggers { Tactic::Triggers } else { Tactic::Violations };
            let mut prover = self.base.fork(budget).with_tactic(tactic);
            prover.add(pool, premises, budget)?;
            let run = || match attempt {
                Attempt::SmallTerms => prover.run_by_size(pool, budget),
                Attempt::Violations | Attempt::Triggers => prover.run(pool, budget),
            };
            match budget.within(effort, run)? {
                Some(Ending::Refuted) => {
                    let facts = prover.into_facts(pool);
                    return core(pool, self.orders, facts, budget).map(Some);
                }
                // It has found a model.
                Some(Ending::Saturated) if attempt == Attempt::Violations => break,
                Some(Ending::Saturated) | None => {}
            }
        }
        Ok(None)
    }

    /// Tries to prove `sentence` as a step of its own, and returns the number of that.
    fn prove(
        &mut self,
        sentence: Term,
        known: &[Premise],
        effort: u64,
    ) -> Result<Option<usize>, Stop> {
        let number = self.steps.len();
        let supposition = self.pool.not(sentence);
        let formula = universal_form(self.pool, supposition, self.budget)?;
        let premises = [known, &[Premise { source: Source::Case(number, None), formula }]].concat();
        let Some(facts) = self.refute(&premises, effort)? else { return Ok(None) };
        self.steps.push(Step { claim: Claim::Case(number), supposition, facts });
        Ok(Some(number))
    }

    /// That the set of `instance` has an element. Many instances share this, and it is often the
    /// hard part.
    fn element(&mut self, instance: &Finiteness, effort: u64) -> Result<Option<Premise>, Stop> {
        match self.sets.get(&instance.member) {
            Some(&Set::Inhabited(premise)) => return Ok(Some(premise)),
            Some(&Set::Tried(spent)) if spent >= effort => return Ok(None),
            _ => self.sets.insert(instance.member, Set::Tried(effort)),
        };
        let sentence = self.pool.exists(&[instance.left], instance.member);
        let Some(number) =
            self.prove(sentence, &[], effort.saturating_mul(tuning::finiteness::set_factor()))?
        else {
            return Ok(None);
        };
        let formula = universal_form(self.pool, sentence, self.budget)?;
        let premise = Premise { source: Source::Refuted(number), formula };
        self.sets.insert(instance.member, Set::Inhabited(premise));
        Ok(Some(premise))
    }

    /// Tries the premise of `instance`, and tells whether it is now established.
    fn establish(&mut self, instance: &Finiteness, effort: u64) -> Result<bool, Stop> {
        let is_general = instance.member == Term::TRUE;
        let mut known = Vec::new();
        if instance.principle == Principle::Minimal && !is_general {
            let Some(element) = self.element(instance, effort)? else { return Ok(false) };
            known.push(element);
        }
        let principle @ Entailment { from, to } = instance.assume(self.pool);
        let [premise, conclusion] = [from, to].map(|formula| self.pool.closure(formula));
        let Some(number) = self.prove(premise, &known, effort)? else { return Ok(false) };
        self.pool.note_inside(premise, conclusion, principle);
        let formula = universal_form(self.pool, conclusion, self.budget)?;
        let is_one_element = instance.principle == Principle::Minimal && self.pool.is_closed(to);
        let conclusion = Premise { source: Source::Principle(number), formula };
        // That some other set is not empty often takes the least element of all.
        if is_general && is_one_element && self.extremes < MAX_EXTREMES {
            self.extremes += 1;
            self.base.add(self.pool, &[conclusion], self.budget)?;
        }
        self.established.push(Established { conclusion, is_general });
        Ok(true)
    }

    /// The whole proof, if the conclusions at these positions are enough.
    fn conclude(&mut self, chosen: &[usize], effort: u64) -> Result<Option<Refutation>, Stop> {
        let premises = chosen.iter().map(|&at| self.established[at].conclusion).collect_vec();
        let Some(facts) =
            self.refute(&premises, effort.saturating_mul(tuning::finiteness::main_factor()))?
        else {
            return Ok(None);
        };
        let mut steps = vec![Step::contradiction(facts)];
        for step in self.steps.iter().rev() {
            let mut later_facts = steps.iter().flat_map(|later| &later.facts);
            if later_facts.any(|fact| fact.source.claim() == Some(step.claim)) {
                steps.push(step.clone());
            }
        }
        steps.reverse();
        Ok(Some(Refutation { orders: self.orders.into(), steps, ..Refutation::default() }))
    }

    /// The simplest conclusions together, and then each of the first `count` alone.
    fn selections(&self, count: usize) -> Vec<Vec<usize>> {
        let general =
            self.established.iter().positions(|it| it.is_general).take(MAX_JOINT).collect_vec();
        let simplest = (0..self.established.len().min(MAX_JOINT)).collect_vec();
        let joint = [general, simplest].into_iter().filter(|it| it.len() > 1).dedup();
        joint.chain((0..count).map(|at| vec![at])).collect()
    }
}

/// A refutation with principles of finiteness; `None` if there is no instance to try.
pub fn by_finiteness(
    pool: &mut Pool,
    setting: &Setting,
    budget: &Budget,
) -> Result<Option<Refutation>, Stop> {
    let mut open = candidates(pool, setting);
    let base = setting.prover(pool, &[], budget)?;
    let mut search = Search {
        pool,
        orders: &setting.universal.orders,
        base,
        extremes: 0,
        established: Vec::new(),
        sets: Map::default(),
        steps: Vec::new(),
        budget,
    };
    let mut effort = tuning::finiteness::first_effort();
    let mut count = tuning::finiteness::first_count();
    while !open.is_empty() || !search.established.is_empty() {
        let earlier = search.established.len();
        let later = open.split_off(count.min(open.len()));
        for instance in std::mem::take(&mut open) {
            if !search.establish(&instance, effort)? {
                open.push(instance);
            } else if let Some(refutation) =
                search.conclude(&[search.established.len() - 1], effort)?
            {
                return Ok(Some(refutation));
            }
        }
        open.extend(later);
        for chosen in search.selections(earlier) {
            if let Some(refutation) = search.conclude(&chosen, effort)? {
                return Ok(Some(refutation));
            }
        }
        budget.spend(tuning::finiteness::first_effort() as usize)?;
        effort = effort.saturating_mul(2);
        count = count.saturating_mul(2);
    }
    Ok(None)
}
