//! Unit propagation, and the collection of clauses that are no longer needed.

use crate::clauses::{ClauseRef, HEADER, KEPT_GLUE};
use crate::solver::Reason;
use crate::{Lit, Solver, Theory};

/// A clause that is not satisfied for good, while the arena is rebuilt.
struct Kept<'a> {
    place: ClauseRef,
    glue: u32,
    lits: &'a [Lit],
}

impl<T: Theory> Solver<T> {
    /// Propagates the clauses, and returns one that became false.
    pub(crate) fn propagate_clauses(&mut self) -> Option<ClauseRef> {
        while let Some(&lit) = self.trail.get(self.propagated) {
            self.propagated += 1;
            let falsified = !lit;
            let mut watches = std::mem::take(&mut self.clauses.watches[falsified.index()]);
            self.ticks += 1 + watches.len() / 4;
            let mut conflict = None;
            watches.retain_mut(|watch| {
                if conflict.is_some() || self.values[watch.blocker.index()] > 0 {
                    return true;
                }
                self.ticks += 1;
                let start = watch.clause.start();
                let length = self.clauses.arena[start].index();
                let lits = &mut self.clauses.arena[start + HEADER..][..length];
                if lits[0] == falsified {
                    lits.swap(0, 1);
                }
                let other = lits[0];
                watch.blocker = other;
                if self.values[other.index()] > 0 {
                    return true;
                }
                if let Some(at) = lits[2..].iter().position(|l| self.values[l.index()] >= 0) {
                    lits.swap(1, at + 2);
                    self.clauses.watches[lits[1].index()].push(*watch);
                    return false;
                }
                if self.values[other.index()] < 0 {
                    conflict = Some(watch.clause);
                } else {
                    self.assign(other, Reason::Clause(watch.clause));
                }
                true
            });
            self.clauses.watches[falsified.index()] = watches;
            if conflict.is_some() {
                return conflict;
            }
        }
        None
    }

    /// Drops satisfied clauses and the worse half of the learned ones. It runs at level 0 with
    /// all propagation done, where no reason is ever read again.
    pub(crate) fn collect_garbage(&mut self) {
        self.log_units();
        let logged = self.log.as_mut().map(|log| std::mem::take(&mut log.attached));
        let arena = std::mem::take(&mut self.clauses.arena);
        self.ticks += arena.len() / 2;
        let mut rest = &arena[..];
        let mut clauses = Vec::new();
        while let [length, glue, tail @ ..] = rest {
            let (lits, tail) = tail.split_at(length.index());
            if !lits.iter().any(|&lit| self.is_true(lit)) {
                let place = ClauseRef::at(arena.len() - rest.len());
                clauses.push(Kept { place, glue: glue.0, lits });
            }
            rest = tail;
        }
        let mut removable: Vec<usize> =
            (0..clauses.len()).filter(|&i| clauses[i].glue > KEPT_GLUE).collect();
        removable.sort_by_key(|&i| (std::cmp::Reverse(clauses[i].glue), i));
        for &index in &removable[..removable.len() / 2] {
            clauses[index].lits = &[];
        }
        self.clauses.watches.iter_mut().for_each(Vec::clear);
        self.clauses.learned = 0;
        let mut open = Vec::new();
        for Kept { place, glue, lits } in
            clauses.into_iter().filter(|clause| !clause.lits.is_empty())
        {
            open.clear();
            open.extend(lits.iter().filter(|&&lit| !self.is_true(!lit)));
            let reason = Reason::Clause(self.clauses.attach(&open, glue));
            let id = logged.as_ref().and_then(|logged| logged.get(&place).copied());
            self.log_place(id, open[0], reason);
        }
    }
}
