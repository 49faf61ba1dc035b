//! That every element but the first is one step from another.
//!
//! A script with a successor says what holds after a step, so an induction step has to start from a
//! predecessor. That there is one needs an induction of its own, in the other direction.

use itertools::Itertools;
use oscsat_induction::Setting;
use oscsat_logic::{Direction, Order, Pool, Shape, Sort, Symbol, Term};
use oscsat_proof::{Measure, Statement};

use crate::language::Language;

/// The most symbols of one order that may be steps.
const MAX_STEPS: usize = 3;

/// That `symbol` leads to every element from its neighbour, as an induction in `direction` sees it.
#[derive(Clone, Copy)]
pub(crate) struct Successor {
    pub symbol: Symbol,
    pub order: Order,
    pub direction: Direction,
}

/// That `symbol` leads from `from` to `to`, if it has the sorts for that.
fn leads(pool: &mut Pool, symbol: Symbol, from: Term, to: Term) -> Option<Term> {
    let sort = pool.sort(from);
    let info = pool.info(symbol);
    if info.domain[..] == [sort; 2] && info.range == Sort::BOOL {
        return Some(pool.app(symbol, &[from, to]));
    }
    (info.domain[..] == [sort] && info.range == sort).then(|| {
        let image = pool.app(symbol, &[from]);
        pool.eq(image, to)
    })
}

impl Successor {
    /// The lemma; `None` if the symbol has not the sorts for it.
    pub fn statement(self, pool: &mut Pool) -> Option<Statement> {
        let Self { symbol, order, direction } = self;
        let [element, other, neighbour] = ["X", "Y", "Z"].map(|name| pool.var(name, order.sort));
        let is_beyond = order.beyond(pool, direction, neighbour, element);
        let denials = [is_beyond, leads(pool, symbol, neighbour, element)?].map(|it| pool.not(it));
        let is_no_neighbour = pool.or(denials);
        let has_none = pool.forall(&[neighbour], is_no_neighbour);
        let parts = [order.beyond(pool, direction, other, element), has_none];
        let measures = vec![
            Measure { order, direction, term: element },
            Measure { order, direction: direction.opposite(), term: other },
        ];
        Some(Statement { counterexample: pool.and(parts), measures })
    }
}

/// Those that are worth a try, for each induction on a total order.
pub(crate) fn candidates(pool: &Pool, setting: &Setting, language: &Language) -> Vec<Successor> {
    let steps = language.functions.iter().filter(|symbol| language.steps.contains(*symbol));
    let symbols = steps.chain(&language.relations).copied().collect_vec();
    let mut candidates = Vec::new();
    for (order, direction) in setting.intended.inductions() {
        let fits = |&&symbol: &&Symbol| {
            let info = pool.info(symbol);
            let sorts = info.domain.iter().chain([&info.range]).filter(|&&sort| sort != Sort::BOOL);
            symbol != order.symbol && sorts.eq(&[order.sort; 2])
        };
        let fitting = symbols.iter().filter(fits).filter(|_| order.shape == Shape::Total);
        candidates.extend(fitting.take(MAX_STEPS).map(|&symbol| Successor {
            symbol,
            order,
            direction,
        }));
    }
    candidates
}
