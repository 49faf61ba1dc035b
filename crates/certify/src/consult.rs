//! Proofs whose last step is left to Z3. The kernel asks it, and only about facts.

use oscsat_budget::Budget;
use oscsat_kernel::{Checked, Oracle, Rejection, Rule, Step};
use oscsat_logic::{AssertionId, Entailment, Problem, Term};
use oscsat_proof::{Axiom, Refutation};

use crate::Grounds;
use crate::certifier::Certifier;

/// A kernel that knows some assertions and induction axioms, and can put them to Z3 many times.
pub struct Consultation<'a> {
    certifier: Certifier<'a>,
    premises: Vec<Term>,
}

impl<'a> Consultation<'a> {
    /// Makes facts of these `assertions` of `problem`, and of `axioms`.
    pub fn new(
        problem: &'a mut Problem,
        grounds: Grounds<'a>,
        assertions: &[AssertionId],
        axioms: &[Axiom],
        budget: &'a Budget,
    ) -> Result<Self, Rejection> {
        let mut certifier = Certifier::new(problem, grounds, budget);
        let mut premises = Vec::new();
        for &id in assertions {
            premises.push(certifier.assertion(id)?);
        }
        for axiom in axioms {
            let sentence = axiom.assume(certifier.pool);
            premises.push(certifier.prove(Entailment::outright(sentence))?);
        }
        Ok(Self { certifier, premises })
    }

    /// Makes facts of the theorems that `steps` prove, too.
    pub fn add_theorems(&mut self, steps: &Refutation) -> Result<(), Rejection> {
        self.premises.extend(self.certifier.replay_all(steps)?);
        Ok(())
    }

    /// Has the kernel ask `oracle`, and tells whether the facts are now refuted.
    pub fn ask(&mut self, seed: u32, oracle: &mut Oracle) -> Result<bool, Rejection> {
        let Certifier { kernel, pool, budget, .. } = &mut self.certifier;
        if kernel.is_refuted() {
            return Ok(true);
        }
        let rule = Rule::Z3 { premises: self.premises.clone(), seed };
        match kernel.admit(pool, Step { conclusion: Term::FALSE, rule }, Some(oracle), budget) {
            Err(Rejection::Unconfirmed) => Ok(false),
            result => result.map(|()| true),
        }
    }

    /// The proof, once the facts are refuted.
    pub fn finish(self) -> Result<Checked, Rejection> {
        self.certifier.kernel.finish()
    }
}
