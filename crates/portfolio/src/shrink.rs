//! Makes a model smaller, with a bounded and deterministic effort. Every step is checked.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_finder::Finder;
use oscsat_logic::{Order, Pool, Problem, Sort, Symbol};
use oscsat_structure::{Bound, Checker, Node, Structure};
use oscsat_tuning as tuning;

use crate::{Analysis, Solved};

/// How many of its neighbours are tried as the heir of a node.
const HEIRS: usize = 8;

struct Shrinker<'a> {
    pool: &'a Pool,
    checker: &'a Checker,
    budget: &'a Budget,
    best: &'a mut Structure,
}

impl Shrinker<'_> {
    /// Takes `smaller` if it is a model.
    fn offer(&mut self, smaller: Structure) -> Result<bool, Stop> {
        self.budget.spend(100 * smaller.size())?;
        let is_model = self.checker.accepts(self.pool, &smaller, self.budget)?;
        if is_model {
            *self.best = smaller;
        }
        Ok(is_model)
    }

    fn simplify(&mut self, sort: Sort, node: Node) -> Result<bool, Stop> {
        let kept = self.best.nodes(sort).filter(|&other| other != node).collect_vec();
        for heir in
            (0..kept.len()).k_smallest_by_key(HEIRS, |&heir| (heir.abs_diff(node.index()), heir))
        {
            if self.offer(self.best.select(self.pool, sort, &kept, heir))? {
                return Ok(true);
            }
        }
        Ok(self.best.bound(sort, node) != Bound::REGULAR
            && self.offer(self.best.collapse(self.pool, sort, node))?)
    }

    /// Makes false the atoms that need not be true.
    fn thin(&mut self, symbols: &[Symbol]) -> Result<(), Stop> {
        for &symbol in symbols {
            let entries = self.best.conditions(symbol).into_iter();
            for args in entries.rev().map(|(args, _)| args.clone()).collect_vec() {
                self.offer(self.best.without_entry(symbol, &args))?;
            }
        }
        Ok(())
    }

    fn edit(&mut self, sorts: &[Sort]) -> Result<(), Stop> {
        loop {
            let mut changed = false;
            for &sort in sorts {
                for node in self.best.nodes(sort).rev() {
                    changed |= self.simplify(sort, node)?;
                }
            }
            if !changed {
                return Ok(());
            }
        }
    }
}

/// A finite model that is no larger than `known`: in its ordered sorts, and then in all.
fn find_afresh(
    pool: &mut Pool,
    analysis: &Analysis,
    checker: &Checker,
    known: &Structure,
    budget: &Budget,
) -> Result<Option<Structure>, Stop> {
    let limit = pool.sorts().skip(1).map(|sort| known.domain(sort).len()).max().unwrap_or(1);
    let found = budget.try_for(tuning::evidence::shrinking_effort(), || {
        let finder =
            Finder::new(pool, &analysis.universal, &[], &analysis.question.intended, budget)?;
        let accept = &mut |pool: &Pool, found: &Structure| checker.accepts(pool, found, budget);
        finder.finite(pool, limit, accept, budget)
    })?;
    let orders = analysis.shown_orders();
    let weight = |structure: &Structure| {
        let ordered: usize = orders.iter().map(|order| structure.domain(order.sort).len()).sum();
        (ordered, structure.size())
    };
    Ok(found.found().filter(|found| weight(found) <= weight(known)))
}

fn improve(
    problem: &mut Problem,
    analysis: &Analysis,
    best: &mut Structure,
    budget: &Budget,
) -> Result<(), Stop> {
    let checker = analysis.checker(problem, budget)?;
    let pool = &mut problem.pool;
    if best.is_finite()
        && let Some(found) = find_afresh(pool, analysis, &checker, best, budget)?
    {
        *best = found;
    }
    let mut shrinker = Shrinker { pool, checker: &checker, budget, best };
    budget.within(tuning::evidence::shrinking_effort(), || shrinker.edit(&problem.sorts))?;
    budget.within(tuning::evidence::thinning_effort(), || shrinker.thin(&problem.symbols))?;
    for order in analysis.shown_orders() {
        let line = shrinker.best.timeline(&order);
        if !line.is_sorted() {
            shrinker.offer(shrinker.best.select(pool, order.sort, &line, 0))?;
        }
    }
    Ok(())
}

/// A model as it is shown.
#[derive(Debug)]
pub struct SmallModel {
    /// The problem that it is a model of.
    pub problem: Problem,
    /// The structure.
    pub structure: Structure,
    /// The orders that it is laid out along.
    pub orders: Vec<Order>,
    /// Whether no model has a smaller ordered sort.
    pub is_minimal: bool,
}

impl SmallModel {
    /// A model that is no larger than `model`. If a limit is reached, it is the best so far.
    pub fn new(solved: &Solved, model: &Structure, budget: &Budget) -> Self {
        let mut problem = solved.problem.clone();
        let mut structure = model.clone();
        _ = improve(&mut problem, &solved.analysis, &mut structure, budget);
        Self { problem, structure, orders: solved.analysis.shown_orders(), is_minimal: false }
    }
}
