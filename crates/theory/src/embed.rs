//! From a structure that an engine found to definitions over the integers.
//!
//! On an interval, the elements are laid out on a [`Line`]. What holds elsewhere is a guess, and Z3
//! fills in the symbols of other theories.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop, Tried};
use oscsat_logic::{ModelClass, Origin, Pool, Problem, Sort, Symbol, SymbolInfo, Term};
use oscsat_smtlib::Printer;
use oscsat_smtlib::syntax::{Branch, all, any, cascade, number};
use oscsat_structure::{
    Comparison, Condition, Element, Image, IndexTerm, Interpretation, Node, Sign, Structure,
};
use oscsat_tuning as tuning;

use crate::line::Line;
use crate::model::{define_fun, element};
use crate::query::preamble;
use crate::{Definitions, Universe};

/// What a relation says of integers outside the line.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Outside {
    /// The same as of its nearest end.
    AsAtEnds,
    Nothing,
}

struct Embedding<'a> {
    pool: &'a Pool,
    printer: &'a Printer<'a>,
    structure: &'a Structure,
    line: Option<&'a Line>,
    outside: Outside,
}

impl Embedding<'_> {
    fn line(&self, sort: Sort) -> Option<&Line> {
        self.line.filter(|_| self.pool.is_int(sort))
    }

    fn name(&self, sort: Sort, node: Node) -> String {
        let constructors = &self.pool.sort_info(sort).constructors;
        let constructor =
            constructors.iter().find(|&&it| self.structure.apply(it, sort, &[]).node == node);
        match constructor {
            _ if sort == Sort::BOOL => (node.index() == 1).to_string(),
            Some(&constructor) => self.printer.symbol(constructor),
            None => element(&self.printer.sort(sort), node.index()),
        }
    }

    /// That the parameters, which have these `sorts`, are elements of `nodes`.
    fn are_in(&self, sorts: &[Sort], nodes: &[Node]) -> String {
        all(sorts.iter().zip(nodes).enumerate().map(|(at, (&sort, &node))| match self.line(sort) {
            Some(line) => line.is_in(&format!("x!{at}"), node),
            None => format!("(= x!{at} {})", self.name(sort, node)),
        }))
    }

    fn index(&self, sorts: &[Sort], nodes: &[Node], term: IndexTerm) -> String {
        match term.argument.and_then(|at| Some((at, self.line(sorts[at])?))) {
            None => number(term.offset),
            Some((at, line)) => {
                format!("(+ {} {})", line.index(&format!("x!{at}"), nodes[at]), number(term.offset))
            }
        }
    }

    fn condition(&self, sorts: &[Sort], nodes: &[Node], condition: &Condition) -> String {
        let compare = |&Comparison { left, sign, right }: &Comparison| {
            let word = match sign {
                Sign::Less => "<",
                Sign::AtMost => "<=",
                Sign::Equal => "=",
                Sign::Differs => "distinct",
            };
            format!(
                "({word} {} {})",
                self.index(sorts, nodes, left),
                self.index(sorts, nodes, right)
            )
        };
        any(condition.0.iter().map(|comparisons| all(comparisons.iter().map(compare))))
    }

    fn value(&self, sorts: &[Sort], nodes: &[Node], range: Sort, image: Image) -> String {
        let Some(line) = self.line(range) else { return self.name(range, image.node) };
        let fixed = Element { node: image.node, index: image.index.offset };
        if let Some(position) = line.position(fixed).filter(|_| image.index.argument.is_none()) {
            return number(position);
        }
        let index = self.index(sorts, nodes, image.index);
        let inside = line.integer(image.node, &index);
        let Some(outside) = image.outside else { return inside };
        let bound = self.structure.bound(range, image.node);
        let ends = [("<=", bound.low), (">=", bound.high)].into_iter();
        let fits =
            all(ends.filter_map(|(word, end)| Some(format!("({word} {} {index})", number(end?)))));
        format!("(ite {fits} {inside} {})", self.value(sorts, nodes, range, outside.into()))
    }

    fn body(&self, symbol: Symbol) -> String {
        if self.pool.info(symbol).range == Sort::BOOL {
            self.relation(symbol)
        } else {
            self.function(symbol)
        }
    }

    fn function(&self, symbol: Symbol) -> String {
        let SymbolInfo { domain: sorts, range, .. } = self.pool.info(symbol);
        let otherwise = self.value(sorts, &[], *range, self.structure.first(*range).into());
        let mut branches = Vec::new();
        for (nodes, image) in self.structure.images(symbol) {
            let value = self.value(sorts, nodes, *range, image);
            if value != otherwise {
                branches.push(Branch { test: self.are_in(sorts, nodes), value });
            }
        }
        if sorts.is_empty() {
            return branches.pop().map_or(otherwise, |only| only.value);
        }
        cascade(branches, &otherwise)
    }

    fn relation(&self, symbol: Symbol) -> String {
        let sorts = &self.pool.info(symbol).domain;
        let entry = |nodes: &[Node], condition: &Condition| {
            all([self.are_in(sorts, nodes), self.condition(sorts, nodes, condition)])
        };
        let conditions = self.structure.conditions(symbol).into_iter();
        let mut entries =
            conditions.map(|(nodes, condition)| entry(nodes, condition)).collect_vec();
        if let Some(Interpretation::Ranked { reflexive, ranks }) =
            self.structure.interpretation(symbol)
        {
            let nodes = self.structure.nodes(sorts[0]);
            for (low, high) in nodes.clone().cartesian_product(nodes) {
                let condition = Condition::ranked(*reflexive, ranks, low, high);
                if self.line(sorts[0]).is_some() || condition.holds(|_| 0) {
                    entries.push(entry(&[low, high], &condition));
                }
            }
        }

        let mut parts = Vec::new();
        if self.outside == Outside::Nothing {
            let is_on_line =
                |(at, &sort): (usize, &Sort)| Some(self.line(sort)?.has(&format!("x!{at}")));
            parts.extend(sorts.iter().enumerate().filter_map(is_on_line));
        }
        parts.push(any(entries));
        all(parts)
    }

    /// The symbols of `problem` that it has a meaning for.
    fn definitions(&self, problem: &Problem) -> Definitions {
        let pool = self.pool;
        let preamble = preamble(problem);
        let universe = |sort| Universe {
            sort: self.printer.sort(sort),
            size: self.structure.domain(sort).len(),
        };
        let is_known = |&sort: &Sort| pool.theory(sort).is_none() || self.line(sort).is_some();
        let mut definitions = Vec::new();
        for symbol in preamble.open_symbols() {
            let info = pool.info(symbol);
            let is_end = |end: Option<Term>| end.and_then(|end| pool.head(end)) == Some(symbol);
            let body = match (self.line, pool.interval()) {
                _ if !info.domain.iter().chain([&info.range]).all(is_known) => continue,
                _ if info.origin == Origin::Recursive
                    && problem.has_theories()
                    && self.line.is_none() =>
                {
                    continue;
                }
                (Some(line), Some(interval)) if is_end(interval.lower) => number(line.start),
                (Some(line), Some(interval)) if is_end(interval.upper) => number(line.end() - 1),
                _ => self.body(symbol),
            };
            definitions.push(define_fun(pool, self.printer, symbol, &body));
        }
        Definitions {
            universes: preamble.open_sorts().into_iter().map(universe).collect(),
            definitions,
        }
    }
}

impl Definitions {
    /// A finite `structure` for a `problem` that has no theories.
    pub fn of(problem: &Problem, structure: &Structure) -> Option<Self> {
        let printer = &preamble(problem).printer;
        let embedding = Embedding {
            pool: &problem.pool,
            printer,
            structure,
            line: None,
            outside: Outside::Nothing,
        };
        structure.is_finite().then(|| embedding.definitions(problem))
    }
}

/// A checked model of `problem` under `intended`, from a `structure` for one that is derived from
/// it. Both have the same pool.
pub fn embed(
    problem: &mut Problem,
    structure: &Structure,
    intended: &ModelClass,
    budget: &Budget,
) -> Result<Option<Definitions>, Stop> {
    let interval = problem.pool.interval();
    let less = interval.map(|_| problem.pool.integer_order().symbol);
    let pool = &problem.pool;
    let preamble = preamble(problem);
    let line =
        interval.zip(less).and_then(|(interval, less)| Line::new(pool, structure, less, interval));
    if !preamble.open_sorts().iter().all(|&sort| structure.is_explicit(sort)) {
        return Ok(None);
    }
    let guesses = if line.is_some() {
        &[Outside::AsAtEnds, Outside::Nothing][..]
    } else {
        &[Outside::Nothing]
    };
    for &outside in guesses {
        let embedding =
            Embedding { pool, printer: &preamble.printer, structure, line: line.as_ref(), outside };
        let check =
            || embedding.definitions(problem).completed_and_checked(problem, &[], intended, budget);
        if let Tried::Found(model) =
            budget.try_for(tuning::theories::translation_effort(), check)?
        {
            return Ok(Some(model));
        }
    }
    Ok(None)
}
