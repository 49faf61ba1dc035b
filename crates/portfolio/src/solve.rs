//! One query, from its problem to its evidence.

use std::sync::Arc;

use oscsat_budget::{Budget, Signal};
use oscsat_logic::Problem;
use oscsat_structure::Structure;

use crate::threads::supervised;
use crate::{Analysis, Argument, Failure, Reason, Request, Statistics, race};

/// What an engine found.
pub enum Evidence {
    /// A structure that has passed the checker.
    Model(Structure),
    /// A reason why there is none.
    Argument(Argument),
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
        let orders = self.analysis.intent.orders.iter();
        orders.map(|order| self.problem.pool.info(order.symbol).name.clone()).collect()
    }
}

/// Solves `problem` with the engines that suit it, until `signal` is raised.
pub fn solve(problem: Arc<Problem>, request: Request, signal: &Signal) -> Result<Solved, Failure> {
    supervised(signal, move |budget| run(Arc::unwrap_or_clone(problem), &request, budget))
}

fn run(mut problem: Problem, request: &Request, budget: &Budget) -> Result<Solved, Failure> {
    let analysis = Arc::new(Analysis::new(&mut problem, request, budget)?);
    let mut solved = race::run(problem, analysis, request, budget)?;
    if let Evidence::Argument(argument) = &solved.evidence {
        let pool = &mut solved.problem.pool;
        if !argument.axioms(pool).iter().all(|axiom| axiom.is_sound(pool, &solved.analysis.intent))
        {
            return Err(Failure::Unknown(Reason::Internal(
                "a proof used an axiom that the semantics does not grant".into(),
            )));
        }
    }
    Ok(solved)
}
