//! Limits on time, memory and effort, and turn-taking between engines.
//!
//! Every loop that can run long calls [`Budget::spend`]. That one call enforces the limits and
//! hands the processor to the next engine, so engines are written as plain loops. Effort is
//! counted in ticks (very roughly 20 ns each), never read from a clock, so whatever depends on it
//! is the same on every run.

mod budget;
mod limits;
pub mod memory;
mod signal;
#[cfg(feature = "total-ticks")]
mod total;
mod turns;

pub use budget::{Budget, Tried};
pub use limits::Limits;
pub use signal::{Signal, Stop};
#[cfg(feature = "total-ticks")]
pub use total::total_ticks;
pub use turns::{Seat, Share, Turns};
