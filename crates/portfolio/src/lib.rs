//! From a problem to a checked verdict: the analysis, then the decision procedure or a race
//! between the engines.

mod analysis;
mod decide;
mod derived;
mod engines;
mod evidence;
mod examine;
mod failure;
mod lemmas;
mod library;
mod minimize;
mod origin;
mod plan;
mod progress;
mod proved;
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
mod trimmed;
mod verify;
mod z3;

pub use analysis::Analysis;
pub use evidence::{Evidence, Solved};
pub use failure::{Failure, OrderError, Reason, reason_of};
pub use minimize::minimize;
pub use progress::{Guess, Lemma, Progress};
pub use proved::Proved;
pub use question::Question;
pub use request::{Precedent, Record, Request, Roster, Strategy};
pub use shrink::SmallModel;
pub use solve::solve;
pub use statistics::{Engine, Incident, Statistics};
pub use threads::{WORKER_NAME, wait_for_engines};
pub use trimmed::TrimmedProof;
pub use verify::{Objection, verify};
