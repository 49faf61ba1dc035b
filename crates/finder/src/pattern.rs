//! What a relation's template can see of the indices of its arguments. It has one truth value for
//! each pattern, so its formula is a disjunction of patterns.

use itertools::Itertools;
use oscsat_structure::{Comparison, IndexTerm, Sign};
use smallvec::SmallVec;

/// How fine the patterns are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Detail {
    /// The order among the indices.
    Order,
    /// Also their order against 0, and which differ by exactly 1.
    Distance,
}

/// The difference of each compared pair, cut off where the detail ends.
pub(crate) type Pattern = SmallVec<[i8; 8]>;

impl Detail {
    fn reach(self) -> i64 {
        if self == Self::Order { 1 } else { 2 }
    }

    /// The pairs that are compared, given which arguments are in summary nodes.
    fn pairs(self, summarised: &[usize]) -> impl Iterator<Item = [IndexTerm; 2]> {
        let zero = (self == Self::Distance).then_some(IndexTerm::constant(0));
        summarised.iter().map(|&at| IndexTerm::of(at, 0)).chain(zero).array_combinations()
    }

    pub fn pattern(self, summarised: &[usize], index: impl Fn(usize) -> i64) -> Pattern {
        let difference = |[a, b]: [IndexTerm; 2]| {
            (a.value(&index) - b.value(&index)).clamp(-self.reach(), self.reach())
        };
        if summarised.is_empty() {
            Pattern::new()
        } else {
            self.pairs(summarised).map(|pair| difference(pair) as i8).collect()
        }
    }

    /// The comparisons that hold of just the indices with this pattern.
    pub fn comparisons(self, summarised: &[usize], pattern: &Pattern) -> Vec<Comparison> {
        let slack = self.reach() - 1;
        let plus = |term: IndexTerm, offset: i64| IndexTerm { offset, ..term };
        let compare = |([a, b], &difference): ([IndexTerm; 2], &i8)| match i64::from(difference) {
            far if far == self.reach() => {
                Comparison { left: plus(b, slack), sign: Sign::Less, right: a }
            }
            far if far == -self.reach() => {
                Comparison { left: a, sign: Sign::Less, right: plus(b, -slack) }
            }
            near => Comparison { left: a, sign: Sign::Equal, right: plus(b, near) },
        };
        self.pairs(summarised).zip(pattern).map(compare).collect()
    }
}
