//! A solver for first-order logic under the semantics that you meant: well-founded, natural
//! numbers, or finite.
//!
//! First-order logic lets an abstract order descend for ever, which gives correct systems spurious
//! infinite counter-models. oscsat answers `unsat` with the induction axioms that rule those out,
//! or `sat` with a model that it has checked.
//!
//! ```
//! use oscsat::{Options, Semantics, Verdict};
//!
//! let script = "
//!     (declare-sort T 0)
//!     (declare-fun earlier (T) T)
//!     (assert (forall ((x T)) (not ((_ linear-order 0) x (earlier x)))))";
//!
//! let answer = oscsat::solve(script, &Options::default())?;
//! assert!(!answer.model().unwrap().is_finite());
//!
//! let answer = oscsat::solve(script, &Options::default().semantics(Semantics::Wf))?;
//! assert_eq!(answer.verdict(), &Verdict::Unsat);
//! assert_eq!(answer.proof()?.unwrap().axioms()[0].sentence(), "take the least element t");
//! # Ok::<(), oscsat::Error>(())
//! ```
//!
//! [`Builder`] makes a [`Problem`] without text, and [`Session`] speaks the SMT-LIB protocol.

mod answer;
mod builder;
mod command;
mod error;
mod json;
mod lemmas;
mod model;
mod options;
mod precedent;
mod problem;
mod progress;
mod proof;
mod report;
mod session;
mod stages;
mod table;
mod value;
mod verify;

pub use answer::{Answer, Verdict};
pub use builder::{Builder, Function, Sort, Term};
pub use command::run_command;
pub use error::{Error, ErrorKind};
pub use model::Model;
pub use options::{Monitor, Options};
pub use oscsat_kernel::Basis;
pub use oscsat_logic::Semantics;
pub use oscsat_portfolio::{
    Engine, Guess, Incident, Lemma, Progress, Reason, Statistics, Strategy, wait_for_engines,
};
pub use oscsat_render::json::VERSION as JSON_VERSION;
pub use oscsat_render::{Dialect, fit_to_width};
pub use oscsat_z3::z3_version;
pub use problem::Problem;
pub use proof::{Axiom, Principle, Proof, UsedAssertion};
pub use session::{Event, Session};
pub use stages::{AxiomsOver, Bounds, Characterization, Fragment, Scope};
pub use table::{Row, Table};
pub use verify::{Review, Verification};

/// Answers the last `check-sat` of an SMT-LIB script, or its assertions if it has none.
pub fn solve(script: &str, options: &Options) -> Result<Answer, Error> {
    Problem::read(script.as_bytes(), options)?.solve(options)
}
