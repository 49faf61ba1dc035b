//! Finds finite models of any universal formula, and symbolic ones from templates.
//!
//! Both are one search. A *shape* offers each sort some regular and some summary nodes. Which of
//! them exist, their bounds, and every table entry are then finite choices, all made in one
//! incremental SAT problem. It starts without the quantified clauses, and gains the instances that
//! each proposed structure violates.

mod choices;
mod encode;
mod finder;
mod functions;
mod pattern;
mod proposal;
mod shape;
mod sizes;

pub use finder::{Accept, Finder, acyclicity};
