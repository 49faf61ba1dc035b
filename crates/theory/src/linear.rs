//! Models in which the functions on numbers are linear. Z3 builds its own from finite tables, so it
//! does not find even the identity. With the coefficients as unknowns, it only has to find numbers.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop, Tried};
use oscsat_logic::{ModelClass, Origin, Problem, Sort, SymbolInfo, Theory};
use oscsat_smtlib::syntax::{Branch, cascade};
use oscsat_tuning as tuning;

use crate::check::Unknown;
use crate::model::define_fun;
use crate::query::preamble;
use crate::{Definitions, Universe};

/// The largest size of the uninterpreted sorts that is tried.
const MAX_SIZE: usize = 3;

const PASSES: u32 = 4;

/// What is made of a relation on numbers.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Relations {
    /// Z3 finds a table for it.
    Open,
    /// It compares a linear term with 0, or says that this is even.
    Linear,
}

/// The constants that Z3 is to find values for.
#[derive(Default)]
struct Unknowns(Vec<Unknown>);

impl Unknowns {
    fn fresh(&mut self, sort: &'static str) -> String {
        let name = format!("coefficient!{}", self.0.len());
        self.0.push(Unknown { name: name.clone(), sort });
        name
    }

    /// One of `options`.
    fn choice(&mut self, options: &[String]) -> String {
        let branch = |option: &String| Branch { test: self.fresh("Bool"), value: option.clone() };
        cascade(options[1..].iter().map(branch), &options[0])
    }

    /// A constant of `sort`, plus a small multiple of each of the `parameters`.
    fn sum(&mut self, parameters: &[usize], sort: &'static str) -> String {
        let multiple = |at: &usize| {
            self.choice(&[
                "0".into(),
                format!("x!{at}"),
                format!("(- x!{at})"),
                format!("(* 2 x!{at})"),
            ])
        };
        let multiples = parameters.iter().map(multiple).join(" ");
        format!("(+ {multiples} {})", self.fresh(sort))
    }

    fn body(
        &mut self,
        problem: &Problem,
        info: &SymbolInfo,
        relations: Relations,
    ) -> Option<String> {
        let pool = &problem.pool;
        let of = |theory| {
            info.domain
                .iter()
                .positions(move |&sort| pool.theory(sort) == Some(&theory))
                .collect_vec()
        };
        let integers = of(Theory::Int);
        match pool.theory(info.range) {
            Some(Theory::Int) if !integers.is_empty() => Some(self.sum(&integers, "Int")),
            Some(Theory::Real) => Some([integers, of(Theory::Real)].concat())
                .filter(|it| !it.is_empty())
                .map(|it| self.sum(&it, "Real")),
            _ if info.range == Sort::BOOL
                && relations == Relations::Linear
                && !integers.is_empty() =>
            {
                let sum = self.sum(&integers, "Int");
                Some(self.choice(&[
                    format!("(<= 0 {sum})"),
                    format!("(= 0 {sum})"),
                    format!("(= 0 (mod {sum} 2))"),
                ]))
            }
            _ => None,
        }
    }
}

fn attempt(
    problem: &Problem,
    intended: &ModelClass,
    size: usize,
    relations: Relations,
    budget: &Budget,
) -> Result<Option<Definitions>, Stop> {
    let pool = &problem.pool;
    let preamble = preamble(problem);
    let mut unknowns = Unknowns::default();
    let mut definitions = Vec::new();
    for symbol in
        preamble.open_symbols().into_iter().filter(|&it| pool.info(it).origin != Origin::Recursive)
    {
        let body = unknowns.body(problem, pool.info(symbol), relations);
        definitions.extend(body.map(|body| define_fun(pool, &preamble.printer, symbol, &body)));
    }
    let universes = preamble
        .open_sorts()
        .into_iter()
        .map(|sort| Universe { sort: preamble.printer.sort(sort), size })
        .collect_vec();
    if definitions.is_empty() || size > 1 && universes.is_empty() {
        return Ok(None);
    }
    Definitions { universes, definitions }.completed_and_checked(
        problem,
        &unknowns.0,
        intended,
        budget,
    )
}

/// A checked model of `problem` under `intended` whose functions on numbers are linear, if one is
/// found.
pub fn linear_model(
    problem: &Problem,
    intended: &ModelClass,
    budget: &Budget,
) -> Result<Option<Definitions>, Stop> {
    let mut open =
        (1..=MAX_SIZE).cartesian_product([Relations::Open, Relations::Linear]).collect_vec();
    for effort in (0..PASSES)
        .map(|pass| tuning::theories::query_effort() * tuning::theories::query_growth().pow(pass))
    {
        for (size, relations) in std::mem::take(&mut open) {
            match budget.try_for(effort, || attempt(problem, intended, size, relations, budget))? {
                Tried::Found(model) => return Ok(Some(model)),
                Tried::GaveUp => {}
                Tried::Unfinished => open.push((size, relations)),
            }
        }
    }
    Ok(None)
}
