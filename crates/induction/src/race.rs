//! Runs several provers in turns, none starving, until one succeeds.

use oscsat_budget::{Budget, Stop};
use oscsat_instantiate::Prover;
use oscsat_logic::Pool;
use oscsat_tuning as tuning;

struct Runner<T> {
    label: T,
    prover: Prover,
    share: u64,
    spent: u64,
}

pub(crate) struct Race<T>(Vec<Runner<T>>);

impl<T> Race<T> {
    pub fn new() -> Self {
        Self(Vec::new())
    }

    pub fn enter(&mut self, label: T, prover: Prover, share: u64) {
        self.0.push(Runner { label, prover, share, spent: 0 });
    }

    /// The first prover to succeed; `None` once all have run out of instances.
    pub fn run(&mut self, pool: &mut Pool, budget: &Budget) -> Result<Option<(T, Prover)>, Stop> {
        while let Some((index, runner)) = self
            .0
            .iter_mut()
            .enumerate()
            .min_by_key(|(_, runner)| runner.spent / runner.share.max(1))
        {
            let turn = tuning::induction::first_turn().max(runner.spent / 2);
            runner.spent += turn;
            if let Some(refuted) = budget.within(turn, || runner.prover.run(pool, budget))? {
                let Runner { label, prover, .. } = self.0.remove(index);
                if refuted {
                    return Ok(Some((label, prover)));
                }
            }
        }
        Ok(None)
    }
}
