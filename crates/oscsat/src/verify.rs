//! Checks a stored or edited model or proof.

use std::fmt;
use std::io::Read;

use itertools::Itertools;
use oscsat_budget::Budget;
use oscsat_fragment::Normal;
use oscsat_kernel::{Rejection, Rule};
use oscsat_logic::ModelClass;
use oscsat_portfolio::{Failure, Objection, OrderError, Question, Request};
use oscsat_proof_file::{self as proof_file, ReadError, StoredStep};
use oscsat_render::{ModelView, json, one_line};
use oscsat_structure::{Checker, Flaw};
use oscsat_theory::{Definitions, Finding};
use serde::Deserialize;

use crate::error::Cause;
use crate::{Basis, Error, Options, Problem, Semantics};

/// The largest stored answer that is read.
const MAX_BYTES: u64 = 1 << 30;
/// The effort for finding the elements at which an assertion fails.
const BLAME_EFFORT: u64 = 200_000_000;

/// Whether a structure is a model, or a proof is right.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verification {
    /// The structure satisfies the assertions and obeys the semantics, or the proof shows that
    /// none does.
    Valid,
    /// It does not, for this reason.
    Invalid(String),
    /// It satisfies the assertions, but the test of the semantics, which is only sufficient, fails.
    Unconfirmed(String),
}

impl fmt::Display for Verification {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Valid => f.write_str("valid"),
            Self::Invalid(why) => write!(f, "invalid: {why}"),
            Self::Unconfirmed(why) => write!(f, "unconfirmed: {why}"),
        }
    }
}

/// A [`Verification`], with what it is about.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Review {
    /// The outcome.
    pub verification: Verification,
    /// The semantics that it was checked under.
    pub semantics: Semantics,
    /// The names of the relations that the semantics was about.
    pub orders: Vec<String>,
    /// For a valid proof: what it rests on.
    pub basis: Option<Basis>,
}

impl Problem {
    /// Checks the model in what [`Answer::to_json`](crate::Answer::to_json) wrote, or the proof
    /// from [`Answer::to_proof_file`](crate::Answer::to_proof_file). The semantics and orders are
    /// those of `options`, or else the script's, and only then the stored ones.
    pub fn verify(&self, stored: impl Read, options: &Options) -> Result<Verification, Error> {
        Ok(self.review(stored, options)?.verification)
    }

    /// As [`Problem::verify`], and tells what was checked.
    pub fn review(&self, stored: impl Read, options: &Options) -> Result<Review, Error> {
        let mut text = String::new();
        oscsat_smtlib::decode(stored)?.take(MAX_BYTES).read_to_string(&mut text)?;
        let options = self.complete(options);
        let reviewer = Reviewer {
            problem: self.working_copy(),
            budget: options.budget(self.bytes + text.len() as u64),
            options,
        };
        match proof_file::Document::open(&text).map_err(Cause::Proof)? {
            Some(document) => reviewer.proof(document),
            None if self.logic.has_theories() => {
                reviewer.definitions(&json::Document::parse(&text)?, &text)
            }
            None => reviewer.model(&json::Document::parse(&text)?),
        }
    }
}

struct Reviewer {
    problem: oscsat_logic::Problem,
    /// Those of the caller, and then of the script.
    options: Options,
    budget: Budget,
}

impl Reviewer {
    /// The question. A file could ask one that suits it, so it only says what nothing else does.
    fn question(&mut self, semantics: Option<&str>, orders: &[String]) -> Result<Question, Error> {
        let mut request = self.options.request();
        if let (None, Some(name)) = (self.options.semantics, semantics) {
            request.semantics = name.parse().map_err(|error| Cause::Misuse(format!("{error}")))?;
        }
        let normal = Normal::new(&mut self.problem, &self.budget)?;
        let mut ask = |request| Question::new(&mut self.problem, &normal, &request, &self.budget);
        let question = ask(request.clone());
        let is_open = match &question {
            Ok(question) => question.intended.orders.is_empty(),
            Err(Failure::Refused(error)) => matches!(
                error,
                OrderError::None(_) | OrderError::Several(_) | OrderError::MaybeOrders(_)
            ),
            Err(_) => false,
        };
        let needs_order = request.semantics != Semantics::Standard && request.orders.is_empty();
        if is_open && needs_order && !orders.is_empty() {
            return Ok(ask(Request { orders: orders.into(), ..request })?);
        }
        Ok(question?)
    }

    fn review(&self, intended: &ModelClass, verification: Verification) -> Review {
        let name =
            |order: &oscsat_logic::Order| self.problem.pool.info(order.symbol).name.to_string();
        Review {
            verification,
            semantics: intended.semantics,
            orders: intended.orders.iter().map(name).collect(),
            basis: None,
        }
    }

    fn proof(mut self, mut document: proof_file::Document) -> Result<Review, Error> {
        let steps = match document.steps(&mut self.problem, &self.budget) {
            Ok(steps) => steps,
            Err(ReadError::Stopped(stop)) => return Err(stop.into()),
            Err(error) => return Ok(self.refusal(&ModelClass::default(), &error.to_string())),
        };
        let header = &document.header;
        let count = self.problem.assertions.len();
        if header.assertions != count {
            let why = format!(
                "the proof is for a script with {} assertions, and this one has {count}",
                header.assertions
            );
            return Ok(self.refusal(&ModelClass::default(), &why));
        }
        let question = self.question(Some(&header.semantics), &header.orders)?;
        let result = oscsat_portfolio::verify(
            &self.problem,
            &question.granted,
            steps.iter().map(|stored| stored.step.clone()),
            self.options.kernel_only,
            &self.budget,
        );
        Ok(match result {
            Ok(basis) => Review {
                basis: Some(basis),
                ..self.review(&question.intended, Verification::Valid)
            },
            Err(Objection { rejection: Rejection::Stopped(stop), .. }) => return Err(stop.into()),
            Err(objection) => self.refusal(&question.intended, &self.blame(&steps, objection)),
        })
    }

    fn refusal(&self, intended: &ModelClass, why: &str) -> Review {
        self.review(intended, Verification::Invalid(one_line(why)))
    }

    /// The failing step, and what is wrong with it.
    fn blame(&self, steps: &[StoredStep], objection: Objection) -> String {
        let Some(position) = objection.step else { return objection.rejection.to_string() };
        let StoredStep { step, line, rule } = &steps[position];
        let why = match (&step.rule, objection.rejection) {
            (&Rule::Assertion(id), Rejection::WrongConclusion) => {
                format!(
                    "the script asserts something else at line {}",
                    self.problem.assertion(id).line
                )
            }
            (_, rejection) => rejection.to_string(),
        };
        format!("step {} ({rule}, line {line}): {why}", position + 1)
    }

    /// The model with theories in `text`, of which `document` has the rest.
    fn definitions(mut self, document: &json::Document, text: &str) -> Result<Review, Error> {
        #[derive(Deserialize)]
        struct Stored {
            model: Option<StoredModel>,
        }
        #[derive(Deserialize)]
        struct StoredModel {
            theories: Definitions,
        }
        let stored: Stored = serde_json::from_str(text).map_err(json::LoadError::from)?;
        let definitions = stored.model.ok_or(json::LoadError::NoModel)?.theories;
        let intended = self.question(document.semantics.as_deref(), &document.orders)?.intended;
        let verification = match definitions.check(&self.problem, &intended, &self.budget)? {
            Finding::Model => Verification::Valid,
            Finding::Flaw(why) => Verification::Invalid(one_line(why.trim())),
            Finding::Open(why) => Verification::Unconfirmed(one_line(&why)),
        };
        Ok(self.review(&intended, verification))
    }

    fn model(mut self, document: &json::Document) -> Result<Review, Error> {
        let (structure, names) = document.load(&self.problem)?;
        let intended = self.question(document.semantics.as_deref(), &document.orders)?.intended;
        let Self { problem, budget, .. } = &mut self;
        let checker = Checker::new(&mut problem.pool, &problem.assertions, &intended, budget)?;
        let Some(flaw) = checker.check(&problem.pool, &structure, budget)? else {
            return Ok(self.review(&intended, Verification::Valid));
        };

        let pool = &problem.pool;
        let view = ModelView::new(problem, &structure, &[]).named(names);
        let mut why = view.flaw(&flaw);
        if let Flaw::Assertion(id) = flaw {
            let values = budget.within(BLAME_EFFORT, || {
                structure.witnesses(pool, problem.assertion(id).formula, false, budget)
            })?;
            let values = values.into_iter().flatten();
            let values = values
                .map(|(var, value)| {
                    format!("{} = {}", pool.name(var), view.element(pool.sort(var), value))
                })
                .join(", ");
            why.extend((!values.is_empty()).then(|| format!(" for {values}")));
        }
        let verification = match flaw {
            Flaw::Unconfirmed(_) => Verification::Unconfirmed(one_line(&why)),
            _ => Verification::Invalid(one_line(&why)),
        };
        Ok(self.review(&intended, verification))
    }
}
