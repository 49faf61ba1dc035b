//! The forms in which engines argue for `unsat`, and their way through the kernel.

use oscsat_budget::Budget;
use oscsat_certify::certify;
use oscsat_kernel::{Checked, Rejection};
use oscsat_logic::Problem;
use oscsat_proof::{Axiom, Refutation};
use oscsat_search::Trace;
use oscsat_theory::Refuted;

use crate::Analysis;
use crate::theories::DerivedProof;

/// How an engine argued.
pub(crate) enum Argument {
    /// The lemmas of the decision procedure.
    Trace(Box<Trace>),
    /// Ground steps with all the instances that the prover tried.
    Steps(Refutation),
    /// Z3 refuted the assertions with these axioms.
    Z3(Vec<Axiom>),
    /// Z3 refuted the assertions with the theorems that these steps prove.
    Z3AfterTheorems(Refutation),
    /// Z3 refuted each step, with its theories.
    Theories(Box<Refuted>),
    /// A proof about a problem that is derived from the script.
    Derived(Box<DerivedProof>),
}

/// An argument that the kernel has checked.
pub struct Proved {
    pub(crate) argument: Argument,
    /// The proof as the kernel admitted it.
    pub checked: Checked,
}

impl Proved {
    pub(crate) fn from_trace(
        trace: Trace,
        problem: &mut Problem,
        analysis: &Analysis,
        budget: &Budget,
    ) -> Result<Self, Rejection> {
        let refutation = trace.refutation(&mut problem.pool, budget)?;
        let checked = check(&refutation, problem, analysis, budget)?;
        Ok(Self { argument: Argument::Trace(trace.into()), checked })
    }

    pub(crate) fn from_steps(
        refutation: Refutation,
        problem: &mut Problem,
        analysis: &Analysis,
        budget: &Budget,
    ) -> Result<Self, Rejection> {
        let checked = check(&refutation, problem, analysis, budget)?;
        Ok(Self { argument: Argument::Steps(refutation), checked })
    }
}

/// The check takes no turns: the race is almost surely over, and waiting would only delay its end.
pub(crate) fn check(
    refutation: &Refutation,
    problem: &mut Problem,
    analysis: &Analysis,
    budget: &Budget,
) -> Result<Checked, Rejection> {
    certify(problem, analysis.grounds(), refutation, &Budget::new(budget.signal().clone()))
}
