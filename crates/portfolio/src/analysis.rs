//! What is known of a problem before any engine starts.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_certify::Grounds;
use oscsat_fragment::{AlternationGraph, Normal, Universal, Violation, violations};
use oscsat_induction::Setting;
use oscsat_induction::no_cycles;
use oscsat_instantiate::Premise;
use oscsat_logic::{Assertion, Definition, ModelClass, Order, Pool, Problem, Semantics, Shape};
use oscsat_structure::{Checker, Structure};

use crate::{Failure, Question, Request};

/// The normal forms, the orders and the fragment of a problem.
pub struct Analysis {
    /// Its negation normal form.
    pub normal: Normal,
    /// What is asked about it.
    pub question: Question,
    /// Its Skolemized form.
    pub universal: Universal,
    /// The quantifier-alternation graph of that form.
    pub graph: AlternationGraph,
    /// What keeps the problem out of OSC for the first order of `universal`; `None` if it has none.
    pub violations: Option<Vec<Violation>>,
    /// That the relations which are granted to be well-founded have no cycles.
    acyclicity: Vec<Premise>,
}

impl Analysis {
    /// Analyses `problem`, whose pool gains the normal forms.
    pub fn new(problem: &mut Problem, request: &Request, budget: &Budget) -> Result<Self, Failure> {
        let normal = Normal::new(problem, budget)?;
        let question = Question::new(problem, &normal, request, budget)?;
        Ok(Self::about(problem, normal, question, budget)?)
    }

    /// The same, for a `question` that is settled.
    pub(crate) fn about(
        problem: &mut Problem,
        normal: Normal,
        question: Question,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let found = question.orders.iter().map(|found| found.order);
        let total = question
            .intended
            .orders
            .iter()
            .copied()
            .chain(found)
            .filter(|order| order.shape == Shape::Total);
        let mut total = total.unique_by(|order| order.sort).collect_vec();

        // Only an order whose sort has all the cycles can put the problem in OSC.
        let pool = &mut problem.pool;
        let mut universal = Universal::new(pool, &normal.conjuncts, &total, budget)?;
        let mut graph = AlternationGraph::new(pool, &universal);
        let cyclic = graph.edges().find(|edge| edge.from == edge.to).map(|edge| edge.from);
        if let Some(at @ 1..) = total.iter().position(|order| Some(order.sort) == cyclic) {
            total.swap(0, at);
            universal = Universal::new(pool, &normal.conjuncts, &total, budget)?;
            graph = AlternationGraph::new(pool, &universal);
        }
        let violations = total.first().map(|order| violations(pool, &universal, &graph, order));
        let acyclicity = no_cycles(pool, &question.granted, budget)?;
        Ok(Self { normal, question, universal, graph, violations, acyclicity })
    }

    /// The order for which the problem is in OSC.
    pub fn osc_order(&self) -> Option<Order> {
        self.violations
            .as_ref()
            .filter(|violations| violations.is_empty())
            .and(self.universal.orders.first().copied())
    }

    /// The semantics under which the decision procedure answers the question asked, if it can.
    /// The other sorts come out finite, so partial orders on them obey every semantics.
    pub fn osc_semantics(&self, pool: &Pool) -> Option<Semantics> {
        let order = self.osc_order()?;
        let ModelClass { semantics, orders } = &self.question.intended;
        let is_harmless = |other: &Order| {
            *semantics == Semantics::Finite
                || other.sort != order.sort && other.shape >= Shape::Partial
        };
        match semantics {
            Semantics::Standard => Some(Semantics::Standard),
            _ if self.question.doubt.is_some()
                || *semantics != self.question.granted.semantics
                || !orders.iter().all(|other| *other == order || is_harmless(other)) =>
            {
                None
            }
            _ if orders.contains(&order) || self.question.intended.bounds(pool, order.sort) => {
                Some(*semantics)
            }
            _ => Some(Semantics::Standard),
        }
    }

    /// The orders that a model is laid out along.
    pub fn shown_orders(&self) -> Vec<Order> {
        let found =
            self.question.orders.iter().filter(|found| !found.is_empty).map(|found| found.order);
        self.question
            .intended
            .orders
            .iter()
            .copied()
            .chain(found)
            .unique_by(|order| order.sort)
            .collect()
    }

    /// What every model of `problem` must pass.
    pub(crate) fn checker(&self, problem: &mut Problem, budget: &Budget) -> Result<Checker, Stop> {
        Checker::new(&mut problem.pool, &problem.assertions, &self.question.intended, budget)
    }

    /// `structure`, if it is a model of `problem`.
    pub(crate) fn if_model(
        &self,
        structure: Structure,
        problem: &mut Problem,
        budget: &Budget,
    ) -> Result<Option<Structure>, Stop> {
        let is_model = self.checker(problem, budget)?.accepts(&problem.pool, &structure, budget)?;
        Ok(is_model.then_some(structure))
    }

    pub(crate) fn grounds(&self) -> Grounds<'_> {
        Grounds { intended: &self.question.granted, orders: &self.question.orders }
    }

    pub(crate) fn setting<'a>(
        &'a self,
        assertions: &'a [Assertion],
        definitions: &'a [Definition],
    ) -> Setting<'a> {
        Setting {
            assertions,
            definitions,
            normal: &self.normal,
            universal: &self.universal,
            acyclicity: &self.acyclicity,
            intended: &self.question.granted,
        }
    }
}
