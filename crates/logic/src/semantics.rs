//! The intended semantics, and the orders that they restrict.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

use crate::{Direction, Order, Pool, Shape, Sort};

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

/// The structures that count as models: a semantics, with the orders that it is about.
///
/// `Finite` without an order asks that every sort be finite.
#[derive(Clone, Debug, Default)]
pub struct ModelClass {
    /// The semantics.
    pub semantics: Semantics,
    /// The orders that must obey it.
    pub orders: Vec<Order>,
}

impl ModelClass {
    /// Whether every non-empty set has an extreme element in `direction`. The engines ask here
    /// which induction to try, and the kernel decides for itself. On a finite sort it takes a
    /// partial order: `R(a,b) ∧ R(b,a)` is finite, and has no minimal element.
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

    /// As [`ModelClass::founds`], for sets that lie below some element.
    pub fn founds_bounded(&self, order: &Order, direction: Direction) -> bool {
        self.founds(order, direction)
            || self.semantics == Semantics::Nat && self.founds(order, Direction::Down)
    }

    /// Each order and direction in which some induction is granted.
    pub fn inductions(&self) -> Vec<(Order, Direction)> {
        let all = self.orders.iter().copied().cartesian_product(Direction::BOTH);
        all.filter(|(order, direction)| self.founds_bounded(order, *direction)).collect()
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
