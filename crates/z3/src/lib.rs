//! The only crate that sees Z3: queries with and without theories, their models and cores, and
//! linear integer arithmetic.
//!
//! Z3 keeps one context for each thread, so nothing here leaves its thread. No declaration kind is
//! ever read, because their numbers change between versions of Z3.

mod check;
mod first_order;
pub mod lia;
mod model;
mod text;

pub use check::Satisfiability;
pub use first_order::FirstOrder;
pub use model::FiniteModel;
pub use text::{Method, Reply, TextQuery};

/// The version of the Z3 library in use.
pub fn z3_version() -> String {
    z3::full_version().trim_start_matches("Z3 ").split('.').take(3).collect::<Vec<_>>().join(".")
}
