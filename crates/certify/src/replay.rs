//! Refutes the steps of a refutation once more, with a log, and takes from it what they need.
//!
//! One solver serves all steps. A supposition is a switch in it, so every clause that it derives
//! holds outright, and is a fact for the kernel as it stands.

use oscsat_ground::{ClauseId, Ground, Lit, Log, Meanings};
use oscsat_kernel::{Rejection, Rule};
use oscsat_logic::{Entailment, Map, Term};
use oscsat_proof::{Claim, Fact, Refutation, Source, Step};

use crate::certifier::Certifier;

/// A step that the solver has refuted.
struct Refuted<'r> {
    step: &'r Step,
    switch: Lit,
    /// The clause that its supposition fails, or the empty one.
    clause: ClauseId,
}

/// What the solver was told and what it found, by the clauses of its log.
#[derive(Default)]
struct Record<'r> {
    /// Each fact, with the supposition that it rests on.
    given: Map<ClauseId, (&'r Fact, Term)>,
    refuted: Vec<Refuted<'r>>,
    by_claim: Map<Claim, usize>,
    /// Whether the solver has derived the empty clause.
    is_final: bool,
}

impl<'r> Record<'r> {
    /// The step that `fact` comes from, if it comes from one.
    fn origin(&self, fact: &Fact) -> Option<&Refuted<'r>> {
        self.refuted.get(*self.by_claim.get(&fact.source.claim()?)?)
    }

    /// For each clause, whether one of the steps `wanted` rests on it.
    fn needed(&self, log: &Log, wanted: &[Refuted]) -> Vec<bool> {
        let mut needed = vec![false; log.ids().len()];
        wanted.iter().for_each(|refuted| needed[refuted.clause.index()] = true);
        for id in log.ids().rev() {
            if needed[id.index()] {
                let origin = self.given.get(&id).and_then(|&(fact, _)| self.origin(fact));
                let earlier = log.hints(id).iter().chain(origin.map(|origin| &origin.clause));
                earlier.for_each(|hint| needed[hint.index()] = true);
            }
        }
        needed
    }
}

impl Certifier<'_> {
    /// Makes a fact of what the last step proves; for the cases of a goal, of `false`.
    pub fn replay(&mut self, refutation: &Refutation) -> Result<(), Rejection> {
        self.replay_steps(refutation, !refutation.goal.is_empty())
    }

    /// Makes a fact of what each step proves, and returns those.
    pub fn replay_all(&mut self, refutation: &Refutation) -> Result<Vec<Term>, Rejection> {
        self.replay_steps(refutation, true)?;
        if self.kernel.is_refuted() {
            return Ok(Vec::new());
        }
        refutation.steps.iter().map(|step| self.impossible(step)).collect()
    }

    fn replay_steps(&mut self, refutation: &Refutation, wants_all: bool) -> Result<(), Rejection> {
        let mut ground = Ground::logging(&refutation.orders);
        let record = self.solve(&mut ground, &refutation.steps)?;
        let log = ground.log().ok_or(Rejection::Unfinished)?;
        let mut meanings = ground.meanings(self.pool);
        for refuted in record.refuted.iter().filter(|refuted| refuted.switch != Lit::TRUE) {
            meanings.define(refuted.switch, refuted.step.supposition);
        }

        let wants_all = wants_all && !record.is_final;
        let first_wanted = if wants_all { 0 } else { record.refuted.len().saturating_sub(1) };
        let needed = record.needed(log, &record.refuted[first_wanted..]);
        let mut clauses = vec![Term::TRUE; needed.len()];
        for id in log.ids().filter(|id| needed[id.index()]) {
            let literals: Vec<Term> =
                log.lits(id).iter().map(|&lit| meanings.formula(self.pool, lit)).collect();
            let clause = self.pool.or(literals);
            clauses[id.index()] = clause;
            match (record.given.get(&id), log.hints(id)) {
                (Some(&(fact, supposition)), _) => {
                    self.fact(fact, supposition, record.origin(fact).map(|origin| origin.step))?
                }
                (None, []) => self.valid(clause, log.lits(id), &meanings)?,
                (None, hints) => {
                    self.ground(clause, hints.iter().map(|hint| clauses[hint.index()]).collect())?;
                }
            }
        }
        if wants_all && !refutation.goal.is_empty() { self.cover(refutation) } else { Ok(()) }
    }

    fn solve<'r>(
        &mut self,
        ground: &mut Ground,
        steps: &'r [Step],
    ) -> Result<Record<'r>, Rejection> {
        let mut record = Record::default();
        for step in steps {
            let switch = if step.supposition == Term::TRUE { Lit::TRUE } else { ground.switch() };
            for fact in &step.facts {
                self.budget.spend(10)?;
                let (condition, supposition) = if fact.source.is_supposed() {
                    (switch, step.supposition)
                } else {
                    (Lit::TRUE, Term::TRUE)
                };
                let holds = ground.lit(self.pool, fact.formula);
                let id = ground.log().map(Log::next_id);
                record.given.extend(id.map(|id| (id, (fact, supposition))));
                ground.add_clause([!condition, holds]);
            }
            if ground.solve(&[switch], &[], self.budget)? {
                return Err(Rejection::NoContradiction);
            }
            let log = ground.log().ok_or(Rejection::Unfinished)?;
            let clause = log.refutation(switch).ok_or(Rejection::Unfinished)?;
            record.by_claim.insert(step.claim, record.refuted.len());
            record.refuted.push(Refuted { step, switch, clause });
            record.is_final = log.lits(clause).is_empty();
            if record.is_final {
                break;
            }
        }
        Ok(record)
    }

    /// Proves that `fact` holds under `supposition`. If it comes from an earlier step, that is
    /// its `origin`.
    pub fn fact(
        &mut self,
        fact: &Fact,
        supposition: Term,
        origin: Option<&Step>,
    ) -> Result<(), Rejection> {
        let root = match (fact.source, origin) {
            (Source::Assertion(id), _) => self.assertion(id)?,
            (_, Some(origin)) => self.impossible(origin)?,
            _ => supposition,
        };
        let premise = self.derive(supposition, root, fact.general)?;
        if fact.formula != fact.general {
            let instance = self.pool.implies(supposition, fact.formula);
            let variables = self.pool.free(fact.general).to_vec();
            self.admit(instance, Rule::Instance { premise, variables, values: fact.at.clone() })?;
        }
        Ok(())
    }

    /// What a step [proves](oscsat_proof::impossible), once the clause that refutes its supposition
    /// is a fact.
    fn impossible(&mut self, step: &Step) -> Result<Term, Rejection> {
        let fails = self.pool.not(step.supposition);
        self.close(fails)
    }

    /// Proves a clause that defines a gate, or that the theory supplied. An order is brought in
    /// only if the clause needs it, since its axioms then count as used.
    fn valid(&mut self, clause: Term, lits: &[Lit], meanings: &Meanings) -> Result<(), Rejection> {
        if self.ground(clause, Vec::new()) == Err(Rejection::NoContradiction) {
            for order in lits.iter().filter_map(|&lit| meanings.order(lit)) {
                self.recognize(order)?;
            }
        }
        self.ground(clause, Vec::new()).map(drop)
    }

    /// Concludes `false`: the goal implies one of its cases, and all of them are refuted.
    pub fn cover(&mut self, refutation: &Refutation) -> Result<(), Rejection> {
        let mut premises = Vec::new();
        for conjunct in &refutation.goal {
            let root = self.assertion(conjunct.origin)?;
            premises.push(self.derive(Term::TRUE, root, conjunct.formula)?);
        }
        let stated = self.pool.and(premises.iter().copied());
        let is_case = |step: &&Step| matches!(step.claim, Claim::Case(_));
        let mut cases: Vec<&Step> = refutation.steps.iter().filter(is_case).collect();
        cases.sort_by_key(|step| step.claim);
        let some_case = self.pool.or(cases.iter().map(|step| step.supposition));
        premises.push(self.prove(Entailment::new(stated, some_case))?);
        premises.extend(cases.iter().map(|step| self.pool.not(step.supposition)));
        self.ground(Term::FALSE, premises).map(drop)
    }
}
