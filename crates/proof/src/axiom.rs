//! The paper's induction axioms `ξ_min[ψ]` and `ξ_max[ψ]`.

use oscsat_budget::{Budget, Stop};
use oscsat_logic::{Args, Direction, Intent, Nnf, Op, Order, Pool, Term};

/// If some element has a property, then a least (or greatest) one has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Axiom {
    /// The order.
    pub order: Order,
    /// Down for `ξ_min`, up for `ξ_max`.
    pub direction: Direction,
    /// The variable of the ordered sort.
    pub var: Term,
    /// ψ, in negation normal form. Its other free variables are parameters.
    pub property: Term,
}

impl Axiom {
    /// The parameters, which the axiom quantifies universally.
    pub fn parameters(&self, pool: &Pool) -> Args {
        pool.free(self.property).iter().copied().filter(|&var| var != self.var).collect()
    }

    /// ψ of `element`.
    pub fn at(&self, pool: &mut Pool, element: Term) -> Term {
        pool.substitute(self.property, &[self.var], &[element])
    }

    /// Nothing beyond `extreme` has the property.
    fn nothing_beyond(&self, pool: &mut Pool, extreme: Term) -> Term {
        let other = pool.var("y", self.order.sort);
        let (beyond, has) =
            (self.order.beyond(pool, self.direction, other, extreme), self.at(pool, other));
        let lacks = pool.not(has);
        let excluded = pool.implies(beyond, lacks);
        pool.forall(&[other], excluded)
    }

    /// The axiom, as a sentence.
    pub fn sentence(&self, pool: &mut Pool) -> Term {
        let parts =
            [pool.flatten(Op::And, self.property), vec![self.nothing_beyond(pool, self.var)]]
                .concat();
        let is_extreme = pool.and(parts);
        let (some, extreme) =
            (pool.exists(&[self.var], self.property), pool.exists(&[self.var], is_extreme));
        let axiom = pool.implies(some, extreme);
        pool.closure(axiom)
    }

    /// The axiom in negation normal form, with `extreme` as the element that it promises. That
    /// must be a fresh Skolem term of the parameters.
    pub fn about(&self, pool: &mut Pool, extreme: Term, budget: &Budget) -> Result<Term, Stop> {
        let (some, has) = (pool.exists(&[self.var], self.property), self.at(pool, extreme));
        let parts = [pool.implies(some, has), self.nothing_beyond(pool, extreme)];
        let axiom = pool.and(parts);
        let axiom = pool.closure(axiom);
        Nnf::default().run(pool, axiom, budget)
    }

    /// Whether every structure of `intent` satisfies the axiom. No `unsat` is reported without it.
    pub fn is_sound(&self, pool: &mut Pool, intent: &Intent) -> bool {
        intent.founds(&self.order, self.direction)
            || intent.founds_bounded(&self.order, self.direction) && self.is_bounded(pool)
    }

    /// Whether each case of the property says that the variable lies below some fixed term.
    fn is_bounded(&self, pool: &mut Pool) -> bool {
        pool.flatten(Op::Or, self.property).into_iter().all(|case| {
            pool.flatten(Op::And, case).into_iter().any(|literal| {
                pool.copy_args(pool.unsigned(literal).0).into_iter().any(|bound| {
                    pool.sort(bound) == self.order.sort
                        && !pool.mentions(bound, self.var)
                        && literal == self.order.less(pool, self.var, bound)
                })
            })
        })
    }
}
