//! The evidence for `sat`.

use std::fmt;

use oscsat_budget::Budget;
use oscsat_logic::{Intent, Order, Problem, Shape, Term};
use oscsat_portfolio::SmallModel;
use oscsat_render::ModelView;
use oscsat_structure::{Element, Structure};

use crate::{Dialect, Semantics};

/// The effort for finding the elements that the assertions say exist.
const WITNESS_EFFORT: u64 = 2_000_000;

/// A finite or symbolic structure that has passed the check of the assertions and the semantics.
/// It prints as the reply to `get-model`.
#[derive(Debug)]
pub struct Model {
    problem: Problem,
    structure: Structure,
    is_minimal: bool,
    /// The orders that it is laid out along.
    orders: Vec<Order>,
    witnesses: Vec<(Term, Element)>,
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
        Self { problem, structure, is_minimal, orders, witnesses }
    }

    pub(crate) fn view(&self) -> ModelView<'_> {
        ModelView::new(&self.problem, &self.structure, &self.orders).with_witnesses(&self.witnesses)
    }

    /// Whether every sort is finite.
    pub fn is_finite(&self) -> bool {
        self.structure.is_finite()
    }

    /// Whether no model has a smaller ordered sort, as [`Options::minimize`](crate::Options::minimize) proves.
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
        self.structure.is_explicit(sort).then(|| self.structure.domain(sort).len())
    }

    /// The semantics under which this structure would not count as a model.
    pub fn excluded_by(&self) -> Vec<Semantics> {
        let excludes = |&semantics: &Semantics| {
            let applies =
                |order: &Order| semantics != Semantics::Nat || order.shape == Shape::Total;
            let intent =
                Intent { semantics, orders: self.orders.iter().copied().filter(applies).collect() };
            self.structure.check_semantics(&self.problem.pool, &intent, |_| true).is_err()
        };
        Semantics::ALL.iter().copied().filter(excludes).collect()
    }

    /// The reply to `get-model` in a client's dialect. An infinite model has only one form.
    pub fn to_smtlib(&self, dialect: Dialect) -> String {
        self.view().smtlib(dialect)
    }

    /// A timeline of each sort with what holds at each node, as SMT-LIB comments.
    pub fn explain(&self) -> String {
        self.view().timeline()
    }

    /// A drawing, as an SVG document.
    pub fn to_svg(&self) -> String {
        self.view().svg()
    }

    /// A drawing, in Graphviz's DOT language.
    pub fn to_dot(&self) -> String {
        self.view().dot()
    }
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.to_smtlib(Dialect::default()))
    }
}
