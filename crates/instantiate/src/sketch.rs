//! Reads a failed attempt for signs of an infinite chain.
//!
//! Where the premises have only spurious models, the prover keeps extending a chain of ever deeper
//! terms. If the extreme element with some property is at the end of such a chain, an induction
//! axiom about that property is likely to cut it.

use oscsat_ground::Class;
use oscsat_logic::{Direction, Op, Sort, Term};
use oscsat_proof::Axiom;

use crate::view::{Tuple, View};

/// Properties are small; anything deeper is taken as unknown.
const MAX_NESTING: usize = 8;

impl View<'_> {
    /// The class of `term` with `element` for its one variable, if the model tells.
    fn class_at(&self, term: Term, element: Class, nesting: usize) -> Option<Class> {
        let pool = self.pool;
        let truth = |value| if value { Class::TRUE } else { Class::FALSE };
        if pool.is_var(term) || nesting > MAX_NESTING || pool.is_quantified(term) {
            return pool.is_var(term).then_some(element);
        }
        let args: Tuple = pool
            .args(term)
            .iter()
            .map(|&arg| self.class_at(arg, element, nesting + 1))
            .collect::<Option<_>>()?;
        Some(match pool.op(term) {
            Op::Const(value) => truth(value),
            Op::Not => truth(args[0] == Class::FALSE),
            Op::And => truth(!args.contains(&Class::FALSE)),
            Op::Or => truth(args.contains(&Class::TRUE)),
            Op::Eq => truth(args[0] == args[1]),
            Op::App(symbol) => match self.model.order(symbol) {
                Some(_) => truth(self.model.relates(symbol, &args)),
                None if pool.sort(term) == Sort::BOOL => {
                    truth(self.value(symbol, &args) == Some(true))
                }
                None => {
                    self.model.apply(symbol, &args).filter(|&class| self.member(class).is_some())?
                }
            },
            _ => return None,
        })
    }

    /// The depth of the extreme element with the axiom's property, if it has no parameter.
    pub fn extreme_depth(&self, axiom: &Axiom) -> Option<u32> {
        self.model.order(axiom.order.symbol).filter(|_| axiom.parameters(self.pool).is_empty())?;
        let holding = self
            .domain(axiom.order.sort)
            .iter()
            .filter(|&&e| self.class_at(axiom.property, e, 0) == Some(Class::TRUE));
        let ranks = holding.map(|&class| self.model.rank(class));
        let (_, extreme) =
            if axiom.direction == Direction::Down { ranks.min() } else { ranks.max() }?;
        Some(self.member(extreme)?.depth)
    }
}
