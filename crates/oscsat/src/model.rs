//! The evidence for `sat`.

use std::fmt;

use oscsat_budget::Budget;
use oscsat_logic::{ModelClass, Order, Problem, Shape, Term};
use oscsat_portfolio::SmallModel;
use oscsat_render::{ModelView, comment};
use oscsat_structure::{Counterexample, Element, Structure};
use oscsat_theory::Definitions;

use crate::{Dialect, Semantics};

/// The effort for finding the elements that the assertions say exist.
const WITNESS_EFFORT: u64 = 2_000_000;

/// A finite or symbolic structure that has passed the check of the assertions and the semantics.
/// It prints as the reply to `get-model`.
#[derive(Debug)]
pub struct Model {
    pub(crate) problem: Problem,
    pub(crate) structure: Structure,
    is_minimal: bool,
    /// The orders that it is laid out along.
    orders: Vec<Order>,
    witnesses: Vec<(Term, Element)>,
    counterexample: Option<Counterexample>,
    /// With theories, this is the model. The structure then only has the elements of the other
    /// sorts.
    pub(crate) definitions: Option<Definitions>,
}

impl Model {
    pub(crate) fn new(small: SmallModel, budget: &Budget) -> Self {
        let SmallModel { problem, structure, orders, is_minimal } = small;
        let mut witnesses = Vec::new();
        // They are a courtesy, so a limit only cuts the list short.
        _ = budget.within(WITNESS_EFFORT, || {
            for assertion in &problem.assertions {
                witnesses.extend(structure.witnesses(
                    &problem.pool,
                    assertion.formula,
                    true,
                    budget,
                )?);
            }
            Ok(())
        });
        let counterexample = problem.last_stated().and_then(|last| {
            let find = || structure.counterexample(&problem.pool, last.formula, budget);
            budget.within(WITNESS_EFFORT, find).ok()?
        });
        Self {
            problem,
            structure,
            is_minimal,
            orders,
            witnesses,
            counterexample,
            definitions: None,
        }
    }

    pub(crate) fn defined(problem: &Problem, definitions: &Definitions) -> Self {
        Self {
            problem: problem.clone(),
            structure: definitions.skeleton(problem),
            is_minimal: false,
            orders: Vec::new(),
            witnesses: Vec::new(),
            counterexample: None,
            definitions: Some(definitions.clone()),
        }
    }

    /// Whether it has a sort of a theory, such as `Int`. It then has no timeline, and an empty
    /// drawing.
    pub fn has_theories(&self) -> bool {
        self.definitions.is_some()
    }

    pub(crate) fn view(&self) -> ModelView<'_> {
        ModelView::new(&self.problem, &self.structure, &self.orders)
            .with_witnesses(&self.witnesses)
            .with_counterexample(self.counterexample.as_ref())
    }

    /// Whether every sort is finite. One of a theory does not count as that.
    pub fn is_finite(&self) -> bool {
        self.structure.is_finite() && !self.has_theories()
    }

    /// Whether no model has a smaller ordered sort, as
    /// [`Options::minimize`](crate::Options::minimize) proves.
    pub fn is_minimal(&self) -> bool {
        self.is_minimal
    }

    /// The number of elements of the sort with this name, if it has finitely many.
    pub fn size(&self, sort: &str) -> Option<usize> {
        let &sort = self
            .problem
            .sorts
            .iter()
            .find(|&&other| self.problem.pool.sort_info(other).name == sort)?;
        let is_finite =
            self.structure.is_explicit(sort) && self.problem.pool.theory(sort).is_none();
        is_finite.then(|| self.structure.domain(sort).len())
    }

    /// The semantics under which this structure would not count as a model.
    pub fn excluded_by(&self) -> Vec<Semantics> {
        let excludes = |&semantics: &Semantics| {
            let applies =
                |order: &Order| semantics != Semantics::Nat || order.shape == Shape::Total;
            let intended = ModelClass {
                semantics,
                orders: self.orders.iter().copied().filter(applies).collect(),
            };
            self.structure.check_semantics(&self.problem.pool, &intended, |_| true).is_err()
        };
        Semantics::ALL.iter().copied().filter(excludes).collect()
    }

    /// The reply to `get-model` in a client's dialect. An infinite model has only one form.
    pub fn to_smtlib(&self, dialect: Dialect) -> String {
        match &self.definitions {
            Some(definitions) => definitions.smtlib(&self.problem, dialect),
            None => self.view().smtlib(dialect),
        }
    }

    /// The goal that fails, what changes between states, and what holds where, as SMT-LIB comments.
    pub fn explain(&self) -> String {
        if !self.has_theories() {
            return self.view().timeline();
        }
        let lines = self.to_string();
        let heading =
            comment("This model satisfies the assertions. The check of that rests on Z3.");
        heading + &lines.lines().map(comment).collect::<String>()
    }

    fn drawn(&self, draw: impl FnOnce(&ModelView) -> String) -> String {
        if !self.has_theories() {
            return draw(&self.view());
        }
        let empty = Problem::default();
        draw(&ModelView::new(&empty, &Structure::new(&empty.pool), &[]))
    }

    /// A drawing, as an SVG document.
    pub fn to_svg(&self) -> String {
        self.drawn(|view| view.svg())
    }

    /// A drawing, in Graphviz's DOT language.
    pub fn to_dot(&self) -> String {
        self.drawn(|view| view.dot())
    }
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.to_smtlib(Dialect::default()))
    }
}
