//! Cuts a proof down to what it needs, for people to read, and has the kernel check that too.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop, Tried};
use oscsat_kernel::{Checked, Rejection};
use oscsat_logic::{Assertion, AssertionId, Pool, Problem};
use oscsat_proof::{Axiom, Claim, Fact, Refutation, Source, Step};
use oscsat_theory::Refuted;
use oscsat_tuning as tuning;

use crate::proved::{DerivedProof, ProofForm, check};
use crate::z3::{Core, consult, needed};
use crate::{Analysis, Failure, Proved, Reason, Solved, theories};

const MAX_OMISSIONS: usize = 16;

/// A proof with few axioms, assertions and instances.
#[derive(Debug)]
pub struct TrimmedProof {
    /// The problem, whose pool holds the terms of the proof.
    pub problem: Problem,
    /// The proof as queries, each of which stands alone.
    pub refutation: Refutation,
    /// The same proof as the kernel admitted it.
    pub checked: Checked,
    /// If `refutation` is about a derived problem, the assertions of that.
    pub cited: Option<Vec<Assertion>>,
}

impl TrimmedProof {
    /// Cuts down `proved`, which is the evidence of `solved`.
    pub fn new(solved: &Solved, proved: &Proved, budget: &Budget) -> Result<Self, Failure> {
        Self::cut(solved.problem.clone(), &solved.analysis, proved, budget).map_err(|rejection| {
            if let Rejection::Stopped(stop) = rejection {
                return stop.into();
            }
            let why = format!("the kernel rejects the proof once it is cut down: {rejection}");
            Failure::Unknown(Reason::Internal(why))
        })
    }

    fn cut(
        mut problem: Problem,
        analysis: &Analysis,
        proved: &Proved,
        budget: &Budget,
    ) -> Result<Self, Rejection> {
        let trimmed = match &proved.form {
            ProofForm::Trace(trace) => trace.trimmed(&mut problem.pool, budget)?,
            ProofForm::Steps(steps) => fewest_axioms(&mut problem.pool, analysis, steps, budget)?,
            ProofForm::Z3AfterTheorems(steps) => {
                return Self::after_theorems(problem, steps, proved, budget);
            }
            ProofForm::Theories(refuted) => {
                let mut refuted = Refuted::clone(refuted);
                refuted.trim(&problem.pool, tuning::evidence::reproof_effort(), budget)?;
                let checked = theories::check(&refuted, &mut problem, analysis, budget)?;
                return Ok(Self { problem, refutation: refuted.refutation, checked, cited: None });
            }
            ProofForm::Derived(derived) => return Self::of_derived(problem.pool, derived, budget),
            ProofForm::Z3(axioms) => {
                let effort = tuning::evidence::reproof_effort();
                let core = budget.try_for(effort, || Core::of(&mut problem, axioms, budget))?;
                let core = core.found().unwrap_or_else(|| Core::whole(&problem, axioms));
                let pool = &mut problem.pool;
                let Tried::Found(steps) =
                    budget.try_for(effort, || core.prove(pool, analysis, budget))?
                else {
                    return Self::by_z3(problem, analysis, core, proved, budget);
                };
                fewest_axioms(pool, analysis, &steps, budget)?
            }
        };
        let refutation = trimmed.ok_or(Rejection::NoContradiction)?;
        let checked = check(&refutation, &mut problem, analysis, budget)?;
        Ok(Self { problem, refutation, checked, cited: None })
    }

    /// Cuts the proof down where it was found, and carries it back to the script again.
    fn of_derived(pool: Pool, derived: &DerivedProof, budget: &Budget) -> Result<Self, Rejection> {
        let DerivedProof { origin, problem, analysis, proved } = derived;
        let mut inner = Self::cut(Problem { pool, ..problem.clone() }, analysis, proved, budget)?;
        let mut problem = origin.restore(&mut inner.problem);
        let checked = origin.lift(&mut problem, &inner.checked, budget)?;
        Ok(Self {
            problem,
            refutation: inner.refutation,
            checked,
            cited: Some(inner.problem.assertions),
        })
    }

    /// The `steps` for the theorems that Z3 needs, and then one quantified step.
    fn after_theorems(
        mut problem: Problem,
        steps: &Refutation,
        proved: &Proved,
        budget: &Budget,
    ) -> Result<Self, Rejection> {
        let stated = problem.numbered();
        let mut facts =
            stated.map(|(id, it)| Fact::given(Source::Assertion(id), it.formula)).collect_vec();
        let mut refutation =
            steps.trimmed_steps(&problem.pool, budget)?.ok_or(Rejection::NoContradiction)?;
        for step in &refutation.steps {
            if let Claim::Theorem(id) = step.claim {
                facts.push(Fact::given(Source::Theorem(id), problem.pool.not(step.supposition)));
            }
        }
        let formulas = facts.iter().map(|fact| fact.formula).collect_vec();
        if let Tried::Found(needed) = budget.try_for(tuning::evidence::reproof_effort(), || {
            needed(&problem.pool, &formulas, budget)
        })? {
            facts = facts
                .into_iter()
                .zip(needed)
                .filter_map(|(fact, is_needed)| is_needed.then_some(fact))
                .collect();
        }
        refutation.steps.push(Step::contradiction(facts));
        refutation.drop_unused_theorems();
        Ok(Self { problem, refutation, checked: proved.checked.clone(), cited: None })
    }

    /// One quantified step: about `core` if Z3 refutes that again, or else as it was `proved`.
    fn by_z3(
        mut problem: Problem,
        analysis: &Analysis,
        mut core: Core,
        proved: &Proved,
        budget: &Budget,
    ) -> Result<Self, Rejection> {
        let checked = match consult(
            &mut problem,
            analysis,
            &core,
            tuning::evidence::reproof_effort(),
            budget,
        )? {
            Some(checked) => checked,
            None => {
                if let ProofForm::Z3(axioms) = &proved.form {
                    core = Core::whole(&problem, axioms);
                }
                proved.checked.clone()
            }
        };
        let stated =
            |&id: &AssertionId| Fact::given(Source::Assertion(id), problem.assertion(id).formula);
        let mut facts = core.assertions.iter().map(stated).collect_vec();
        let added =
            |&axiom: &Axiom| Fact::given(Source::Axiom(axiom), axiom.sentence(&mut problem.pool));
        facts.extend(core.axioms.iter().map(added));
        let refutation =
            Refutation { steps: vec![Step::contradiction(facts)], ..Refutation::default() };
        Ok(Self { problem, refutation, checked, cited: None })
    }
}

/// Trims a refutation, and then tries to do without each of its axioms in turn.
fn fewest_axioms(
    pool: &mut Pool,
    analysis: &Analysis,
    refutation: &Refutation,
    budget: &Budget,
) -> Result<Option<Refutation>, Stop> {
    let Some(mut best) = refutation.trimmed(pool, budget)? else { return Ok(None) };
    // A proof from axioms alone would have no lemmas to show.
    let omissions = if best.proved().next().is_some() { 0 } else { MAX_OMISSIONS };
    for axiom in best.axioms().into_iter().take(omissions) {
        let others = best.axioms().into_iter().filter(|&other| other != axiom).collect_vec();
        let prove = || analysis.setting(&[], &[]).prove(pool, &others, budget);
        if others.len() < best.axioms().len()
            && let Tried::Found(shorter) =
                budget.try_for(tuning::evidence::thinning_effort(), prove)?
        {
            best = shorter.trimmed(pool, budget)?.unwrap_or(best);
        }
    }
    Ok(Some(best))
}
