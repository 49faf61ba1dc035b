//! A well-founded relation has no cycle. An order's axioms say so already; for any other relation
//! it takes an induction axiom for each length of cycle.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_instantiate::Premise;
use oscsat_logic::{
    Direction, Entailment, Extreme, ModelClass, Nnf, Pool, Shape, Term, Uses, Warrant,
};
use oscsat_proof::{Axiom, Source};

/// The longest cycle that is excluded this way.
const MAX_CYCLE: usize = 12;

/// For each length: no elements form a cycle, since the set of them has an extreme one.
pub fn no_cycles(
    pool: &mut Pool,
    intended: &ModelClass,
    budget: &Budget,
) -> Result<Vec<Premise>, Stop> {
    let mut premises = Vec::new();
    for (order, direction) in
        intended.inductions().into_iter().filter(|(order, _)| order.shape == Shape::Relation)
    {
        let var = pool.var("x", order.sort);
        let elements = (0..MAX_CYCLE).map(|_| pool.var("p", order.sort)).collect_vec();
        // The longest come first, since trimming a proof drops earlier axioms first.
        for cycle in (1..=MAX_CYCLE).rev().map(|length| &elements[..length]) {
            let cases = cycle.iter().map(|&element| pool.eq(var, element)).collect_vec();
            let axiom = Axiom { order, direction, var, property: pool.or(cases) };
            let sentence = no_cycle(pool, axiom, cycle);
            let formula = Nnf::default().run(pool, sentence, budget)?;
            premises.push(Premise { source: Source::Axiom(axiom), formula });
        }
    }
    Ok(premises)
}

/// The sentence that the elements of `cycle`, which are the set of `axiom`, do not form one. Notes
/// that it holds: whichever of them is extreme, its neighbour would lie beyond it.
fn no_cycle(pool: &mut Pool, axiom: Axiom, cycle: &[Term]) -> Term {
    let gaps = cycle.iter().circular_tuple_windows().map(|(&low, &high)| {
        let step = axiom.order.less(pool, low, high);
        pool.not(step)
    });
    let gaps = gaps.collect_vec();
    let broken = pool.or(gaps);
    let sentence = pool.closure(broken);

    let Extreme { some, none_beyond, is_extreme, some_extreme } = axiom.minimum().assume(pool);
    let mut cases = Vec::new();
    for (&low, &high) in cycle.iter().circular_tuple_windows() {
        let (element, neighbour) =
            if axiom.direction == Direction::Down { (high, low) } else { (low, high) };
        let is_it = pool.eq(axiom.var, element);
        let step = axiom.order.less(pool, low, high);
        let is_beyond = axiom.order.beyond(pool, axiom.direction, neighbour, axiom.var);
        let moved = Entailment::new(pool.and([is_it, step]), is_beyond);
        let condition = pool.eq(neighbour, axiom.var);
        pool.note(moved, Warrant::Cases { condition, uses: Uses::new() });
        let excluded = Entailment::new(none_beyond, pool.specialize(none_beyond, &[neighbour]));
        let if_it_is = pool.implies(is_it, broken);
        pool.note_follows(none_beyond, if_it_is, [moved, excluded]);
        cases.push(Entailment::new(none_beyond, if_it_is));
    }
    pool.note_follows(is_extreme, broken, cases);
    pool.note_inside(some_extreme, broken, Entailment::new(is_extreme, broken));
    let example = Entailment::new(axiom.property, some);
    pool.note_instance(Entailment::outright(some), example, &[axiom.var], &cycle[..1]);
    pool.note_chain([Term::TRUE, some, some_extreme, broken]);
    pool.note_inside(Term::TRUE, sentence, Entailment::outright(broken));
    sentence
}
