//! The assertions and the theorems so far, and attempts to prove more from them.
//!
//! Every attempt starts as a clone of one prover, which has compiled all that. One that fails takes
//! its terms out of the pool again.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_induction::{Setting, premises, universal_form};
use oscsat_instantiate::{Assumption, Ending, Premise, Prover};
use oscsat_logic::{Naming, Pool, Term};
use oscsat_proof::{Claim, Refutation, Source, Statement, Step, Theorem, TheoremId, core};
use oscsat_tuning as tuning;

use crate::general::{linked, restated};
use crate::neighbours::Successor;
use crate::step::{Attempt, Examined, Omitted, Supposition, fewest};

/// What came of an attempt.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    /// It is a theorem now.
    Proved,
    /// It needs no induction, so the prover finds it when it needs it.
    Evident,
    /// The effort ran out.
    Open,
    /// More effort would not help, unless there is a new theorem.
    Stuck,
    /// The semantics does not grant the induction.
    NotGranted,
}

/// The step for some statements, with the prover that has refuted it.
struct Refuted {
    statements: Vec<Statement>,
    prover: Prover,
    supposition: Term,
    hypothesis: Assumption,
    /// The effort that it took.
    spent: u64,
}

enum Try {
    Succeeded(Box<Refuted>),
    /// There is no new theorem, for this reason.
    Failed(Outcome),
}

pub(crate) struct Knowledge<'a> {
    pub setting: Setting<'a>,
    pub prover: Prover,
    /// The theorems, as that prover has them.
    pub premises: Vec<Premise>,
    conjuncts: Vec<Assumption>,
    /// Those that are known to be such.
    pub successors: Vec<Successor>,
    /// A step for each theorem, and one for the contradiction once that is found.
    pub proof: Refutation,
    pub is_refuted: bool,
}

impl<'a> Knowledge<'a> {
    pub fn new(
        pool: &mut Pool,
        setting: Setting<'a>,
        naming: Naming,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let orders = setting.universal.orders.clone();

        let mut prover = Prover::empty(&orders, naming);
        prover.add(pool, setting.acyclicity, budget)?;
        let stated = premises(setting.universal);
        let conjuncts =
            stated.chunks(1).map(|one| prover.offer(pool, one, budget)).try_collect()?;
        let proof = Refutation { orders, ..Refutation::default() };
        Ok(Self {
            setting,
            prover,
            premises: Vec::new(),
            conjuncts,
            successors: Vec::new(),
            proof,
            is_refuted: false,
        })
    }

    /// The assumptions of all conjuncts but those `omitted`.
    pub fn assumptions(&self, omitted: &Omitted) -> Vec<Assumption> {
        let kept = (0..self.conjuncts.len()).filter(|at| !omitted.contains(at));
        kept.map(|at| self.conjuncts[at]).collect()
    }

    /// A clone of `prover` for the step of `statement`. A step looks back, so it has little use for
    /// the successors of its elements.
    pub fn fork_for(&self, prover: &Prover, statement: &Statement, budget: &Budget) -> Prover {
        let leads_away = |successor: &&Successor| {
            let measure = statement.measures.first();
            measure.is_some_and(|it| {
                it.order == successor.order && it.direction == successor.direction
            })
        };
        let mut prover = prover.fork(budget);
        prover.discourage(self.successors.iter().filter(leads_away).map(|it| it.symbol).collect());
        prover
    }

    fn suppose(
        &self,
        pool: &mut Pool,
        statements: &[Statement],
        attempt: &Attempt,
        budget: &Budget,
    ) -> Result<Option<Supposition>, Stop> {
        let id = TheoremId::new(self.proof.theorems.len());
        Supposition::new(pool, self.setting.intended, id, statements, attempt, budget)
    }

    /// Tries to prove `statements` by one induction. `false` is a statement too.
    pub fn prove(
        &mut self,
        pool: &mut Pool,
        statements: &[Statement],
        attempt: &Attempt,
        budget: &Budget,
    ) -> Result<Outcome, Stop> {
        match self.refute(pool, statements, attempt, budget)? {
            Try::Failed(outcome) => Ok(outcome),
            Try::Succeeded(special) => {
                let general = self.restate(pool, &special, attempt, budget)?;
                self.accept(pool, general.unwrap_or(*special), budget)?;
                Ok(Outcome::Proved)
            }
        }
    }

    /// Tries to prove `statement` by its induction or, where that is not granted, without one.
    pub fn prove_stated(
        &mut self,
        pool: &mut Pool,
        statement: Statement,
        budget: &Budget,
    ) -> Result<Outcome, Stop> {
        let attempt = Attempt::numbered(0, Omitted::new());
        let plain = Statement { measures: Vec::new(), ..statement };
        Ok(match self.prove(pool, &[statement], &attempt, budget)? {
            Outcome::NotGranted => {
                let brief = Attempt { effort: tuning::lemmas::brief_effort(), ..attempt };
                match self.refute(pool, &[plain], &brief, budget)? {
                    Try::Succeeded(_) => Outcome::Evident,
                    Try::Failed(outcome) => outcome,
                }
            }
            outcome => outcome,
        })
    }

    fn refute(
        &self,
        pool: &mut Pool,
        statements: &[Statement],
        attempt: &Attempt,
        budget: &Budget,
    ) -> Result<Try, Stop> {
        let mark = pool.mark();
        let start = budget.spent();
        let mut outcome = Outcome::NotGranted;
        if let Some(supposition) = self.suppose(pool, statements, attempt, budget)? {
            let mut prover = self.fork_for(&self.prover, &statements[0], budget);
            if !statements[0].measures.is_empty() {
                prover.focus_on(pool, supposition.case.sentence);
            }
            let hypothesis = supposition.tell(pool, &mut prover, budget)?;
            prover.assume(self.assumptions(&attempt.omitted).into_iter().chain([hypothesis]));
            let supposition = supposition.case.sentence;
            let is_induction = supposition != Term::TRUE && !statements[0].measures.is_empty();
            outcome = match budget.within(attempt.effort, || prover.run(pool, budget))? {
                None => Outcome::Open,
                Some(Ending::Saturated) => Outcome::Stuck,
                Some(Ending::Refuted) if is_induction && !prover.is_blamed(hypothesis) => {
                    Outcome::Evident
                }
                Some(Ending::Refuted) => {
                    let statements = statements.into();
                    let spent = budget.spent() - start;
                    let refuted = Refuted { statements, prover, supposition, hypothesis, spent };
                    return Ok(Try::Succeeded(refuted.into()));
                }
            };
        }
        pool.truncate(mark);
        Ok(Try::Failed(outcome))
    }

    /// The same theorem without Skolem constants, if it has any and can be proved so.
    fn restate(
        &self,
        pool: &mut Pool,
        special: &Refuted,
        attempt: &Attempt,
        budget: &Budget,
    ) -> Result<Option<Refuted>, Stop> {
        let stated = self.setting.universal.formulas().zip(self.conjuncts.iter().copied());
        let used = stated.filter(|&(_, assumption)| special.prover.is_blamed(assumption));
        let (formulas, mut kept): (Vec<Term>, Vec<Assumption>) = used.unzip();
        let linked = linked(pool, &special.statements, &formulas);
        let doubtful = linked.iter().map(|&at| kept[at]).collect_vec();
        kept.retain(|assumption| !doubtful.contains(assumption));

        // A premise that the proof can do without would only weaken the lemma.
        let certain = [&kept[..], &[special.hypothesis]].concat();
        let needed = fewest(pool, &mut special.prover.fork(budget), &certain, doubtful, budget)?;
        let stated = self.setting.universal.formulas().zip(&self.conjuncts);
        let premises =
            stated.filter(|(_, it)| needed.contains(it)).map(|(formula, _)| formula).collect_vec();
        let Some(general) = restated(pool, &special.statements, &premises) else { return Ok(None) };

        let has_only_measure = |statement: &Statement| match statement.measures[..] {
            [only] => pool.free(statement.counterexample) == pool.free(only.term),
            _ => false,
        };
        let attempt = Attempt {
            omitted: self.conjuncts.iter().positions(|it| !kept.contains(it)).collect(),
            is_narrow: attempt.is_narrow || special.statements.iter().all(has_only_measure),
            effort: attempt
                .effort
                .max(special.spent.saturating_mul(tuning::lemmas::confirming_factor())),
        };
        Ok(match self.refute(pool, &general, &attempt, budget)? {
            Try::Succeeded(general) => Some(*general),
            Try::Failed(_) => None,
        })
    }

    fn accept(&mut self, pool: &mut Pool, refuted: Refuted, budget: &Budget) -> Result<(), Stop> {
        let Refuted { statements, prover, supposition, .. } = refuted;
        if supposition == Term::TRUE {
            self.proof.steps.push(Step::contradiction(prover.into_facts(pool)));
            self.is_refuted = true;
            return Ok(());
        }
        let id = TheoremId::new(self.proof.theorems.len());
        let facts = prover.into_facts(pool);
        let facts = core(pool, &self.proof.orders, facts, budget)?;
        self.proof.theorems.push(Theorem { statements });
        self.proof.steps.push(Step { claim: Claim::Theorem(id), supposition, facts });
        let theorem = pool.not(supposition);
        let formula = universal_form(pool, theorem, budget)?;
        let premise = Premise { source: Source::Theorem(id), formula };
        self.premises.push(premise);
        self.prover.add(pool, &[premise], budget)
    }

    /// Tries the step for `statement`, only to learn from it.
    pub fn examine(
        &self,
        pool: &mut Pool,
        statement: &Statement,
        attempt: &Attempt,
        budget: &Budget,
    ) -> Result<Examined, Stop> {
        let mark = pool.mark();
        let mut examined = Examined::Nothing;
        if let Some(supposition) =
            self.suppose(pool, std::slice::from_ref(statement), attempt, budget)?
        {
            let assumed = self.assumptions(&attempt.omitted);
            examined = supposition.examine(
                pool,
                self.fork_for(&self.prover, statement, budget),
                assumed,
                attempt.effort,
                budget,
            )?;
        }
        pool.truncate(mark);
        Ok(examined)
    }
}
