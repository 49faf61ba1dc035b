//! From assertions to universal formulas: lifting, negation normal form, miniscoping and
//! Skolemization.

use oscsat_budget::{Budget, Stop};
use oscsat_logic::{
    Conjunct, Lifter, Miniscoper, Nnf, Op, Order, Pool, Problem, Set, Skolemizer, Sort, Symbol,
    Term,
};

use crate::FoundOrder;
use crate::orders::{find_orders, holds_in_total_orders, with_order_axioms};

/// A problem's assertions in negation normal form, and the orders that they axiomatise.
#[derive(Clone, Debug)]
pub struct Normal {
    /// The top-level conjuncts.
    pub conjuncts: Vec<Conjunct>,
    /// The orders, by symbol.
    pub orders: Vec<FoundOrder>,
    /// The relations with an axiom that was too costly to evaluate. They may be orders too.
    pub unread: Vec<Symbol>,
}

/// Universal formulas that, with the axioms of some total orders, are satisfiable in just the
/// domains where the problem is.
#[derive(Clone, Debug)]
pub struct Universal {
    /// The formulas, in negation normal form.
    pub conjuncts: Vec<Conjunct>,
    /// The total orders whose axioms were set aside, at most one for each sort.
    pub orders: Vec<Order>,
}

/// Rewrites each conjunct, and splits the results at their top-level conjunctions.
fn rewrite(
    pool: &mut Pool,
    conjuncts: impl IntoIterator<Item = Conjunct>,
    mut pass: impl FnMut(&mut Pool, Term) -> Result<Term, Stop>,
) -> Result<Vec<Conjunct>, Stop> {
    let mut result = Vec::new();
    let mut seen = Set::default();
    for Conjunct { formula, origin } in conjuncts {
        let formula = pass(pool, formula)?;
        let parts = pool.flatten(Op::And, formula).into_iter().filter(|&part| seen.insert(part));
        result.extend(parts.map(|formula| Conjunct { formula, origin }));
    }
    Ok(result)
}

fn miniscope(
    pool: &mut Pool,
    conjuncts: &[Conjunct],
    innermost: Option<Sort>,
    budget: &Budget,
) -> Result<Vec<Conjunct>, Stop> {
    let mut miniscoper = Miniscoper::new(innermost);
    rewrite(pool, conjuncts.iter().copied(), |pool, formula| miniscoper.run(pool, formula, budget))
}

impl Normal {
    /// Normalises the assertions of `problem`.
    pub fn new(problem: &mut Problem, budget: &Budget) -> Result<Self, Stop> {
        let assertions: Vec<_> =
            problem.numbered().map(|(origin, a)| Conjunct { formula: a.formula, origin }).collect();
        let pool = &mut problem.pool;
        let mut lifter = Lifter::default();
        let mut nnf = Nnf::default();
        let conjuncts = rewrite(pool, assertions, |pool, formula| {
            let lifted = lifter.run(pool, formula, budget)?;
            nnf.run(pool, lifted, budget)
        })?;
        let candidates = with_order_axioms(pool, &conjuncts);
        let separated = miniscope(pool, &candidates, None, budget)?;
        let mut unread = Vec::new();
        let orders = find_orders(pool, &separated, &mut unread, budget)?;
        Ok(Self { conjuncts, orders, unread })
    }
}

impl Universal {
    /// Skolemizes `conjuncts`, leaving out what the total `orders` entail. The variables of the
    /// first order's sort are separated as far as they can be.
    pub fn new(
        pool: &mut Pool,
        conjuncts: &[Conjunct],
        orders: &[Order],
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let mut kept = Vec::new();
        for conjunct in miniscope(pool, conjuncts, orders.first().map(|order| order.sort), budget)?
        {
            if !holds_in_total_orders(pool, conjunct.formula, orders, budget)? {
                kept.push(conjunct);
            }
        }
        let mut skolemizer = Skolemizer::default();
        let conjuncts = rewrite(pool, kept, |pool, formula| skolemizer.run(pool, formula, budget))?;
        Ok(Self { conjuncts, orders: orders.into() })
    }

    /// The formulas alone.
    pub fn formulas(&self) -> impl Iterator<Item = Term> {
        self.conjuncts.iter().map(|conjunct| conjunct.formula)
    }
}
