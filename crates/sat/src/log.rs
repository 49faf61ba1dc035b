//! A record of how each clause came about, from which a refutation can be read.
//!
//! Invariant: a derived clause follows by unit propagation from its hints, taken in their order,
//! and all of them were logged before it. The log is off unless it is asked for.

use std::ops::Range;

use rustc_hash::FxHashMap as HashMap;

use crate::Lit;
use crate::clauses::ClauseRef;

/// The position of a clause in a [`Log`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ClauseId(usize);

impl ClauseId {
    /// The number of clauses before it.
    pub fn index(self) -> usize {
        self.0
    }
}

#[derive(Clone)]
struct Entry {
    lits: Range<usize>,
    hints: Range<usize>,
}

/// The clauses that were given, that the theory supplied, and that were derived from those.
#[derive(Clone, Default)]
pub struct Log {
    entries: Vec<Entry>,
    lits: Vec<Lit>,
    hints: Vec<ClauseId>,
    /// The clauses that the solver holds, perhaps without their literals that are false for good.
    pub(crate) attached: HashMap<ClauseRef, ClauseId>,
    /// By variable, the clause that fixed it, if that was too short to be attached.
    pub(crate) forcing: HashMap<usize, ClauseId>,
    /// The unit clause of each literal that is fixed at level 0, from the start of the trail on.
    pub(crate) units: HashMap<Lit, ClauseId>,
    /// The clause that propagation has just found to be false.
    pub(crate) falsified: Option<ClauseId>,
    pub(crate) empty: Option<ClauseId>,
}

impl Log {
    /// All clauses, oldest first.
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = ClauseId> + ExactSizeIterator + use<> {
        (0..self.entries.len()).map(ClauseId)
    }

    /// The id that the next clause will get.
    pub fn next_id(&self) -> ClauseId {
        ClauseId(self.entries.len())
    }

    /// The literals of a clause.
    pub fn lits(&self, id: ClauseId) -> &[Lit] {
        &self.lits[self.entries[id.0].lits.clone()]
    }

    /// What a clause was derived from; nothing if it was given, or is a lemma of the theory.
    pub fn hints(&self, id: ClauseId) -> &[ClauseId] {
        &self.hints[self.entries[id.0].hints.clone()]
    }

    /// After an unsatisfiable call with just this assumption: the clause that says so.
    pub fn refutation(&self, assumption: Lit) -> Option<ClauseId> {
        self.empty.or_else(|| self.units.get(&!assumption).copied())
    }

    pub(crate) fn add(
        &mut self,
        lits: impl IntoIterator<Item = Lit>,
        hints: &[ClauseId],
    ) -> ClauseId {
        let first_lit = self.lits.len();
        let first_hint = self.hints.len();
        self.lits.extend(lits.into_iter().filter(|&lit| lit != Lit::FALSE));
        self.hints.extend(hints);
        self.entries
            .push(Entry { lits: first_lit..self.lits.len(), hints: first_hint..self.hints.len() });
        ClauseId(self.entries.len() - 1)
    }
}
