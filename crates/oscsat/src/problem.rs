//! A question to the solver.

use std::sync::Arc;

use oscsat_protocol::{Query, Stated};
use oscsat_smtlib::read_sentences;

use crate::error::Cause;
use crate::{Error, Options};

/// The declarations and assertions that one `check-sat` asks about.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) logic: Arc<oscsat_logic::Problem>,
    pub(crate) stated: Stated,
    /// The size of its script, which the default memory limit grows with.
    pub(crate) bytes: u64,
}

impl Problem {
    pub(crate) fn of(query: Query) -> Self {
        Self { logic: Arc::new(query.problem), stated: query.stated, bytes: query.bytes }
    }

    /// `options`, with what they leave open taken from the script.
    pub(crate) fn complete(&self, options: &Options) -> Options {
        let mut options = options.clone();
        options.semantics = options.semantics.or(self.stated.semantics);
        if options.orders.is_empty() {
            options.orders.clone_from(&self.stated.orders);
        }
        options
    }

    /// Adds the lemmas that `options` offer.
    pub(crate) fn offer(&mut self, options: &Options) -> Result<(), Error> {
        for text in &options.lemmas {
            let logic = Arc::make_mut(&mut self.logic);
            let sentences = read_sentences(logic, text, &options.budget(self.bytes));
            let sentences = sentences.map_err(|error| match error {
                oscsat_smtlib::Error::Script(fault) => {
                    Cause::Misuse(format!("in the lemma, {fault}"))
                }
                other => other.into(),
            })?;
            logic.lemmas.extend(sentences);
        }
        Ok(())
    }

    /// A copy to work on.
    pub(crate) fn working_copy(&self) -> oscsat_logic::Problem {
        oscsat_logic::Problem::clone(&self.logic)
    }
}
