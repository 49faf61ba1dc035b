//! Lets at most `jobs` engine threads run at once.
//!
//! A free processor goes to the waiting engine that has spent least for its share, so none
//! starves. With one job the whole schedule is a function of the tick counts.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

/// How far an engine may get ahead of a waiting one, in ticks: long enough to hide the switch.
const LEAD: u64 = 200_000;

/// An engine's part of the effort. Twice the share is twice the ticks.
#[derive(Clone, Copy, Debug)]
pub struct Share {
    /// During its opening.
    pub early: u64,
    /// The ticks that count as that. Most of its answers come by then.
    pub opening: u64,
    /// Once the problem has turned out to be hard.
    pub late: u64,
}

impl Share {
    /// The same share throughout.
    pub const fn steady(share: u64) -> Self {
        Self { early: share, opening: 0, late: share }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Activity {
    Waiting,
    Running,
    Gone,
}

#[derive(Clone, Copy, Debug)]
struct Player {
    activity: Activity,
    share: Share,
    spent: u64,
}

impl Player {
    /// How many of its own ticks it is ahead of `other`.
    fn lead_over(&self, other: &Self) -> u64 {
        let share =
            if self.spent < self.share.opening { self.share.early } else { self.share.late };
        self.clock().saturating_sub(other.clock()).saturating_mul(share)
    }

    fn clock(&self) -> u64 {
        let early = self.spent.min(self.share.opening);
        early / self.share.early.max(1) + (self.spent - early) / self.share.late.max(1)
    }
}

/// The schedule of a fixed set of engines.
#[derive(Debug)]
pub struct Turns {
    players: Mutex<Vec<Player>>,
    changed: Condvar,
}

/// One engine's place in a schedule. Dropping it passes the turn on for good.
#[derive(Debug)]
pub struct Seat {
    turns: Arc<Turns>,
    index: usize,
}

impl Turns {
    /// One seat for each share; the first `jobs` of them start.
    pub fn seats(jobs: usize, shares: &[Share]) -> Vec<Seat> {
        let players = shares.iter().enumerate().map(|(index, &share)| Player {
            activity: if index < jobs.max(1) { Activity::Running } else { Activity::Waiting },
            share,
            spent: 0,
        });
        let turns =
            Arc::new(Self { players: Mutex::new(players.collect()), changed: Condvar::new() });
        (0..shares.len()).map(|index| Seat { turns: turns.clone(), index }).collect()
    }

    fn lock(&self) -> MutexGuard<'_, Vec<Player>> {
        self.players.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn next_in_line(players: &[Player]) -> Option<usize> {
    (0..players.len())
        .filter(|&index| players[index].activity == Activity::Waiting)
        .min_by_key(|&index| players[index].clock())
}

impl Seat {
    pub(crate) fn wait(&self) {
        let waiting = |players: &mut Vec<Player>| players[self.index].activity == Activity::Waiting;
        drop(self.turns.changed.wait_while(self.turns.lock(), waiting));
    }

    pub(crate) fn end_opening(&self, spent: u64) {
        let share = &mut self.turns.lock()[self.index].share;
        share.opening = share.opening.min(spent);
    }

    /// Gives up the turn if another engine has fallen behind, and waits for the next one.
    pub(crate) fn offer(&self, spent: u64) {
        let mut players = self.turns.lock();
        players[self.index].spent = spent;
        if let Some(next) = next_in_line(&players)
            && players[self.index].lead_over(&players[next]) > LEAD
        {
            players[next].activity = Activity::Running;
            players[self.index].activity = Activity::Waiting;
            drop(players);
            self.turns.changed.notify_all();
            self.wait();
        }
    }
}

impl Drop for Seat {
    fn drop(&mut self) {
        let mut players = self.turns.lock();
        let was = std::mem::replace(&mut players[self.index].activity, Activity::Gone);
        if was == Activity::Running
            && let Some(next) = next_in_line(&players)
        {
            players[next].activity = Activity::Running;
            self.turns.changed.notify_all();
        }
    }
}
