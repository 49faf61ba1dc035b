//! Proofs whose steps Z3 refutes with its theories. The kernel derives the facts of each, and puts
//! them to Z3 itself.

use itertools::Itertools;
use oscsat_budget::Budget;
use oscsat_kernel::{Checked, Oracle, Rejection, Rule, Step};
use oscsat_logic::{Problem, Term};
use oscsat_proof::Refutation;

use crate::Grounds;
use crate::certifier::Certifier;

/// Has the kernel check `refutation`, and ask `oracle` about each of its steps, with this `seed`.
pub fn certify_with_theories(
    problem: &mut Problem,
    grounds: Grounds,
    refutation: &Refutation,
    seed: u32,
    oracle: &mut Oracle,
    budget: &Budget,
) -> Result<Checked, Rejection> {
    let mut certifier = Certifier::new(problem, grounds, budget);
    for step in &refutation.steps {
        let mut premises = Vec::new();
        for fact in &step.facts {
            let supposition = if fact.source.is_supposed() { step.supposition } else { Term::TRUE };
            let origin = refutation.steps.iter().find(|it| Some(it.claim) == fact.source.claim());
            certifier.fact(fact, supposition, origin)?;
            premises.push(certifier.pool.implies(supposition, fact.formula));
        }
        let formulas = step.facts.iter().map(|fact| fact.formula).collect_vec();
        let denials = formulas.iter().map(|&formula| certifier.pool.not(formula)).collect_vec();
        let conclusion = certifier.pool.or(denials);
        if !certifier.knows(conclusion) {
            let clause = Step { conclusion, rule: Rule::Theory { formulas, seed } };
            certifier.kernel.admit(certifier.pool, clause, Some(oracle), budget)?;
        }
        premises.push(conclusion);
        let fails = certifier.pool.not(step.supposition);
        certifier.ground(fails, premises)?;
    }
    if !refutation.goal.is_empty() {
        certifier.cover(refutation)?;
    }
    certifier.kernel.finish()
}
