//! The forms that the proofs of the engines take, and their way through the kernel.

use std::sync::Arc;

use oscsat_budget::Budget;
use oscsat_certify::certify;
use oscsat_kernel::{Checked, Rejection};
use oscsat_logic::Problem;
use oscsat_proof::{Axiom, Refutation};
use oscsat_search::Trace;
use oscsat_theory::Refuted;

use crate::Analysis;
use crate::origin::Origin;

/// What an engine hands over for `unsat`.
pub(crate) enum ProofForm {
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

/// A proof that the kernel has checked.
pub struct Proved {
    pub(crate) form: ProofForm,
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
        Ok(Self { form: ProofForm::Trace(trace.into()), checked })
    }

    pub(crate) fn from_steps(
        refutation: Refutation,
        problem: &mut Problem,
        analysis: &Analysis,
        budget: &Budget,
    ) -> Result<Self, Rejection> {
        let checked = check(&refutation, problem, analysis, budget)?;
        Ok(Self { form: ProofForm::Steps(refutation), checked })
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

/// A proof about a derived problem.
pub(crate) struct DerivedProof {
    pub origin: Arc<Origin>,
    /// The derived problem, but for its pool.
    pub problem: Problem,
    pub analysis: Arc<Analysis>,
    pub proved: Proved,
}
