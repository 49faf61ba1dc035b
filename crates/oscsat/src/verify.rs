//! Checks a stored or edited model.

use std::fmt;
use std::io::Read;

use itertools::Itertools;
use oscsat_portfolio::Analysis;
use oscsat_render::json::Document;
use oscsat_render::{ModelView, one_line};
use oscsat_structure::{Checker, Flaw};

use crate::error::Cause;
use crate::{Error, Options, Problem};

/// The largest stored answer that is read.
const MAX_BYTES: u64 = 1 << 30;
/// The effort for finding the elements at which an assertion fails.
const BLAME_EFFORT: u64 = 200_000_000;

/// Whether a structure is a model.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verification {
    /// It satisfies the assertions and obeys the semantics.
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

impl Problem {
    /// Checks the model in what [`Answer::to_json`](crate::Answer::to_json) wrote. The semantics
    /// and orders are those of `options`, or else the stored ones, or else the script's.
    pub fn verify(&self, stored: impl Read, options: &Options) -> Result<Verification, Error> {
        let mut text = String::new();
        oscsat_smtlib::decode(stored)?.take(MAX_BYTES).read_to_string(&mut text)?;
        let (document, mut options) = (Document::parse(&text)?, options.clone());
        if let (None, Some(name)) = (options.semantics, &document.semantics) {
            options.semantics =
                Some(name.parse().map_err(|error| Cause::Misuse(format!("{error}")))?);
        }
        if options.orders.is_empty() {
            options.orders.clone_from(&document.orders);
        }
        let (options, mut problem) = (self.complete(&options), self.working_copy());
        let budget = options.budget(self.bytes + text.len() as u64);
        let (structure, names) = document.load(&problem)?;
        let analysis = Analysis::new(&mut problem, &options.request(), &budget)?;
        let checker = Checker::new(
            &mut problem.pool,
            &problem.assertions,
            &analysis.question.intent,
            &budget,
        )?;
        let Some(flaw) = checker.check(&problem.pool, &structure, &budget)? else {
            return Ok(Verification::Valid);
        };

        let (pool, view) = (&problem.pool, ModelView::new(&problem, &structure, &[]).named(names));
        let mut why = view.flaw(&flaw);
        if let Flaw::Assertion(id) = flaw {
            let values = budget.within(BLAME_EFFORT, || {
                structure.witnesses(pool, problem.assertion(id).formula, false, &budget)
            })?;
            let values = values.into_iter().flatten();
            let values = values
                .map(|(var, value)| {
                    format!("{} = {}", pool.name(var), view.element(pool.sort(var), value))
                })
                .join(", ");
            why.extend((!values.is_empty()).then(|| format!(" for {values}")));
        }
        Ok(if let Flaw::Unconfirmed(_) = flaw {
            Verification::Unconfirmed
        } else {
            Verification::Invalid
        }(one_line(&why)))
    }
}
