//! A solver for quantifier-free formulas over uninterpreted functions and total orders.
//!
//! A finite total order embeds in the integers, so this is difference logic with uninterpreted
//! functions. Free variables are read as constants.

mod class;
mod egraph;
mod explain;
mod meaning;
mod model;
mod order;
mod signature;
mod solver;

pub use class::Class;
pub use meaning::Meanings;
pub use oscsat_sat::{ClauseId, Lit, Log};
pub use signature::Signature;
pub use solver::Ground;
