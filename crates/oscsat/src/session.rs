//! The SMT-LIB protocol: commands in, replies out.

use std::io::Read;

use oscsat_logic::AssertionId;
use oscsat_portfolio::{Evidence, reason_of};
use oscsat_protocol::{Dialogue, Outcome};
use oscsat_render::ModelView;
use oscsat_smtlib::Loss;
use oscsat_theory::Definitions;

use crate::error::Cause;
use crate::proof::core_of;
use crate::{Answer, Dialect, Error, Model, Options, Problem, Reason, Verdict};

/// What a script asks of whoever runs it.
#[derive(Debug)]
#[non_exhaustive]
pub enum Event {
    /// Print this reply, and a newline.
    Reply(String),
    /// A command failed: print [`Error::reply`].
    Error(Error),
    /// Tell the user this, but not on the channel of the replies.
    Warning(String),
    /// A `check-sat`: call [`Session::check`], and print its verdict.
    CheckSat,
}

/// Runs a script command by command, never reading further than it must.
///
/// ```
/// use oscsat::{Event, Options, Session};
///
/// let script = "(declare-const p Bool) (assert p) (check-sat) (get-value (p))";
/// let (mut session, mut replies) = (Session::new(script.as_bytes(), Options::default()), vec![]);
/// while let Some(event) = session.advance() {
///     replies.push(match event {
///         Event::CheckSat => session.check()?.verdict().to_string(),
///         Event::Reply(text) => text,
///         Event::Error(error) => error.reply(),
///         _ => continue,
///     });
/// }
/// assert_eq!(replies, ["sat", "((p true))"]);
/// # Ok::<(), oscsat::Error>(())
/// ```
pub struct Session<'a> {
    dialogue: Dialogue<'a, Checked>,
    options: Options,
}

/// An answer, as the later commands of a script see it.
struct Checked {
    answer: Answer,
}

impl Outcome for Checked {
    fn model(&self) -> Option<ModelView<'_>> {
        self.answer.model().map(Model::view)
    }

    fn definitions(&self) -> Option<(&oscsat_logic::Problem, &Definitions)> {
        let solved = self.answer.solved.as_ref()?;
        let Evidence::Definitions(definitions) = &solved.evidence else { return None };
        Some((&solved.problem, definitions))
    }

    /// If the proof cannot be cut down in time, the core is that of the proof as it was found.
    fn core(&self) -> Option<(&oscsat_logic::Problem, Vec<AssertionId>)> {
        let (problem, checked) = self.answer.best_proof()?;
        Some((problem, core_of(checked)))
    }

    fn reason(&self) -> Option<String> {
        let Verdict::Unknown(reason) = &self.answer.verdict else { return None };
        Some(reason.to_string())
    }
}

impl<'a> Session<'a> {
    /// A session that reads its commands from `script`.
    pub fn new(script: impl Read + 'a, options: Options) -> Self {
        Self { dialogue: Dialogue::new(script, options.limits.clone()), options }
    }

    /// Replies as that solver would: its layout of models and, for Z3, `echo` without quotes.
    #[must_use]
    pub fn imitate(mut self, dialect: Dialect) -> Self {
        self.dialogue.imitate(dialect);
        self
    }

    /// Carries out commands until one needs the caller; `None` at the end of the script.
    ///
    /// If a limit ends the reading, there is one last [`Event::CheckSat`], whose verdict is
    /// `unknown`.
    pub fn advance(&mut self) -> Option<Event> {
        Some(match self.dialogue.advance()? {
            oscsat_protocol::Event::Reply(text) => Event::Reply(text),
            oscsat_protocol::Event::Error(error) => Event::Error(error.into()),
            oscsat_protocol::Event::Warning(text) => Event::Warning(text),
            oscsat_protocol::Event::CheckSat => Event::CheckSat,
        })
    }

    /// Whether a command has failed that was to change the problem.
    pub(crate) fn is_damaged(&self) -> bool {
        self.dialogue.is_damaged()
    }

    /// The problem of the last `check-sat`. There is none if an assertion may have been lost.
    pub fn problem(&self) -> Result<Problem, Error> {
        self.dialogue.query().map(Problem::of).map_err(|loss| match loss {
            Loss::Stopped(stop) => stop.into(),
            Loss::Failed(line) => Cause::Misuse(Reason::LostAssertion(line).to_string()).into(),
        })
    }

    /// The options for the last `check-sat`. The time since the previous one, apart from waiting
    /// for input, is taken from its timeout.
    pub fn options(&mut self) -> Options {
        Options { limits: self.dialogue.limits(), ..self.options.clone() }
    }

    /// Answers the last `check-sat`. Later commands can ask for its model or core.
    pub fn check(&mut self) -> Result<&Answer, Error> {
        let query = self.dialogue.query();
        let options = self.options();
        let answer = match query {
            Ok(query) => Answer::new(Problem::of(query), &options)?,
            Err(Loss::Stopped(stop)) => Answer::unknown(reason_of(stop), options),
            Err(Loss::Failed(line)) => Answer::unknown(Reason::LostAssertion(line), options),
        };
        self.options = self.options.clone().following(&answer);
        Ok(&self.dialogue.conclude(Checked { answer }).answer)
    }
}

impl Problem {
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
}
