//! What is asked of the portfolio.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use oscsat_logic::Semantics;

use crate::{Engine, Incident, Progress};

/// How induction axioms are sought beyond OSC.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// The decision procedure where it applies, and else all strategies but brute force.
    #[default]
    Auto,
    /// Only the least counterexample to the goal.
    Goal,
    /// Only axioms that exclude spurious symbolic models.
    Guided,
    /// Only the paper's four phases, with Z3.
    BruteForce,
    /// Only lemmas that are guessed from counterexamples.
    Lemmas,
}

/// The question about a problem, and how to go about it.
#[derive(Clone, Debug, Default)]
pub struct Request {
    /// The semantics.
    pub semantics: Semantics,
    /// The names of the relations that it is about; with none, the order is found by its axioms.
    pub orders: Vec<String>,
    /// Whether it is about all the orders that it can be about, be there none or several.
    pub every_order: bool,
    /// How many engines run at once; by default, one for each core.
    pub jobs: Option<usize>,
    /// How induction axioms are sought.
    pub strategy: Strategy,
    /// Whether an infinite model is of no use.
    pub finite_models_only: bool,
    /// Whether no proof may rest on Z3.
    pub kernel_only: bool,
    /// Lemmas of earlier queries, in SMT-LIB. Those that still hold are proved again.
    pub remembered: Vec<String>,
    /// How the query before it was answered.
    pub precedent: Option<Precedent>,
    /// Where the engines are listed.
    pub roster: Roster,
}

/// How a query was answered. The next one of its session is mostly like it.
#[derive(Clone, Copy, Debug)]
pub struct Precedent {
    pub(crate) engine: Engine,
    /// In ticks.
    pub(crate) effort: u64,
    /// Whether the same engine answered the query before, too.
    pub(crate) is_habit: bool,
}

/// What has become of the engines of one query.
#[derive(Clone, Debug, Default)]
pub struct Record {
    /// Those that have started.
    pub started: Vec<Engine>,
    /// What has gone wrong with any.
    pub incidents: Vec<Incident>,
    /// How far the search for lemmas has got.
    pub progress: Progress,
    /// What keeps Z3 from an answer about a theory, if that is known.
    pub obstacle: Option<String>,
    /// How the race was won.
    pub precedent: Option<Precedent>,
}

/// The record of the present query, for other threads to see. Clones share their state.
#[derive(Clone, Debug, Default)]
pub struct Roster(Arc<Mutex<Record>>);

impl Roster {
    /// The record.
    pub fn record(&self) -> MutexGuard<'_, Record> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Empties the record, and returns what it held.
    pub fn take(&self) -> Record {
        std::mem::take(&mut self.record())
    }
}
