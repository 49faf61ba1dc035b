//! The commands in which Z3 writes a model.

use itertools::Itertools;
use oscsat_budget::Budget;
use oscsat_logic::{Map, deep};
use oscsat_smtlib::{Expr, Kind, Reader, Sexp};
use petgraph::algo::toposort;
use petgraph::graphmap::DiGraphMap;

/// The s-expressions of `text`; `None` if it is not well-formed.
pub(crate) fn parse(text: &str) -> Option<Vec<Sexp>> {
    let mut reader = Reader::new(text.as_bytes());
    let budget = Budget::unlimited();
    std::iter::from_fn(|| reader.next(&budget).transpose()).try_collect().ok()
}

/// `expr` on one line, with what `replace` gives in place of any part.
pub(crate) fn rewritten(expr: Expr, replace: &impl Fn(Expr) -> Option<String>) -> String {
    let mut out = String::new();
    write(expr, replace, &mut out);
    out
}

fn write(expr: Expr, replace: &impl Fn(Expr) -> Option<String>, out: &mut String) {
    match replace(expr) {
        Some(text) => out.push_str(&text),
        None if expr.kind() != Kind::List => out.push_str(&expr.source()),
        None => {
            out.push('(');
            for (at, child) in expr.children().into_iter().enumerate() {
                out.push_str(if at > 0 { " " } else { "" });
                deep(|| write(child, replace, out));
            }
            out.push(')');
        }
    }
}

/// `(define-fun name parameters sort body)`
#[derive(Clone, Copy)]
pub(crate) struct Define<'a> {
    pub name: Expr<'a>,
    pub parameters: Expr<'a>,
    pub sort: Expr<'a>,
    pub body: Expr<'a>,
}

impl<'a> Define<'a> {
    pub fn read(command: &'a Sexp) -> Option<Self> {
        match command.root().children()[..] {
            [word, name, parameters, sort, body] if word.is("define-fun") => {
                Some(Self { name, parameters, sort, body })
            }
            _ => None,
        }
    }

    /// The names that are free in the body.
    fn words(self) -> Vec<String> {
        let mut words = Vec::new();
        free_names(self.body, &mut bound_names(self.parameters), &mut words);
        words
    }
}

/// The names in `((name …) …)`.
fn bound_names(bindings: Expr) -> Vec<String> {
    let name = |binding: Expr| Some(binding.children().first()?.source().into());
    bindings.children().into_iter().filter_map(name).collect()
}

fn free_names(expr: Expr, bound: &mut Vec<String>, found: &mut Vec<String>) {
    let outer = bound.len();
    match expr.children()[..] {
        // Its polynomial is in a variable of its own.
        [word, ..] if word.is("root-obj") => {}
        [word, bindings, body]
            if ["let", "lambda", "forall", "exists"].iter().any(|it| word.is(it)) =>
        {
            let values =
                bindings.children().into_iter().filter_map(|it| it.children().get(1).copied());
            values.for_each(|value| deep(|| free_names(value, bound, found)));
            bound.extend(bound_names(bindings));
            deep(|| free_names(body, bound, found));
            bound.truncate(outer);
        }
        [] if expr.kind() == Kind::Symbol && !bound.iter().any(|name| *name == expr.source()) => {
            found.push(expr.source().into());
        }
        ref children => children.iter().for_each(|&child| deep(|| free_names(child, bound, found))),
    }
}

/// Definitions by name.
pub(crate) struct Defines<'a> {
    all: Vec<Define<'a>>,
    positions: Map<String, usize>,
}

impl<'a> Defines<'a> {
    pub fn new(commands: &'a [Sexp]) -> Self {
        let all = commands.iter().filter_map(Define::read).collect_vec();
        let positions = all.iter().map(|define| define.name.content().into()).zip(0..).collect();
        Self { all, positions }
    }

    pub fn get(&self, name: &str) -> Option<Define<'a>> {
        self.positions.get(name).map(|&at| self.all[at])
    }

    /// The body of `define`. Z3 does not read `as-array` of a defined function, so that becomes a
    /// `lambda`.
    pub fn body(&self, define: Define) -> String {
        rewritten(define.body, &|expr| match expr.children()[..] {
            [_, word, name] if word.is("as-array") => {
                let function = self.get(&name.content())?;
                Some(format!(
                    "(lambda {} {})",
                    function.parameters.compact(),
                    deep(|| self.body(function))
                ))
            }
            _ => None,
        })
    }

    /// Each after those that it uses; `None` if they go in a circle.
    pub fn ordered(&self) -> Option<Vec<Define<'a>>> {
        let mut graph = DiGraphMap::<usize, ()>::new();
        for (at, define) in self.all.iter().enumerate().rev() {
            graph.add_node(at);
            graph.extend(
                define.words().iter().filter_map(|word| Some((*self.positions.get(word)?, at))),
            );
        }
        Some(toposort(&graph, None).ok()?.into_iter().map(|at| self.all[at]).collect())
    }
}
