//! The decision procedure for OSC, from the reduction to the checked model.

use oscsat_budget::{Budget, Tried};
use oscsat_construct::construct;
use oscsat_logic::{Problem, Semantics};
use oscsat_reduce::Reduced;
use oscsat_render::ModelView;
use oscsat_search::Search;
use oscsat_tuning as tuning;

use crate::evidence::Setback;
use crate::{Analysis, Evidence, Proved, Statistics};

fn record(statistics: &mut Statistics, search: &Search) {
    let done = search.statistics();
    statistics.queries += done.top_queries + done.local_queries;
    statistics.lemmas += done.lemmas;
    statistics.inductions += done.inductions;
}

pub(crate) fn decide(
    problem: &mut Problem,
    analysis: &Analysis,
    reduced: &Reduced,
    semantics: Semantics,
    statistics: &mut Statistics,
    budget: &Budget,
) -> Result<Evidence, Setback> {
    let pool = &mut problem.pool;
    let mut search = Search::new(pool, reduced, semantics, budget)?;
    let is_satisfiable = search.solve(&[])?;
    record(statistics, &search);
    if !is_satisfiable {
        let proved = Proved::from_trace(search.into_trace(), problem, analysis, budget)?;
        return Ok(proved.into());
    }
    let candidate = search.candidate();
    drop(search);
    let mut model = construct(pool, &candidate, budget)?;
    if !model.is_finite() {
        let finite = budget.try_for(tuning::decision::finite_effort(), || {
            let mut search = Search::new(pool, reduced, Semantics::Finite, budget)?;
            let candidate = search.solve(&[])?.then(|| search.candidate());
            record(statistics, &search);
            Ok(candidate)
        })?;
        if let Tried::Found(candidate) = finite {
            model = construct(pool, &candidate, budget)?;
        }
    }
    match analysis.checker(problem, budget)?.check(&problem.pool, &model, budget)? {
        None => Ok(Evidence::Model(model)),
        Some(flaw) => {
            let flaw = ModelView::new(problem, &model, &[]).flaw(&flaw);
            Err(Setback::Rejected(format!("its model fails the check: {flaw}")))
        }
    }
}
