//! A set for walks over terms. Most walks are short, and then it needs no allocation.

use std::hash::Hash;

use smallvec::SmallVec;

use crate::Set;

const INLINE: usize = 16;

pub(crate) struct Seen<T> {
    first: SmallVec<[T; INLINE]>,
    /// All entries, once there are too many to search one by one.
    all: Set<T>,
}

impl<T: Copy + Eq + Hash> Seen<T> {
    pub fn new() -> Self {
        Self { first: SmallVec::new(), all: Set::default() }
    }

    /// Adds `entry`, and tells whether it is new.
    #[inline]
    pub fn insert(&mut self, entry: T) -> bool {
        if self.first.len() == INLINE {
            if self.all.is_empty() {
                self.all.extend(self.first.iter().copied());
            }
            return self.all.insert(entry);
        }
        let is_new = !self.first.contains(&entry);
        if is_new {
            self.first.push(entry);
        }
        is_new
    }
}
