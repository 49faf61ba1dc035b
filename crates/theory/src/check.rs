//! The check of a model with theories, and the values of terms in it. Both rest on Z3, which here
//! gets no uninterpreted sort or symbol: only the definitions, and the assertions as they were
//! read.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_logic::SymbolInfo;
use oscsat_logic::{
    ModelClass, Operator, Order, Origin, Pool, Problem, Semantics, Shape, Sort, Term,
};
use oscsat_render::Dialect;
use oscsat_smtlib::{Expr, Preamble, Recursion, recursive_definition};
use oscsat_tuning as tuning;
use oscsat_z3::{Method, Reply, TextQuery};
use petgraph::algo::is_cyclic_directed;
use petgraph::graphmap::DiGraphMap;

use crate::Definitions;
use crate::model::element;
use crate::query::{formulas, preamble, stated_facts};
use crate::termination::terminate;
use crate::text::{Defines, parse, rewritten};

/// Whether definitions are a model.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Finding {
    /// They are.
    Model,
    /// They are not, for this reason.
    Flaw(String),
    /// It cannot be told, for this reason.
    Open(String),
}

/// Whether the standard leaves the value of some function in `formulas` open at some arguments, as
/// it does for a division by zero.
fn has_open_values(pool: &Pool, formulas: &[Term]) -> bool {
    pool.symbols_in(formulas.iter().copied()).into_iter().any(|symbol| {
        let name = pool.info(symbol).name.as_str();
        match pool.operator(symbol) {
            Some(Operator::Selector(_)) => true,
            Some(Operator::Named) => {
                ["div", "mod", "rem", "/", "^", "seq.nth"].contains(&name) || name.contains("fp.")
            }
            _ => false,
        }
    })
}

/// A constant in definitions that Z3 is to find a value for.
pub(crate) struct Unknown {
    pub name: String,
    pub sort: &'static str,
}

/// `expr` with the `value` of each unknown, and only the chosen branch where that decides an `ite`.
fn decided(expr: Expr, value: &impl Fn(Expr) -> Option<String>) -> String {
    rewritten(expr, &|part| match part.children()[..] {
        [word, test, then, otherwise] if word.is("ite") => {
            Some(decided(if value(test)? == "true" { then } else { otherwise }, value))
        }
        _ => value(part),
    })
}

/// A script in which the symbols of a problem have the meanings that a model gives them.
struct Setting<'a> {
    preamble: Preamble<'a>,
    text: String,
    /// The functions that are left to their recursive definitions.
    recursions: Vec<Recursion>,
    /// The other assertions.
    assertions: Vec<Term>,
    /// The names of the symbols that have no meaning yet.
    undefined: Vec<String>,
}

/// Each uninterpreted sort as the enumeration of its elements in `model`.
fn enumerations(
    model: &Definitions,
    problem: &Problem,
    preamble: &Preamble,
) -> Result<String, String> {
    let mut text = String::new();
    for sort in preamble.open_sorts() {
        let name = preamble.printer.sort(sort);
        let size = match model.size(preamble, sort) {
            Some(size) => size,
            None if !problem.sorts.contains(&sort) => 1,
            None => return Err(format!("the sort `{name}` has no elements")),
        };
        let elements = (0..size).map(|at| format!("({})", element(&name, at))).format(" ");
        text += &format!("(declare-datatypes (({name} 0)) (({elements})))\n");
    }
    Ok(text)
}

/// A term whose value is asked for, with its sort.
struct Asked {
    term: String,
    sort: String,
}

impl<'a> Setting<'a> {
    fn new(
        model: &Definitions,
        problem: &'a Problem,
        mut preamble: Preamble<'a>,
    ) -> Result<Self, String> {
        let pool = &problem.pool;
        let names = model.names().ok_or("a definition is not one define-fun")?;
        let symbols = preamble.open_symbols();
        let wanted = symbols.iter().map(|&symbol| preamble.printer.symbol(symbol)).collect_vec();
        // Any other name could be that of a built-in function.
        if let Some(name) = names.iter().find(|name| !name.contains('!') && !wanted.contains(name))
        {
            return Err(format!("the script has no symbol `{name}`"));
        }
        let mut text = enumerations(model, problem, &preamble)?;
        text += &preamble.datatypes();

        let mut assertions = formulas(&stated_facts(problem));
        let mut recursions: Vec<Recursion> = Vec::new();
        assertions.retain(|&formula| {
            let is_left = |it: &Recursion| {
                !names.contains(&preamble.printer.symbol(it.function))
                    && recursions.iter().all(|other| other.function != it.function)
            };
            let recursion = recursive_definition(pool, formula).filter(is_left);
            recursion.map(|recursion| recursions.push(recursion)).is_none()
        });
        let mut undefined = Vec::new();
        for (&symbol, name) in symbols.iter().zip(wanted) {
            if !names.contains(&name) && recursions.iter().all(|it| it.function != symbol) {
                text += &preamble.printer.declare_fun(symbol);
                undefined.push(name);
            }
        }
        text.extend(
            model
                .definitions
                .iter()
                .filter_map(|it| parse(it))
                .flatten()
                .map(|it| it.root().compact() + "\n"),
        );
        text += &preamble.recursive(&recursions);
        Ok(Self { preamble, text, recursions, assertions, undefined })
    }

    fn ask(&self, more: &str, method: Method, budget: &Budget) -> Result<Reply, Stop> {
        TextQuery { text: &format!("{}{more}", self.text), switches: &[], method }.ask(budget)
    }

    /// The assertions as one formula.
    fn conjunction(&mut self) -> String {
        let printer = &mut self.preamble.printer;
        format!(
            "(and true {})",
            self.assertions.iter().map(|&formula| printer.term(formula)).join(" ")
        )
    }

    /// Whether the assertions hold. Where the standard leaves values open, they need to for some
    /// choice.
    fn satisfies(&mut self, pool: &Pool, budget: &Budget) -> Result<Finding, Stop> {
        let all = self.conjunction();
        let bodies = self.recursions.iter().map(|recursion| recursion.body);
        let is_determined =
            !has_open_values(pool, &bodies.chain(self.assertions.iter().copied()).collect_vec());
        let is_false = || Finding::Flaw("an assertion is false".into());
        let mut tries = vec![(false, Method::Default(0)), (true, Method::Default(0))];
        if self.assertions.iter().any(|&formula| pool.is_quantified(formula)) {
            tries.push((false, Method::Elimination));
        }
        let mut effort = tuning::theories::query_effort();
        while !tries.is_empty() {
            for (sign, method) in std::mem::take(&mut tries) {
                let claim =
                    if sign { format!("(assert {all})") } else { format!("(assert (not {all}))") };
                match (budget.within(effort, || self.ask(&claim, method, budget))?, sign) {
                    (Some(Reply::Unsat(_)), false) | (Some(Reply::Sat(_)), true) => {
                        return Ok(Finding::Model);
                    }
                    (Some(Reply::Unsat(_)), true) => return Ok(is_false()),
                    (Some(Reply::Sat(_)), false) if is_determined => return Ok(is_false()),
                    (Some(Reply::Refused(why)), _) => {
                        return Ok(Finding::Flaw(format!("Z3 cannot read it: {why}")));
                    }
                    (Some(_), _) => {}
                    (None, _) => tries.push((sign, method)),
                }
            }
            effort = effort.saturating_mul(tuning::theories::query_growth());
        }
        Ok(Finding::Open("Z3 cannot tell whether the assertions hold".into()))
    }

    /// The values of `terms`, once the commands `given` hold too.
    fn values(
        &self,
        terms: &[Asked],
        given: &str,
        budget: &Budget,
    ) -> Result<Option<Vec<String>>, Stop> {
        let equations = terms.iter().enumerate().map(|(at, Asked { term, sort })| {
            format!("(declare-const value!{at} {sort}) (assert (= value!{at} {term}))\n")
        });
        let Reply::Sat(model) =
            self.ask(&(equations.collect::<String>() + given), Method::Default(0), budget)?
        else {
            return Ok(None);
        };
        let commands = parse(&model).unwrap_or_default();
        let defines = Defines::new(&commands);
        let value = |at| Some(defines.body(defines.get(&format!("value!{at}"))?));
        Ok(defines.ordered().and_then(|_| (0..terms.len()).map(value).collect()))
    }

    /// Whether the strict part of `order`, which is on a sort with `size` elements, has a cycle.
    fn has_cycle(&self, order: &Order, size: usize, budget: &Budget) -> Result<Option<bool>, Stop> {
        let [relation, sort] =
            [self.preamble.printer.symbol(order.symbol), self.preamble.printer.sort(order.sort)];
        let pairs = (0..size)
            .cartesian_product(0..size)
            .filter(|(low, high)| !order.reflexive || low != high)
            .collect_vec();
        budget.spend(100 * pairs.len())?;
        let atom = |&(low, high): &(usize, usize)| Asked {
            term: format!("({relation} {} {})", element(&sort, low), element(&sort, high)),
            sort: "Bool".into(),
        };
        let Some(values) = self.values(&pairs.iter().map(atom).collect_vec(), "", budget)? else {
            return Ok(None);
        };
        let edges = pairs
            .into_iter()
            .zip(values)
            .filter(|(_, value)| value != "false")
            .map(|(pair, _)| pair);
        Ok(Some(is_cyclic_directed(&DiGraphMap::<usize, ()>::from_edges(edges))))
    }
}

impl Definitions {
    /// Whether they satisfy the assertions of `problem` and obey `intended`.
    pub fn check(
        &self,
        problem: &Problem,
        intended: &ModelClass,
        budget: &Budget,
    ) -> Result<Finding, Stop> {
        let pool = &problem.pool;
        let mut setting = match Setting::new(self, problem, preamble(problem)) {
            Ok(setting) => setting,
            Err(why) => return Ok(Finding::Flaw(why)),
        };
        if let Some(name) = setting.undefined.first() {
            return Ok(Finding::Flaw(format!("`{name}` is not defined")));
        }
        if !terminate(pool, &setting.recursions, budget)? {
            return Ok(Finding::Open(
                "a recursive definition may not terminate, and then may have no solution".into(),
            ));
        }
        let finding = setting.satisfies(pool, budget)?;
        if finding != Finding::Model
            || matches!(intended.semantics, Semantics::Standard | Semantics::Finite)
        {
            return Ok(finding);
        }
        for order in &intended.orders {
            let finding = self.check_order(pool, &setting, order, budget)?;
            if finding != Finding::Model {
                return Ok(finding);
            }
        }
        Ok(Finding::Model)
    }

    /// Whether `order` is well-founded. An uninterpreted sort is finite here, so only a cycle can
    /// keep it from that.
    fn check_order(
        &self,
        pool: &Pool,
        setting: &Setting,
        order: &Order,
        budget: &Budget,
    ) -> Result<Finding, Stop> {
        if order.shape >= Shape::Partial && pool.theory(order.sort).is_none() {
            return Ok(Finding::Model);
        }
        let SymbolInfo { name, origin, .. } = pool.info(order.symbol);
        let has_cycle = match self.size(&setting.preamble, order.sort) {
            Some(size) if *origin != Origin::Recursive => setting.has_cycle(order, size, budget)?,
            _ => None,
        };
        Ok(match has_cycle {
            Some(false) => Finding::Model,
            Some(true) => Finding::Flaw(format!("{name} has a cycle")),
            None => Finding::Open(format!("cannot confirm that {name} obeys the semantics here")),
        })
    }

    /// These, [completed](Self::complete), if that makes them a model.
    pub(crate) fn completed_and_checked(
        self,
        problem: &Problem,
        unknowns: &[Unknown],
        intended: &ModelClass,
        budget: &Budget,
    ) -> Result<Option<Self>, Stop> {
        let Some(model) = self.complete(problem, unknowns, budget)? else { return Ok(None) };
        Ok((model.check(problem, intended, budget)? == Finding::Model).then_some(model))
    }

    /// These, with what Z3 makes of the symbols that they leave open, if it can.
    fn complete(
        self,
        problem: &Problem,
        unknowns: &[Unknown],
        budget: &Budget,
    ) -> Result<Option<Self>, Stop> {
        let Ok(mut setting) = Setting::new(&self, problem, preamble(problem)) else {
            return Ok(None);
        };
        if setting.undefined.is_empty() && unknowns.is_empty() {
            return Ok(Some(self));
        }
        let declarations =
            unknowns.iter().map(|it| format!("(declare-const {} {})\n", it.name, it.sort));
        setting.text.insert_str(0, &declarations.collect::<String>());
        let all = format!("(assert {})", setting.conjunction());
        let Reply::Sat(model) = setting.ask(&all, Method::Default(0), budget)? else {
            return Ok(None);
        };
        Ok(self.with_values(unknowns, &model).and_then(|known| known.completed(problem, &model)))
    }

    /// These, with the values that Z3's `model` gives to the `unknowns` in them.
    fn with_values(mut self, unknowns: &[Unknown], model: &str) -> Option<Self> {
        let commands = parse(model)?;
        let defines = Defines::new(&commands);
        let value = |expr: Expr| {
            let unknown = unknowns.iter().find(|unknown| expr.is(&unknown.name))?;
            let arbitrary = || if unknown.sort == "Bool" { "false" } else { "0" }.into();
            Some(defines.get(&unknown.name).map_or_else(arbitrary, |define| defines.body(define)))
        };
        for definition in self.definitions.iter_mut().filter(|_| !unknowns.is_empty()) {
            *definition = decided(parse(definition)?.first()?.root(), &value);
        }
        Some(self)
    }

    /// The values of `terms`, which are in the pool of `problem`, as the reply to `get-value` has
    /// them.
    pub fn values(
        &self,
        problem: &Problem,
        terms: &[Term],
        dialect: Dialect,
        budget: &Budget,
    ) -> Result<Option<Vec<String>>, Stop> {
        let pool = &problem.pool;
        let preamble = Preamble::new(pool, &problem.sorts, &problem.symbols, terms);
        let Ok(mut setting) = Setting::new(self, problem, preamble) else { return Ok(None) };
        // The choice of open values must be one that satisfies the assertions.
        let given = if has_open_values(pool, terms) {
            format!("(assert {})", setting.conjunction())
        } else {
            String::new()
        };
        let mut asked = Vec::new();
        for &term in terms {
            let mut text = setting.preamble.printer.term(term);
            if pool.sort(term) == Sort::BOOL && pool.is_quantified(term) {
                text = match setting.ask(
                    &format!("{given}(assert {text})"),
                    Method::Default(0),
                    budget,
                )? {
                    Reply::Sat(_) => "true".into(),
                    Reply::Unsat(_) => "false".into(),
                    _ => return Ok(None),
                };
            }
            asked.push(Asked { term: text, sort: setting.preamble.printer.sort(pool.sort(term)) });
        }
        let spellings = self.spellings(problem, &setting.preamble, dialect);
        let spelled = |value: &String| Some(spellings.of(parse(value)?.first()?.root()));
        Ok(setting
            .values(&asked, &given, budget)?
            .and_then(|values| values.iter().map(spelled).collect()))
    }
}
