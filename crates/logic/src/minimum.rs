//! The induction scheme in the form that the kernel grants.

use crate::{Args, Entailment, Minimum, Pool, Term, Warrant};

/// The formulas that make up the axiom of a [`Minimum`].
#[derive(Clone, Copy, Debug)]
pub struct Extreme {
    /// Some values have the property.
    pub some: Term,
    /// No values with a measure beyond that of the variables have it.
    pub none_beyond: Term,
    /// The variables have it, and none beyond.
    pub is_extreme: Term,
    /// Some values are extreme. The axiom is that this follows from `some`.
    pub some_extreme: Term,
}

impl Minimum {
    /// The formulas of the axiom. Notes that it holds.
    pub fn assume(&self, pool: &mut Pool) -> Extreme {
        let others: Args = self.variables.iter().map(|&var| pool.var_like(var)).collect();
        let other_measure = pool.substitute(self.measure, &self.variables, &others);
        let other_has_it = pool.substitute(self.property, &self.variables, &others);
        let is_beyond = self.order.beyond(pool, self.direction, other_measure, self.measure);
        let other_lacks_it = pool.not(other_has_it);
        let is_excluded = pool.implies(is_beyond, other_lacks_it);
        let none_beyond = pool.forall(&others, is_excluded);
        let is_extreme = pool.and([self.property, none_beyond]);
        let some = pool.exists(&self.variables, self.property);
        let some_extreme = pool.exists(&self.variables, is_extreme);
        pool.note(Entailment::new(some, some_extreme), Warrant::Minimum(self.clone().into()));
        Extreme { some, none_beyond, is_extreme, some_extreme }
    }
}
