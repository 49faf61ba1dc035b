//! An incremental, conflict-driven SAT core.
//!
//! The searches above it ask up to millions of easy questions, and care *which* model comes back.
//! They need three things that the SAT libraries do not offer together: a [`Theory`] inside the
//! search, *wishes* (literals to try first, dropped silently when they fail), and effort counted
//! in a [`Budget`](oscsat_budget::Budget). The rest is the textbook algorithm: two watched
//! literals, first-UIP learning, a move-to-front variable queue and saved phases.

mod analyze;
mod clauses;
mod literal;
mod log;
mod logging;
mod propagate;
mod queue;
mod solver;

pub use literal::Lit;
pub use log::{ClauseId, Log};
pub use solver::{Solver, Theory};
