//! The SMT-LIB protocol: commands in, replies out.

mod input;
mod queries;
mod settings;

use std::io::Read;
use std::sync::Arc;

use oscsat_budget::{Budget, Stop};
use oscsat_logic::Assertion;
use oscsat_smtlib::{Command, Context, Quoted, Sexp};

use self::input::Input;
use self::settings::Settings;
use crate::error::Cause;
use crate::problem::Stated;
use crate::{Answer, Dialect, Error, Options, Problem, Reason};

/// What a script asks of whoever runs it.
#[derive(Debug)]
#[non_exhaustive]
pub enum Event {
    /// Print this reply, and a newline.
    Reply(String),
    /// A command failed: print [`Error::reply`].
    Error(Error),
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
    input: Input<'a>,
    context: Context,
    options: Options,
    settings: Settings,
    dialect: Dialect,
    bare_echo: bool,
    stated: Stated,
    /// The assumptions of the last `check-sat`.
    assumptions: Vec<Quoted>,
    line: usize,
    answer: Option<Answer>,
    /// The limit that ended the reading.
    stopped: Option<Stop>,
    has_ended: bool,
    is_damaged: bool,
}

impl<'a> Session<'a> {
    /// A session that reads its commands from `script`.
    pub fn new(script: impl Read + 'a, options: Options) -> Self {
        Self {
            input: Input::new(script),
            context: Context::default(),
            options,
            settings: Settings::default(),
            dialect: Dialect::default(),
            bare_echo: false,
            stated: Stated::default(),
            assumptions: Vec::new(),
            line: 0,
            answer: None,
            stopped: None,
            has_ended: false,
            is_damaged: false,
        }
    }

    /// Replies as that solver would: its layout of models and, for Z3, `echo` without quotes.
    #[must_use]
    pub fn imitate(self, dialect: Dialect) -> Self {
        Self { dialect, bare_echo: dialect == Dialect::Z3, ..self }
    }

    /// Carries out commands until one needs the caller; `None` at the end of the script.
    ///
    /// If a limit ends the reading, there is one last [`Event::CheckSat`], whose verdict is
    /// `unknown`.
    pub fn advance(&mut self) -> Option<Event> {
        while !self.has_ended {
            let outcome = match self.input.next(&self.options) {
                Ok(Some(sexp)) => self.execute(&sexp, &self.input.budget(&self.options)),
                Ok(None) => break,
                Err(error) => {
                    self.has_ended = !matches!(&error, oscsat_smtlib::Error::Script(found) if !found.fault().is_fatal());
                    let error = Error::from(error);
                    self.context.lose(error.position().map_or(self.line, |position| position.0));
                    Err(error)
                }
            };
            match outcome {
                Ok(None) => {}
                Ok(event) => return event,
                Err(error) => return Some(self.failed(error)),
            }
        }
        None
    }

    fn failed(&mut self, error: Error) -> Event {
        self.is_damaged |= self.context.loss().is_some();
        match error.cause() {
            Cause::Stopped(stop) if self.context.loss().is_some() => {
                (self.stopped, self.has_ended) = (Some(*stop), true);
                Event::CheckSat
            }
            _ => Event::Error(error),
        }
    }

    /// Whether a command has failed that was to change the problem.
    pub(crate) fn is_damaged(&self) -> bool {
        self.is_damaged
    }

    fn execute(&mut self, sexp: &Sexp, budget: &Budget) -> Result<Option<Event>, Error> {
        self.line = sexp.line();
        let mut acknowledges = self.settings.print_success;
        match self.context.execute(sexp, budget)? {
            Command::Accepted => {}
            Command::Changed => (self.answer, self.assumptions) = (None, Vec::new()),
            Command::Semantics(semantics) => self.stated.semantics = Some(semantics),
            Command::Orders(names) => self.stated.orders.extend(names),
            Command::SetOption(key, value) => {
                self.settings.set(key, value)?;
                acknowledges = self.settings.print_success;
            }
            Command::Reset => {
                (self.answer, self.assumptions, self.stated, self.settings) = Default::default()
            }
            Command::Exit => self.has_ended = true,
            Command::CheckSat(assumptions) => {
                (self.answer, self.assumptions) = (None, assumptions);
                return Ok(Some(Event::CheckSat));
            }
            query => return self.reply(sexp, query, budget).map(|text| Some(Event::Reply(text))),
        }
        Ok(acknowledges.then(|| Event::Reply("success".into())))
    }

    /// The problem of the last `check-sat`. There is none if an assertion may have been lost.
    pub fn problem(&self) -> Result<Problem, Error> {
        if let Some(stop) = self.stopped {
            return Err(stop.into());
        }
        if let Some(line) = self.context.loss() {
            return Err(Cause::Misuse(Reason::LostAssertion(line).to_string()).into());
        }
        let mut logic = self.context.problem();
        let assumed = self.assumptions.iter().map(|quoted| quoted.term);
        logic.assertions.extend(assumed.map(|formula| Assertion {
            formula,
            line: self.line,
            name: None,
            implicit: false,
        }));
        Ok(Problem {
            logic: Arc::new(logic),
            stated: self.stated.clone(),
            bytes: self.input.bytes(),
        })
    }

    /// The options for the last `check-sat`. The time since the previous one, apart from waiting
    /// for input, is taken from its timeout.
    pub fn options(&mut self) -> Options {
        let mut options = self.options.after(self.input.restart_clock());
        options.timeout = options.timeout.into_iter().chain(self.settings.timeout).min();
        options
    }

    /// Answers the last `check-sat`. Later commands can ask for its model or core.
    pub fn check(&mut self) -> Result<&Answer, Error> {
        let (problem, options) = (self.problem(), self.options());
        let answer = match (self.stopped, self.context.loss()) {
            (Some(stop), _) => Answer::unknown(Reason::of(stop), options),
            (_, Some(line)) => Answer::unknown(Reason::LostAssertion(line), options),
            _ => crate::solve::solve(problem?, &options)?,
        };
        Ok(self.answer.insert(answer))
    }
}
