//! Learning from a conflict, and finding the assumptions behind a failure.

use crate::solver::{Mark, Reason};
use crate::{Lit, Solver, Theory};

/// How far minimisation follows reasons.
const MAX_DEPTH: usize = 24;

impl<T: Theory> Solver<T> {
    /// Appends the true literals that implied `lit`.
    fn antecedents(&mut self, lit: Lit, out: &mut Vec<Lit>) {
        match self.reasons[lit.var()] {
            Reason::Decision => {}
            Reason::Theory => self.theory.explain(lit, out),
            Reason::Clause(clause) => {
                out.extend(self.clauses.lits(clause).iter().filter(|&&l| l != lit).map(|&l| !l));
            }
        }
    }

    fn mark(&mut self, var: usize, mark: Mark) {
        self.marks[var] = mark;
        self.marked.push(var);
    }

    fn clear_marks(&mut self) {
        self.ticks += 2 * self.marked.len();
        for var in self.marked.drain(..) {
            self.marks[var] = Mark::None;
        }
    }

    /// Learns a clause from true literals that cannot all hold, and jumps back to where it
    /// propagates. `false` if they hold at level 0.
    pub(crate) fn learn(&mut self, causes: Vec<Lit>) -> bool {
        let level = causes.iter().map(|lit| self.levels[lit.var()]).max().unwrap_or(0);
        let conflict = self.log_conflict(&causes);
        if level == 0 {
            self.log_derived(conflict, &[]);
            return false;
        }
        self.backtrack(level as usize);
        let mut learned = self.first_uip_clause(causes, level);
        self.marked.sort_unstable_by_key(|&var| self.queue.stamp(var));
        self.marked.iter().for_each(|&var| self.queue.bump(var));

        let asserting = learned[0];
        learned.retain(|&lit| lit == asserting || !self.is_implied(lit.var(), 0));
        self.clear_marks();
        learned[1..].sort_unstable_by_key(|lit| std::cmp::Reverse(self.levels[lit.var()]));
        let glue = learned.chunk_by(|a, b| self.levels[a.var()] == self.levels[b.var()]).count();
        let id = self.log_derived(conflict, &learned);
        self.backtrack(learned.get(1).map_or(0, |lit| self.levels[lit.var()] as usize));
        let reason = match learned[..] {
            [_] => Reason::Decision,
            _ => Reason::Clause(self.clauses.attach(&learned, glue as u32)),
        };
        self.log_place(id, asserting, reason);
        self.assign(asserting, reason);
        true
    }

    /// Resolves `causes` until one literal of `level` is left. That one comes first in the clause.
    fn first_uip_clause(&mut self, mut causes: Vec<Lit>, level: u32) -> Vec<Lit> {
        let mut learned = vec![Lit::FALSE];
        let mut open = 0;
        let mut position = self.trail.len();
        loop {
            for lit in causes.drain(..) {
                if self.marks[lit.var()] == Mark::None && self.levels[lit.var()] > 0 {
                    self.mark(lit.var(), Mark::Seen);
                    if self.levels[lit.var()] == level {
                        open += 1;
                    } else {
                        learned.push(!lit);
                    }
                }
            }
            position -= 1;
            while self.marks[self.trail[position].var()] == Mark::None {
                position -= 1;
            }
            open -= 1;
            if open == 0 {
                learned[0] = !self.trail[position];
                return learned;
            }
            self.antecedents(self.trail[position], &mut causes);
        }
    }

    /// Whether the other literals of the learned clause imply this one.
    fn is_implied(&mut self, var: usize, depth: usize) -> bool {
        let Reason::Clause(clause) = self.reasons[var] else { return false };
        depth < MAX_DEPTH
            && (0..self.clauses.lits(clause).len()).all(|index| {
                let other = self.clauses.lits(clause)[index].var();
                if other == var || self.levels[other] == 0 {
                    return true;
                }
                if self.marks[other] == Mark::None {
                    let implied = self.is_implied(other, depth + 1);
                    self.mark(other, if implied { Mark::Seen } else { Mark::Needed });
                }
                self.marks[other] == Mark::Seen
            })
    }

    /// Collects `failed` and the earlier assumptions that falsified it.
    pub(crate) fn find_core(&mut self, failed: Lit) {
        self.log_units();
        self.core.push(failed);
        let mut pending = vec![!failed];
        while let Some(lit) = pending.pop() {
            if self.marks[lit.var()] == Mark::None && self.levels[lit.var()] > 0 {
                self.mark(lit.var(), Mark::Seen);
                if self.reasons[lit.var()] == Reason::Decision {
                    self.core.push(lit);
                }
                self.antecedents(lit, &mut pending);
            }
        }
        self.clear_marks();
        self.core.sort_unstable();
    }
}
