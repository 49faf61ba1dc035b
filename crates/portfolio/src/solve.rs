//! One query, from its problem to its evidence.

use std::sync::Arc;

use oscsat_budget::Signal;
use oscsat_logic::Problem;

use crate::threads::supervised;
use crate::{Analysis, Failure, Request, Solved, race};

/// Solves `problem` with the engines that suit it, until `signal` is raised.
pub fn solve(problem: Arc<Problem>, request: Request, signal: &Signal) -> Result<Solved, Failure> {
    supervised(signal, move |crew, budget| {
        let mut problem = Arc::unwrap_or_clone(problem);
        let analysis = Arc::new(Analysis::new(&mut problem, &request, budget)?);
        let result = race::run(problem, analysis, &request, crew, budget);
        oscsat_tuning::report_effort();
        result
    })
}
