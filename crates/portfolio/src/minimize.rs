//! Makes the ordered sort provably smallest, by asking for a smaller one until that is `unsat`.

use itertools::Itertools;
use oscsat_budget::{Budget, Signal, Stop};
use oscsat_logic::{Assertion, Intent, Order, Pool, Problem, Semantics, Shape, Sort, Term};
use oscsat_structure::{Checker, Structure};

use crate::{Evidence, Request, SmallModel, Solved, solve};

/// That `sort` has at most `count` elements. Listing them along a total order breaks their symmetry.
fn at_most(pool: &mut Pool, sort: Sort, order: Option<&Order>, count: usize) -> Term {
    let elements = (0..count).map(|_| pool.fresh_app("element", &[], sort)).collect_vec();
    let var = pool.var("x", sort);
    let cases = elements.iter().map(|&element| pool.eq(var, element)).collect_vec();
    let covered = pool.or(cases);
    let mut parts = vec![pool.closure(covered)];
    for (order, (&low, &high)) in order
        .filter(|order| order.shape == Shape::Total)
        .into_iter()
        .cartesian_product(elements.iter().tuple_windows())
    {
        let descends = order.less(pool, high, low);
        parts.push(pool.not(descends));
    }
    pool.and(parts)
}

/// Whether `model` obeys the semantics as it was first asked for. A limit on a sort can make a
/// relation an order, and then the question that is put is another.
fn obeys(model: &SmallModel, intent: &Intent, budget: &Budget) -> Result<bool, Stop> {
    let mut pool = model.problem.pool.clone();
    Checker::new(&mut pool, &[], intent, budget)?.accepts(&pool, &model.structure, budget)
}

/// The smallest model that is found before `signal` is raised.
pub fn minimize(
    solved: &Solved,
    structure: &Structure,
    request: &Request,
    signal: &Signal,
) -> SmallModel {
    let budget = Budget::new(signal.clone());
    let orders = solved.analysis.shown_orders();
    let mut best = SmallModel::new(solved, structure, &budget);
    let orders = orders
        .into_iter()
        .chain(solved.analysis.question.intent.orders.clone())
        .unique()
        .collect_vec();
    let mut sorts = orders.iter().map(|order| order.sort).unique().collect_vec();
    if sorts.is_empty() {
        sorts.clone_from(&solved.problem.sorts);
    }
    let ask = |problem: Problem, request: Request| solve(problem.into(), request, signal);
    let request = &Request { orders: solved.order_names(), ..request.clone() };
    let mut base = solved.problem.clone();
    for sort in sorts {
        let order = orders.iter().find(|order| order.sort == sort);
        let limited = |base: &Problem, count: usize| {
            let mut problem = base.clone();
            let formula = at_most(&mut problem.pool, sort, order, count);
            problem.assertions.insert(0, Assertion::unstated(formula));
            problem
        };
        loop {
            let is_explicit = best.structure.is_explicit(sort);
            let result = match best.structure.domain(sort).len() {
                1 if is_explicit => break,
                size if is_explicit => ask(limited(&base, size - 1), request.clone()),
                // A finite partial order obeys every semantics, so a model of the next query serves.
                _ if orders.iter().any(|order| order.shape == Shape::Relation) => return best,
                _ => {
                    let orders = orders
                        .iter()
                        .map(|order| base.pool.info(order.symbol).name.to_string())
                        .collect();
                    ask(
                        base.clone(),
                        Request { semantics: Semantics::Finite, orders, ..request.clone() },
                    )
                }
            };
            let Ok(smaller) = result else { return best };
            match &smaller.evidence {
                Evidence::Model(structure) => {
                    let found = SmallModel::new(&smaller, structure, &budget);
                    if obeys(&found, &solved.analysis.question.intent, &budget) != Ok(true) {
                        return best;
                    }
                    best = found;
                }
                Evidence::Proof(_) if is_explicit => break,
                _ => return best,
            }
        }
        base = limited(&base, best.structure.domain(sort).len());
    }
    best.is_minimal = true;
    best
}
