//! The limits that a user sets on one query.

use std::time::{Duration, Instant};

use crate::{Budget, Signal};

/// The memory that any problem may take, and how much more for each byte of its script.
const BASE_MEMORY: u64 = 1900 << 20;
const MEMORY_PER_BYTE: u64 = 100;

/// How long a query may take, and how much memory.
#[derive(Clone, Debug, Default)]
pub struct Limits {
    /// The time, if it is limited.
    pub timeout: Option<Duration>,
    /// The resident size of the process, in bytes. The default grows with the script.
    pub memory: Option<u64>,
    /// Ends the work from outside.
    pub interrupt: Signal,
}

impl Limits {
    /// The signal for work that starts now, on a script of `bytes`.
    pub fn signal(&self, bytes: u64) -> Signal {
        let deadline = self.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        let by_size = BASE_MEMORY.saturating_add(bytes.saturating_mul(MEMORY_PER_BYTE));
        self.interrupt.child(deadline, Some(self.memory.unwrap_or(by_size)))
    }

    /// The budget for work that starts now, on a script of `bytes`.
    pub fn budget(&self, bytes: u64) -> Budget {
        Budget::new(self.signal(bytes))
    }

    /// These limits, once `elapsed` of their time is gone.
    #[must_use]
    pub fn after(&self, elapsed: Duration) -> Self {
        let timeout = self.timeout.map(|timeout| timeout.saturating_sub(elapsed));
        Self { timeout, ..self.clone() }
    }
}
