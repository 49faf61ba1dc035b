//! The paper's induction axioms `ξ_min[ψ]` and `ξ_max[ψ]`.

use oscsat_budget::{Budget, Stop};
use oscsat_logic::{
    Args, Direction, Entailment, Extreme, Minimum, ModelClass, Nnf, Op, Order, Pool, Term, Warrant,
};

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
        let beyond = self.order.beyond(pool, self.direction, other, extreme);
        let has = self.at(pool, other);
        let lacks = pool.not(has);
        let excluded = pool.implies(beyond, lacks);
        pool.forall(&[other], excluded)
    }

    /// One flat conjunction of the property and `none_beyond`.
    fn is_extreme(&self, pool: &mut Pool, none_beyond: Term) -> Term {
        let parts = pool.flatten(Op::And, self.property);
        pool.and(parts.into_iter().chain([none_beyond]))
    }

    /// The axiom, as a sentence.
    pub fn sentence(&self, pool: &mut Pool) -> Term {
        let none_beyond = self.nothing_beyond(pool, self.var);
        let is_extreme = self.is_extreme(pool, none_beyond);
        let some = pool.exists(&[self.var], self.property);
        let extreme = pool.exists(&[self.var], is_extreme);
        let axiom = pool.implies(some, extreme);
        pool.closure(axiom)
    }

    /// The axiom as the kernel states it.
    pub fn minimum(&self) -> Minimum {
        Minimum {
            order: self.order,
            direction: self.direction,
            variables: Args::from_elem(self.var, 1),
            measure: self.var,
            property: self.property,
        }
    }

    /// The axiom, as a sentence. Notes that it holds.
    pub fn assume(&self, pool: &mut Pool) -> Term {
        let Extreme { some, none_beyond, is_extreme, some_extreme } = self.minimum().assume(pool);
        let spelled_out = self.is_extreme(pool, none_beyond);
        let promise = pool.exists(&[self.var], spelled_out);
        pool.note_inside(some_extreme, promise, Entailment::new(is_extreme, spelled_out));
        pool.note_chain([some, some_extreme, promise]);
        let axiom = pool.implies(some, promise);
        pool.note_follows(Term::TRUE, axiom, [Entailment::new(some, promise)]);
        pool.generalized(axiom)
    }

    /// The axiom in negation normal form, with `extreme` as the element that it promises. That
    /// must be a new Skolem term of the parameters. Notes that it holds.
    pub fn about(&self, pool: &mut Pool, extreme: Term, budget: &Budget) -> Result<Term, Stop> {
        let minimum = self.minimum().assume(pool);
        let Extreme { some, is_extreme, some_extreme, .. } = minimum;
        let has = self.at(pool, extreme);
        let none_beyond = self.nothing_beyond(pool, extreme);
        let witnessed = pool.substitute(is_extreme, &[self.var], &[extreme]);
        let witness = Entailment::new(some_extreme, witnessed);
        pool.note(witness, Warrant::Witness(Args::from_elem(extreme, 1)));
        self.note_vacuous(pool, some, none_beyond);

        let parts = [pool.implies(some, has), none_beyond];
        let axiom = pool.and(parts);
        let none = pool.not(some);
        let uses =
            [Entailment::new(some, some_extreme), witness, Entailment::new(none, none_beyond)];
        pool.note(
            Entailment::outright(axiom),
            Warrant::Cases { condition: some, uses: uses[..].into() },
        );
        let sentence = pool.generalized(axiom);
        Nnf::default().run(pool, sentence, budget)
    }

    /// Notes that if no element has the property, then none has it beyond a given one.
    fn note_vacuous(&self, pool: &mut Pool, some: Term, none_beyond: Term) {
        let none = pool.not(some);
        let (other, is_excluded) = match pool.binder(none_beyond) {
            Some((_, &[other], is_excluded)) => (other, is_excluded),
            _ => return,
        };
        let example = Entailment::new(self.at(pool, other), some);
        pool.note_instance(example, Entailment::new(self.property, some), &[self.var], &[other]);
        pool.note_follows(none, is_excluded, [example]);
        pool.note_inside(none, none_beyond, Entailment::new(none, is_excluded));
    }

    /// Whether every structure of `intended` satisfies the axiom. The kernel has the last word.
    pub fn is_sound(&self, pool: &mut Pool, intended: &ModelClass) -> bool {
        intended.founds(&self.order, self.direction)
            || intended.founds_bounded(&self.order, self.direction)
                && is_bounded(pool, &self.order, self.var, &[self.var], self.property)
    }
}

/// Whether each case of `property` says that `measure` lies below some term without `variables`.
pub fn is_bounded(
    pool: &mut Pool,
    order: &Order,
    measure: Term,
    variables: &[Term],
    property: Term,
) -> bool {
    pool.flatten(Op::Or, property).into_iter().all(|case| {
        let literals = pool.flatten(Op::And, case);
        literals.into_iter().any(|literal| is_upper_bound(pool, order, measure, variables, literal))
    })
}

/// Whether `literal` says that `measure` lies below some term without `variables`.
fn is_upper_bound(
    pool: &mut Pool,
    order: &Order,
    measure: Term,
    variables: &[Term],
    literal: Term,
) -> bool {
    pool.copy_args(pool.atom_of(literal)).into_iter().any(|bound| {
        let is_fixed = !variables.iter().any(|&var| pool.mentions(bound, var));
        pool.sort(bound) == order.sort && is_fixed && literal == order.less(pool, measure, bound)
    })
}
