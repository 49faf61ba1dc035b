//! Makes the ordered sort provably smallest, by asking for a smaller one until that is `unsat`.

use itertools::Itertools;
use oscsat_budget::{Budget, Signal, Stop};
use oscsat_logic::{Assertion, ModelClass, Order, Pool, Problem, Semantics, Shape, Sort, Term};
use oscsat_structure::{Checker, Structure};

use crate::{Evidence, Request, SmallModel, Solved, solve};

/// That `sort` has at most `count` elements. Listing them along a total order breaks their
/// symmetry.
fn at_most(pool: &mut Pool, sort: Sort, order: Option<&Order>, count: usize) -> Term {
    let elements = (0..count).map(|_| pool.fresh_app("element", &[], sort)).collect_vec();
    let var = pool.var("x", sort);
    let cases = elements.iter().map(|&element| pool.eq(var, element)).collect_vec();
    let covered = pool.or(cases);
    let mut parts = vec![pool.closure(covered)];
    if let Some(order) = order.filter(|order| order.shape == Shape::Total) {
        for (&low, &high) in elements.iter().tuple_windows() {
            let descends = order.less(pool, high, low);
            parts.push(pool.not(descends));
        }
    }
    pool.and(parts)
}

/// Whether `model` obeys the semantics as it was first asked for. A limit on a sort can make a
/// relation an order, and then the question that is put is another.
fn obeys(model: &SmallModel, intended: &ModelClass, budget: &Budget) -> Result<bool, Stop> {
    let mut pool = model.problem.pool.clone();
    Checker::new(&mut pool, &[], intended, budget)?.accepts(&pool, &model.structure, budget)
}

struct Minimizer<'a> {
    best: SmallModel,
    /// The problem, with a limit on each sort that is at its least.
    problem: Problem,
    request: Request,
    intended: &'a ModelClass,
    orders: Vec<Order>,
    budget: Budget,
}

impl Minimizer<'_> {
    /// Makes `sort` as small as it can, and tells whether no model has it smaller.
    fn minimize(&mut self, sort: Sort) -> bool {
        loop {
            let is_finite = self.best.structure.is_explicit(sort);
            let size = self.best.structure.domain(sort).len();
            if is_finite && size == 1 {
                break;
            }
            let answer = if is_finite {
                self.ask_for_at_most(sort, size - 1)
            } else {
                self.ask_for_finite()
            };
            let Some(answer) = answer else { return false };
            match &answer.evidence {
                Evidence::Model(structure) => {
                    let found = SmallModel::new(&answer, structure, &self.budget);
                    if obeys(&found, self.intended, &self.budget) != Ok(true) {
                        return false;
                    }
                    self.best = found;
                }
                Evidence::Proof(_) if is_finite => break,
                _ => return false,
            }
        }
        self.problem = self.limited(sort, self.best.structure.domain(sort).len());
        true
    }

    fn limited(&self, sort: Sort, count: usize) -> Problem {
        let mut problem = self.problem.clone();
        let order = self.orders.iter().find(|order| order.sort == sort);
        let formula = at_most(&mut problem.pool, sort, order, count);
        problem.assertions.insert(0, Assertion::unstated(formula));
        problem
    }

    fn ask_for_at_most(&self, sort: Sort, count: usize) -> Option<Solved> {
        solve(self.limited(sort, count).into(), self.request.clone(), self.budget.signal()).ok()
    }

    /// A finite partial order obeys every semantics, so a model under `finite` serves.
    fn ask_for_finite(&self) -> Option<Solved> {
        if self.orders.iter().any(|order| order.shape == Shape::Relation) {
            return None;
        }
        let name = |order: &Order| self.problem.pool.info(order.symbol).name.to_string();
        let orders = self.orders.iter().map(name).collect();
        let request = Request { semantics: Semantics::Finite, orders, ..self.request.clone() };
        solve(self.problem.clone().into(), request, self.budget.signal()).ok()
    }
}

/// The smallest model that is found before `signal` is raised.
pub fn minimize(
    solved: &Solved,
    structure: &Structure,
    request: &Request,
    signal: &Signal,
) -> SmallModel {
    let budget = Budget::new(signal.clone());
    let named = solved.analysis.question.intended.orders.iter().copied();
    let orders = solved.analysis.shown_orders().into_iter().chain(named).unique().collect_vec();
    let mut sorts = orders.iter().map(|order| order.sort).unique().collect_vec();
    if sorts.is_empty() {
        sorts.clone_from(&solved.problem.sorts);
    }
    let mut minimizer = Minimizer {
        best: SmallModel::new(solved, structure, &budget),
        problem: solved.problem.clone(),
        request: Request { orders: solved.order_names(), ..request.clone() },
        intended: &solved.analysis.question.intended,
        orders,
        budget,
    };
    let is_minimal = sorts.into_iter().all(|sort| minimizer.minimize(sort));
    SmallModel { is_minimal, ..minimizer.best }
}
