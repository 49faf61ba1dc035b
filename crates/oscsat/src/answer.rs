//! What the solver says.

use std::fmt;
use std::sync::OnceLock;
use std::time::Instant;

use itertools::Itertools;
use oscsat_budget::Budget;
use oscsat_kernel::{Checked, Rule};
use oscsat_portfolio::{
    Evidence, Failure, Precedent, SmallModel, Solved, minimize, reason_of, solve,
};

use crate::{
    Basis, Error, Model, Options, Problem, Progress, Proof, Reason, Semantics, Statistics,
};

/// The answer to `check-sat`. It prints as SMT-LIB has it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// A model obeys the semantics. It has been checked against the assertions.
    Sat,
    /// No model obeys the semantics. The kernel has checked the proof.
    Unsat,
    /// Neither is known.
    Unknown(Reason),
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

/// A verdict with its evidence. The evidence is worked out when it is first asked for, in what is
/// left of the timeout.
pub struct Answer {
    pub(crate) verdict: Verdict,
    pub(crate) statistics: Statistics,
    pub(crate) progress: Progress,
    pub(crate) precedent: Option<Precedent>,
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
    /// Solves `problem`.
    pub(crate) fn new(mut problem: Problem, options: &Options) -> Result<Self, Error> {
        let start = Instant::now();
        let options = problem.complete(options);
        problem.offer(&options)?;
        let signal = options.limits.signal(problem.bytes);
        options.roster.take();
        let result = solve(problem.logic, options.request(), &signal);
        let record = options.roster.record().clone();

        let mut answer = Self::unknown(Reason::Incomplete, options.clone());
        answer.bytes = problem.bytes;
        match result {
            Err(Failure::Refused(error)) => return Err(error.into()),
            Err(Failure::Stopped(stop)) => answer.verdict = Verdict::Unknown(reason_of(stop)),
            Err(Failure::Unknown(reason)) => answer.verdict = Verdict::Unknown(reason),
            Ok(solved) => answer.accept(solved),
        }
        if let Some(solved) = answer.solved.as_ref().filter(|_| options.minimize)
            && let Evidence::Model(structure) = &solved.evidence
        {
            let smallest = minimize(solved, structure, &options.request(), &signal);
            answer.model = Model::new(smallest, &Budget::new(signal)).into();
        }
        options.roster.take();
        answer.statistics.tried = record.started;
        answer.statistics.incidents = record.incidents;
        answer.progress = record.progress;
        answer.precedent = record.precedent;
        answer.statistics.time = start.elapsed();
        answer.options = options.after(start.elapsed());
        Ok(answer)
    }

    fn accept(&mut self, solved: Solved) {
        self.verdict = match &solved.evidence {
            Evidence::Model(model) if self.options.finite_models_only && !model.is_finite() => {
                self.verdict = Verdict::Unknown(Reason::InfiniteModel);
                return;
            }
            Evidence::Model(_) | Evidence::Definitions(_) => Verdict::Sat,
            Evidence::Proof(_) => Verdict::Unsat,
        };
        self.statistics = solved.statistics.clone();
        self.solved = Some(solved);
    }

    pub(crate) fn unknown(reason: Reason, options: Options) -> Self {
        Self {
            verdict: Verdict::Unknown(reason),
            statistics: Statistics::default(),
            progress: Progress::default(),
            precedent: None,
            solved: None,
            options,
            bytes: 0,
            model: OnceLock::new(),
            proof: OnceLock::new(),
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
        match &solved.evidence {
            Evidence::Model(structure) => Some(self.model.get_or_init(|| {
                let budget = self.options.budget(self.bytes);
                Model::new(SmallModel::new(solved, structure, &budget), &budget)
            })),
            Evidence::Definitions(definitions) => {
                Some(self.model.get_or_init(|| Model::defined(&solved.problem, definitions)))
            }
            Evidence::Proof(_) => None,
        }
    }

    /// Whether the verdict rests on Z3: for a step of its proof, or for the check of a model with
    /// theories.
    pub fn rests_on_z3(&self) -> bool {
        matches!(&self.solved, Some(Solved { evidence: Evidence::Definitions(_), .. }))
            || self.basis() == Some(Basis::KernelAndZ3)
    }

    /// Whether the proof as it was found has an induction or a principle of finiteness. Unlike
    /// [`Answer::proof`], it is free.
    pub fn uses_semantics(&self) -> bool {
        let Some(Solved { evidence: Evidence::Proof(proved), .. }) = &self.solved else {
            return false;
        };
        let mut rules = proved.checked.steps().iter().map(|step| &step.rule);
        rules.any(|rule| matches!(rule, Rule::Induction(_) | Rule::Finiteness(_)))
    }

    /// For `unsat`: what the verdict rests on. Once [cut down](Answer::proof), a proof may do
    /// without Z3 after all.
    pub fn basis(&self) -> Option<Basis> {
        match &self.solved.as_ref()?.evidence {
            Evidence::Proof(proved) => Some(proved.checked.basis()),
            Evidence::Model(_) | Evidence::Definitions(_) => None,
        }
    }

    /// For `unsat`: the proof, cut down to what it needs.
    pub fn proof(&self) -> Result<Option<&Proof>, Error> {
        if let (Some(solved), None) = (&self.solved, self.proof.get())
            && let Evidence::Proof(proved) = &solved.evidence
        {
            let proof = Proof::new(solved, proved, &self.options.budget(self.bytes))?;
            self.proof.get_or_init(|| proof);
        }
        Ok(self.proof.get())
    }

    /// For `unsat`: the proof as a file that [`Problem::verify`] checks.
    pub fn to_proof_file(&self) -> Option<String> {
        let intended = &self.solved.as_ref()?.analysis.question.intended;
        let (problem, checked) = self.best_proof()?;
        Some(oscsat_proof_file::write(problem, intended, checked))
    }

    /// The proof that is cut down, or else the one that was found, with the problem of its terms.
    pub(crate) fn best_proof(&self) -> Option<(&oscsat_logic::Problem, &Checked)> {
        let solved = self.solved.as_ref()?;
        let Evidence::Proof(proved) = &solved.evidence else { return None };
        Some(match self.proof() {
            Ok(Some(proof)) => (&proof.trimmed.problem, &proof.trimmed.checked),
            _ => (&solved.problem, &proved.checked),
        })
    }

    /// The reason for `unknown`, with what was tried.
    pub fn reason(&self) -> Option<String> {
        let Verdict::Unknown(reason) = &self.verdict else { return None };
        let tried = (!self.statistics.tried.is_empty())
            .then(|| format!("; tried {}", self.statistics.tried.iter().join(", ")));
        Some(format!("{reason}{}", tried.unwrap_or_default()))
    }
}

impl Problem {
    /// Decides the problem, or says why it could not.
    pub fn solve(&self, options: &Options) -> Result<Answer, Error> {
        Answer::new(self.clone(), options)
    }
}
