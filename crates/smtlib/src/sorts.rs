//! Reading sorts, and the commands that declare and define them.

use std::sync::Arc;

use itertools::Itertools;
use oscsat_budget::Budget;
use oscsat_logic::{Sort, Theory, deep};

use crate::context::Namespace;
use crate::definitions::{Pattern, Piece, SortDefinition};
use crate::scope::GLOBAL;
use crate::{Context, Error, Expr, Fault, Kind, Printer, quote};

/// The longest name of an instance of a sort. A datatype whose parameters grow has no end of them.
const MAX_INSTANCE_NAME: usize = 4096;

impl Context {
    pub(crate) fn sort(&mut self, expr: Expr, budget: &Budget) -> Result<Sort, Error> {
        if expr.kind() == Kind::Symbol
            && let Some(&SortDefinition::Plain(sort)) = self.sort_names.get(&expr.source()).next()
        {
            return Ok(sort);
        }
        let pattern = self.pattern(expr, &[])?;
        self.instantiate(expr, &pattern, &[], budget)
    }

    /// The sort at `expr`, in which `parameters` are left open.
    pub(crate) fn pattern(&mut self, expr: Expr, parameters: &[String]) -> Result<Pattern, Error> {
        let mut pieces = Vec::new();
        self.pieces(expr, parameters, &mut pieces)?;
        Ok(Pattern { pieces })
    }

    /// `(_ BitVec 8)` or `(_ FloatingPoint 8 24)`.
    fn indexed_sort(&mut self, expr: Expr, parts: &[Expr]) -> Result<Sort, Error> {
        let size = |part: &Expr| {
            part.source()
                .parse::<u32>()
                .ok()
                .filter(|&it| it > 0)
                .ok_or_else(|| part.expected("a size from 1 to 2^32 - 1"))
        };
        match parts {
            [name, width] if name.is("BitVec") => {
                Ok(self.pool.theory_sort(Theory::BitVec(size(width)?)))
            }
            [name, exponent, significand] if name.is("FloatingPoint") => {
                Ok(self.floating_point(size(exponent)?.into(), size(significand)?.into()))
            }
            _ => Err(expr.error(Fault::Unsupported(expr.compact()))),
        }
    }

    /// What a theory means by `name` with `count` arguments.
    fn theory_definition(
        &mut self,
        name: &str,
        count: usize,
    ) -> Result<Option<SortDefinition>, Error> {
        Ok(Some(SortDefinition::Plain(match name {
            "Bool" => Sort::BOOL,
            "Int" => self.pool.theory_sort(Theory::Int),
            "Real" => self.pool.theory_sort(Theory::Real),
            "String" | "RegLan" | "RoundingMode" => {
                self.pool.theory_sort(Theory::Other(name.into()))
            }
            "Float16" => self.floating_point(5, 11),
            "Float32" => self.floating_point(8, 24),
            "Float64" => self.floating_point(11, 53),
            "Float128" => self.floating_point(15, 113),
            "Array" | "->" => return Ok(Some(SortDefinition::Array { arity: count.max(2) })),
            "Set" => return Ok(Some(SortDefinition::Set)),
            "Seq" => return Ok(Some(SortDefinition::Seq)),
            "RegEx" => return Ok(Some(SortDefinition::RegEx)),
            "List" => {
                self.declare_list()?;
                return Ok(self.sort_names.get(name).next().cloned());
            }
            _ => return Ok(None),
        })))
    }

    fn pieces(&mut self, expr: Expr, params: &[String], out: &mut Vec<Piece>) -> Result<(), Error> {
        let children = expr.children();
        let (head, args) = children.split_first().unwrap_or((&expr, &[]));
        if head.is("_") {
            out.push(Piece::Apply(SortDefinition::Plain(self.indexed_sort(expr, args)?)));
            return Ok(());
        }
        let name = head.symbol().map_err(|_| expr.expected("a sort"))?;
        if let Some(index) = params.iter().position(|param| *param == name && args.is_empty()) {
            out.push(Piece::Parameter(index));
            return Ok(());
        }
        let declared = self.sort_names.get(&name).next().cloned();
        let Some(definition) = declared
            .map_or_else(|| self.theory_definition(&name, args.len()), |it| Ok(Some(it)))?
        else {
            let known = self.sort_names.names().chain(["Bool", "Int", "Real", "Array"]);
            return Err(head.error(Fault::unknown("sort", &name, known)));
        };
        if args.is_empty() && definition.arity() == params.len() {
            // In Z3's older form, a datatype's own name stands for it with its own parameters.
            out.extend((0..params.len()).map(Piece::Parameter));
        } else if definition.arity() != args.len() {
            let expected = definition.arity();
            let found = args.len();
            return Err(expr.error(Fault::Arity { name: name.into(), expected, found }));
        }
        deep(|| args.iter().try_for_each(|&arg| self.pieces(arg, params, out)))?;
        out.push(Piece::Apply(definition));
        Ok(())
    }

    /// `pattern` with these `params`. Errors point to `place`.
    pub(crate) fn instantiate(
        &mut self,
        place: Expr,
        pattern: &Pattern,
        params: &[Sort],
        budget: &Budget,
    ) -> Result<Sort, Error> {
        let mut stack = Vec::new();
        for piece in &pattern.pieces {
            let sort = match piece {
                Piece::Parameter(index) => params[*index],
                Piece::Apply(definition) => {
                    let args = stack.split_off(stack.len() - definition.arity());
                    deep(|| self.applied(place, definition, args, budget))?
                }
            };
            budget.spend(1 + self.pool.sort_info(sort).name.len())?;
            stack.push(sort);
        }
        Ok(stack[0])
    }

    fn applied(
        &mut self,
        place: Expr,
        definition: &SortDefinition,
        args: Vec<Sort>,
        budget: &Budget,
    ) -> Result<Sort, Error> {
        let theory = match definition {
            SortDefinition::Plain(sort) => return Ok(*sort),
            SortDefinition::Constructor { name, .. } => {
                return self.instance(place, name, &args, budget);
            }
            SortDefinition::Alias { body, .. } => {
                return self.instantiate(place, body, &args, budget);
            }
            SortDefinition::Array { .. } => Theory::Array(args),
            SortDefinition::Set => Theory::Array(vec![args[0], Sort::BOOL]),
            SortDefinition::Seq => Theory::Seq(args[0]),
            SortDefinition::RegEx => Theory::Other("RegLan".into()),
        };
        let sort = self.pool.theory_sort(theory);
        if self.pool.sort_info(sort).name.len() > MAX_INSTANCE_NAME {
            return Err(place.error(Fault::Unsupported("a sort that is nested this deep".into())));
        }
        Ok(sort)
    }

    /// Each instance of a sort constructor is a sort of its own.
    pub(crate) fn instance(
        &mut self,
        place: Expr,
        name: &str,
        args: &[Sort],
        budget: &Budget,
    ) -> Result<Sort, Error> {
        let spelled = args.iter().map(|&arg| Printer::new(&self.pool).sort(arg)).join(" ");
        let spelling = format!("({} {spelled})", quote(name));
        budget.spend(spelling.len())?;
        if let Some(&sort) = self.sort_instances.get(&spelling).next() {
            return Ok(sort);
        }
        let template = self.templates.get(name).next().cloned();
        if template.is_some() && spelling.len() > MAX_INSTANCE_NAME {
            return Err(place.error(Fault::Unsupported(
                "a datatype whose parameters grow as it recurs".into(),
            )));
        }
        let sort = self.pool.add_sort(&spelling.replace('|', ""));
        self.sort_instances.insert(self.level(), &spelling, sort);
        self.sorts.push(self.level(), sort);
        self.pool.sort_info_mut(sort).spelling = Some(spelling);
        template.map_or(Ok(()), |template| self.fill(place, sort, &template, args, budget))?;
        Ok(sort)
    }

    /// The name at `expr`, if no sort has it yet.
    fn new_sort_name(&mut self, expr: Expr) -> Result<String, Error> {
        let name = expr.symbol()?.into_owned();
        if self.stale.remove(&(Namespace::Sorts, name.as_str().into())) {
            self.sort_names.remove(&name, GLOBAL);
            self.templates.remove(&name, GLOBAL);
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
        self.declare_constructor(&name, arity as usize);
        Ok(())
    }

    pub(crate) fn declare_constructor(&mut self, name: &str, arity: usize) {
        let definition = SortDefinition::Constructor { name: name.into(), arity };
        self.sort_names.insert(self.level(), name, definition);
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
        let Pattern { mut pieces } = self.pattern(body, &params)?;
        if params.is_empty() && body.kind() != Kind::List {
            // Resolved now, so that a long chain of aliases costs nothing at each use.
            pieces = vec![Piece::Apply(SortDefinition::Plain(self.sort(body, budget)?))];
        }
        let name = self.new_sort_name(name)?;
        let alias =
            SortDefinition::Alias { arity: params.len(), body: Arc::new(Pattern { pieces }) };
        self.sort_names.insert(self.level(), &name, alias);
        Ok(())
    }
}
