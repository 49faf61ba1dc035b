//! The sizes at which finite models are sought.
//!
//! Most models are tiny, so all sorts grow together at first. After that each gets a spare element,
//! which is assumed absent, and those sorts grow that the refutation blames. Showing that a size is
//! too small may be a pigeonhole problem, so one that takes long is put off.

use std::collections::VecDeque;

use itertools::Itertools;
use oscsat_logic::{Map, Pool, Sort};
use oscsat_tuning as tuning;

use crate::shape::Shape;

/// No sort is more than this many times as large as another, so each grows for ever.
const MAX_RATIO: usize = 4;

/// The sizes for one attempt. They are upper bounds.
pub(crate) struct Offer {
    /// With the spare elements.
    pub bounds: Map<Sort, usize>,
    /// The sorts that have one.
    pub spared: Vec<Sort>,
    pub effort: u64,
    /// Whether no model needs more.
    pub is_last: bool,
    /// Whether it was put off before.
    is_retry: bool,
}

impl Offer {
    pub fn shape(&self) -> Shape {
        Shape::finite(self.bounds.values().copied().max().unwrap_or(1))
    }
}

/// How large one sort is.
struct Size {
    sort: Sort,
    present: usize,
    /// No model needs more.
    most: usize,
    was_blamed: bool,
}

pub(crate) struct Sizes {
    sizes: Vec<Size>,
    effort: u64,
    postponed: VecDeque<Offer>,
    is_retry_due: bool,
}

impl Sizes {
    /// `terms` bounds the ground terms of some sorts, and `limit` the elements of all.
    pub fn new(pool: &Pool, terms: &Map<Sort, usize>, limit: usize) -> Self {
        let size = |sort| {
            let most = terms.get(&sort).map_or(limit, |&terms| terms.min(limit));
            Size { sort, present: 1, most, was_blamed: true }
        };
        let sizes = pool.sorts().skip(1).map(size).collect();
        Self {
            sizes,
            effort: tuning::models::size_effort(),
            postponed: VecDeque::new(),
            is_retry_due: false,
        }
    }

    pub fn next(&mut self) -> Offer {
        if std::mem::take(&mut self.is_retry_due)
            && let Some(offer) = self.postponed.pop_front()
        {
            return offer;
        }
        let is_tiny = self.sizes.iter().all(|size| size.present <= tuning::models::tiny_size());
        let has_spare = |size: &Size| !is_tiny && size.present < size.most;
        let bound = |size: &Size| (size.sort, size.present + usize::from(has_spare(size)));
        let is_last = self.sizes.iter().all(|size| size.present >= size.most);
        Offer {
            bounds: self.sizes.iter().map(bound).collect(),
            spared: self
                .sizes
                .iter()
                .filter(|size| has_spare(size))
                .map(|size| size.sort)
                .collect(),
            effort: if is_tiny || is_last { u64::MAX } else { self.effort },
            is_last,
            is_retry: false,
        }
    }

    /// Notes that `offer` has no model, for which the sizes of `blamed` are to blame.
    pub fn refuted(&mut self, offer: Offer, blamed: &[Sort]) {
        if !offer.is_retry {
            for size in &mut self.sizes {
                size.was_blamed = blamed.is_empty() || blamed.contains(&size.sort);
            }
            // A model of a smaller offer would be one of this.
            self.postponed.clear();
            self.grow();
        }
    }

    /// Notes that the effort was not enough for `offer`.
    pub fn postpone(&mut self, offer: Offer) {
        if !offer.is_retry {
            self.is_retry_due = self.postponed.len() % 3 == 2;
            self.effort = self.effort.saturating_add(self.effort / 4);
            self.sizes.iter_mut().for_each(|size| size.was_blamed = true);
            self.grow();
        }
        let effort = offer.effort.saturating_mul(3);
        self.postponed.push_back(Offer { effort, is_retry: true, ..offer });
    }

    fn grow(&mut self) {
        let mut open = self.sizes.iter_mut().filter(|size| size.present < size.most).collect_vec();
        let is_any_blamed = open.iter().any(|size| size.was_blamed);
        let largest = open.iter().map(|size| size.present).max().unwrap_or(0);
        for size in &mut open {
            if size.was_blamed || !is_any_blamed || size.present * MAX_RATIO <= largest {
                size.present = size.most.min(size.present + 1 + size.present / 8);
            }
        }
    }
}
