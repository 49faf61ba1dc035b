//! From a structure that an engine found to definitions over the integers.
//!
//! On an interval, the elements are laid out along their order: finitely many first, and then the summary
//! nodes in turn. What holds elsewhere is a guess, and Z3 fills in the symbols of other theories.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_logic::{Intent, Interval, Operator, Origin, Pool, Problem, Sort, Symbol, Term};
use oscsat_smtlib::Printer;
use oscsat_structure::{
    Comparison, Condition, Element, Image, IndexTerm, Interpretation, Node, Sign, Structure,
};
use oscsat_tuning as tuning;

use crate::model::{define_fun, element};
use crate::query::preamble;
use crate::{Definitions, Finding, Universe};

/// The most elements that are listed one by one.
const MAX_LISTED: usize = 100_000;

fn number(value: i64) -> String {
    if value < 0 { format!("(- {})", value.unsigned_abs()) } else { value.to_string() }
}

fn cascade(cases: impl IntoIterator<Item = (String, String)>, otherwise: &str) -> String {
    let cases =
        cases.into_iter().map(|(test, value)| format!("(ite {test} {value} ")).collect_vec();
    format!("{}{otherwise}{}", cases.concat(), ")".repeat(cases.len()))
}

fn all(parts: impl IntoIterator<Item = String>) -> String {
    junction("and", "true", parts)
}

fn any(parts: impl IntoIterator<Item = String>) -> String {
    junction("or", "false", parts)
}

fn junction(word: &str, neutral: &str, parts: impl IntoIterator<Item = String>) -> String {
    match &parts.into_iter().filter(|part| part != neutral).collect_vec()[..] {
        [] => neutral.into(),
        [only] => only.clone(),
        parts => format!("({word} {})", parts.join(" ")),
    }
}

/// The integers that the elements of a structure stand for.
struct Line {
    /// The least one.
    start: i64,
    /// The elements that come first.
    listed: Vec<Element>,
    /// The nodes that then take turns for ever, and the index that they start with.
    periodic: Vec<Node>,
    first_index: i64,
}

impl Line {
    /// `None` unless the order is like that of the natural numbers, or finite.
    fn new(pool: &Pool, structure: &Structure, less: Symbol, interval: Interval) -> Option<Self> {
        let sort = pool.info(less).domain[0];
        let ranks = match structure.interpretation(less)? {
            Interpretation::Ranked { ranks, .. } => ranks,
            _ => return None,
        };
        let bound = |node| structure.bound(sort, node);
        let periodic =
            structure.nodes(sort).filter(|&node| bound(node).high.is_none()).collect_vec();
        let ends = structure
            .nodes(sort)
            .flat_map(|node| [bound(node).low, bound(node).high.map(|high| high + 1)]);
        let first_index = ends.flatten().max()?;
        let mut listed = Vec::new();
        for node in structure.nodes(sort) {
            let indices = bound(node).low?..=bound(node).high.unwrap_or(first_index - 1);
            listed.extend(indices.take(MAX_LISTED).map(|index| Element { node, index }));
        }
        listed.sort_by_key(|element| (ranks[element.node.index()], element.index, element.node));

        let value = |end: Option<Term>| match pool.operator_of(end?) {
            Some(Operator::Numeral(value)) => Some(value),
            _ => None,
        };
        let from_top = value(interval.upper).map(|top| top + 1 - listed.len() as i64);
        let top = ranks.iter().max();
        let is_last = periodic.iter().all(|node| Some(&ranks[node.index()]) == top);
        is_last.then_some(Self {
            start: value(interval.lower).or(from_top).unwrap_or(0),
            listed,
            periodic,
            first_index,
        })
    }

    /// The first integer after the listed ones.
    fn end(&self) -> i64 {
        self.start + self.listed.len() as i64
    }

    fn position(&self, element: Element) -> Option<i64> {
        Some(self.start + self.listed.iter().position(|&other| other == element)? as i64)
    }

    /// That the integer `x` is an element of `node`. One outside the line counts as its nearest end.
    fn is_in(&self, x: &str, node: Node) -> String {
        let is_at = |at: usize| {
            let position = number(self.start + at as i64);
            match (at == 0, at + 1 == self.listed.len() && self.periodic.is_empty()) {
                (true, true) => "true".into(),
                (true, false) => format!("(<= {x} {position})"),
                (false, true) => format!("(>= {x} {position})"),
                (false, false) => format!("(= {x} {position})"),
            }
        };
        let listed = self.listed.iter().positions(|element| element.node == node).map(is_at);
        let periodic = self.periodic.iter().position(|&other| other == node).map(|turn| {
            let period = self.periodic.len();
            let has_turn = (period > 1)
                .then(|| format!("(= (mod (- {x} {}) {period}) {turn})", number(self.end())));
            all([format!("(>= {x} {})", number(self.end()))].into_iter().chain(has_turn))
        });
        any(listed.chain(periodic))
    }

    /// The index of the integer `x`, which is an element of `node`.
    fn index(&self, x: &str, node: Node) -> String {
        let listed = self.listed.iter().enumerate().filter(|(_, element)| element.node == node);
        let mut cases = listed
            .map(|(at, it)| {
                (format!("(<= {x} {})", number(self.start + at as i64)), number(it.index))
            })
            .collect_vec();
        let otherwise = match self.periodic.len() {
            _ if !self.periodic.contains(&node) => {
                cases.pop().map_or_else(|| "0".into(), |last| last.1)
            }
            1 => format!("(- {x} {})", number(self.end() - self.first_index)),
            period => format!(
                "(+ (div (- {x} {}) {period}) {})",
                number(self.end()),
                number(self.first_index)
            ),
        };
        cascade(cases, &otherwise)
    }

    /// The integer that is the element of `node` with this `index`.
    fn integer(&self, node: Node, index: &str) -> String {
        let listed = self.listed.iter().enumerate().filter(|(_, element)| element.node == node);
        let mut cases = listed
            .map(|(at, it)| {
                (format!("(= {index} {})", number(it.index)), number(self.start + at as i64))
            })
            .collect_vec();
        let otherwise = match self.periodic.iter().position(|&other| other == node) {
            None => cases.pop().map_or_else(|| "0".into(), |last| last.1),
            Some(turn) => {
                let period = self.periodic.len() as i64;
                let scaled =
                    if period == 1 { index.into() } else { format!("(* {period} {index})") };
                format!(
                    "(+ {scaled} {})",
                    number(self.end() + turn as i64 - period * self.first_index)
                )
            }
        };
        cascade(cases, &otherwise)
    }

    /// That `x` is one of the integers on the line.
    fn has(&self, x: &str) -> String {
        let is_below_end =
            self.periodic.is_empty().then(|| format!("(< {x} {})", number(self.end())));
        all([format!("(>= {x} {})", number(self.start))].into_iter().chain(is_below_end))
    }
}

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
        let info = self.pool.info(symbol);
        let sorts = &info.domain[..];
        if info.range != Sort::BOOL {
            let otherwise =
                self.value(sorts, &[], info.range, self.structure.first(info.range).into());
            let entries = self.structure.images(symbol).into_iter();
            let mut cases = entries
                .map(|(nodes, image)| {
                    (self.are_in(sorts, nodes), self.value(sorts, nodes, info.range, image))
                })
                .collect_vec();
            cases.retain(|case| case.1 != otherwise);
            return if sorts.is_empty() {
                cases.pop().map_or(otherwise, |only| only.1)
            } else {
                cascade(cases, &otherwise)
            };
        }
        let mut entries = self
            .structure
            .conditions(symbol)
            .into_iter()
            .map(|(nodes, it)| (nodes.to_vec(), it.clone()))
            .collect_vec();
        if let Some(Interpretation::Ranked { reflexive, ranks }) =
            self.structure.interpretation(symbol)
        {
            let pairs =
                self.structure.nodes(sorts[0]).cartesian_product(self.structure.nodes(sorts[0]));
            entries.extend(pairs.map(|(low, high)| {
                (vec![low, high], Condition::ranked(*reflexive, ranks, low, high))
            }));
            entries
                .retain(|(_, condition)| self.line(sorts[0]).is_some() || condition.holds(|_| 0));
        }
        let holds = any(entries
            .iter()
            .map(|(nodes, it)| all([self.are_in(sorts, nodes), self.condition(sorts, nodes, it)])));
        let lines = sorts
            .iter()
            .enumerate()
            .filter_map(|(at, &sort)| Some(self.line(sort)?.has(&format!("x!{at}"))));
        all(lines.filter(|_| self.outside == Outside::Nothing).chain([holds]))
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

/// A checked model of `problem` under `intent`, from a `structure` for one that is derived from it. Both
/// have the same pool.
pub fn embed(
    problem: &mut Problem,
    structure: &Structure,
    intent: &Intent,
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
        let checked = budget.within(tuning::theories::embedding_effort(), || {
            let Some(model) = embedding.definitions(problem).complete(problem, &[], budget)? else {
                return Ok(None);
            };
            Ok((model.check(problem, intent, budget)? == Finding::Model).then_some(model))
        })?;
        if let Some(model) = checked.flatten() {
            return Ok(Some(model));
        }
    }
    Ok(None)
}
