//! The forms in which engines argue for `unsat`, and how each becomes a trimmed refutation.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_logic::{Pool, Problem};
use oscsat_proof::{Axiom, Claim, Fact, Refutation, Source, Step};
use oscsat_search::Trace;
use oscsat_solver::FirstOrder;

use crate::Analysis;
use crate::{Failure, Reason};

/// The effort for finding the instances behind a proof of Z3's, and then for asking it for a core.
const REPROOF_EFFORT: u64 = 100_000_000;
/// The effort for a proof without one of the axioms, and how many are tried.
const OMISSION_EFFORT: u64 = 2_000_000;
const MAX_OMISSIONS: usize = 16;

/// How an engine argues for `unsat`.
pub enum Argument {
    /// The lemmas of the decision procedure.
    Trace(Box<Trace>),
    /// Ground steps with all the instances that the prover tried.
    Steps(Refutation),
    /// Z3 refuted the assertions with these axioms.
    Z3(Vec<Axiom>),
}

impl Argument {
    /// All axioms that it may rest on.
    pub fn axioms(&self, pool: &mut Pool) -> Vec<Axiom> {
        match self {
            Self::Trace(trace) => trace.axioms(pool),
            Self::Steps(refutation) => refutation.axioms(),
            Self::Z3(axioms) => axioms.clone(),
        }
    }

    /// The argument as steps that are cut down to what they need.
    pub fn refutation(
        &self,
        problem: &mut Problem,
        analysis: &Analysis,
        budget: &Budget,
    ) -> Result<Refutation, Failure> {
        let refutation = match self {
            Self::Trace(trace) => trace.refutation(&mut problem.pool, budget)?,
            Self::Steps(refutation) => leanest(&mut problem.pool, analysis, refutation, budget)?,
            Self::Z3(axioms) => {
                let quantified = core(problem, axioms, budget)?;
                let (pool, setting) = (&mut problem.pool, analysis.setting(&[], &[]));
                match budget
                    .within(REPROOF_EFFORT, || setting.prove(pool, &quantified.axioms(), budget))?
                    .flatten()
                {
                    Some(ground) => leanest(pool, analysis, &ground, budget)?,
                    None => Some(quantified),
                }
            }
        };
        refutation.ok_or_else(|| {
            Failure::Unknown(Reason::Internal(
                "a step of the proof failed when it was proved again".into(),
            ))
        })
    }
}

/// Trims a refutation, and then tries to do without each of its axioms in turn.
fn leanest(
    pool: &mut Pool,
    analysis: &Analysis,
    refutation: &Refutation,
    budget: &Budget,
) -> Result<Option<Refutation>, Stop> {
    let Some(mut best) = refutation.trimmed(pool, budget)? else { return Ok(None) };
    for axiom in best.axioms().into_iter().take(MAX_OMISSIONS) {
        let others = best.axioms().into_iter().filter(|&other| other != axiom).collect_vec();
        if others.len() < best.axioms().len()
            && let Some(Some(leaner)) = budget.within(OMISSION_EFFORT, || {
                analysis.setting(&[], &[]).prove(pool, &others, budget)
            })?
        {
            best = leaner.trimmed(pool, budget)?.unwrap_or(best);
        }
    }
    Ok(Some(best))
}

/// One quantified step, with the assertions and axioms that Z3 needs.
fn core(problem: &mut Problem, axioms: &[Axiom], budget: &Budget) -> Result<Refutation, Stop> {
    let stated = problem
        .numbered()
        .map(|(id, assertion)| (Source::Assertion(id), assertion.formula))
        .collect_vec();
    let added =
        axioms.iter().map(|&axiom| (Source::Axiom(axiom), axiom.sentence(&mut problem.pool)));
    let mut facts = stated
        .into_iter()
        .chain(added)
        .map(|(source, formula)| Fact { source, formula, at: vec![] })
        .collect_vec();
    let (mut z3, formulas) =
        (FirstOrder::default(), facts.iter().map(|fact| fact.formula).collect_vec());
    if budget.within(REPROOF_EFFORT, || z3.check(&problem.pool, &[], &formulas, 0, budget))?
        == Some(Some(false))
    {
        let mut used = z3.core().into_iter();
        facts.retain(|_| used.next() == Some(true));
    }
    Ok(Refutation {
        steps: vec![Step { claim: Claim::Contradiction, facts }],
        ..Refutation::default()
    })
}
