//! Brings a problem to normal form, finds its orders, and tells whether it is in EPR or OSC.

mod graph;
mod normal;
mod orders;
mod osc;

pub use graph::{AlternationGraph, Edge};
pub use normal::{Normal, Universal};
pub use orders::FoundOrder;
pub use osc::{Condition, Violation, violations};
