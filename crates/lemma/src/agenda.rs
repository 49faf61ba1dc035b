//! A queue of tasks by rank.

use std::collections::BTreeMap;

/// How unlikely a task is to help. Lower ranks come first.
pub(crate) type Rank = u32;

/// Tasks of equal rank keep the order in which they came.
pub(crate) struct Agenda<T> {
    tasks: BTreeMap<(Rank, usize), T>,
    count: usize,
}

impl<T> Default for Agenda<T> {
    fn default() -> Self {
        Self { tasks: BTreeMap::new(), count: 0 }
    }
}

impl<T> Agenda<T> {
    pub fn push(&mut self, rank: Rank, task: T) {
        self.count += 1;
        self.tasks.insert((rank, self.count), task);
    }

    pub fn pop(&mut self) -> Option<(Rank, T)> {
        self.tasks.pop_first().map(|((rank, _), task)| (rank, task))
    }

    pub fn next_rank(&self) -> Option<Rank> {
        self.tasks.first_key_value().map(|((rank, _), _)| *rank)
    }
}

/// A rank that grows slowly with the position in a list.
pub(crate) fn by_position(position: usize) -> Rank {
    (position + 1).ilog2()
}
