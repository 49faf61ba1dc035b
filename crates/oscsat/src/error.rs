//! What can go wrong.

use std::io;

use oscsat_budget::Stop;
use oscsat_portfolio::{Failure, OrderError, Reason};
use oscsat_proof_file::ReadError;
use oscsat_render::json::LoadError;
use oscsat_smtlib::Diagnostic;

/// A request that could not be carried out. A problem that is merely hard gives `unknown` instead.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub struct Error(Box<Cause>);

/// The kind of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input could not be read.
    Io,
    /// The script or formula is wrong.
    Input,
    /// The semantics has no order that it can be about.
    Order,
    /// The request is only for problems in OSC.
    Fragment,
    /// A stored model does not fit the script.
    Model,
    /// A limit on time, memory or size was reached.
    Limit,
    /// A fault in oscsat.
    Internal,
    /// A stored proof is in a format that this version cannot read.
    Proof,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum Cause {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error(transparent)]
    Script(#[from] Diagnostic),
    #[error("{0}")]
    Misuse(String),
    #[error(transparent)]
    Order(#[from] OrderError),
    #[error("the problem is not in OSC: {0}")]
    NotOsc(String),
    #[error("cannot read the model: {0}")]
    Model(#[from] LoadError),
    #[error(transparent)]
    Proof(ReadError),
    #[error(transparent)]
    Stopped(#[from] Stop),
    #[error("{what} would number {count}, and the limit is {limit}")]
    TooMany { what: &'static str, count: String, limit: u64 },
    #[error(transparent)]
    Internal(Reason),
}

impl<T: Into<Cause>> From<T> for Error {
    fn from(cause: T) -> Self {
        Self(Box::new(cause.into()))
    }
}

impl From<oscsat_smtlib::Error> for Cause {
    fn from(error: oscsat_smtlib::Error) -> Self {
        match error {
            oscsat_smtlib::Error::Script(diagnostic) => diagnostic.into(),
            oscsat_smtlib::Error::Io(error) => error.into(),
            oscsat_smtlib::Error::Stopped(stop) => stop.into(),
        }
    }
}

impl From<Failure> for Cause {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Unknown(reason) => Self::Internal(reason),
            Failure::Stopped(stop) => stop.into(),
            Failure::Refused(error) => error.into(),
        }
    }
}

impl Error {
    pub(crate) fn cause(&self) -> &Cause {
        &self.0
    }

    /// Its kind.
    pub fn kind(&self) -> ErrorKind {
        match *self.0 {
            Cause::Io(_) => ErrorKind::Io,
            Cause::Script(_) | Cause::Misuse(_) => ErrorKind::Input,
            Cause::Order(_) => ErrorKind::Order,
            Cause::NotOsc(_) => ErrorKind::Fragment,
            Cause::Model(_) => ErrorKind::Model,
            Cause::Proof(_) => ErrorKind::Proof,
            Cause::Stopped(_) | Cause::TooMany { .. } => ErrorKind::Limit,
            Cause::Internal(_) => ErrorKind::Internal,
        }
    }

    /// The line and column in the script, both from 1.
    pub fn position(&self) -> Option<(usize, usize)> {
        if let Cause::Script(diagnostic) = self.cause() {
            Some(diagnostic.position())
        } else {
            None
        }
    }

    /// The message for a person, over the source line and a caret. `origin` names the input.
    pub fn render(&self, origin: &str) -> String {
        match self.cause() {
            Cause::Script(diagnostic) => diagnostic.render(origin),
            other => oscsat_render::one_line(&format!("error: {origin}: {other}")),
        }
    }

    /// The message as an SMT-LIB reply, on one line.
    pub fn reply(&self) -> String {
        format!("(error {})", oscsat_smtlib::string(&oscsat_render::one_line(&self.to_string())))
    }
}
