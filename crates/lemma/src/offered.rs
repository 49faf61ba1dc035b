//! Conjectures that are not guessed: the user's lemmas, those of earlier queries, the goal itself,
//! the mirror images of equations, and inductions with no pattern at all.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_induction::{Case, Setting, goals};
use oscsat_logic::{Lifter, Nnf, Op, Pool, Symbol, Term};
use oscsat_tuning::ranks;

use crate::agenda::Rank;
use crate::conjecture::{Conjecture, Provenance, is_granted, may_recur, measures};
use crate::language::Language;
use crate::step::Omitted;

/// The most conjuncts of an offered sentence that are proved apart.
const MAX_PARTS: usize = 32;

/// Larger equations are not mirrored.
const MAX_EQUATION_SIZE: usize = 40;

/// A sentence that is to be tried before any guess.
#[derive(Clone, Copy, Debug)]
pub struct Offer {
    /// The sentence.
    pub sentence: Term,
    /// Whether the user offers it. If not, it is a lemma of an earlier query or another search.
    pub is_users: bool,
}

/// The conjecture that `pattern` never holds, by induction on one of `terms`.
fn conjecture(
    pool: &mut Pool,
    setting: &Setting,
    pattern: Term,
    terms: &[Term],
    provenance: Provenance,
    rank: Rank,
) -> Conjecture {
    let mut measures = measures(pool, setting, terms);
    measures.retain(|measure| is_granted(pool, setting, measure, pattern));
    Conjecture { pattern, measures, rank, provenance, omitted: Omitted::new() }
}

fn of_case(
    pool: &mut Pool,
    setting: &Setting,
    case: &Case,
    provenance: Provenance,
    rank: Rank,
) -> Conjecture {
    let orders = setting.intended.orders.iter();
    let terms = orders.flat_map(|order| case.measures(pool, order, setting)).collect_vec();
    conjecture(pool, setting, case.matrix, &terms, provenance, rank)
}

/// One conjecture for each conjunct of the sentence.
pub(crate) fn of_offer(
    pool: &mut Pool,
    setting: &Setting,
    offer: Offer,
    budget: &Budget,
) -> Result<Vec<Conjecture>, Stop> {
    let denial = pool.not(offer.sentence);
    let lifted = Lifter::default().run(pool, denial, budget)?;
    let normal = Nnf::default().run(pool, lifted, budget)?;
    let provenance = if offer.is_users { Provenance::User } else { Provenance::Borrowed };
    let mut conjectures = Vec::new();
    let mut pending = vec![normal];
    while let Some(sentence) = pending.pop() {
        let case = Case::new(pool, sentence);
        let parts = pool.flatten(Op::Or, case.matrix);
        if parts.len() > 1 && conjectures.len() + pending.len() + parts.len() <= MAX_PARTS {
            pending.extend(parts.into_iter().rev().map(|part| pool.exists(&case.vars, part)));
        } else {
            conjectures.push(of_case(pool, setting, &case, provenance, 0));
        }
    }
    Ok(conjectures)
}

/// The cases of the likeliest goal. With lemmas, induction on the goal may go through after all.
pub(crate) fn of_goal(
    pool: &mut Pool,
    setting: &Setting,
    language: &Language,
    budget: &Budget,
) -> Result<Vec<Conjecture>, Stop> {
    let Some(goal) = goals(pool, &setting.normal.conjuncts, budget)?.into_iter().next() else {
        return Ok(Vec::new());
    };
    let mut conjectures = Vec::new();
    for case in &goal.cases {
        let mut conjecture = of_case(pool, setting, case, Provenance::Goal, ranks::goal());
        conjecture.measures.retain(|measure| may_recur(pool, language, measure, case.matrix));
        conjectures.extend((!conjecture.measures.is_empty()).then_some(conjecture));
    }
    Ok(conjectures)
}

/// `term` with the two arguments of `function` exchanged wherever it is applied.
fn mirrored(pool: &mut Pool, term: Term, function: Symbol) -> Term {
    pool.replace(term, &mut |pool, part| {
        let &[left, right] = pool.args(part) else { return None };
        (pool.head(part) == Some(function)).then(|| {
            let args = [right, left].map(|arg| mirrored(pool, arg, function));
            pool.app(function, &args)
        })
    })
}

/// The script defines an operation on the ordered sort by recursion on one argument. These are its
/// equations for the other argument, which an induction on that one needs.
pub(crate) fn of_equations(
    pool: &mut Pool,
    setting: &Setting,
    language: &Language,
    budget: &Budget,
) -> Result<Vec<Conjecture>, Stop> {
    let is_operation = |&&symbol: &&Symbol| {
        let info = pool.info(symbol);
        language.is_inductive(info.range) && info.domain[..] == [info.range; 2]
    };
    let operations = language.functions.iter().filter(is_operation).copied().collect_vec();
    let mut conjectures = Vec::new();
    for (&function, &equation) in operations.iter().cartesian_product(&language.truisms) {
        budget.spend(100)?;
        if pool.op(equation) == Op::Eq
            && pool.is_within(equation, MAX_EQUATION_SIZE)
            && let Some(image) =
                Some(mirrored(pool, equation, function)).filter(|&it| it != equation)
        {
            let pattern = pool.not(image);
            let variables = pool.free(pattern).to_vec();
            let provenance = Provenance::Guess { parent: None };
            conjectures.push(conjecture(pool, setting, pattern, &variables, provenance, 0));
        }
    }
    Ok(conjectures)
}

/// "Take an element with an extreme measure", which needs no pattern.
pub(crate) fn bare(pool: &mut Pool, setting: &Setting, language: &mut Language) -> Conjecture {
    let mut terms = Vec::new();
    for order in &setting.intended.orders {
        terms.extend(language.variables(pool, [order.sort]));
    }
    for symbol in pool.symbols_in(setting.universal.formulas()) {
        let info = pool.info(symbol).clone();
        if info.origin.is_users() && info.domain.len() == 1 {
            let variables = language.variables(pool, info.domain);
            terms.push(pool.app(symbol, &variables));
        }
    }
    conjecture(pool, setting, Term::TRUE, &terms, Provenance::Goal, ranks::bare())
}
