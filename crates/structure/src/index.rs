//! The arithmetic of a symbolic structure: bounds, terms and formulas about indices.
//!
//! It is the difference fragment of the paper's LIA, which is all that its constructions use.

use std::cmp::Ordering;

use oscsat_logic::id;
use smallvec::SmallVec;

/// The largest constant in a structure, far below where sums of them could overflow.
pub const MAX_INDEX: i64 = 1_000_000_000;

id! {
    /// A node, numbered from 0 within its sort. `Bool` has `false` and `true`, in this order.
    pub Node
}

/// The indices of a node's elements: an interval, open where an end is `None`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Bound {
    /// The least index.
    pub low: Option<i64>,
    /// The greatest index.
    pub high: Option<i64>,
}

impl Bound {
    /// `i = 0`: a regular node, which is one element.
    pub const REGULAR: Self = Self { low: Some(0), high: Some(0) };
    /// `i ≥ 0`
    pub const NATURAL: Self = Self { low: Some(0), high: None };
    /// `i ≤ 0`
    pub const NEGATIVE: Self = Self { low: None, high: Some(0) };
    /// Every integer.
    pub const ALL: Self = Self { low: None, high: None };

    /// The index in the interval that is nearest to `index`.
    pub fn clamp(self, index: i64) -> i64 {
        index.max(self.low.unwrap_or(i64::MIN)).min(self.high.unwrap_or(i64::MAX))
    }

    /// Whether `index` is in the interval.
    pub fn contains(self, index: i64) -> bool {
        self.low.is_none_or(|low| low <= index) && self.high.is_none_or(|high| index <= high)
    }

    /// Whether the interval has both ends.
    pub fn is_finite(self) -> bool {
        self.low.is_some() && self.high.is_some()
    }

    /// Whether this interval, moved by `offset`, lies within `other`.
    pub fn fits(self, offset: i64, other: Self) -> bool {
        self.low.map_or(other.low.is_none(), |low| other.contains(low + offset))
            && self.high.map_or(other.high.is_none(), |high| other.contains(high + offset))
    }
}

/// `k`, or the index of an argument plus `k`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct IndexTerm {
    /// The position of the argument, from 0.
    pub argument: Option<usize>,
    /// `k`
    pub offset: i64,
}

impl IndexTerm {
    /// `k`
    pub const fn constant(offset: i64) -> Self {
        Self { argument: None, offset }
    }

    /// The index of `argument`, plus `offset`.
    pub const fn of(argument: usize, offset: i64) -> Self {
        Self { argument: Some(argument), offset }
    }

    /// Its value, given the index of each argument.
    #[inline]
    pub fn value(self, index: impl Fn(usize) -> i64) -> i64 {
        self.argument.map_or(0, index) + self.offset
    }
}

/// How two indices compare.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sign {
    /// `<`
    Less,
    /// `≤`
    AtMost,
    /// `=`
    Equal,
    /// `≠`
    Differs,
}

/// `left sign right`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Comparison {
    /// The left side.
    pub left: IndexTerm,
    /// The relation between the sides.
    pub sign: Sign,
    /// The right side.
    pub right: IndexTerm,
}

impl Comparison {
    /// Its truth, given the index of each argument.
    #[inline]
    pub fn holds(self, index: impl Fn(usize) -> i64) -> bool {
        let left = self.left.value(&index);
        let right = self.right.value(&index);
        match self.sign {
            Sign::Less => left < right,
            Sign::AtMost => left <= right,
            Sign::Equal => left == right,
            Sign::Differs => left != right,
        }
    }
}

/// A disjunction of conjunctions of comparisons.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Condition(pub SmallVec<[Vec<Comparison>; 1]>);

impl Condition {
    /// `true`
    pub fn always() -> Self {
        Self(SmallVec::from_buf([Vec::new()]))
    }

    /// A single comparison.
    pub fn only(left: IndexTerm, sign: Sign, right: IndexTerm) -> Self {
        Self(SmallVec::from_buf([vec![Comparison { left, sign, right }]]))
    }

    /// When the elements of `low` come before those of `high` in a ranked order.
    pub fn ranked(reflexive: bool, ranks: &[u32], low: Node, high: Node) -> Self {
        let wins_ties = low < high || reflexive && low == high;
        let sign = if wins_ties { Sign::AtMost } else { Sign::Less };
        match ranks[low.index()].cmp(&ranks[high.index()]) {
            Ordering::Less => Self::always(),
            Ordering::Equal => Self::only(IndexTerm::of(0, 0), sign, IndexTerm::of(1, 0)),
            Ordering::Greater => Self::default(),
        }
    }

    /// Whether it is plainly `true`.
    pub fn is_always(&self) -> bool {
        self.0.iter().any(Vec::is_empty)
    }

    /// Its truth, given the index of each argument.
    #[inline]
    pub fn holds(&self, index: impl Fn(usize) -> i64) -> bool {
        self.0.iter().any(|all| all.iter().all(|comparison| comparison.holds(&index)))
    }

    /// The terms in it.
    pub fn terms(&self) -> impl Iterator<Item = IndexTerm> {
        self.0.iter().flatten().flat_map(|comparison| [comparison.left, comparison.right])
    }
}
