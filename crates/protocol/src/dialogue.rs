//! The state of a dialogue, and the commands that change it.

use std::io::Read;

use oscsat_budget::{Budget, Limits, Stop};
use oscsat_logic::{Assertion, Problem, Semantics};
use oscsat_render::Dialect;
use oscsat_smtlib::{Command, Context, Error, Loss, Quoted, Sexp};

use crate::Outcome;
use crate::input::Input;
use crate::settings::{Settings, Support, UNSUPPORTED};

/// What a script asks of whoever runs it.
#[derive(Debug)]
pub enum Event {
    /// Print this reply.
    Reply(String),
    /// A command failed.
    Error(Error),
    /// Something that the user should know, and that is no reply.
    Warning(String),
    /// Solve [`Dialogue::query`].
    CheckSat,
}

/// What a script says with `set-info`.
#[derive(Clone, Debug, Default)]
pub struct Stated {
    /// Its `:semantics`.
    pub semantics: Option<Semantics>,
    /// The names in its `:order`s.
    pub orders: Vec<String>,
}

/// What one `check-sat` asks about.
#[derive(Debug)]
pub struct Query {
    /// The declarations and assertions in force, and then the assumptions.
    pub problem: Problem,
    /// What the script says of them.
    pub stated: Stated,
    /// The size of the script so far.
    pub bytes: u64,
}

/// Runs a script command by command, never reading further than it must.
pub struct Dialogue<'a, O> {
    input: Input<'a>,
    limits: Limits,
    pub(crate) context: Context,
    pub(crate) settings: Settings,
    /// The solver whose replies are expected.
    pub(crate) imitated: Option<Dialect>,
    /// The assumptions of the last `check-sat`.
    pub(crate) assumptions: Vec<Quoted>,
    line: usize,
    pub(crate) outcome: Option<O>,
    /// The limit that ended the reading.
    stopped: Option<Stop>,
    has_ended: bool,
    is_damaged: bool,
    has_objectives: bool,
}

impl<'a, O: Outcome> Dialogue<'a, O> {
    /// A dialogue that reads its commands from `script`.
    pub fn new(script: impl Read + 'a, limits: Limits) -> Self {
        Self {
            input: Input::new(script),
            limits,
            context: Context::default(),
            settings: Settings::default(),
            imitated: None,
            assumptions: Vec::new(),
            line: 0,
            outcome: None,
            stopped: None,
            has_ended: false,
            is_damaged: false,
            has_objectives: false,
        }
    }

    /// Replies as that solver would.
    pub fn imitate(&mut self, dialect: Dialect) {
        self.imitated = Some(dialect);
    }

    /// Carries out commands until one needs the caller; `None` at the end of the script.
    pub fn advance(&mut self) -> Option<Event> {
        while !self.has_ended {
            let result = match self.input.next(&self.limits) {
                Ok(Some(sexp)) => self.attempt(&sexp),
                Ok(None) => break,
                Err(error) => Err(self.unreadable(error)),
            };
            match result {
                Ok(None) => {}
                Ok(event) => return event,
                Err(error) => return Some(self.failed(error)),
            }
        }
        None
    }

    /// Records that a command could not even be read.
    fn unreadable(&mut self, error: Error) -> Error {
        if let Error::Script(diagnostic) = &error {
            self.has_ended = diagnostic.fault().is_fatal();
            let (line, _) = diagnostic.position();
            self.context.lose(Loss::Failed(line));
        } else {
            self.has_ended = true;
            self.context.lose(Loss::Failed(self.line));
        }
        error
    }

    fn failed(&mut self, error: Error) -> Event {
        self.is_damaged |= self.context.loss().is_some();
        match error {
            Error::Stopped(stop) if self.context.loss().is_some() => {
                self.stopped = Some(stop);
                self.has_ended = true;
                Event::CheckSat
            }
            _ => Event::Error(error),
        }
    }

    /// Whether a command has failed that was to change the problem.
    pub fn is_damaged(&self) -> bool {
        self.is_damaged
    }

    /// Carries out a command. One that was too large costs only the answers at its level, where the
    /// commands that fail for lack of it go unreported.
    fn attempt(&mut self, sexp: &Sexp) -> Result<Option<Event>, Error> {
        let losses = self.context.loss_count();
        let result = self.execute(sexp, &self.input.budget(&self.limits));
        let is_oversized =
            matches!(self.context.loss(), Some(Loss::Stopped(Stop::Memory | Stop::Terms)));
        match result {
            Err(Error::Stopped(Stop::Timeout | Stop::Interrupted)) => result,
            Err(error) if is_oversized && self.context.loss_count() > losses => {
                self.forget_query();
                Ok(self.settings.print_success.then_some(Event::Error(error)))
            }
            Err(error @ Error::Stopped(_)) => Ok(Some(Event::Error(error))),
            _ => result,
        }
    }

    fn execute(&mut self, sexp: &Sexp, budget: &Budget) -> Result<Option<Event>, Error> {
        self.line = sexp.line();
        let mut acknowledges = self.settings.print_success;
        match self.context.execute(sexp, budget)? {
            Command::Accepted => {}
            Command::Changed => self.forget_query(),
            Command::Objective
                if !acknowledges && !std::mem::replace(&mut self.has_objectives, true) =>
            {
                let line = sexp.line();
                return Ok(Some(Event::Warning(format!(
                    "line {line}: objectives and soft assertions are ignored: they change no verdict, but a model need not be optimal"
                ))));
            }
            Command::Objective => {}
            // A client that waits for a reply to each command must get one.
            Command::Consequence(error) => {
                self.forget_query();
                return Ok(acknowledges.then_some(Event::Error(error)));
            }
            Command::SetOption(key, value) => {
                let support = self.settings.set(key, value)?;
                acknowledges = self.settings.print_success;
                // A client that reads no reply here would take this one for a later answer.
                if support == Support::Missing && (acknowledges || self.imitated.is_none()) {
                    return Ok(Some(Event::Reply(UNSUPPORTED.into())));
                }
            }
            Command::Reset => {
                self.forget_query();
                self.settings = Settings::default();
            }
            Command::Exit => self.has_ended = true,
            Command::CheckSat(assumptions) => {
                self.forget_query();
                self.assumptions = assumptions;
                return Ok(Some(Event::CheckSat));
            }
            query => return self.reply(sexp, query, budget).map(|text| Some(Event::Reply(text))),
        }
        Ok(acknowledges.then(|| Event::Reply("success".into())))
    }

    fn forget_query(&mut self) {
        self.outcome = None;
        self.assumptions.clear();
    }

    /// What the last `check-sat` asks about.
    pub fn query(&self) -> Result<Query, Loss> {
        if let Some(loss) = self.stopped.map(Loss::Stopped).or(self.context.loss()) {
            return Err(loss);
        }
        let problem = self.problem();
        let stated =
            Stated { semantics: self.context.semantics(), orders: self.context.orders(&problem) };
        Ok(Query { problem, stated, bytes: self.input.bytes() })
    }

    /// The declarations and assertions in force, and then the assumptions.
    pub(crate) fn problem(&self) -> Problem {
        let assumed = |assumption: &Quoted| Assertion::at(self.line, assumption.term);
        self.context.problem_assuming(self.assumptions.iter().map(assumed).collect())
    }

    /// The limits on the last `check-sat`. The time since the previous one, apart from waiting for
    /// input, is taken from its timeout.
    pub fn limits(&mut self) -> Limits {
        let mut limits = self.limits.after(self.input.restart_clock());
        limits.timeout = limits.timeout.into_iter().chain(self.settings.timeout).min();
        limits
    }

    /// Takes the outcome of the last `check-sat`.
    pub fn conclude(&mut self, outcome: O) -> &O {
        self.outcome.insert(outcome)
    }
}
