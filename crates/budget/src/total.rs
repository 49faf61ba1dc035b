//! The effort of all threads together. With one job it is the same on every run.

use std::sync::atomic::{AtomicU64, Ordering};

static TOTAL: AtomicU64 = AtomicU64::new(0);

pub(crate) fn add(ticks: u64) {
    TOTAL.fetch_add(ticks, Ordering::Relaxed);
}

/// The ticks that all budgets had spent when they last looked at their signals.
pub fn total_ticks() -> u64 {
    TOTAL.load(Ordering::Relaxed)
}
