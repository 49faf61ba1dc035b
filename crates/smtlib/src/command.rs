//! The commands of a script.

use oscsat_budget::Budget;
use oscsat_logic::{Sort, Term};

use crate::changes::FOREIGN;
use crate::{Context, Error, Expr, Fault, Kind, Loss, Sexp};

/// A term, and how the script wrote it.
#[derive(Clone, Debug)]
pub struct Quoted {
    /// The term, in [`Context::pool`].
    pub term: Term,
    /// Its source, on one line.
    pub source: String,
}

/// What is left to do for a command once the [`Context`] has taken its part.
#[derive(Debug)]
pub enum Command<'a> {
    /// The assertion stack changed.
    Changed,
    /// Nothing: the command is accepted, and the last answer stands.
    Accepted,
    /// A command that only asks, and that oscsat does not have.
    Unsupported,
    /// `check-sat`, or `check-sat-assuming` with these assumptions.
    CheckSat(Vec<Quoted>),
    /// `get-model`
    GetModel,
    /// `get-value`
    GetValue(Vec<Quoted>),
    /// `eval`, with its one term.
    Eval(Vec<Quoted>),
    /// `assert-soft`, `minimize` or `maximize`, which no verdict depends on.
    Objective,
    /// It has failed only because an earlier command was not supported.
    Consequence(Error),
    /// `get-unsat-core`
    GetUnsatCore,
    /// `get-unsat-assumptions`
    GetUnsatAssumptions,
    /// `get-info`, with its keyword.
    GetInfo(Expr<'a>),
    /// `get-option`, with its keyword.
    GetOption(Expr<'a>),
    /// `set-option`, with its keyword and value.
    SetOption(Expr<'a>, Expr<'a>),
    /// `echo`, with its string.
    Echo(Expr<'a>),
    /// `reset`
    Reset,
    /// `exit`
    Exit,
}

/// Z3's commands that only steer its search.
const ADVICE: [&str; 5] =
    ["declare-tactic", "prefer", "reset-preferences", "set-initial-value", "set-simplifier"];

/// The commands of the standard and of Z3 that change nothing, and that oscsat does not have.
const QUERIES: [&str; 24] = [
    "apply",
    "display",
    "display-dimacs",
    "display-tactic",
    "euf-project",
    "eufi",
    "get-assertions",
    "get-assignment",
    "get-consequences",
    "get-interpolant",
    "get-objectives",
    "get-proof",
    "get-proof-graph",
    "get-user-tactics",
    "help",
    "help-simplifier",
    "help-tactic",
    "labels",
    "mbi",
    "mbp",
    "mbp-qel",
    "qe-lite",
    "qel",
    "simplify",
];

impl Context {
    /// Carries out the part of a command that concerns the assertion stack.
    pub fn execute<'a>(&mut self, sexp: &'a Sexp, budget: &Budget) -> Result<Command<'a>, Error> {
        self.comment_on_latest(&sexp.afterword);
        self.line = sexp.line();
        let root = sexp.root();
        let children = sexp.root().children();
        let name = children.first().map(|head| head.source()).unwrap_or_default();
        let result = match children.split_first() {
            Some((_, args)) => self.dispatch(root, &name, args, budget),
            None => Err(root.expected("a command in parentheses")),
        };
        self.has_just_asserted = name == "assert" && result.is_ok();
        self.comment_on_latest(&sexp.heading);
        // A query that fails changes nothing, unless a missing `)` made it swallow what follows.
        let is_query = || {
            ["get-", "check-sat", "echo", "eval", "pop", "set-option"]
                .iter()
                .any(|q| name.starts_with(q))
                || children.get(1).is_some_and(|key| key.is(":lemma"))
        };
        let swallowed = || {
            children.iter().any(|child| child.children().first().is_some_and(|h| h.is("assert")))
        };
        match &result {
            Ok(_) => {}
            Err(_) if is_query() && !swallowed() => {}
            Err(Error::Stopped(stop)) => self.lose(Loss::Stopped(*stop)),
            Err(_) => self.lose(Loss::Failed(self.line)),
        }
        if self.global_declarations && !matches!(&*name, "push" | "pop") {
            self.global_mark = Some(self.pool.mark());
        }
        match result {
            Err(error) if self.is_consequence(&error, &children) => Ok(Command::Consequence(error)),
            _ => result,
        }
    }

    /// Whether `error` is only due to something unsupported that has been reported. Either way,
    /// what the failed `command` was to declare will be missed for the same reason.
    fn is_consequence(&mut self, error: &Error, command: &[Expr]) -> bool {
        let Error::Script(diagnostic) = error else { return false };
        let cause = match diagnostic.fault() {
            Fault::Unsupported(what) if FOREIGN.contains(&what.as_str()) => "(command)",
            Fault::Unsupported(what) => what,
            Fault::Unknown { name, .. } if self.unsupported.get(name).next().is_some() => name,
            _ => return false,
        };
        let is_known = self.unsupported.get(cause).next().is_some();
        self.unsupported.insert(Some(self.depth), cause, ());
        if let [word, name, ..] = command
            && word.source().starts_with("de")
        {
            self.unsupported.insert(Some(self.depth), &name.content(), ());
        }
        is_known
    }

    fn dispatch<'a>(
        &mut self,
        root: Expr<'a>,
        name: &str,
        args: &[Expr<'a>],
        budget: &Budget,
    ) -> Result<Command<'a>, Error> {
        let is_keyword = |expr: Expr| expr.kind() == Kind::Keyword;
        Ok(match (name, args) {
            // Z3 takes assumptions after a plain `check-sat` too.
            ("check-sat", _) => Command::CheckSat(self.quoted(args, Some(Sort::BOOL), budget)?),
            ("check-sat-assuming", [list]) => {
                let assumptions = list.list("a list of assumptions")?;
                Command::CheckSat(self.quoted(&assumptions, Some(Sort::BOOL), budget)?)
            }
            ("get-value", [list]) => {
                Command::GetValue(self.quoted(&list.list("a list of terms")?, None, budget)?)
            }
            // A tactic only says how to look for the answer.
            ("check-sat-using", [_, ..]) => Command::CheckSat(Vec::new()),
            ("eval", [term, ..]) => Command::Eval(self.quoted(&[*term], None, budget)?),
            ("assert-soft" | "minimize" | "maximize", [objective, ..]) => {
                self.term(*objective, budget)?;
                Command::Objective
            }
            _ if ADVICE.contains(&name) => Command::Accepted,
            _ if QUERIES.contains(&name) => Command::Unsupported,
            ("get-model", []) => Command::GetModel,
            ("get-unsat-core", []) => Command::GetUnsatCore,
            ("get-unsat-assumptions", []) => Command::GetUnsatAssumptions,
            ("get-info", &[key]) if is_keyword(key) => Command::GetInfo(key),
            ("get-option", &[key]) if is_keyword(key) => Command::GetOption(key),
            ("set-option", &[key, value]) if is_keyword(key) => {
                self.set_option(key, value)?;
                Command::SetOption(key, value)
            }
            ("set-info", &[key, value]) if is_keyword(key) => {
                self.set_info(key, value, budget)?;
                Command::Accepted
            }
            ("set-info" | "set-option", &[key]) if is_keyword(key) => Command::Accepted,
            ("set-logic", [_]) => Command::Accepted,
            ("echo", &[text]) if text.kind() == Kind::String => Command::Echo(text),
            ("exit", []) => Command::Exit,
            ("reset", []) => {
                *self = Self::default();
                Command::Reset
            }
            _ => self.change(root, name, args, budget).map(|()| Command::Changed)?,
        })
    }

    fn set_option(&mut self, key: Expr, value: Expr) -> Result<(), Error> {
        if key.is(":global-declarations") || key.is(":global-decls") {
            self.global_declarations = value.boolean()?;
            if self.global_declarations {
                // A global definition may mention one, which must then stay the same order.
                self.builtins.make_global();
            }
        }
        Ok(())
    }

    fn set_info(&mut self, key: Expr, value: Expr, budget: &Budget) -> Result<(), Error> {
        if key.is(":semantics") {
            let named =
                value.content().parse().map_err(|error| value.error(Fault::Semantics(error)))?;
            self.semantics.push(self.level(), named);
        } else if key.is(":order") {
            let is_several = value.kind() == Kind::List && !value.compact().starts_with("(_ ");
            let names = if is_several { value.children() } else { [value][..].into() };
            for name in names {
                self.add_order(if name.kind() == Kind::List {
                    name.compact()
                } else {
                    name.content().into()
                });
            }
        } else if key.is(":lemma") {
            let sentence = self.term_of_sort(value, Sort::BOOL, budget)?;
            self.lemmas.push(Some(self.depth), sentence);
        }
        Ok(())
    }

    fn quoted(
        &mut self,
        exprs: &[Expr],
        sort: Option<Sort>,
        budget: &Budget,
    ) -> Result<Vec<Quoted>, Error> {
        let read = |&expr: &Expr| {
            let term = match sort {
                Some(sort) => self.term_of_sort(expr, sort, budget)?,
                None => self.term(expr, budget)?,
            };
            Ok(Quoted { term, source: expr.compact() })
        };
        exprs.iter().map(read).collect()
    }
}
