//! Reading sorts, and the commands that declare and define them.

use std::sync::Arc;

use itertools::Itertools;
use oscsat_budget::Budget;
use oscsat_logic::{Sort, deep};

use crate::context::Namespace;
use crate::scope::GLOBAL;
use crate::{Context, Error, Expr, Fault, Kind, Printer, quote};

/// A sort with the parameters of a `define-sort` left open.
#[derive(Clone, Debug)]
pub(crate) struct Pattern(Vec<Piece>);

/// One step of a [`Pattern`], in postfix order.
#[derive(Clone, Debug)]
enum Piece {
    Parameter(usize),
    Apply(SortDefinition),
}

/// What a sort name stands for.
#[derive(Clone, Debug)]
pub(crate) enum SortDefinition {
    Plain(Sort),
    Constructor { name: Arc<str>, arity: usize },
    Alias { arity: usize, body: Arc<Pattern> },
}

impl SortDefinition {
    fn arity(&self) -> usize {
        match *self {
            Self::Plain(_) => 0,
            Self::Constructor { arity, .. } | Self::Alias { arity, .. } => arity,
        }
    }
}

const THEORY_SORTS: [&str; 14] = [
    "Int",
    "Real",
    "Array",
    "BitVec",
    "String",
    "RegLan",
    "Seq",
    "Set",
    "List",
    "FloatingPoint",
    "Float16",
    "Float32",
    "Float64",
    "RoundingMode",
];

impl Context {
    pub(crate) fn sort(&mut self, expr: Expr, budget: &Budget) -> Result<Sort, Error> {
        if expr.kind() == Kind::Symbol
            && let Some(&SortDefinition::Plain(sort)) = self.sort_names.get(&expr.source()).next()
        {
            return Ok(sort);
        }
        let mut pieces = Vec::new();
        self.pattern(expr, &[], &mut pieces)?;
        self.instantiate(&Pattern(pieces), &[], budget)
    }

    fn pattern(&self, expr: Expr, params: &[String], out: &mut Vec<Piece>) -> Result<(), Error> {
        let children = expr.children();
        let (head, args) = children.split_first().unwrap_or((&expr, &[]));
        if head.is("_") {
            return Err(expr.error(Fault::Theory(expr.compact())));
        }
        let name = head.symbol().map_err(|_| expr.expected("a sort"))?;
        if let Some(index) = params.iter().position(|param| *param == name && args.is_empty()) {
            out.push(Piece::Parameter(index));
            return Ok(());
        }
        let definition = match self.sort_names.get(&name).next() {
            Some(definition) => definition.clone(),
            None if name == "Bool" => SortDefinition::Plain(Sort::BOOL),
            None if THEORY_SORTS.contains(&&*name) => {
                return Err(expr.error(Fault::Theory(expr.compact())));
            }
            None => {
                let known = self.sort_names.names().chain(["Bool"]);
                return Err(head.error(Fault::unknown("sort", &name, known)));
            }
        };
        if definition.arity() != args.len() {
            let (expected, found) = (definition.arity(), args.len());
            return Err(expr.error(Fault::Arity { name: name.into(), expected, found }));
        }
        deep(|| args.iter().try_for_each(|&arg| self.pattern(arg, params, out)))?;
        out.push(Piece::Apply(definition));
        Ok(())
    }

    fn instantiate(
        &mut self,
        pattern: &Pattern,
        params: &[Sort],
        budget: &Budget,
    ) -> Result<Sort, Error> {
        let mut stack = Vec::new();
        for piece in &pattern.0 {
            budget.spend(1)?;
            let sort = match piece {
                Piece::Parameter(index) => params[*index],
                Piece::Apply(definition) => {
                    let args = stack.split_off(stack.len() - definition.arity());
                    match definition {
                        SortDefinition::Plain(sort) => *sort,
                        SortDefinition::Constructor { name, .. } => {
                            self.instance(name, &args, budget)?
                        }
                        SortDefinition::Alias { body, .. } => {
                            deep(|| self.instantiate(body, &args, budget))?
                        }
                    }
                }
            };
            stack.push(sort);
        }
        Ok(stack[0])
    }

    /// Each instance of a sort constructor is an uninterpreted sort of its own.
    fn instance(&mut self, name: &str, args: &[Sort], budget: &Budget) -> Result<Sort, Error> {
        let args = args.iter().map(|&arg| Printer::new(&self.pool).sort(arg)).join(" ");
        let spelling = format!("({} {args})", quote(name));
        budget.spend(spelling.len())?;
        if let Some(&sort) = self.sort_instances.get(&spelling).next() {
            return Ok(sort);
        }
        let sort = self.pool.add_sort(&spelling.replace('|', ""));
        self.sort_instances.insert(self.level(), &spelling, sort);
        self.sorts.push(self.level(), sort);
        self.pool.sort_info_mut(sort).spelling = Some(spelling);
        Ok(sort)
    }

    /// The name at `expr`, if no sort has it yet.
    fn new_sort_name(&mut self, expr: Expr) -> Result<String, Error> {
        let name = expr.symbol()?.into_owned();
        if self.stale.remove(&(Namespace::Sorts, name.as_str().into())) {
            self.sort_names.remove(&name, GLOBAL);
        }
        if name == "Bool" || self.sort_names.get(&name).next().is_some() {
            return Err(expr.error(Fault::Redeclared(name)));
        }
        Ok(name)
    }

    pub(crate) fn declare_plain_sort(&mut self, name: Expr) -> Result<Sort, Error> {
        let name = self.new_sort_name(name)?;
        let sort = self.pool.add_sort(&name);
        self.sort_names.insert(self.level(), &name, SortDefinition::Plain(sort));
        self.sorts.push(self.level(), sort);
        Ok(sort)
    }

    pub(crate) fn declare_sort(&mut self, name: Expr, arity: u64) -> Result<(), Error> {
        if arity == 0 {
            return self.declare_plain_sort(name).map(drop);
        }
        let name = self.new_sort_name(name)?;
        let definition =
            SortDefinition::Constructor { name: name.as_str().into(), arity: arity as usize };
        self.sort_names.insert(self.level(), &name, definition);
        Ok(())
    }

    pub(crate) fn define_sort(
        &mut self,
        name: Expr,
        params: Expr,
        body: Expr,
        budget: &Budget,
    ) -> Result<(), Error> {
        let params = params.list("a list of sort parameters")?;
        let params: Vec<String> =
            params.iter().map(|p| p.symbol().map(String::from)).try_collect()?;
        let mut pieces = Vec::new();
        self.pattern(body, &params, &mut pieces)?;
        if params.is_empty() && body.kind() != Kind::List {
            // Resolved now, so that a long chain of aliases costs nothing at each use.
            pieces = vec![Piece::Apply(SortDefinition::Plain(self.sort(body, budget)?))];
        }
        let name = self.new_sort_name(name)?;
        let alias = SortDefinition::Alias { arity: params.len(), body: Arc::new(Pattern(pieces)) };
        self.sort_names.insert(self.level(), &name, alias);
        Ok(())
    }
}
