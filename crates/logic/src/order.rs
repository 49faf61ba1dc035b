//! Formulas about an order.

use crate::{Direction, Fault, Order, Pool, Shape, Term};

impl Order {
    /// `low < high`, in the user's symbol.
    pub fn less(&self, pool: &mut Pool, low: Term, high: Term) -> Term {
        if !self.reflexive {
            return pool.app(self.symbol, &[low, high]);
        }
        if self.shape == Shape::Total {
            let reverse = pool.app(self.symbol, &[high, low]);
            return pool.not(reverse);
        }
        let parts = [pool.app(self.symbol, &[low, high]), pool.differ(low, high)];
        pool.and(parts)
    }

    /// `term` lies strictly beyond `start` in `direction`.
    pub fn beyond(&self, pool: &mut Pool, direction: Direction, term: Term, start: Term) -> Term {
        let is_flipped = pool.has_fault(Fault::FlippedDirection);
        match if is_flipped { direction.opposite() } else { direction } {
            Direction::Down => self.less(pool, term, start),
            Direction::Up => self.less(pool, start, term),
        }
    }

    /// `term` does not lie beyond `end` in `direction`.
    pub fn not_beyond(&self, pool: &mut Pool, direction: Direction, term: Term, end: Term) -> Term {
        let is_beyond = self.beyond(pool, direction, term, end);
        pool.not(is_beyond)
    }

    /// The axioms of this shape of order.
    pub fn axioms(&self, pool: &mut Pool) -> Vec<Term> {
        let [x, y, z] = ["x", "y", "z"].map(|name| pool.var(name, self.sort));
        let [xx, xy, yx, yz, xz] =
            [[x, x], [x, y], [y, x], [y, z], [x, z]].map(|args| pool.app(self.symbol, &args));
        let same = pool.eq(x, y);
        let chain = pool.and([xy, yz]);
        let both = pool.and([xy, yx]);
        let mut axioms = Vec::new();
        if self.shape >= Shape::Partial {
            axioms.extend([pool.signed(xx, self.reflexive), pool.implies(chain, xz)]);
            axioms.extend(self.reflexive.then(|| pool.implies(both, same)));
        }
        if self.shape == Shape::Total {
            axioms.push(pool.or([xy, yx].into_iter().chain((!self.reflexive).then_some(same))));
        }
        axioms.into_iter().map(|axiom| pool.closure(axiom)).collect()
    }
}
