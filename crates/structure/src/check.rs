//! The check of a model against the original assertions and the semantics.

use oscsat_budget::{Budget, Stop, Tried};
use oscsat_logic::{Assertion, AssertionId, ModelClass, Order, Pool, Shape};

use crate::flaw::Flaw;
use crate::{Evaluator, Goal, Program, Reach, Structure};

/// The ticks that evaluation gets before LIA has its first turn.
const FIRST_TURN: u64 = 3_000_000;

/// The assertions of a problem, compiled to check any number of structures.
pub struct Checker {
    program: Program,
    assertions: Vec<Goal>,
    intended: ModelClass,
    /// For each order that the semantics is about, that it is a partial order.
    ordered: Vec<Goal>,
}

impl Checker {
    /// A checker of `assertions` under `intended`.
    pub fn new(
        pool: &mut Pool,
        assertions: &[Assertion],
        intended: &ModelClass,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let mut checker = Self {
            program: Program::default(),
            assertions: vec![],
            intended: intended.clone(),
            ordered: vec![],
        };
        for assertion in assertions {
            checker.assertions.push(checker.program.compile(pool, assertion.formula, budget)?);
        }
        for &order in &intended.orders {
            let axioms = Order { shape: Shape::Partial, ..order }.axioms(pool);
            let axioms = pool.and(axioms);
            checker.ordered.push(checker.program.compile(pool, axioms, budget)?);
        }
        Ok(checker)
    }

    /// Whether `structure` is a model.
    pub fn accepts(
        &self,
        pool: &Pool,
        structure: &Structure,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        Ok(self.check(pool, structure, budget)?.is_none())
    }

    /// The first flaw of `structure`, or `None` if it is a model.
    pub fn check(
        &self,
        pool: &Pool,
        structure: &Structure,
        budget: &Budget,
    ) -> Result<Option<Flaw>, Stop> {
        if let Err(flaw) = structure.check_form(pool) {
            return Ok(Some(flaw));
        }
        let mut evaluator = Evaluator::new(&self.program, structure, Reach::Exact, budget);
        for (index, &goal) in self.assertions.iter().enumerate() {
            if !evaluator.decide(goal)? {
                return Ok(Some(Flaw::Assertion(AssertionId::new(index))));
            }
        }
        let mut ordered = Vec::new();
        for (order, &goal) in self.intended.orders.iter().zip(&self.ordered) {
            if !structure.is_explicit(order.sort) && evaluator.decide(goal)? {
                ordered.push(*order);
            }
        }
        Ok(structure.check_semantics(pool, &self.intended, |order| ordered.contains(order)).err())
    }
}

impl Evaluator<'_> {
    /// The truth of a closed formula. In an infinite structure, evaluation and LIA take turns.
    pub fn decide(&mut self, goal: Goal) -> Result<bool, Stop> {
        let mut turn = if self.is_finite() { u64::MAX } else { FIRST_TURN };
        loop {
            if let Some(value) = self.budget.within(turn, || self.value(goal))? {
                return Ok(value.is_true());
            }
            if let Tried::Found(value) =
                self.budget.try_for(4 * turn, || self.decide_by_arithmetic(goal))?
            {
                return Ok(value);
            }
            turn = turn.saturating_mul(4).min(u64::MAX / 4);
        }
    }
}
