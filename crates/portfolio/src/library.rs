//! The lemmas that the engines of one query have proved, for the others to use.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use oscsat_logic::Pool;
use oscsat_proof::Refutation;

/// The theorems of one search, with their proofs.
pub(crate) struct Theorems {
    /// The problem's pool as that search has extended it.
    pub pool: Pool,
    /// One step for each theorem.
    pub steps: Refutation,
}

#[derive(Default)]
struct Shelves {
    sentences: Vec<String>,
    latest: Option<Arc<Theorems>>,
}

/// Nothing here is believed: an engine that takes a lemma has the kernel check it again.
#[derive(Default)]
pub(crate) struct Library(Mutex<Shelves>);

impl Library {
    fn shelves(&self) -> MutexGuard<'_, Shelves> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Takes the `theorems` of a search, and those that are new among them in SMT-LIB.
    pub fn add(&self, theorems: Theorems, sentences: impl IntoIterator<Item = String>) {
        let mut shelves = self.shelves();
        shelves.sentences.extend(sentences);
        shelves.latest = Some(theorems.into());
    }

    /// The lemmas in SMT-LIB, but for the first `known`.
    pub fn sentences_after(&self, known: usize) -> Vec<String> {
        self.shelves().sentences.iter().skip(known).cloned().collect()
    }

    /// The theorems that were added last, unless they are the `known` ones.
    pub fn newer_than(&self, known: Option<&Arc<Theorems>>) -> Option<Arc<Theorems>> {
        let latest = self.shelves().latest.clone();
        latest.filter(|latest| known.is_none_or(|known| !Arc::ptr_eq(known, latest)))
    }
}
