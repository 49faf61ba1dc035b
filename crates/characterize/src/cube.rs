//! Conjunctions of element literals, as bit sets.

use bitvec::vec::BitVec;
use oscsat_logic::id;

id! {
    /// `P(x)` or `¬P(x)`, `x < c` or `c < x`. Those that exclude each other differ in the last bit.
    pub Literal
}

/// A conjunction of element literals.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Cube(BitVec<u64>);

impl Literal {
    /// The literal that it excludes.
    pub fn opposite(self) -> Self {
        Self::new(self.index() ^ 1)
    }
}

impl Cube {
    /// The empty conjunction, among `count` literals.
    pub(crate) fn new(count: usize) -> Self {
        Self(BitVec::repeat(false, count))
    }

    fn words<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = (u64, u64)> {
        self.0.as_raw_slice().iter().copied().zip(other.0.as_raw_slice().iter().copied())
    }

    /// Adds or removes a literal.
    pub fn set(&mut self, literal: Literal, present: bool) {
        self.0.set(literal.index(), present);
    }

    /// Whether it has this literal.
    pub fn has(&self, literal: Literal) -> bool {
        self.0[literal.index()]
    }

    /// Its literals, in order.
    pub fn literals(&self) -> impl DoubleEndedIterator<Item = Literal> {
        self.0.iter_ones().map(Literal::new)
    }

    /// Whether it has every literal of `other`, and so describes only elements that `other` does.
    pub fn implies(&self, other: &Self) -> bool {
        self.words(other).all(|(own, others)| others & !own == 0)
    }

    /// The number of literals that it could have.
    pub fn width(&self) -> usize {
        self.0.len()
    }

    /// Adds the literals of `other`.
    pub fn extend(&mut self, other: &Self) {
        self.0 |= &other.0;
    }
}
