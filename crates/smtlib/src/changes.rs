//! The commands that change the assertion stack.

use itertools::Itertools;
use oscsat_budget::Budget;
use oscsat_logic::Sort;

use crate::{Context, Error, Expr, Fault};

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

/// Z3's commands that change the problem in a way that oscsat cannot follow.
pub(crate) const FOREIGN: [&str; 10] = [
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

/// The numeral that `args` may have.
fn optional(args: &[Expr], default: u64) -> Result<u64, Error> {
    args.first().map_or(Ok(default), |arg| arg.numeral())
}

/// What is wrong with `command`, which has this `name` and fits no form.
fn malformed(command: Expr, name: &str) -> Error {
    let head = command.children()[0];
    match FORMS.iter().find(|&&(known, _)| known == name) {
        Some(&(_, form)) => command.expected(form),
        None if FOREIGN.contains(&name) => head.error(Fault::Unsupported(name.into())),
        None => head.error(Fault::unknown("command", name, FORMS.map(|(known, _)| known))),
    }
}

impl Context {
    pub(crate) fn change(
        &mut self,
        root: Expr,
        name: &str,
        args: &[Expr],
        budget: &Budget,
    ) -> Result<(), Error> {
        match (name, args) {
            ("assert", &[formula]) => self.assert_stated(formula, budget)?,
            ("assert-not", &[formula]) => {
                let term = self.term_of_sort(formula, Sort::BOOL, budget)?;
                let denial = self.pool.not(term);
                self.assert(denial, None);
            }
            ("push", [] | [_]) => self.push(optional(args, 1)?),
            ("pop", [] | [_]) => {
                let asked = optional(args, 1)?;
                let depth = self.depth;
                let too_many = || root.error(Fault::Pop { asked, depth });
                self.pop_to(depth.checked_sub(asked).ok_or_else(too_many)?);
            }
            ("reset-assertions", []) => self.reset_assertions(),
            _ => self.declaration(root, name, args, budget)?,
        }
        Ok(())
    }

    fn assert_stated(&mut self, formula: Expr, budget: &Budget) -> Result<(), Error> {
        let term = self.term_of_sort(formula, Sort::BOOL, budget)?;
        let parts = formula.children();
        let label = parts.iter().tuple_windows().find(|(key, _)| key.is(":named"));
        self.assert(term, label.map(|(_, name)| name.content().into()));
        Ok(())
    }

    fn declaration(
        &mut self,
        root: Expr,
        name: &str,
        args: &[Expr],
        budget: &Budget,
    ) -> Result<(), Error> {
        match (name, args) {
            ("declare-sort", [name, rest @ ..]) if rest.len() <= 1 => {
                self.declare_sort(*name, optional(rest, 0)?)
            }
            ("define-sort", &[name, params, body]) => self.define_sort(name, params, body, budget),
            ("declare-const", &[name, range]) => self.declare_fun(name, &[], range, budget),
            ("declare-fun", &[name, domain, range]) => {
                self.declare_fun(name, &domain.list("a list of sorts")?, range, budget)
            }
            ("define-const", &[name, range, body]) => {
                self.define_fun(name, &[], range, body, budget)
            }
            ("define-fun", &[name, params, range, body]) => {
                self.define_fun(name, &params.list("a list of parameters")?, range, body, budget)
            }
            ("define-fun-rec", &[name, params, range, body]) => {
                self.define_recursive(&[[name, params, range]], &[body], budget)
            }
            ("define-funs-rec", [heads, bodies])
                if heads.children().len() == bodies.children().len() =>
            {
                let heads: Vec<_> =
                    heads.children().into_iter().map(recursive_head).try_collect()?;
                self.define_recursive(&heads, &bodies.children(), budget)
            }
            ("declare-datatype", &[name, body]) => self.declare_datatype(name, body, budget),
            ("declare-datatypes", &[heads, bodies]) => {
                self.declare_datatypes(heads, bodies, budget)
            }
            _ => Err(malformed(root, name)),
        }
    }
}

fn recursive_head(head: Expr) -> Result<[Expr; 3], Error> {
    head.children()[..].try_into().map_err(|_| head.expected("(name ((name sort) …) sort)"))
}
