//! Plain first-order solving by Z3, which decides EPR.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_logic::{Pool, Problem, Symbol};
use oscsat_solver::{FiniteModel, FirstOrder};
use oscsat_structure::{Bound, Checker, Node, Structure};

use crate::{Analysis, Argument, Evidence};

/// Z3 cannot pause in a call, so it gets turns of growing length, each from the start. Its time
/// varies a hundredfold with the seed, so each turn has a new one, and the first are short.
const FIRST_TURN: u64 = 1_500_000;
/// Setting Z3 up takes as long as the other engines need for most easy problems, so it waits.
const DELAY: usize = 500_000;

/// Z3's model as a structure; `None` if Z3 cannot say what it is.
fn read(
    pool: &Pool,
    symbols: &[Symbol],
    mut model: FiniteModel,
    budget: &Budget,
) -> Result<Option<Structure>, Stop> {
    let mut structure = Structure::new(pool);
    pool.sorts()
        .for_each(|sort| structure.set_domain(sort, vec![Bound::REGULAR; model.size(sort)]));
    for &symbol in symbols {
        let sizes = pool.info(symbol).domain.iter().map(|&sort| 0..model.size(sort)).collect_vec();
        for args in sizes.into_iter().multi_cartesian_product() {
            budget.spend(500)?;
            let Some(value) = model.value(symbol, &args) else { return Ok(None) };
            structure.set_value(
                pool,
                symbol,
                args.into_iter().map(Node::new).collect(),
                Node::new(value),
            );
        }
    }
    Ok(Some(structure))
}

/// Z3's answer, if it has one that holds under the semantics.
pub(crate) fn plain(
    problem: &mut Problem,
    analysis: &Analysis,
    budget: &Budget,
) -> Result<Option<Evidence>, Stop> {
    budget.spend(DELAY)?;
    let (pool, formulas) =
        (&mut problem.pool, problem.assertions.iter().map(|a| a.formula).collect_vec());
    let (mut z3, mut turn) = (FirstOrder::default(), FIRST_TURN);
    for seed in 0.. {
        match budget.within(turn, || z3.check(pool, &formulas, &[], seed, budget))? {
            None => turn = turn.saturating_mul(2),
            Some(Some(false)) => return Ok(Some(Evidence::Argument(Argument::Z3(Vec::new())))),
            Some(Some(true)) => break,
            Some(None) => return Ok(None),
        }
    }
    let checker = Checker::new(pool, &problem.assertions, &analysis.intent, budget)?;
    let Some(model) = z3.model(pool) else { return Ok(None) };
    let Some(mut model) = read(pool, &pool.symbols_in(formulas), model, budget)? else {
        return Ok(None);
    };
    analysis.universal.orders.iter().for_each(|order| model.rank(order));
    Ok(checker.check(pool, &model, budget)?.is_none().then_some(Evidence::Model(model)))
}
