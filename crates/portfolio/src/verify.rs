//! Has a new kernel check the steps of a stored proof.

use oscsat_budget::{Budget, Stop};
use oscsat_kernel::{Basis, Kernel, Oracle, Query, Rejection, Step};
use oscsat_logic::{ModelClass, Problem};
use oscsat_theory::{Reply, ask};
use oscsat_z3::{FirstOrder, Satisfiability};

use crate::z3::{Turn, Turns};

/// Each turn is twice as long as the last, and the first as long as the one that found the proof.
const MAX_TURNS: usize = 7;

/// Why stored steps are no proof.
#[derive(Clone, Copy, Debug)]
pub struct Objection {
    /// The position of the step, from 0; `None` if all are right, but they are not enough.
    pub step: Option<usize>,
    /// What is wrong with it.
    pub rejection: Rejection,
}

/// Checks that `steps` refute `problem` under the semantics `granted`, and tells what that rests
/// on.
pub fn verify(
    problem: &Problem,
    granted: &ModelClass,
    steps: impl IntoIterator<Item = Step>,
    kernel_only: bool,
    budget: &Budget,
) -> Result<Basis, Objection> {
    let mut kernel = Kernel::new(problem, granted);
    let mut z3 = |query: &Query| ask_patiently(query, problem.has_theories(), budget);
    for (position, step) in steps.into_iter().enumerate() {
        let oracle = (!kernel_only).then_some(&mut z3 as &mut Oracle);
        let result = kernel.admit(&problem.pool, step, oracle, budget);
        result.map_err(|rejection| Objection { step: Some(position), rejection })?;
    }
    let checked = kernel.finish().map_err(|rejection| Objection { step: None, rejection })?;
    Ok(checked.basis())
}

/// The stored seed may be of no use to another version of Z3, so a few others follow it.
fn ask_patiently(query: &Query, has_theories: bool, budget: &Budget) -> Result<bool, Stop> {
    let mut z3 = FirstOrder::default();
    let mut turns = Turns::from_seed(query.seed);
    for _ in 0..MAX_TURNS {
        let Turn { seed, effort } = turns.advance();
        if has_theories {
            // Another seed may give Z3 a recursive definition in another form, so only `unsat` is
            // final.
            let reply = budget.within(effort, || ask(query.pool, query.formulas, seed, budget))?;
            if let Some(Reply::Unsat(_)) = reply {
                return Ok(true);
            }
        } else if let Some(reply) =
            budget.within(effort, || z3.check(query.pool, query.formulas, &[], seed, budget))?
        {
            return Ok(reply == Satisfiability::Unsat);
        }
    }
    Ok(false)
}
