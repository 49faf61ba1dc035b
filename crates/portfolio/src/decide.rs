//! The decision procedure for OSC, from the reduction to the checked model.

use oscsat_budget::Budget;
use oscsat_construct::construct;
use oscsat_logic::{Problem, Semantics};
use oscsat_reduce::Reduced;
use oscsat_render::ModelView;
use oscsat_search::Search;
use oscsat_structure::Checker;

use crate::{Analysis, Argument, Evidence, Failure};
use crate::{Reason, Statistics};

/// The effort for finding a finite model in place of an infinite one: this much, and a multiple
/// of what the first one took. A finite model can be exponentially harder to find.
const FINITE_EFFORT: u64 = 20_000_000;
const FINITE_FACTOR: u64 = 4;

fn record(statistics: &mut Statistics, search: &Search) {
    let done = search.statistics();
    statistics.queries += done.top_queries + done.local_queries;
    statistics.lemmas += done.lemmas;
    statistics.inductions += done.inductions;
}

pub(crate) fn decide(
    problem: &mut Problem,
    analysis: &Analysis,
    (reduced, semantics): (&Reduced, Semantics),
    statistics: &mut Statistics,
    budget: &Budget,
) -> Result<Evidence, Failure> {
    let (pool, start) = (&mut problem.pool, budget.spent());
    let mut search = Search::new(pool, reduced, semantics, budget)?;
    let is_satisfiable = search.solve(&[])?;
    record(statistics, &search);
    if !is_satisfiable {
        return Ok(Evidence::Argument(Argument::Trace(Box::new(search.into_trace()))));
    }
    let candidate = search.candidate();
    drop(search);
    let mut model = construct(pool, &candidate, budget)?;
    if !model.is_finite() {
        let finite =
            budget.within(FINITE_EFFORT + FINITE_FACTOR * (budget.spent() - start), || {
                let mut search = Search::new(pool, reduced, Semantics::Finite, budget)?;
                let candidate = search.solve(&[])?.then(|| search.candidate());
                record(statistics, &search);
                Ok(candidate)
            })?;
        if let Some(candidate) = finite.flatten() {
            model = construct(pool, &candidate, budget)?;
        }
    }
    match Checker::new(pool, &problem.assertions, &analysis.intent, budget)?
        .check(pool, &model, budget)?
    {
        None => Ok(Evidence::Model(model)),
        Some(flaw) => {
            let flaw = ModelView::new(problem, &model, &[]).flaw(&flaw);
            Err(Failure::Unknown(Reason::Internal(format!(
                "the constructed model failed its check: {flaw}"
            ))))
        }
    }
}
