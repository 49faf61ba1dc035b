//! How the solver fills its [`Log`].

use rustc_hash::FxHashSet as HashSet;

use crate::solver::Reason;
use crate::{ClauseId, Lit, Log, Solver, Theory};

/// A clause whose false literals are being traced back.
struct Visit {
    clause: ClauseId,
    next: usize,
}

impl<T: Theory> Solver<T> {
    /// Logs all from now on. It must come before the first clause.
    pub fn start_log(&mut self) {
        self.log = Some(Box::default());
    }

    /// The log, if there is one.
    pub fn log(&self) -> Option<&Log> {
        self.log.as_deref()
    }

    /// The clause that made `lit` true, unless it was decided.
    fn logged_reason(&mut self, log: &mut Log, lit: Lit) -> Option<ClauseId> {
        match self.reasons[lit.var()] {
            Reason::Decision => log.forcing.get(&lit.var()).copied(),
            Reason::Clause(clause) => log.attached.get(&clause).copied(),
            Reason::Theory => {
                let mut causes = Vec::new();
                self.theory.explain(lit, &mut causes);
                Some(log.add(causes.into_iter().map(|cause| !cause).chain([lit]), &[]))
            }
        }
    }

    /// Gives a unit clause to each literal that level 0 has gained.
    pub(crate) fn log_units(&mut self) {
        let Some(mut log) = self.log.take() else { return };
        while let Some(&lit) = self.trail.get(log.units.len())
            && self.levels[lit.var()] == 0
            && let Some(reason) = self.logged_reason(&mut log, lit)
        {
            let others = log.lits(reason).iter().filter_map(|&other| log.units.get(&!other));
            let mut hints: Vec<ClauseId> = others.copied().collect();
            let unit = if hints.is_empty() {
                reason
            } else {
                hints.push(reason);
                log.add([lit], &hints)
            };
            log.units.insert(lit, unit);
        }
        self.log = Some(log);
    }

    /// The clause that the true literals `causes` make false.
    pub(crate) fn log_conflict(&mut self, causes: &[Lit]) -> Option<ClauseId> {
        let log = self.log.as_mut()?;
        Some(log.falsified.take().unwrap_or_else(|| log.add(causes.iter().map(|&lit| !lit), &[])))
    }

    /// Logs the clause `learned`, whose negation propagates to make `conflict` false.
    pub(crate) fn log_derived(
        &mut self,
        conflict: Option<ClauseId>,
        learned: &[Lit],
    ) -> Option<ClauseId> {
        self.log_units();
        let mut stack = vec![Visit { clause: conflict?, next: 0 }];
        let mut log = self.log.take()?;
        let mut seen: HashSet<usize> = learned.iter().map(|lit| lit.var()).collect();
        let mut hints = Vec::new();
        while let Some(visit) = stack.last_mut() {
            let Some(&lit) = log.lits(visit.clause).get(visit.next) else {
                hints.extend(stack.pop().map(|done| done.clause));
                continue;
            };
            visit.next += 1;
            if !seen.insert(lit.var()) {
                continue;
            }
            if let Some(&unit) = log.units.get(&!lit) {
                hints.push(unit);
            } else if let Some(clause) = self.logged_reason(&mut log, !lit) {
                stack.push(Visit { clause, next: 0 });
            }
        }
        self.ticks += 4 * seen.len();
        let id = log.add(learned.iter().copied(), &hints);
        if learned.is_empty() {
            log.empty.get_or_insert(id);
        }
        self.log = Some(log);
        Some(id)
    }

    /// Records where the logged clause `id` has gone: to `reason` for the literal `first`.
    pub(crate) fn log_place(&mut self, id: Option<ClauseId>, first: Lit, reason: Reason) {
        let (Some(log), Some(id)) = (&mut self.log, id) else { return };
        match reason {
            Reason::Clause(clause) => log.attached.insert(clause, id),
            _ => log.forcing.insert(first.var(), id),
        };
    }
}
