//! The assignment, and the search loop.

use oscsat_budget::{Budget, Stop};

use crate::clauses::{ClauseRef, Clauses, GIVEN};
use crate::queue::Queue;
use crate::{Lit, Log};

/// Conflicts in the shortest run between restarts.
const RESTART_UNIT: u64 = 64;

/// Reasoning about what the literals mean. The unit type is no theory at all.
pub trait Theory {
    /// Takes newly true literals. It may push literals that follow onto `implied`, and fails with
    /// true literals that cannot all hold.
    fn propagate(&mut self, _lits: &[Lit], _implied: &mut Vec<Lit>) -> Result<(), Vec<Lit>> {
        Ok(())
    }

    /// Appends the true literals from which it implied `lit`.
    fn explain(&mut self, _lit: Lit, _causes: &mut Vec<Lit>) {}

    /// A decision level begins.
    fn open_level(&mut self) {}

    /// All levels above `level` are undone.
    fn backtrack(&mut self, _level: usize) {}

    /// The effort since the last call.
    fn take_ticks(&mut self) -> usize {
        0
    }
}

impl Theory for () {}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    Decision,
    Clause(ClauseRef),
    Theory,
}

/// What conflict analysis knows of a variable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mark {
    None,
    /// In the learned clause, or implied by literals that are.
    Seen,
    /// Known not to be implied by them.
    Needed,
}

#[derive(Clone, Copy)]
struct Level {
    trail: usize,
    /// The wishes that were settled before this level.
    wishes: usize,
}

/// The solver. After a satisfiable [`Solver::solve`] it holds the model until it is changed.
#[derive(Clone)]
pub struct Solver<T = ()> {
    pub(crate) theory: T,
    pub(crate) clauses: Clauses,
    pub(crate) queue: Queue,
    /// By literal: 1 if true, -1 if false, else 0.
    pub(crate) values: Vec<i8>,
    pub(crate) levels: Vec<u32>,
    pub(crate) reasons: Vec<Reason>,
    pub(crate) marks: Vec<Mark>,
    pub(crate) marked: Vec<usize>,
    pub(crate) trail: Vec<Lit>,
    pub(crate) propagated: usize,
    pub(crate) core: Vec<Lit>,
    pub(crate) ticks: usize,
    pub(crate) log: Option<Box<Log>>,
    phases: Vec<bool>,
    open_levels: Vec<Level>,
    wishes_settled: usize,
    told_theory: usize,
    implied: Vec<Lit>,
    scratch: Vec<Lit>,
    learned_limit: usize,
    refuted: bool,
}

impl<T: Theory + Default> Default for Solver<T> {
    fn default() -> Self {
        Self {
            theory: T::default(),
            clauses: Clauses::with_constant(),
            queue: Queue::new(),
            values: vec![1, -1],
            levels: vec![0],
            reasons: vec![Reason::Decision],
            marks: vec![Mark::None],
            marked: Vec::new(),
            trail: Vec::new(),
            propagated: 0,
            core: Vec::new(),
            ticks: 0,
            log: None,
            phases: vec![true],
            open_levels: Vec::new(),
            wishes_settled: 0,
            told_theory: 0,
            implied: Vec::new(),
            scratch: Vec::new(),
            learned_limit: 4000,
            refuted: false,
        }
    }
}

/// The `index`th term, from 1, of the sequence 1 1 2 1 1 2 4 … of Luby, Sinclair and Zuckerman.
fn luby(mut index: u64) -> u64 {
    while !(index + 1).is_power_of_two() {
        index -= (1 << index.ilog2()) - 1;
    }
    index.div_ceil(2)
}

impl<T: Theory> Solver<T> {
    /// A new variable. It is tried as false first.
    pub fn new_lit(&mut self) -> Lit {
        self.values.extend([0, 0]);
        self.clauses.watches.extend([Vec::new(), Vec::new()]);
        self.levels.push(0);
        self.reasons.push(Reason::Decision);
        self.marks.push(Mark::None);
        self.phases.push(false);
        self.queue.add();
        self.ticks += 4;
        Lit::of(self.levels.len() - 1)
    }

    /// Adds a clause.
    pub fn add_clause(&mut self, lits: impl IntoIterator<Item = Lit>) {
        self.backtrack(0);
        let mut clause = std::mem::take(&mut self.scratch);
        clause.clear();
        clause.extend(lits);
        let id = self.log.as_mut().map(|log| log.add(clause.iter().copied(), &[]));
        clause.retain(|&lit| !self.is_true(!lit));
        clause.sort_unstable();
        clause.dedup();
        self.ticks += 4 + clause.len();
        let valid = clause.windows(2).any(|pair| pair[0] == !pair[1]);
        match clause[..] {
            _ if valid || clause.iter().any(|&lit| self.is_true(lit)) => {}
            [] => {
                self.log_derived(id, &[]);
                self.refuted = true;
            }
            [unit] => {
                self.log_place(id, unit, Reason::Decision);
                self.assign(unit, Reason::Decision);
            }
            [first, ..] => {
                let reason = Reason::Clause(self.clauses.attach(&clause, GIVEN));
                self.log_place(id, first, reason);
            }
        }
        self.scratch = clause;
    }

    /// The theory, in the state of the last model.
    pub fn theory(&self) -> &T {
        &self.theory
    }

    /// The theory at level 0, to extend it.
    pub fn theory_mut(&mut self) -> &mut T {
        self.backtrack(0);
        &mut self.theory
    }

    /// Whether `lit` is true in the model.
    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.values[lit.index()] > 0
    }

    /// After an unsatisfiable call: whether this assumption is among those to blame.
    pub fn is_blamed(&self, assumption: Lit) -> bool {
        self.core.binary_search(&assumption).is_ok()
    }

    /// Tries every variable as false first again, whatever the last model said.
    pub fn forget_phases(&mut self) {
        self.backtrack(0);
        self.phases.fill(false);
    }

    #[inline]
    pub(crate) fn assign(&mut self, lit: Lit, reason: Reason) {
        self.values[lit.index()] = 1;
        self.values[(!lit).index()] = -1;
        self.levels[lit.var()] = self.open_levels.len() as u32;
        self.reasons[lit.var()] = reason;
        self.trail.push(lit);
    }

    pub(crate) fn backtrack(&mut self, level: usize) {
        let Some(&Level { trail, wishes }) = self.open_levels.get(level) else { return };
        for lit in self.trail.drain(trail..) {
            self.values[lit.index()] = 0;
            self.values[(!lit).index()] = 0;
            self.phases[lit.var()] = lit.is_positive();
            self.queue.unassigned(lit.var());
        }
        self.open_levels.truncate(level);
        self.propagated = trail;
        self.told_theory = trail;
        self.wishes_settled = wishes;
        self.theory.backtrack(level);
    }

    fn open_level(&mut self) {
        self.open_levels.push(Level { trail: self.trail.len(), wishes: self.wishes_settled });
        self.theory.open_level();
    }

    /// Propagates clauses and theory to a fixpoint, or fails with true literals in conflict.
    fn propagate(&mut self) -> Result<(), Vec<Lit>> {
        loop {
            if let Some(clause) = self.propagate_clauses() {
                if let Some(log) = &mut self.log {
                    log.falsified = log.attached.get(&clause).copied();
                }
                return Err(self.clauses.lits(clause).iter().map(|&lit| !lit).collect());
            }
            let news = &self.trail[std::mem::replace(&mut self.told_theory, self.propagated)..];
            self.implied.clear();
            self.theory.propagate(news, &mut self.implied)?;
            while let Some(lit) = self.implied.pop() {
                if self.is_true(!lit) {
                    let mut causes = vec![!lit];
                    self.theory.explain(lit, &mut causes);
                    return Err(causes);
                }
                if !self.is_true(lit) {
                    self.assign(lit, Reason::Theory);
                }
            }
            if self.propagated == self.trail.len() {
                return Ok(());
            }
        }
    }

    /// Whether the clauses have a model in which all `assumptions` hold.
    ///
    /// The model grants as many of the `wishes` as it can, earlier ones first, unless that proves
    /// hard.
    pub fn solve(
        &mut self,
        assumptions: &[Lit],
        wishes: &[Lit],
        budget: &Budget,
    ) -> Result<bool, Stop> {
        self.backtrack(0);
        self.core.clear();
        self.wishes_settled = 0;
        let patience = 200 + 4 * wishes.len() as u64;
        let mut conflicts = 0;
        let mut restarts = 1;
        let mut next_restart = RESTART_UNIT;
        while !self.refuted {
            let conflict = self.propagate().err();
            let has_learned = conflict.is_some();
            if let Some(causes) = conflict {
                conflicts += 1;
                self.refuted = !self.learn(causes);
                self.ticks += 20;
            }
            // Also after a conflict: there can be one for each level, with no decision between.
            budget.spend(std::mem::take(&mut self.ticks) + self.theory.take_ticks())?;
            if has_learned {
                continue;
            }
            let crowded = self.clauses.learned > self.learned_limit;
            if crowded && self.open_levels.is_empty() {
                self.collect_garbage();
                self.learned_limit += 300;
            } else if conflicts >= next_restart {
                restarts += 1;
                next_restart = conflicts + RESTART_UNIT * luby(restarts);
                self.backtrack(if crowded { 0 } else { assumptions.len() });
            } else if let Some(&assumption) = assumptions.get(self.open_levels.len()) {
                if self.is_true(!assumption) {
                    self.find_core(assumption);
                    return Ok(false);
                }
                self.open_level();
                if !self.is_true(assumption) {
                    self.assign(assumption, Reason::Decision);
                }
            } else if let Some(lit) = self.decide(if conflicts < patience { wishes } else { &[] }) {
                self.open_level();
                self.assign(lit, Reason::Decision);
            } else {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn decide(&mut self, wishes: &[Lit]) -> Option<Lit> {
        while let Some(&wish) = wishes.get(self.wishes_settled) {
            if self.values[wish.index()] == 0 {
                return Some(wish);
            }
            self.wishes_settled += 1;
        }
        let var = self.queue.next(|var| self.values[Lit::of(var).index()] == 0)?;
        Some(Lit::of(var).signed(self.phases[var]))
    }
}
