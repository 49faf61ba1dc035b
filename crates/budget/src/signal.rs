//! The reasons to stop that all threads of one query share.

use std::sync::{Arc, OnceLock};
use std::time::Instant;

use crate::memory;

/// Why work ended without a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Stop {
    /// The deadline passed.
    #[error("timeout")]
    Timeout,
    /// The process outgrew its memory limit.
    #[error("out of memory")]
    Memory,
    /// The user, or an engine with an answer, asked to stop.
    #[error("interrupted")]
    Interrupted,
    /// A bounded effort was used up.
    #[error("effort limit")]
    Effort,
    /// A formula outgrew the limit on terms.
    #[error("too many terms")]
    Terms,
}

/// A shared flag that a deadline, a memory limit or a caller can raise. It stays raised.
#[derive(Clone, Debug, Default)]
pub struct Signal(Arc<State>);

#[derive(Debug, Default)]
struct State {
    raised: OnceLock<Stop>,
    parent: Option<Signal>,
    deadline: Option<Instant>,
    memory: Option<u64>,
}

impl Signal {
    /// A signal that is raised with this one, at `deadline`, or when the process holds more than
    /// `memory` bytes. Raising it leaves this one alone.
    pub fn child(&self, deadline: Option<Instant>, memory: Option<u64>) -> Self {
        Self(Arc::new(State {
            raised: OnceLock::new(),
            parent: Some(self.clone()),
            deadline,
            memory,
        }))
    }

    /// Raises the signal. The first reason is the one that counts.
    pub fn raise(&self, stop: Stop) {
        self.0.raised.get_or_init(|| stop);
    }

    /// Fails once the signal is raised.
    pub fn check(&self) -> Result<(), Stop> {
        let state = &self.0;
        if state.raised.get().is_none() {
            if let Some(Err(stop)) = state.parent.as_ref().map(Signal::check) {
                self.raise(stop);
            } else if state.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
                self.raise(Stop::Timeout);
            } else if state.memory.is_some_and(memory::exceeds) {
                self.raise(Stop::Memory);
            }
        }
        state.raised.get().map_or(Ok(()), |&stop| Err(stop))
    }
}
