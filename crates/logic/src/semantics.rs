//! Orders, and the intended semantics that restrict them.

use std::fmt;
use std::str::FromStr;

use crate::{Fault, Pool, Sort, Symbol, Term};

/// What the user means the order to be.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Semantics {
    /// Plain first-order logic: anything.
    #[default]
    Standard,
    /// Well-founded: no infinite descending chain.
    Wf,
    /// Well-founded upwards: no infinite ascending chain.
    Upwf,
    /// A total order that embeds in the natural numbers.
    Nat,
    /// The ordered sort is finite.
    Finite,
}

impl Semantics {
    /// All semantics, the weakest first.
    pub const ALL: &[Self] = &[Self::Standard, Self::Wf, Self::Upwf, Self::Nat, Self::Finite];

    /// The name that flags and scripts use.
    pub fn name(self) -> &'static str {
        match self {
            Self::Standard => "standard",
            Self::Wf => "wf",
            Self::Upwf => "upwf",
            Self::Nat => "nat",
            Self::Finite => "finite",
        }
    }
}

impl fmt::Display for Semantics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A name that is none of the semantics.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("unknown semantics `{0}`: use standard, wf, upwf, nat or finite")]
pub struct UnknownSemantics(String);

impl FromStr for Semantics {
    type Err = UnknownSemantics;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        let known = Self::ALL.iter().find(|semantics| semantics.name() == name);
        known.copied().ok_or_else(|| UnknownSemantics(name.into()))
    }
}

/// A way along an order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Direction {
    /// Towards smaller elements: induction takes a least one.
    Down,
    /// Towards greater elements: induction takes a greatest one.
    Up,
}

impl Direction {
    /// Both directions.
    pub const BOTH: [Self; 2] = [Self::Down, Self::Up];

    /// The other direction.
    pub fn opposite(self) -> Self {
        match self {
            Self::Down => Self::Up,
            Self::Up => Self::Down,
        }
    }
}

/// What the assertions are known to say of a binary relation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Shape {
    /// Nothing.
    Relation,
    /// It is a partial order.
    Partial,
    /// It is a total order.
    Total,
}

/// A binary relation on one sort.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Order {
    /// The relation.
    pub symbol: Symbol,
    /// The ordered sort.
    pub sort: Sort,
    /// Whether the symbol means `≤`, so that the semantics is about its strict part.
    pub reflexive: bool,
    /// What is known of it.
    pub shape: Shape,
}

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

/// A semantics with the orders that it is about.
///
/// `Finite` without an order asks that every sort be finite.
#[derive(Clone, Debug, Default)]
pub struct Intent {
    /// The semantics.
    pub semantics: Semantics,
    /// The orders that must obey it.
    pub orders: Vec<Order>,
}

impl Intent {
    /// Whether every non-empty set has an extreme element in `direction`. The engines ask here which
    /// induction to try, and the kernel decides for itself. On a finite sort it takes a partial order: `R(a,b) ∧ R(b,a)` is
    /// finite, and has no minimal element.
    pub fn founds(&self, order: &Order, direction: Direction) -> bool {
        self.orders.contains(order)
            && match self.semantics {
                Semantics::Standard => false,
                Semantics::Wf => direction == Direction::Down,
                Semantics::Upwf => direction == Direction::Up,
                Semantics::Nat => direction == Direction::Down && order.shape == Shape::Total,
                Semantics::Finite => order.shape >= Shape::Partial,
            }
    }

    /// As [`Intent::founds`], for sets that lie below some element.
    pub fn founds_bounded(&self, order: &Order, direction: Direction) -> bool {
        self.founds(order, direction)
            || self.semantics == Semantics::Nat && self.founds(order, Direction::Down)
    }

    /// Whether `sort` must be finite. With no order, `finite` is about every uninterpreted one.
    pub fn bounds(&self, pool: &Pool, sort: Sort) -> bool {
        let is_meant = match self.orders[..] {
            [] => pool.theory(sort).is_none(),
            _ => self.orders.iter().any(|order| order.sort == sort),
        };
        self.semantics == Semantics::Finite && is_meant
    }
}
