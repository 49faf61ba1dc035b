//! The commands of a script.

use itertools::Itertools;
use oscsat_budget::Budget;
use oscsat_logic::{Sort, Term};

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

/// The commands, with the form that an error shows.
const FORMS: [(&str, &str); 26] = [
    ("assert", "(assert formula)"),
    ("check-sat", "(check-sat)"),
    ("check-sat-assuming", "(check-sat-assuming (formula …))"),
    ("declare-const", "(declare-const name sort)"),
    ("declare-datatype", "(declare-datatype name ((constructor) …))"),
    ("declare-datatypes", "(declare-datatypes ((name 0) …) (((constructor) …) …))"),
    ("declare-fun", "(declare-fun name (sort …) sort)"),
    ("declare-sort", "(declare-sort name arity)"),
    ("define-const", "(define-const name sort term)"),
    ("define-fun", "(define-fun name ((name sort) …) sort term)"),
    ("define-fun-rec", "(define-fun-rec name ((name sort) …) sort term)"),
    ("define-funs-rec", "(define-funs-rec ((name ((name sort) …) sort) …) (term …))"),
    ("define-sort", "(define-sort name (name …) sort)"),
    ("echo", "(echo \"text\")"),
    ("exit", "(exit)"),
    ("get-info", "(get-info :keyword)"),
    ("get-model", "(get-model)"),
    ("get-option", "(get-option :keyword)"),
    ("get-value", "(get-value (term …))"),
    ("pop", "(pop levels)"),
    ("push", "(push levels)"),
    ("reset", "(reset)"),
    ("reset-assertions", "(reset-assertions)"),
    ("set-info", "(set-info :keyword value)"),
    ("set-logic", "(set-logic name)"),
    ("set-option", "(set-option :keyword value)"),
];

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

/// Those that change the problem in a way that oscsat cannot follow.
const FOREIGN: [&str; 10] = [
    "assume",
    "declare-map",
    "declare-rel",
    "declare-sort-parameter",
    "declare-type-var",
    "declare-var",
    "include",
    "infer",
    "query",
    "rule",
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

    /// Whether `error` is only due to something unsupported that has been reported. Either way, what the
    /// failed `command` was to declare will be missed for the same reason.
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
            ("check-sat-assuming", [list]) => Command::CheckSat(self.quoted(
                &list.list("a list of assumptions")?,
                Some(Sort::BOOL),
                budget,
            )?),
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
                if key.is(":global-declarations") || key.is(":global-decls") {
                    self.global_declarations = value.boolean()?;
                    if self.global_declarations {
                        // A global definition may mention one, which must then stay the same order.
                        self.builtins.make_global();
                    }
                }
                Command::SetOption(key, value)
            }
            ("set-info", &[key, value]) if key.is(":semantics") => {
                let named =
                    value.content().parse().map_err(|e| value.error(Fault::Semantics(e)))?;
                self.semantics.push(self.level(), named);
                Command::Accepted
            }
            ("set-info", &[key, value]) if key.is(":order") => {
                let several = value.kind() == Kind::List && !value.compact().starts_with("(_ ");
                let names = if several { value.children() } else { [value][..].into() };
                let name = |e: &Expr| {
                    if e.kind() == Kind::List { e.compact() } else { e.content().into() }
                };
                names.iter().for_each(|expr| self.add_order(name(expr)));
                Command::Accepted
            }
            ("set-info", &[key, value]) if key.is(":lemma") => {
                let sentence = self.term_of_sort(value, Sort::BOOL, budget)?;
                self.lemmas.push(Some(self.depth), sentence);
                Command::Accepted
            }
            ("set-info" | "set-option", &[key] | &[key, _]) if is_keyword(key) => Command::Accepted,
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

    fn change(
        &mut self,
        root: Expr,
        name: &str,
        args: &[Expr],
        budget: &Budget,
    ) -> Result<(), Error> {
        let optional = |rest: &[Expr], default| rest.first().map_or(Ok(default), |e| e.numeral());
        match (name, args) {
            ("assert", &[formula]) => {
                let term = self.term_of_sort(formula, Sort::BOOL, budget)?;
                let parts = formula.children();
                let label = parts.iter().tuple_windows().find(|(key, _)| key.is(":named"));
                self.assert(term, label.map(|(_, name)| name.content().into()));
            }
            ("assert-not", &[formula]) => {
                let term = self.term_of_sort(formula, Sort::BOOL, budget)?;
                let denial = self.pool.not(term);
                self.assert(denial, None);
            }
            _ if FOREIGN.contains(&name) => {
                return Err(root.children()[0].error(Fault::Unsupported(name.into())));
            }
            ("declare-sort", [name, rest @ ..]) if rest.len() <= 1 => {
                self.declare_sort(*name, optional(rest, 0)?)?
            }
            ("define-sort", &[name, params, body]) => {
                self.define_sort(name, params, body, budget)?
            }
            ("declare-const", &[name, range]) => self.declare_fun(name, &[], range, budget)?,
            ("declare-fun", &[name, domain, range]) => {
                self.declare_fun(name, &domain.list("a list of sorts")?, range, budget)?;
            }
            ("define-const", &[name, range, body]) => {
                self.define_fun(name, &[], range, body, budget)?
            }
            ("define-fun", &[name, params, range, body]) => {
                self.define_fun(name, &params.list("a list of parameters")?, range, body, budget)?;
            }
            ("define-fun-rec", &[name, params, range, body]) => {
                self.define_recursive(&[[name, params, range]], &[body], budget)?;
            }
            ("define-funs-rec", [heads, bodies])
                if heads.children().len() == bodies.children().len() =>
            {
                let head = |e: Expr<'_>| e.children().len() == 3;
                if let Some(bad) = heads.children().into_iter().find(|&e| !head(e)) {
                    return Err(bad.expected("(name ((name sort) …) sort)"));
                }
                let heads = heads
                    .children()
                    .into_iter()
                    .flat_map(|e| e.children()[..].try_into())
                    .collect_vec();
                self.define_recursive(&heads, &bodies.children(), budget)?;
            }
            ("declare-datatype", &[name, body]) => self.declare_datatype(name, body, budget)?,
            ("declare-datatypes", &[heads, bodies]) => {
                self.declare_datatypes(heads, bodies, budget)?
            }
            ("push", [] | [_]) => self.push(optional(args, 1)?),
            ("pop", [] | [_]) => {
                let asked = optional(args, 1)?;
                let depth = self.depth;
                self.pop_to(
                    depth
                        .checked_sub(asked)
                        .ok_or_else(|| root.error(Fault::Pop { asked, depth }))?,
                );
            }
            ("reset-assertions", []) => self.reset_assertions(),
            _ => {
                return Err(match FORMS.iter().find(|form| form.0 == name) {
                    Some(form) => root.expected(form.1),
                    None => root.children()[0].error(Fault::unknown(
                        "command",
                        name,
                        FORMS.map(|f| f.0),
                    )),
                });
            }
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
