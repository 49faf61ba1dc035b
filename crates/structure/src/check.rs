//! The check of a model against the original assertions and the semantics.

use oscsat_budget::{Budget, Stop};
use oscsat_logic::{Assertion, AssertionId, Direction, Intent, Order, Pool, Shape, Sort, Symbol};

use crate::{
    Bound, Element, Evaluator, Goal, Image, IndexTerm, Interpretation, MAX_INDEX, Node, Nodes,
    Program, Reach, Structure,
};

/// The ticks that evaluation gets before LIA has its first turn.
const FIRST_TURN: u64 = 3_000_000;

/// Why a structure is not a model.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Flaw {
    /// A node of this sort has an empty bound, or too large a constant in it.
    Domain(Sort),
    /// This symbol's table does not fit its signature, or leaves the bound of a node.
    Table(Symbol),
    /// This assertion is false.
    Assertion(AssertionId),
    /// A sort that must be finite is not.
    Infinite {
        /// The sort.
        sort: Sort,
        /// An infinite node of it.
        node: Node,
    },
    /// The order has a cycle.
    Cycle {
        /// The order.
        order: Order,
        /// A node on the cycle.
        node: Node,
    },
    /// The order has an infinite chain.
    Chain {
        /// The order.
        order: Order,
        /// The violating node.
        node: Node,
        /// Which way the chain runs.
        direction: Direction,
    },
    /// An element has infinitely many below it, as no natural number has.
    AboveInfinitelyMany {
        /// The order.
        order: Order,
        /// The element's node.
        node: Node,
    },
    /// The test of well-foundedness, which is only sufficient, cannot confirm it for this order.
    Unconfirmed(Order),
}

/// The assertions of a problem, compiled to check any number of structures.
pub struct Checker {
    program: Program,
    assertions: Vec<Goal>,
    intent: Intent,
    /// For each order of the intent, that it is a partial order.
    ordered: Vec<Goal>,
}

impl Checker {
    /// A checker of `assertions` under `intent`.
    pub fn new(
        pool: &mut Pool,
        assertions: &[Assertion],
        intent: &Intent,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let mut checker = Self {
            program: Program::default(),
            assertions: vec![],
            intent: intent.clone(),
            ordered: vec![],
        };
        for assertion in assertions {
            checker.assertions.push(checker.program.compile(pool, assertion.formula, budget)?);
        }
        for &order in &intent.orders {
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
        for (order, &goal) in self.intent.orders.iter().zip(&self.ordered) {
            if !structure.is_explicit(order.sort) && evaluator.decide(goal)? {
                ordered.push(*order);
            }
        }
        Ok(structure.check_semantics(pool, &self.intent, |order| ordered.contains(order)).err())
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
            if let Some(Some(value)) =
                self.budget.within(4 * turn, || self.decide_by_arithmetic(goal))?
            {
                return Ok(value);
            }
            turn = turn.saturating_mul(4).min(u64::MAX / 4);
        }
    }
}

impl Structure {
    /// Checks that the structure denotes one: the evaluator relies on it.
    pub fn check_form(&self, pool: &Pool) -> Result<(), Flaw> {
        let is_small = |constant: i64| (-MAX_INDEX..=MAX_INDEX).contains(&constant);
        for sort in pool.sorts() {
            let is_sound = |b: &Bound| {
                [b.low, b.high].into_iter().flatten().all(is_small) && b.contains(b.clamp(0))
            };
            if !self.domain(sort).iter().all(is_sound) {
                return Err(Flaw::Domain(sort));
            }
        }
        for (index, interpretation) in self.symbols.iter().enumerate() {
            let Some(interpretation) = interpretation else { continue };
            let info = pool.info(Symbol::new(index));
            let exists = |node: &Node, sort: &Sort| node.index() < self.domain(*sort).len();
            let is_tuple = |args: &Nodes| {
                args.len() == info.domain.len()
                    && args.iter().zip(&info.domain).all(|(n, s)| exists(n, s))
            };
            let is_term = |term: IndexTerm| {
                is_small(term.offset) && term.argument.is_none_or(|at| at < info.domain.len())
            };
            let is_sound = match interpretation {
                Interpretation::Function(entries) => {
                    let stays_inside = |args: &Nodes, image: &Image| match image.outside {
                        Some(Element { node, index }) => {
                            exists(&node, &info.range)
                                && is_small(index)
                                && self.bound(info.range, node).contains(index)
                        }
                        None => {
                            let source = image
                                .index
                                .argument
                                .map(|at| self.bound(info.domain[at], args[at]));
                            let target = self.bound(info.range, image.node);
                            source.unwrap_or(Bound::REGULAR).fits(image.index.offset, target)
                        }
                    };
                    info.range != Sort::BOOL
                        && entries.iter().all(|(args, image)| {
                            is_tuple(args)
                                && is_term(image.index)
                                && exists(&image.node, &info.range)
                                && stays_inside(args, image)
                        })
                }
                Interpretation::Relation(entries) => {
                    info.range == Sort::BOOL
                        && entries.iter().all(|(args, c)| is_tuple(args) && c.terms().all(is_term))
                }
                Interpretation::Ranked { ranks, .. } => {
                    info.range == Sort::BOOL
                        && matches!(info.domain[..], [a, b] if a == b && ranks.len() == self.domain(a).len())
                }
            };
            if !is_sound {
                return Err(Flaw::Table(Symbol::new(index)));
            }
        }
        Ok(())
    }
}
