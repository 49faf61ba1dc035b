//! Which elements of a view are ordered for a reason.
//!
//! The ground solver puts all terms of an ordered sort in one line, mostly at random. An instance
//! that only such an accident violates is seldom needed, and there are quadratically many.

use oscsat_ground::{Class, Ground};
use oscsat_logic::Map;

const WORD: usize = u64::BITS as usize;

/// The transitive closure of the needed comparisons.
#[derive(Default)]
pub(crate) struct Chains {
    /// The position in the model's order of each class that is compared.
    positions: Map<Class, usize>,
    /// For each position, a bit for each that a chain leads down to.
    below: Vec<Vec<u64>>,
}

impl Chains {
    pub fn new(model: &Ground, compared: &[[Class; 2]]) -> Self {
        let mut line: Vec<Class> = compared.iter().flatten().copied().collect();
        line.sort_unstable_by_key(|&class| model.rank(class));
        line.dedup();
        let positions: Map<Class, usize> = line.iter().copied().zip(0..).collect();
        let downwards = |pair: &[Class; 2]| {
            let [a, b] = pair.map(|class| positions[&class]);
            (a.max(b), a.min(b))
        };
        let mut links: Vec<_> = compared.iter().map(downwards).collect();
        links.sort_unstable();
        let mut below: Vec<_> = (0..line.len()).map(|at| vec![0; at / WORD + 1]).collect();
        for (high, low) in links {
            let (earlier, rest) = below.split_at_mut(high);
            rest[0][low / WORD] |= 1 << (low % WORD);
            for (word, lower) in rest[0].iter_mut().zip(earlier.get(low).into_iter().flatten()) {
                *word |= lower;
            }
        }
        Self { positions, below }
    }

    /// Whether a chain of needed comparisons leads from one to the other.
    pub fn connects(&self, a: Class, b: Class) -> bool {
        let (Some(&from), Some(&to)) = (self.positions.get(&a), self.positions.get(&b)) else {
            return a == b;
        };
        let high = from.max(to);
        let low = from.min(to);
        high == low || self.below[high][low / WORD] >> (low % WORD) & 1 == 1
    }
}
