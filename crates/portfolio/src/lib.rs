//! From a problem to a checked verdict: the analysis, then the decision procedure or a race
//! between the engines.

mod analysis;
mod argument;
mod decide;
mod engines;
mod examine;
mod failure;
mod lean;
mod lemmas;
mod library;
mod minimize;
mod plan;
mod question;
mod race;
mod request;
mod shrink;
mod solve;
mod statistics;
mod task;
#[cfg(test)]
mod tests;
mod theories;
mod threads;
mod verify;
mod z3;

pub use analysis::Analysis;
pub use argument::Proved;
pub use failure::{Failure, OrderError, Reason, reason_of};
pub use lean::LeanProof;
pub use lemmas::{Guess, Lemma, Progress};
pub use minimize::minimize;
pub use question::Question;
pub use request::{Precedent, Record, Request, Roster, Strategy};
pub use shrink::SmallModel;
pub use solve::{Evidence, Solved, solve};
pub use statistics::{Engine, Incident, Statistics};
pub use threads::{WORKER_NAME, wait_for_engines};
pub use verify::{Objection, verify};
