//! What the engines come back with.

use std::sync::Arc;

use oscsat_budget::Stop;
use oscsat_kernel::Rejection;
use oscsat_logic::Problem;
use oscsat_structure::Structure;
use oscsat_theory::Definitions;

use crate::{Analysis, Proved, Statistics};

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
        let orders = self.analysis.question.intended.orders.iter();
        orders.map(|order| self.problem.pool.info(order.symbol).name.to_string()).collect()
    }
}

impl From<Proved> for Evidence {
    fn from(proved: Proved) -> Self {
        Self::Proof(proved.into())
    }
}

/// Why an engine ended with no answer, other than by giving up.
pub(crate) enum Setback {
    Stopped(Stop),
    /// Its answer failed the check, in this way.
    Rejected(String),
    /// It panicked, with this message.
    Died(String),
}

impl From<Stop> for Setback {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

impl From<Rejection> for Setback {
    fn from(rejection: Rejection) -> Self {
        match rejection {
            Rejection::Stopped(stop) => Self::Stopped(stop),
            _ => Self::Rejected(format!("the kernel rejects a step of its proof: {rejection}")),
        }
    }
}
