//! A kernel, and the means to make formulas facts of it.

use oscsat_budget::Budget;
use oscsat_fragment::{FoundOrder, Universal};
use oscsat_induction::entails;
use oscsat_kernel::{Checked, Kernel, Rejection, Rule, Step};
use oscsat_logic::{AssertionId, Entailment, ModelClass, Order, Pool, Problem, Set, Term};
use oscsat_proof::Refutation;

use crate::lineage::Lineage;

/// What a proof may build on, beside the assertions.
#[derive(Clone, Copy)]
pub struct Grounds<'a> {
    /// The semantics that the kernel grants induction by.
    pub intended: &'a ModelClass,
    /// The orders whose axioms can be proved, with what they follow from.
    pub orders: &'a [FoundOrder],
}

/// Has the kernel check `refutation`, whose terms are in the pool of `problem`.
pub fn certify(
    problem: &mut Problem,
    grounds: Grounds,
    refutation: &Refutation,
    budget: &Budget,
) -> Result<Checked, Rejection> {
    let mut certifier = Certifier::new(problem, grounds, budget);
    certifier.replay(refutation)?;
    certifier.kernel.finish()
}

/// Has the kernel check the theorem that the last step of `refutation` proves.
pub fn certify_theorem(
    problem: &mut Problem,
    grounds: Grounds,
    refutation: &Refutation,
    budget: &Budget,
) -> Result<(), Rejection> {
    let mut certifier = Certifier::new(problem, grounds, budget);
    certifier.replay(refutation)?;
    let last = refutation.steps.last().ok_or(Rejection::Unfinished)?;
    let theorem = certifier.pool.not(last.supposition);
    let is_known = certifier.knows(theorem) || certifier.kernel.is_refuted();
    if is_known { Ok(()) } else { Err(Rejection::Unfinished) }
}

pub(crate) struct Certifier<'a> {
    pub pool: &'a mut Pool,
    pub kernel: Kernel,
    pub grounds: Grounds<'a>,
    pub budget: &'a Budget,
    pub assertions: Vec<Term>,
    /// Sentences that are noted to hold outright. Their ids follow those of the assertions.
    pub axioms: &'a [Term],
    pub lineage: Lineage,
    /// The entailments that are being proved, or have been.
    pub begun: Set<Entailment>,
    /// The orders whose axioms are being proved, or have been.
    pub recognized: Vec<Order>,
}

impl<'a> Certifier<'a> {
    pub fn new(problem: &'a mut Problem, grounds: Grounds<'a>, budget: &'a Budget) -> Self {
        Self {
            kernel: Kernel::new(problem, grounds.intended),
            assertions: problem.assertions.iter().map(|assertion| assertion.formula).collect(),
            lineage: Lineage::new(&problem.assertions),
            pool: &mut problem.pool,
            grounds,
            budget,
            axioms: &[],
            begun: Set::default(),
            recognized: Vec::new(),
        }
    }

    pub fn knows(&mut self, formula: Term) -> bool {
        self.kernel.knows(self.pool, formula)
    }

    /// Makes `conclusion` a fact by `rule`, unless it is one, and returns it.
    pub fn admit(&mut self, conclusion: Term, rule: Rule) -> Result<Term, Rejection> {
        if !self.knows(conclusion) {
            self.kernel.admit(self.pool, Step { conclusion, rule }, None, self.budget)?;
        }
        Ok(conclusion)
    }

    pub fn ground(&mut self, conclusion: Term, premises: Vec<Term>) -> Result<Term, Rejection> {
        self.admit(conclusion, Rule::Ground { premises })
    }

    pub fn assertion(&mut self, id: AssertionId) -> Result<Term, Rejection> {
        match self.assertions.get(id.index()) {
            Some(&stated) => self.admit(stated, Rule::Assertion(id)),
            None => {
                self.prove(Entailment::outright(self.axioms[id.index() - self.assertions.len()]))
            }
        }
    }

    /// Makes `supposition → target` a fact, given that `supposition → root` is one, and returns it.
    pub fn derive(
        &mut self,
        supposition: Term,
        root: Term,
        target: Term,
    ) -> Result<Term, Rejection> {
        let wanted = self.pool.implies(supposition, target);
        if self.knows(wanted) {
            return Ok(wanted);
        }
        let path = self.lineage.path(self.pool, root, target, self.budget)?;
        for link in path.ok_or(Rejection::UnprovedPremise)? {
            let before = self.pool.implies(supposition, link.from);
            let after = self.pool.implies(supposition, link.to);
            if !self.knows(after) {
                let link = self.prove(link)?;
                self.ground(after, vec![before, link])?;
            }
        }
        Ok(wanted)
    }

    /// Proves the axioms of `order` from the assertions, so that the kernel lets steps use it.
    pub fn recognize(&mut self, order: Order) -> Result<(), Rejection> {
        if self.recognized.contains(&order) {
            return Ok(());
        }
        self.recognized.push(order);
        let found = self.grounds.orders.iter().find(|found| found.order == order);
        let premises = &found.ok_or(Rejection::NotAnOrder)?.premises;
        let universal = Universal::new(self.pool, premises, &[], self.budget)?;
        for axiom in order.axioms(self.pool) {
            let proof = entails(self.pool, &universal, axiom, self.budget)?;
            // A way to a clause that was found earlier may lead through the order itself.
            self.lineage.forget_paths();
            self.replay(&proof.ok_or(Rejection::NotAnOrder)?)?;
            if self.kernel.is_refuted() {
                self.ground(axiom, vec![Term::FALSE])?;
            }
        }
        let step = Step { conclusion: Term::TRUE, rule: Rule::Order(order) };
        self.kernel.admit(self.pool, step, None, self.budget)
    }
}
