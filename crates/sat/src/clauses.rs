//! Clause storage.
//!
//! Invariant: a clause is watched by its first two literals, and one of those is false only if
//! the clause is satisfied, unit or conflicting.

use crate::Lit;

/// Where a clause starts in the arena: its length, its glue, then its literals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ClauseRef(u32);

impl ClauseRef {
    pub fn at(start: usize) -> Self {
        Self(start as u32)
    }

    #[inline]
    pub fn start(self) -> usize {
        self.0 as usize
    }
}

pub(crate) const HEADER: usize = 2;
/// The glue of a clause that was given, not learned.
pub(crate) const GIVEN: u32 = 0;
/// Learned clauses over so few levels are kept for good.
pub(crate) const KEPT_GLUE: u32 = 3;

#[derive(Clone, Copy)]
pub(crate) struct Watch {
    pub clause: ClauseRef,
    /// Another literal of the clause. If it is true, the clause need not be read.
    pub blocker: Lit,
}

#[derive(Clone)]
pub(crate) struct Clauses {
    pub arena: Vec<Lit>,
    pub watches: Vec<Vec<Watch>>,
    pub learned: usize,
}

impl Clauses {
    /// No clauses, and the two watch lists of the constant.
    pub fn with_constant() -> Self {
        Self { arena: Vec::new(), watches: vec![Vec::new(); 2], learned: 0 }
    }

    pub fn attach(&mut self, lits: &[Lit], glue: u32) -> ClauseRef {
        let clause = ClauseRef::at(self.arena.len());
        self.arena.extend([Lit(lits.len() as u32), Lit(glue)]);
        self.arena.extend_from_slice(lits);
        self.watches[lits[0].index()].push(Watch { clause, blocker: lits[1] });
        self.watches[lits[1].index()].push(Watch { clause, blocker: lits[0] });
        self.learned += usize::from(glue > KEPT_GLUE);
        clause
    }

    #[inline]
    pub fn lits(&self, clause: ClauseRef) -> &[Lit] {
        let start = clause.start();
        &self.arena[start + HEADER..][..self.arena[start].index()]
    }
}
