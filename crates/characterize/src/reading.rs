//! What the literals that make a formula true demand of each element.

use std::collections::BTreeMap;

use oscsat_ground::{Class, Ground};
use oscsat_logic::{Op, Pool, Term};
use oscsat_reduce::Unary;

use crate::{Atoms, Cube, World};

/// An element that some literal mentions.
#[derive(Clone, Debug)]
pub struct Demand {
    /// Its class in the model.
    pub class: Class,
    /// The mentioned terms that denote it; at least one.
    pub terms: Vec<Term>,
    /// The predicates that it must and must not have.
    pub cube: Cube,
}

/// The elements that `literals` mention through terms that `is_open` accepts, in ascending order.
pub fn demands(
    pool: &Pool,
    atoms: &Atoms,
    world: &World,
    model: &Ground,
    literals: &[Term],
    is_open: impl Fn(Term) -> bool,
) -> Vec<Demand> {
    let mut demands = BTreeMap::new();
    for &literal in literals {
        let (atom, holds) = pool.unsigned(literal);
        for &term in pool
            .args(atom)
            .iter()
            .filter(|&&arg| pool.sort(arg) == atoms.order.sort && is_open(arg))
        {
            let Some(class) = model.class(pool, term) else { continue };
            let demand = demands.entry(model.rank(class));
            let demand =
                demand.or_insert_with(|| Demand { class, terms: Vec::new(), cube: atoms.any() });
            if !demand.terms.contains(&term) {
                demand.terms.push(term);
            }
            let predicate =
                Unary::split(pool, &atoms.order, atom).filter(|_| pool.op(atom) != Op::Eq);
            if let Some(&number) =
                predicate.and_then(|(predicate, _)| atoms.numbers.get(&predicate))
            {
                world
                    .same_as(number)
                    .iter()
                    .for_each(|&same| demand.cube.set(atoms.predicate(same, holds), true));
            }
        }
    }
    demands.into_values().collect()
}
