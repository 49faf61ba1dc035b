//! A question to the solver.

use std::io::Read;
use std::sync::Arc;

use oscsat_protocol::{Query, Stated};

use crate::{Answer, Error, Event, Options, Session};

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

    /// The last `check-sat` of a script, or its assertions if it has none. The limits in `options`
    /// apply to the reading.
    pub fn read(script: impl Read, options: &Options) -> Result<Self, Error> {
        let mut session = Session::new(script, options.clone());
        let mut last = None;
        while let Some(event) = session.advance() {
            match event {
                Event::Error(error) if session.is_damaged() => return Err(error),
                Event::CheckSat => last = Some(session.problem()?),
                Event::Error(_) | Event::Reply(_) | Event::Warning(_) => {}
            }
        }
        last.map_or_else(|| session.problem(), Ok)
    }

    /// Decides the problem, or says why it could not.
    pub fn solve(&self, options: &Options) -> Result<Answer, Error> {
        Answer::new(self.clone(), options)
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

    /// A copy to work on.
    pub(crate) fn working_copy(&self) -> oscsat_logic::Problem {
        oscsat_logic::Problem::clone(&self.logic)
    }
}
