//! How a problem is to be solved, and a handle to watch and interrupt that.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use oscsat_budget::{Budget, Signal, Stop};

use crate::{Engine, Semantics};

/// The memory that any problem may take, and how much more for each byte of its script.
const BASE_MEMORY: u64 = 1900 << 20;
const MEMORY_PER_BYTE: u64 = 100;

/// How induction axioms are sought beyond OSC.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// The decision procedure where it applies, and else all strategies but brute force.
    #[default]
    Auto,
    /// Only the least counterexample to the goal.
    Goal,
    /// Only axioms that exclude spurious symbolic models.
    Guided,
    /// Only the paper's four phases, with Z3.
    BruteForce,
}

/// Settings for solving. What is set here wins over what a script sets.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub(crate) semantics: Option<Semantics>,
    pub(crate) orders: Vec<String>,
    pub(crate) timeout: Option<Duration>,
    pub(crate) memory: Option<u64>,
    pub(crate) jobs: Option<usize>,
    pub(crate) strategy: Strategy,
    pub(crate) minimize: bool,
    pub(crate) finite_models_only: bool,
    pub(crate) monitor: Monitor,
}

impl Options {
    /// The semantics. The default is the script's `(set-info :semantics …)`, or else `standard`.
    #[must_use]
    pub fn semantics(self, semantics: Semantics) -> Self {
        Self { semantics: Some(semantics), ..self }
    }

    /// Adds a relation that the semantics is about. With none, the order is found by its axioms.
    #[must_use]
    pub fn order(mut self, name: impl Into<String>) -> Self {
        self.orders.push(name.into());
        self
    }

    /// The time for each `check-sat`.
    #[must_use]
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// The resident size of the whole process, in bytes, at which work stops. The default is
    /// 1,900 MiB, plus 100 bytes for each byte of the script.
    #[must_use]
    pub fn memory(self, bytes: u64) -> Self {
        Self { memory: Some(bytes), ..self }
    }

    /// How many engines run at once; by default, one for each core. With 1, every run is the same.
    #[must_use]
    pub fn jobs(self, jobs: usize) -> Self {
        Self { jobs: Some(jobs), ..self }
    }

    /// How induction axioms are sought.
    #[must_use]
    pub fn strategy(self, strategy: Strategy) -> Self {
        Self { strategy, ..self }
    }

    /// Whether to go on until the ordered sort of a model is provably smallest.
    #[must_use]
    pub fn minimize(self, minimize: bool) -> Self {
        Self { minimize, ..self }
    }

    /// Whether to answer `unknown` in place of an infinite model, for clients that cannot read one.
    #[must_use]
    pub fn finite_models_only(self, finite_models_only: bool) -> Self {
        Self { finite_models_only, ..self }
    }

    /// The handle that watches and interrupts the work.
    #[must_use]
    pub fn monitor(self, monitor: Monitor) -> Self {
        Self { monitor, ..self }
    }

    /// The signal for work that starts now, on a script of `bytes`.
    pub(crate) fn signal(&self, bytes: u64) -> Signal {
        let deadline = self.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        let memory = self
            .memory
            .unwrap_or(BASE_MEMORY.saturating_add(bytes.saturating_mul(MEMORY_PER_BYTE)));
        self.monitor.signal.child(deadline, Some(memory))
    }

    pub(crate) fn budget(&self, bytes: u64) -> Budget {
        Budget::new(self.signal(bytes))
    }

    /// These options, once `elapsed` of their time is gone.
    pub(crate) fn after(&self, elapsed: Duration) -> Self {
        Self {
            timeout: self.timeout.map(|timeout| timeout.saturating_sub(elapsed)),
            ..self.clone()
        }
    }
}

/// Watches and interrupts work from another thread. Clones share their state.
#[derive(Clone, Debug, Default)]
pub struct Monitor {
    signal: Signal,
    running: Arc<Mutex<Vec<Engine>>>,
}

impl Monitor {
    /// Makes the present query and all later ones answer `unknown`.
    pub fn interrupt(&self) {
        self.signal.raise(Stop::Interrupted);
    }

    /// Whether it has been interrupted.
    pub fn is_interrupted(&self) -> bool {
        self.signal.check().is_err()
    }

    /// The engines that are at work.
    pub fn running(&self) -> Vec<Engine> {
        self.engines().clone()
    }

    pub(crate) fn engines(&self) -> MutexGuard<'_, Vec<Engine>> {
        self.running.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
