//! What the solver says.

use std::fmt;
use std::sync::OnceLock;
use std::time::Duration;

use itertools::Itertools;
use oscsat_budget::Stop;

use crate::solve::{Evidence, Solved};
use crate::{Error, Model, Options, Proof, Semantics};

/// The answer to `check-sat`. It prints as SMT-LIB has it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// A model obeys the semantics. It has been checked against the assertions.
    Sat,
    /// No model obeys the semantics.
    Unsat,
    /// Neither is known.
    Unknown(Reason),
}

/// Why the verdict is `unknown`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Reason {
    /// The time ran out.
    #[error("timeout")]
    Timeout,
    /// The memory limit was reached.
    #[error("out of memory")]
    Memory,
    /// [`Monitor::interrupt`](crate::Monitor::interrupt) was called.
    #[error("interrupted")]
    Interrupted,
    /// A formula outgrew the limit on terms.
    #[error("too many terms")]
    TooLarge,
    /// Every engine gave up.
    #[error("incomplete: every engine gave up")]
    Incomplete,
    /// There is an infinite model, and only finite ones were asked for.
    #[error("satisfiable, but only an infinite model was found, which this client cannot read")]
    InfiniteModel,
    /// The command at this line failed, so an assertion may be missing.
    #[error("the command at line {0} failed, so an assertion may be missing")]
    LostAssertion(usize),
    /// A fault in oscsat, such as a model that failed its check.
    #[error("internal error: {0}")]
    Internal(String),
}

impl Reason {
    /// A word for it that never changes, as in JSON.
    pub fn code(&self) -> &'static str {
        match self {
            Self::Timeout => "timeout",
            Self::Memory => "memory",
            Self::Interrupted => "interrupted",
            Self::TooLarge => "too-large",
            Self::Incomplete => "incomplete",
            Self::InfiniteModel => "infinite-model",
            Self::LostAssertion(_) => "lost-assertion",
            Self::Internal(_) => "internal",
        }
    }

    pub(crate) fn of(stop: Stop) -> Self {
        match stop {
            Stop::Timeout => Self::Timeout,
            Stop::Memory => Self::Memory,
            Stop::Interrupted => Self::Interrupted,
            Stop::Terms => Self::TooLarge,
            Stop::Effort => Self::Incomplete,
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Sat => "sat",
            Self::Unsat => "unsat",
            Self::Unknown(_) => "unknown",
        })
    }
}

/// One of the ways in which oscsat looks for an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
    /// Induction axioms by enumeration.
    Enumeration,
    /// The paper's brute-force search.
    BruteForce,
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
    /// The time for solving.
    pub time: Duration,
    /// The decision procedure's queries to its two solvers.
    pub queries: u64,
    /// The lemmas that it learned.
    pub lemmas: u64,
    /// Those of them that took induction.
    pub inductions: u64,
}

/// A verdict with its evidence. The evidence is worked out when it is first asked for, in what is
/// left of the timeout.
pub struct Answer {
    pub(crate) verdict: Verdict,
    pub(crate) statistics: Statistics,
    pub(crate) solved: Option<Solved>,
    pub(crate) options: Options,
    pub(crate) bytes: u64,
    pub(crate) model: OnceLock<Model>,
    pub(crate) proof: OnceLock<Proof>,
}

impl fmt::Debug for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Answer").field("verdict", &self.verdict).finish_non_exhaustive()
    }
}

impl Answer {
    pub(crate) fn unknown(reason: Reason, options: Options) -> Self {
        let (statistics, model, proof) = Default::default();
        Self {
            verdict: Verdict::Unknown(reason),
            statistics,
            solved: None,
            options,
            bytes: 0,
            model,
            proof,
        }
    }

    /// The verdict.
    pub fn verdict(&self) -> &Verdict {
        &self.verdict
    }

    /// The semantics that it is under.
    pub fn semantics(&self) -> Semantics {
        self.options.semantics.unwrap_or_default()
    }

    /// What it took.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }

    /// Whether the verdict is `sat` by an infinite model. Unlike [`Answer::model`], it is free.
    pub fn has_infinite_model(&self) -> bool {
        matches!(&self.solved, Some(Solved { evidence: Evidence::Model(model), .. }) if !model.is_finite())
    }

    /// For `sat`: the model, as small as a bounded effort makes it.
    pub fn model(&self) -> Option<&Model> {
        let solved = self.solved.as_ref()?;
        let Evidence::Model(structure) = &solved.evidence else { return None };
        Some(
            self.model
                .get_or_init(|| Model::new(solved, structure, &self.options.budget(self.bytes))),
        )
    }

    /// For `unsat`: the proof, cut down to what it needs.
    pub fn proof(&self) -> Result<Option<&Proof>, Error> {
        if let (Some(solved), None) = (&self.solved, self.proof.get())
            && let Evidence::Argument(argument) = &solved.evidence
        {
            let proof = Proof::new(solved, argument, &self.options.budget(self.bytes))?;
            self.proof.get_or_init(|| proof);
        }
        Ok(self.proof.get())
    }

    /// The reason for `unknown`, with what was tried.
    pub fn reason(&self) -> Option<String> {
        let Verdict::Unknown(reason) = &self.verdict else { return None };
        let tried = (!self.statistics.tried.is_empty())
            .then(|| format!("; tried {}", self.statistics.tried.iter().join(", ")));
        Some(format!("{reason}{}", tried.unwrap_or_default()))
    }
}
