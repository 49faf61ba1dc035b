//! Runs several provers in turns, none starving, until one succeeds.

use oscsat_budget::{Budget, Stop};
use oscsat_instantiate::Ending;
use oscsat_instantiate::Prover;
use oscsat_logic::Pool;
use oscsat_tuning as tuning;

struct Runner<T> {
    label: T,
    prover: Prover,
    share: u64,
    spent: u64,
}

pub(crate) struct Dovetail<T> {
    runners: Vec<Runner<T>>,
}

impl<T> Dovetail<T> {
    pub fn new() -> Self {
        Self { runners: Vec::new() }
    }

    pub fn enter(&mut self, label: T, prover: Prover, share: u64) {
        self.runners.push(Runner { label, prover, share, spent: 0 });
    }

    /// The first prover to succeed; `None` once all have run out of instances.
    pub fn run(&mut self, pool: &mut Pool, budget: &Budget) -> Result<Option<(T, Prover)>, Stop> {
        while let Some((index, runner)) = self
            .runners
            .iter_mut()
            .enumerate()
            .min_by_key(|(_, runner)| runner.spent / runner.share.max(1))
        {
            let turn = tuning::induction::first_turn().max(runner.spent / 2);
            runner.spent += turn;
            if let Some(ending) = budget.within(turn, || runner.prover.run(pool, budget))? {
                let Runner { label, prover, .. } = self.runners.remove(index);
                if ending == Ending::Refuted {
                    return Ok(Some((label, prover)));
                }
            }
        }
        Ok(None)
    }
}
