//! The conjectures so far, and the inductions that are still to be tried for them.

use itertools::Itertools;
use oscsat_logic::{Direction, Order, Pool, Set, Term};
use oscsat_proof::{Measure, Statement};
use oscsat_tuning::ranks;

use crate::agenda::{Agenda, Rank};
use crate::conjecture::{Conjecture, ConjectureId, FIRST_RANK, Provenance, is_direct};
use crate::step::MAX_TRIES;

/// A lemma from elsewhere that does not go through at once has lost its premises.
const STALE_RANK: Rank = 2 * FIRST_RANK;
/// The tries that are short.
const SHORT_TRIES: u32 = 2;
/// The conjectures that a new theorem gets another try for.
const RECONSIDERED: usize = 12;
/// The most measures of one conjecture that a joint induction tries.
const JOINT_MEASURES: usize = 2;

/// An induction that is to be tried.
#[derive(Clone)]
pub(crate) struct Trial {
    pub conjecture: ConjectureId,
    pub measures: Vec<Measure>,
    /// How often it has been, with growing effort.
    pub tries: u32,
}

/// What a trial is waiting for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Queue {
    /// A short try.
    First,
    /// A long one.
    Long,
    /// One more short try, since there is a new theorem.
    Again,
    /// A look at the scene in which it failed.
    Failed,
}

#[derive(Default)]
pub(crate) struct Board {
    conjectures: Vec<Conjecture>,
    patterns: Set<Term>,
    /// Those that are proved.
    settled: Set<ConjectureId>,
    /// By queue.
    agendas: [Agenda<Trial>; 4],
}

impl Board {
    pub fn len(&self) -> usize {
        self.conjectures.len()
    }

    pub fn get(&self, id: ConjectureId) -> &Conjecture {
        &self.conjectures[id.index()]
    }

    pub fn is_open(&self, id: ConjectureId) -> bool {
        !self.settled.contains(&id)
    }

    pub fn open_count(&self) -> usize {
        self.conjectures.len() - self.settled.len()
    }

    pub fn statement(&self, trial: &Trial) -> Statement {
        let counterexample = self.get(trial.conjecture).pattern;
        Statement { counterexample, measures: trial.measures.clone() }
    }

    /// Adds `conjecture`, unless it is there already.
    pub fn insert(&mut self, pool: &Pool, conjecture: Conjecture) {
        if self.patterns.insert(conjecture.pattern) {
            self.conjectures.push(conjecture);
            self.schedule(pool, ConjectureId::new(self.conjectures.len() - 1));
        }
    }

    pub fn settle(&mut self, id: ConjectureId) {
        self.settled.insert(id);
    }

    pub fn next_rank(&self, queue: Queue) -> Option<Rank> {
        self.agendas[queue as usize].next_rank()
    }

    /// Takes the next trial of `queue`; `None` if its conjecture has been proved since.
    pub fn pop(&mut self, queue: Queue) -> Option<(Rank, Trial)> {
        self.agendas[queue as usize].pop().filter(|(_, trial)| self.is_open(trial.conjecture))
    }

    fn push(&mut self, queue: Queue, rank: Rank, trial: Trial) {
        self.agendas[queue as usize].push(rank, trial);
    }

    /// Puts every induction for a conjecture on the agenda.
    pub fn schedule(&mut self, pool: &Pool, id: ConjectureId) {
        let Conjecture { measures, rank, provenance, .. } = self.get(id).clone();
        let trial = |measures| Trial { conjecture: id, measures, tries: 0 };
        if provenance == Provenance::User {
            self.push(Queue::First, rank, trial(Vec::new()));
        }
        for (position, &measure) in (0..).zip(&measures) {
            let detour = if is_direct(pool, &measure) { 0 } else { ranks::indirect() };
            self.push(Queue::First, rank + position / 2 + detour, trial(vec![measure]));
        }
        for (&first, &second) in measures.iter().cartesian_product(&measures) {
            if first.term != second.term && pool.free(second.term) != [first.term] {
                self.push(Queue::First, rank + ranks::lexicographic(), trial(vec![first, second]));
            }
        }
    }

    /// Gives the likeliest open conjectures one more try, since there is a new theorem.
    pub fn reconsider(&mut self, pool: &Pool) {
        self.agendas[Queue::Again as usize] = Agenda::default();
        for id in self.likeliest().into_iter().take(RECONSIDERED) {
            let Conjecture { measures, rank, .. } = self.get(id).clone();
            for measure in measures.into_iter().filter(|measure| is_direct(pool, measure)) {
                self.push(
                    Queue::Again,
                    rank,
                    Trial { conjecture: id, measures: vec![measure], tries: 0 },
                );
            }
        }
    }

    /// The open conjectures that have a pattern, likeliest first.
    fn likeliest(&self) -> Vec<ConjectureId> {
        let mut ids = (0..self.conjectures.len()).map(ConjectureId::new).collect_vec();
        ids.retain(|&id| self.is_open(id) && self.get(id).pattern != Term::TRUE);
        ids.sort_by_key(|&id| self.get(id).rank);
        ids
    }

    /// Schedules the induction of `trial` with `next` to break its ties.
    pub fn refine(&mut self, trial: &Trial, next: Measure) {
        let measures = [&trial.measures[..], &[next]].concat();
        let refined = Trial { conjecture: trial.conjecture, measures, tries: 0 };
        self.push(Queue::First, self.get(trial.conjecture).rank, refined);
    }

    /// Schedules what is to follow on a try that has failed at `rank`.
    pub fn postpone(&mut self, mut rank: Rank, trial: Trial) {
        let &Conjecture { pattern, provenance, .. } = self.get(trial.conjecture);
        let is_borrowed = provenance == Provenance::Borrowed;
        if trial.tries == 0 && trial.measures.len() == 1 && pattern != Term::TRUE && !is_borrowed {
            self.push(Queue::Failed, rank.max(FIRST_RANK) + 1, trial.clone());
        }
        if is_borrowed && trial.tries > 0 {
            rank = rank.max(STALE_RANK);
        }
        rank += ranks::retry();
        let tries = trial.tries + 1;
        let is_urgent =
            provenance == Provenance::User && !trial.measures.is_empty() && rank < STALE_RANK;
        let is_short = tries < SHORT_TRIES || is_urgent;
        if tries <= MAX_TRIES {
            self.push(
                if is_short { Queue::First } else { Queue::Long },
                rank,
                Trial { tries, ..trial },
            );
        }
    }

    /// The inductions on `order` in `direction` that could be part of a joint one, likeliest first.
    pub fn joinable(&self, pool: &Pool, order: Order, direction: Direction) -> Vec<Trial> {
        let fits = |measure: &&Measure| {
            measure.order == order && measure.direction == direction && is_direct(pool, measure)
        };
        let trials = |conjecture: ConjectureId| {
            let measures = self.get(conjecture).measures.iter().filter(fits).take(JOINT_MEASURES);
            measures.map(move |&measure| Trial { conjecture, measures: vec![measure], tries: 0 })
        };
        self.likeliest().into_iter().flat_map(trials).collect()
    }
}
