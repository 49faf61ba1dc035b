//! From a proof about a derived problem to one about the script.
//!
//! The engines know no theories. They get a problem whose assertions are facts of the script: its
//! own, with some axioms of arithmetic, or what is left of those on an interval of the integers.

use itertools::Itertools;
use oscsat_budget::Budget;
use oscsat_fragment::FoundOrder;
use oscsat_kernel::{Checked, Rejection, Rule, Step};
use oscsat_logic::{AssertionId, Interval, Map, ModelClass, Problem, Symbol, Term};
use oscsat_proof::Refutation;

use crate::Grounds;
use crate::certifier::Certifier;

/// Why a sentence is a fact.
#[derive(Clone, Debug)]
pub enum Justification {
    /// The journal leads to it from this assertion or axiom.
    From(AssertionId),
    /// The one step of this refutes its negation.
    Proof(Box<Refutation>),
}

/// A fact of the script that carries over to an interval.
#[derive(Clone, Debug)]
pub struct Carried {
    /// The fact.
    pub sentence: Term,
    /// Why it is one.
    pub justification: Justification,
    /// What it becomes there.
    pub unguarded: Term,
}

/// How the assertions of a problem about an interval come about.
#[derive(Clone, Debug)]
pub struct Restriction {
    /// The interval.
    pub interval: Interval,
    /// For each assertion, the facts whose conjunction it is. Those about the ends come last, and
    /// have none.
    pub parts: Vec<Vec<Carried>>,
    /// For each function into `Int` that they may have, why it stays in the interval.
    pub closures: Map<Symbol, Justification>,
}

/// How the assertions of a derived problem follow from the script's.
#[derive(Clone, Debug, Default)]
pub struct Derivation {
    /// Sentences that are noted to hold outright. Their ids follow those of the script's
    /// assertions.
    pub axioms: Vec<Term>,
    /// The orders that the assertions and those make.
    pub orders: Vec<FoundOrder>,
    /// Without one, the assertions are the script's and the axioms.
    pub restriction: Option<Restriction>,
}

impl Derivation {
    /// Has a kernel for `problem`, which is the script's, check `proof` of the derived one.
    pub fn lift(
        &self,
        problem: &mut Problem,
        granted: &ModelClass,
        proof: &Checked,
        budget: &Budget,
    ) -> Result<Checked, Rejection> {
        let mut certifier =
            Certifier::new(problem, Grounds { intended: granted, orders: &self.orders }, budget);
        certifier.axioms = &self.axioms;
        let stated =
            |step: &Step| if let Rule::Assertion(id) = step.rule { Some(id) } else { None };
        let used = proof.steps().iter().filter_map(stated).collect_vec();
        if let Some(restriction) = &self.restriction {
            certifier.restrict(restriction, &used)?;
        }
        for step in proof.steps() {
            if certifier.kernel.is_refuted() {
                break;
            }
            match (stated(step), &self.restriction) {
                (None, _) => certifier.kernel.admit(certifier.pool, step.clone(), None, budget)?,
                (Some(id), None) => _ = certifier.assertion(id)?,
                (Some(id), Some(restriction)) => {
                    let parts = restriction.parts.get(id.index()).into_iter().flatten();
                    certifier
                        .ground(step.conclusion, parts.map(|part| part.unguarded).collect())?;
                }
            }
        }
        certifier.kernel.finish()
    }
}

impl Certifier<'_> {
    fn justify(&mut self, sentence: Term, justification: &Justification) -> Result<(), Rejection> {
        match justification {
            _ if self.kernel.is_refuted() || self.knows(sentence) => Ok(()),
            Justification::From(id) => {
                let root = self.assertion(*id)?;
                self.derive(Term::TRUE, root, sentence).map(drop)
            }
            Justification::Proof(refutation) => self.replay(refutation),
        }
    }

    /// Goes over to the interval, with what the assertions `used` need. It may find a contradiction
    /// first.
    fn restrict(
        &mut self,
        restriction: &Restriction,
        used: &[AssertionId],
    ) -> Result<(), Rejection> {
        let interval = restriction.interval;
        let mut premises = Vec::new();
        for part in used.iter().filter_map(|id| restriction.parts.get(id.index())).flatten() {
            self.justify(part.sentence, &part.justification)?;
            premises.push(part.sentence);
        }
        let ends = [interval.lower, interval.upper].into_iter().flatten();
        for function in self.pool.symbols_in(premises.iter().copied().chain(ends)) {
            if let Some(justification) = restriction.closures.get(&function) {
                let stays = interval.is_closed_under(self.pool, function);
                self.justify(stays, justification)?;
            }
        }
        if self.kernel.is_refuted() {
            return Ok(());
        }
        let less = self.pool.integer_order().symbol;
        let step =
            Step { conclusion: Term::TRUE, rule: Rule::Restriction { interval, less, premises } };
        self.kernel.admit(self.pool, step, None, self.budget)
    }
}
