//! The tasks for a script with theories. Z3 gets it as it is, and the other engines get problems
//! that are derived from it.

use std::sync::Arc;

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_logic::{Interval, ModelClass, Order, Problem, Semantics, Shape};
use oscsat_theory::{Derived, Restricted, abstraction, restrict, stated_facts};
use oscsat_tuning::shares;

use crate::origin::Origin;
use crate::plan::{Offer, Plan};
use crate::task::Task;
use crate::{Analysis, Engine, Question, Request};

/// `intended`, with the `order` of the integers on `interval` as far as one semantics can be about
/// both.
fn with_interval(intended: &ModelClass, order: Order, interval: Interval) -> ModelClass {
    let own = interval.semantics();
    let fits = match intended.semantics {
        Semantics::Wf | Semantics::Nat => interval.lower.is_some(),
        Semantics::Upwf => interval.upper.is_some(),
        other => other == own,
    };
    if !fits || intended.orders.is_empty() {
        return ModelClass { semantics: own, orders: vec![order] };
    }
    ModelClass {
        semantics: intended.semantics,
        orders: intended.orders.iter().copied().chain([order]).collect(),
    }
}

struct Deriver<'a> {
    script: &'a Problem,
    analysis: &'a Arc<Analysis>,
    request: &'a Request,
    budget: &'a Budget,
}

impl Deriver<'_> {
    /// The task for `derived`, with those of its engines that are `wanted`.
    fn task(&self, derived: Derived, wanted: impl Fn(Engine) -> bool) -> Result<Task, Stop> {
        let Derived { mut problem, normal, derivation } = derived;
        let Question { granted, orders: known, .. } = &self.analysis.question;
        let mut intended = granted.clone();
        let mut orders = normal.orders.clone();
        match problem.pool.interval() {
            Some(interval) => {
                intended = with_interval(granted, problem.pool.integer_order(), interval);
                // What was only proved of an order may not carry over.
                intended.orders.retain(|it| {
                    it.shape < Shape::Partial || orders.iter().any(|found| found.order == *it)
                });
            }
            None => {
                orders = known
                    .iter()
                    .cloned()
                    .chain(orders)
                    .unique_by(|found| found.order.symbol)
                    .collect()
            }
        }
        let question = Question { granted: intended.clone(), intended, orders, doubt: None };
        let analysis = Analysis::about(&mut problem, normal, question, self.budget)?;
        let mut plan = Plan::new(&mut problem.pool, &analysis, self.request.strategy, self.budget)?;
        // Z3 reads the integers as all integers, and has the script itself anyway.
        plan.offers.retain(|offer| {
            !matches!(offer.engine, Engine::Z3 | Engine::BruteForce) && wanted(offer.engine)
        });
        let script = Problem { pool: Default::default(), ..self.script.clone() };
        let origin = Some(Origin { script, analysis: self.analysis.clone(), derivation }.into());
        Ok(Task { plan, analysis: analysis.into(), request: self.request.clone(), problem, origin })
    }

    fn on_interval(
        &self,
        Restricted { derived, endless, .. }: Restricted,
    ) -> Result<Vec<Task>, Stop> {
        let main = self.task(derived, |engine| engine != Engine::Templates || endless.is_none())?;
        let finds_models = |engine| matches!(engine, Engine::Osc | Engine::Templates);
        let endless = endless.map(|derived| self.task(derived, finds_models)).transpose()?;
        Ok([main].into_iter().chain(endless).collect())
    }
}

fn is_quantified(problem: &Problem) -> bool {
    stated_facts(problem).iter().any(|fact| problem.pool.is_quantified(fact.formula))
}

/// The task about a `problem` with theories as it stands.
pub(crate) fn own_task(problem: Problem, analysis: Arc<Analysis>, request: &Request) -> Task {
    let plan = Plan::for_theories(is_quantified(&problem), request);
    Task { plan, analysis, request: request.clone(), problem, origin: None }
}

/// The tasks about the problems that are derived from its `own`.
pub(crate) fn derived_tasks(own: &Task, budget: &Budget) -> Result<Vec<Task>, Stop> {
    let Task { problem, analysis, request, .. } = own;
    let granted = &analysis.question.granted;
    let has_semantics = !granted.orders.is_empty() || granted.semantics == Semantics::Finite;
    if !is_quantified(problem) && !has_semantics && !request.kernel_only {
        return Ok(Vec::new());
    }
    let deriver = Deriver { script: problem, analysis, request, budget };
    let mut derived = match restrict(problem, &analysis.normal, budget)? {
        Some(restricted) => deriver.on_interval(restricted)?,
        None => Vec::new(),
    };
    let is_needed = derived.is_empty() || has_semantics;
    // An infinite structure says nothing of the integers, unless it is on an interval.
    let wanted =
        |engine| engine == Engine::Instantiation || is_needed && engine != Engine::Templates;
    let mut task = deriver.task(abstraction(problem.clone(), budget)?, wanted)?;
    if !is_needed {
        task.plan.offers.iter_mut().for_each(|offer| offer.share = shares::abstraction());
    }
    derived.push(task);
    Ok(derived)
}

impl Plan {
    fn for_theories(is_quantified: bool, request: &Request) -> Self {
        let mut offers = vec![Offer { engine: Engine::Z3, share: shares::z3_theories() }];
        if is_quantified && !request.kernel_only {
            offers.push(Offer { engine: Engine::Z3Induction, share: shares::z3_induction() });
        }
        if is_quantified {
            offers.push(Offer { engine: Engine::Templates, share: shares::linear_models() });
        }
        Self { offers, reduced: None, library: Default::default() }
    }
}
