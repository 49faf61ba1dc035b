//! Which comparisons of a scene its facts force.
//!
//! A scene puts all its elements in some order, and keeps apart those that need not be equal. A
//! lemma that rests on such an accident excludes that scene and not the next.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_instantiate::{Comparison, Entry, Place, Scene};
use oscsat_logic::{Map, Set};

/// How often differences are passed from the values of a symbol to its arguments.
const ROUNDS: usize = 3;
/// The most entries of one symbol that are compared.
const MAX_ENTRIES: usize = 200;

pub(crate) struct Forced {
    /// For each element, those that must be at least it.
    above: Map<Place, Set<Place>>,
    /// The pairs that must differ, the lower first.
    distinct: Set<(Place, Place)>,
}

fn pair(one: Place, other: Place) -> (Place, Place) {
    (one.min(other), one.max(other))
}

impl Forced {
    pub fn new(scene: &Scene, budget: &Budget) -> Result<Self, Stop> {
        let mut this = Self { above: Map::default(), distinct: Set::default() };
        this.distinct.insert((Place::truth(false), Place::truth(true)));
        this.close_orders(scene, budget)?;
        let tables = scene.entries().iter().into_group_map_by(|entry| entry.symbol);
        let tables = tables.into_iter().sorted_by_key(|&(symbol, _)| symbol).collect_vec();
        for _ in 0..ROUNDS {
            for (_, entries) in &tables {
                this.separate(&entries[..entries.len().min(MAX_ENTRIES)], budget)?;
            }
        }
        Ok(this)
    }

    /// The places are numbered along the order, so one pass from the top is enough.
    fn close_orders(&mut self, scene: &Scene, budget: &Budget) -> Result<(), Stop> {
        let mut edges = Vec::new();
        for &comparison in scene.comparisons() {
            match comparison {
                Comparison::Distinct(one, other) => _ = self.distinct.insert(pair(one, other)),
                Comparison::Less(low, high) => edges.push((low, high, true)),
                Comparison::AtMost(low, high) => edges.push((low, high, false)),
            }
        }
        for (low, high, is_strict) in edges.into_iter().sorted().rev() {
            let beyond =
                self.above.get(&high).into_iter().flatten().copied().chain([high]).collect_vec();
            budget.spend(2 * beyond.len())?;
            for place in beyond {
                self.above.entry(low).or_default().insert(place);
                if is_strict || self.differ(high, place) {
                    self.distinct.insert((low, place));
                }
            }
        }
        Ok(())
    }

    /// Where two values must differ and the arguments do so in one position, they must too.
    fn separate(&mut self, entries: &[&Entry], budget: &Budget) -> Result<(), Stop> {
        budget.spend(entries.len().pow(2) / 4)?;
        for [one, other] in entries.iter().array_combinations() {
            let unequal = one.args.iter().zip(&other.args).filter(|(left, right)| left != right);
            if let Ok((&left, &right)) = unequal.exactly_one()
                && self.differ(one.value, other.value)
            {
                self.distinct.insert(pair(left, right));
            }
        }
        Ok(())
    }

    /// Whether the two must differ.
    pub fn differ(&self, one: Place, other: Place) -> bool {
        self.distinct.contains(&pair(one, other))
    }

    /// Whether the lower of the two must be at most the other.
    pub fn are_ordered(&self, one: Place, other: Place) -> bool {
        let (low, high) = pair(one, other);
        low == high || self.above.get(&low).is_some_and(|above| above.contains(&high))
    }
}
