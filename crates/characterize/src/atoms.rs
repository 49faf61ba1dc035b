//! The element atoms of a formula: its predicates, then its cuts.

use itertools::Itertools;
use oscsat_logic::{Map, Order, Pool, Term};
use oscsat_reduce::{Reduced, Unary};

use crate::{Cube, Literal};

/// What Ψ can ask of one element.
pub struct Atoms {
    /// The order.
    pub order: Order,
    /// The predicates that Ψ applies to `x` or a witness.
    pub predicates: Vec<Unary>,
    /// The ground terms that Ψ compares with `x` or a witness.
    pub cuts: Vec<Term>,
    pub(crate) numbers: Map<Unary, usize>,
}

impl Atoms {
    /// The atoms of `reduced`.
    pub fn new(pool: &Pool, reduced: &Reduced) -> Self {
        let split = reduced
            .applications
            .iter()
            .filter_map(|&atom| Unary::split(pool, &reduced.order, atom));
        let predicates = split.map(|(predicate, _)| predicate).unique().collect_vec();
        let numbers = predicates.iter().cloned().zip(0..).collect();
        Self { order: reduced.order, predicates, cuts: reduced.cuts.clone(), numbers }
    }

    /// The cube of all elements.
    pub fn any(&self) -> Cube {
        Cube::new(self.literal_count())
    }

    pub(crate) fn literal_count(&self) -> usize {
        2 * (self.predicates.len() + self.cuts.len())
    }

    /// `P(x)` or `¬P(x)`, for the predicate with this number.
    pub fn predicate(&self, number: usize, holds: bool) -> Literal {
        Literal::new(2 * number + usize::from(!holds))
    }

    /// `x < c` or `c < x`, for the cut with this number.
    pub fn side(&self, cut: usize, below: bool) -> Literal {
        self.predicate(self.predicates.len() + cut, below)
    }

    /// The literals `x < c` of a cube.
    pub fn upper_bounds(&self, cube: &Cube) -> impl Iterator<Item = Literal> {
        (0..self.cuts.len()).map(|cut| self.side(cut, true)).filter(|&literal| cube.has(literal))
    }

    /// A literal about `element`, as a formula.
    pub fn at(&self, pool: &mut Pool, literal: Literal, element: Term) -> Term {
        let number = literal.index() / 2;
        let first = literal.index().is_multiple_of(2);
        match number.checked_sub(self.predicates.len()).map(|cut| self.cuts[cut]) {
            Some(cut) if first => self.order.less(pool, element, cut),
            Some(cut) => self.order.less(pool, cut, element),
            None => {
                let atom = self.predicates[number].at(pool, element);
                pool.signed(atom, first)
            }
        }
    }

    /// The literals of a cube about `element`, as formulas.
    pub fn all_at(&self, pool: &mut Pool, cube: &Cube, element: Term) -> Vec<Term> {
        cube.literals().map(|literal| self.at(pool, literal, element)).collect()
    }

    /// The clause that `element` is not in `cube`, or else one of `premises` fails.
    pub fn excluding(
        &self,
        pool: &mut Pool,
        premises: &[Term],
        cube: &Cube,
        element: Term,
    ) -> Term {
        let literals = self.all_at(pool, cube, element);
        let negated =
            premises.iter().chain(&literals).map(|&literal| pool.not(literal)).collect_vec();
        pool.or(negated)
    }
}
