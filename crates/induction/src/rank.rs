//! Orders candidate axioms by what a failed proof attempt says of them.

use std::cmp::Reverse;

use oscsat_budget::{Budget, Stop};
use oscsat_logic::{Map, Pool};
use oscsat_proof::Axiom;
use oscsat_tuning as tuning;

use crate::Setting;

/// Puts first the axioms whose extreme elements are deep in the models of an attempt from `known`.
pub(crate) fn rank(
    pool: &Pool,
    setting: &Setting,
    known: &[Axiom],
    axioms: &mut [Axiom],
    budget: &Budget,
) -> Result<(), Stop> {
    let pool = &mut pool.clone();
    let mut scores = Map::<Axiom, u32>::default();
    let mut prover = setting.prover(pool, known, budget)?;
    for _ in 0..tuning::induction::glances() {
        budget.within(tuning::induction::glance_effort(), || prover.run(pool, budget))?;
        for (&axiom, suspicion) in axioms.iter().zip(prover.suspicions(pool, axioms, budget)?) {
            *scores.entry(axiom).or_default() += suspicion;
        }
    }
    axioms.sort_by_key(|axiom| Reverse(scores.get(axiom).copied()));
    Ok(())
}
