//! A well-founded relation has no cycle. An order's axioms say so already; for any other relation
//! it takes an induction axiom for each length of cycle.

use itertools::Itertools;
use oscsat_instantiate::Premise;
use oscsat_logic::{Pool, Shape};
use oscsat_proof::{Axiom, Source};

use crate::Setting;

/// The longest cycle that is excluded this way.
const MAX_CYCLE: usize = 12;

/// For each length: no elements form a cycle, since the set of them has an extreme one.
pub(crate) fn no_cycles(pool: &mut Pool, setting: &Setting) -> Vec<Premise> {
    let mut premises = Vec::new();
    for (order, direction) in
        setting.inductions().into_iter().filter(|(order, _)| order.shape == Shape::Relation)
    {
        let (var, elements) = (
            pool.var("x", order.sort),
            (0..MAX_CYCLE).map(|_| pool.var("p", order.sort)).collect_vec(),
        );
        // The longest come first, since trimming a proof drops earlier axioms first.
        for cycle in (1..=MAX_CYCLE).rev().map(|length| &elements[..length]) {
            let cases = cycle.iter().map(|&element| pool.eq(var, element)).collect_vec();
            let axiom = Axiom { order, direction, var, property: pool.or(cases) };
            let gaps = cycle.iter().circular_tuple_windows().map(|(&low, &high)| {
                let step = order.less(pool, low, high);
                pool.not(step)
            });
            let gaps = gaps.collect_vec();
            let broken = pool.or(gaps);
            premises.push(Premise { source: Source::Axiom(axiom), formula: pool.closure(broken) });
        }
    }
    premises
}
