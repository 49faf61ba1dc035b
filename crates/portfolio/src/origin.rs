//! How a derived problem is related to the script's.

use std::sync::Arc;

use oscsat_budget::Budget;
use oscsat_certify::Derivation;
use oscsat_kernel::{Checked, Rejection};
use oscsat_logic::Problem;

use crate::Analysis;

pub(crate) struct Origin {
    /// The script's problem, but for its pool.
    pub script: Problem,
    pub analysis: Arc<Analysis>,
    pub derivation: Derivation,
}

impl Origin {
    /// The script's problem, which takes the pool of `derived`.
    pub fn restore(&self, derived: &mut Problem) -> Problem {
        Problem { pool: std::mem::take(&mut derived.pool), ..self.script.clone() }
    }

    /// Has a kernel for the `script` check a `proof` about the derived problem.
    pub fn lift(
        &self,
        script: &mut Problem,
        proof: &Checked,
        budget: &Budget,
    ) -> Result<Checked, Rejection> {
        self.derivation.lift(
            script,
            &self.analysis.question.granted,
            proof,
            &Budget::new(budget.signal().clone()),
        )
    }
}
