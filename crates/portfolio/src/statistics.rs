//! The engines, and what they have done.

use std::fmt;
use std::time::Duration;

/// One of the ways in which oscsat looks for an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// The decision procedure for OSC.
    Osc,
    /// Model-guided instantiation of the quantifiers.
    Instantiation,
    /// The finite-model finder.
    FiniteModels,
    /// Z3, on the assertions as they stand.
    Z3,
    /// The search for symbolic models from templates.
    Templates,
    /// Induction on the goal.
    Goal,
    /// Induction axioms from spurious models.
    Guided,
    /// Induction axioms by enumeration. No strategy runs it: the searches for lemmas do its work.
    Enumeration,
    /// The paper's brute-force search.
    BruteForce,
    /// The search for lemmas in spurious models.
    Lemmas,
    /// The search for lemmas among all simple formulas.
    Invariants,
    /// Instantiation by triggers, up to congruence.
    Triggers,
    /// Instantiation, with the script's own induction axioms at the terms of its goal.
    StatedAxioms,
    /// Instantiation, for each transition and each invariant apart.
    Cases,
    /// Induction on the goal, with Z3 and its theories for the steps.
    Z3Induction,
    /// The principles that hold on a finite sort.
    Finiteness,
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Osc => "osc",
            Self::Instantiation => "instantiation",
            Self::FiniteModels => "finite-models",
            Self::Z3 => "z3",
            Self::Templates => "templates",
            Self::Goal => "goal",
            Self::Guided => "guided",
            Self::Enumeration => "enumeration",
            Self::BruteForce => "brute-force",
            Self::Lemmas => "lemmas",
            Self::Invariants => "invariants",
            Self::Triggers => "triggers",
            Self::StatedAxioms => "stated-axioms",
            Self::Cases => "cases",
            Self::Z3Induction => "z3-induction",
            Self::Finiteness => "finiteness",
        })
    }
}

/// What it took to reach an answer.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Statistics {
    /// The engine that answered.
    pub engine: Option<Engine>,
    /// The engines that were started.
    pub tried: Vec<Engine>,
    /// What went wrong with any of them.
    pub incidents: Vec<Incident>,
    /// The time for solving.
    pub time: Duration,
    /// The decision procedure's queries to its two solvers.
    pub queries: u64,
    /// The lemmas that it learned.
    pub lemmas: u64,
    /// Those of them that took induction.
    pub inductions: u64,
}

/// Something that went wrong with one engine. The others went on, so a verdict still stands.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant has the engine, and the cause in words")]
pub enum Incident {
    /// The system refused it a thread, or memory for Z3.
    #[error("the engine {engine} could not start: {cause}")]
    NotStarted { engine: Engine, cause: String },
    /// It ended abruptly, by a fault in oscsat or in Z3.
    #[error("the engine {engine} died: {cause}")]
    Died { engine: Engine, cause: String },
    /// Its proof or its model failed the check, which is a fault in oscsat.
    #[error("the answer of the engine {engine} was discarded: {cause}")]
    Rejected { engine: Engine, cause: String },
}
