//! Which relations the semantics is about, and what is known of them.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_fragment::{FoundOrder, Normal, Universal};
use oscsat_induction::entails;
use oscsat_logic::{Intent, Order, Origin, Pool, Problem, Semantics, Shape, Sort, Symbol, Term};
use oscsat_smtlib::nearest;

use crate::OrderError;
use crate::{Failure, Request};

/// The effort for proving one axiom of an order from all the assertions.
const EFFORT: u64 = 1_000_000;
/// The most relations that are examined that way when none was named.
const MAX_EXAMINED: usize = 8;

pub(crate) struct Resolved {
    pub intent: Intent,
    pub orders: Vec<FoundOrder>,
    pub choices: Vec<String>,
}

/// The binary relations on one sort.
fn relations(problem: &Problem) -> Vec<Symbol> {
    let is_relation = |symbol: &Symbol| {
        let info = problem.pool.info(*symbol);
        info.range == Sort::BOOL && matches!(info.domain[..], [a, b] if a == b && a != Sort::BOOL)
    };
    problem.symbols.iter().copied().filter(is_relation).collect()
}

/// The relations that `name` stands for; several if it is overloaded.
fn named(problem: &Problem, name: &str) -> Result<Vec<Symbol>, OrderError> {
    let bare = name.strip_prefix('|').and_then(|rest| rest.strip_suffix('|')).unwrap_or(name);
    let (all, info) = (relations(problem), |symbol: &Symbol| problem.pool.info(*symbol));
    let has_name = |symbol: &Symbol| match &info(symbol).origin {
        Origin::Builtin(spelling)
            if spelling == bare || spelling.split(' ').nth(1) == Some(bare) =>
        {
            true
        }
        _ => info(symbol).name == bare,
    };
    match all.iter().copied().filter(has_name).collect_vec() {
        none if none.is_empty() => {
            let near =
                nearest(bare, all.iter().map(|symbol| &*info(symbol).name)).map(String::from);
            Err(OrderError::Unknown { name: bare.into(), near })
        }
        symbols => Ok(symbols),
    }
}

/// Asks the prover about relations whose axioms are not stated on their own.
struct Examiner<'a> {
    universal: Universal,
    budget: &'a Budget,
}

impl Examiner<'_> {
    fn proves(&self, pool: &mut Pool, claims: Vec<Term>) -> Result<bool, Stop> {
        for claim in claims {
            if self.budget.within(EFFORT, || entails(pool, &self.universal, claim, self.budget))?
                != Some(true)
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The most that it can prove of a relation.
    fn examine(&self, problem: &mut Problem, symbol: Symbol) -> Result<FoundOrder, Stop> {
        let (axioms, pool) = (problem.numbered().map(|(id, _)| id).collect(), &mut problem.pool);
        let sort = pool.info(symbol).domain[0];
        let [x, y] = ["x", "y"].map(|name| pool.var(name, sort));
        let (diagonal, pair) =
            (pool.app(symbol, &[x, x]), [pool.app(symbol, &[x, y]), pool.differ(x, y)]);
        let (reflexivity, pair) = (pool.closure(diagonal), pool.and(pair));
        let mut order = Order {
            symbol,
            sort,
            reflexive: self.proves(pool, vec![reflexivity])?,
            shape: Shape::Relation,
        };
        for shape in [Shape::Partial, Shape::Total] {
            let claims = Order { shape, ..order }.axioms(pool);
            if !self.proves(pool, claims)? {
                break;
            }
            order.shape = shape;
        }
        let unrelated = pool.not(pair);
        let emptiness = pool.closure(unrelated);
        Ok(FoundOrder {
            order,
            axioms,
            is_empty: order.shape > Shape::Relation && self.proves(pool, vec![emptiness])?,
        })
    }
}

pub(crate) fn resolve(
    problem: &mut Problem,
    normal: &Normal,
    request: &Request,
    budget: &Budget,
) -> Result<Resolved, Failure> {
    let (semantics, mut orders) = (request.semantics, normal.orders.clone());
    let wanted: Vec<Symbol> =
        request.orders.iter().map(|name| named(problem, name)).flatten_ok().try_collect()?;
    let is_usable = |found: &&FoundOrder| {
        found.order.shape > Shape::Relation
            && (!found.is_empty || found.order.shape == Shape::Total)
    };
    let is_enough =
        |found: &FoundOrder| semantics != Semantics::Nat || found.order.shape == Shape::Total;

    let mut doubtful = match orders.iter().filter(is_usable).collect_vec()[..] {
        _ if !wanted.is_empty() => wanted.clone(),
        [] => relations(problem).into_iter().take(MAX_EXAMINED).collect(),
        [only] => vec![only.order.symbol],
        _ => Vec::new(),
    };
    doubtful.retain(|&symbol| {
        !orders.iter().any(|found| found.order.symbol == symbol && is_enough(found))
    });
    if semantics != Semantics::Standard && !doubtful.is_empty() {
        let examiner = Examiner {
            universal: Universal::new(&mut problem.pool, &normal.conjuncts, &[], budget)?,
            budget,
        };
        if examiner.proves(&mut problem.pool, vec![Term::FALSE])? {
            // Contradictory assertions make every relation an order, and need none.
            return Ok(Resolved { intent: Intent::default(), orders, choices: Vec::new() });
        }
        for symbol in doubtful {
            let examined = examiner.examine(problem, symbol)?;
            if orders.iter().all(|found| {
                found.order.symbol != symbol || found.order.shape < examined.order.shape
            }) {
                orders.retain(|found| found.order.symbol != symbol);
                orders.extend(
                    Some(examined).filter(|found| wanted.contains(&symbol) || is_usable(&found)),
                );
            }
        }
    }

    let name = |order: &Order| problem.pool.info(order.symbol).name.clone();
    let is_chosen = |found: &&FoundOrder| {
        if wanted.is_empty() { is_usable(found) } else { wanted.contains(&found.order.symbol) }
    };
    let (mut chosen, mut choices) =
        (orders.iter().filter(is_chosen).map(|found| found.order).collect_vec(), Vec::new());
    match (semantics, chosen.len()) {
        _ if !wanted.is_empty() => {}
        (Semantics::Standard, _) => chosen.clear(),
        (_, 1) | (Semantics::Finite, 0) => {}
        (_, 0) => return Err(OrderError::None(semantics).into()),
        (Semantics::Finite, _) => choices = chosen.drain(..).map(|order| name(&order)).collect(),
        _ => return Err(OrderError::Several(chosen.iter().map(name).collect()).into()),
    }
    for order in &chosen {
        match semantics {
            Semantics::Nat if order.shape < Shape::Total => {
                return Err(OrderError::NotTotal(name(order)).into());
            }
            Semantics::Wf | Semantics::Upwf
                if order.reflexive && order.shape == Shape::Relation =>
            {
                return Err(OrderError::Reflexive(name(order)).into());
            }
            _ => {}
        }
    }
    if semantics == Semantics::Finite {
        // Every partial order on a finite sort is well-founded, named or not.
        let sorts = chosen.iter().map(|order| order.sort).collect_vec();
        let others = orders
            .iter()
            .filter(is_usable)
            .map(|found| found.order)
            .filter(|order| sorts.contains(&order.sort));
        chosen = chosen.into_iter().chain(others).unique().collect();
    }
    Ok(Resolved { intent: Intent { semantics, orders: chosen }, orders, choices })
}
