//! A solver for quantifier-free formulas over uninterpreted functions and total orders.
//!
//! A finite total order embeds in the integers, so this is difference logic with uninterpreted
//! functions. Free variables are read as constants.

mod egraph;
mod explain;
mod model;
mod order;
mod solver;

pub use egraph::Class;
pub use oscsat_sat::Lit;
pub use solver::Ground;
