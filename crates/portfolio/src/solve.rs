//! One query, from its problem to its evidence.

use std::sync::Arc;

use oscsat_budget::Signal;
use oscsat_logic::Problem;
use oscsat_structure::Structure;
use oscsat_theory::Definitions;

use crate::threads::supervised;
use crate::{Analysis, Failure, Proved, Request, Statistics, race};

/// What an engine found.
pub enum Evidence {
    /// A structure that has passed the checker.
    Model(Structure),
    /// A model with theories that has passed its check.
    Definitions(Definitions),
    /// A proof that has passed the kernel.
    Proof(Box<Proved>),
}

/// A problem with its evidence.
pub struct Solved {
    /// The problem. Its pool has grown by what the evidence mentions.
    pub problem: Problem,
    /// What is known of it.
    pub analysis: Arc<Analysis>,
    /// The evidence.
    pub evidence: Evidence,
    /// What it took.
    pub statistics: Statistics,
}

impl Solved {
    /// The names of the relations that the semantics was about.
    pub fn order_names(&self) -> Vec<String> {
        let orders = self.analysis.question.intent.orders.iter();
        orders.map(|order| self.problem.pool.info(order.symbol).name.to_string()).collect()
    }
}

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
