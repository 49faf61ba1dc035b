//! From a problem to a checked verdict: the analysis, then the decision procedure or a race
//! between the engines.

mod analysis;
mod argument;
mod decide;
mod engines;
mod failure;
mod intent;
mod minimize;
mod plain;
mod race;
mod request;
mod shrink;
mod solve;
mod statistics;
#[cfg(test)]
mod tests;
mod threads;

pub use analysis::Analysis;
pub use argument::Argument;
pub use failure::{Failure, OrderError, Reason, reason_of};
pub use minimize::minimize;
pub use request::{Request, Roster, Strategy};
pub use shrink::SmallModel;
pub use solve::{Evidence, Solved, solve};
pub use statistics::{Engine, Statistics};
