//! A hash table of ids whose keys are stored elsewhere. It keeps each hash beside its id, so that
//! it grows without looking at any key.

use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// The hash of a key.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Digest(u32);

impl Digest {
    #[inline]
    pub fn of(key: impl Hash) -> Self {
        Self(FxBuildHasher.hash_one(key) as u32)
    }

    /// The table reads both the highest and the lowest bits.
    #[inline]
    fn widened(self) -> u64 {
        u64::from(self.0) << 32 | u64::from(self.0)
    }
}

#[derive(Clone, Copy, Debug)]
struct Slot<Id> {
    id: Id,
    digest: Digest,
}

#[derive(Clone, Debug)]
pub(crate) struct Table<Id>(HashTable<Slot<Id>>);

impl<Id: Copy + Eq> Table<Id> {
    pub fn new() -> Self {
        Self(HashTable::new())
    }

    #[inline]
    pub fn find(&self, digest: Digest, has_key: impl Fn(Id) -> bool) -> Option<Id> {
        let is_it = |slot: &Slot<Id>| slot.digest.0 == digest.0 && has_key(slot.id);
        self.0.find(digest.widened(), is_it).map(|slot| slot.id)
    }

    /// Adds an id whose key is not there yet.
    #[inline]
    pub fn insert(&mut self, digest: Digest, id: Id) {
        self.0.insert_unique(digest.widened(), Slot { id, digest }, |slot| slot.digest.widened());
    }

    pub fn remove(&mut self, digest: Digest, id: Id) {
        if let Ok(entry) = self.0.find_entry(digest.widened(), |slot| slot.id == id) {
            entry.remove();
        }
    }

    pub fn shrink_to_fit(&mut self) {
        self.0.shrink_to_fit(|slot| slot.digest.widened());
    }
}
