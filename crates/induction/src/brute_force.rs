//! The paper's brute-force search, which is the baseline for the other strategies.
//!
//! It asks Z3 in four phases: each single-literal axiom, all of them together, each two-literal
//! axiom, and all axioms together. Like the paper's tool it uses no order literal.

use itertools::{Itertools, chain};
use oscsat_budget::{Budget, Stop};
use oscsat_logic::Pool;
use oscsat_proof::Axiom;
use oscsat_tuning as tuning;
use oscsat_z3::{FirstOrder, Satisfiability};

use crate::Setting;
use crate::candidates::Candidates;

/// Axioms with which Z3 refutes the assertions; `None` if there is no candidate.
pub fn by_brute_force(
    pool: &mut Pool,
    setting: &Setting,
    budget: &Budget,
) -> Result<Option<Vec<Axiom>>, Stop> {
    let Candidates { singles, pairs, .. } = Candidates::new(pool, setting, budget)?;
    let all = [&singles[..], &pairs].concat();
    let mut z3 = FirstOrder::default();
    let mut effort = tuning::induction::brute_force_effort();
    while !all.is_empty() {
        let phases = chain!(singles.chunks(1), [&singles[..]], pairs.chunks(1), [&all[..]]);
        for axioms in phases {
            let stated = setting.assertions.iter().map(|assertion| assertion.formula);
            let formulas =
                stated.chain(axioms.iter().map(|axiom| axiom.sentence(pool))).collect_vec();
            let reply = budget.within(effort, || z3.check(pool, &formulas, &[], 0, budget))?;
            if reply == Some(Satisfiability::Unsat) {
                return Ok(Some(axioms.into()));
            }
        }
        effort = effort.saturating_mul(4);
    }
    Ok(None)
}
