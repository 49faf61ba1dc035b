//! Induction axioms: the paper's complete sets for OSC, and the search for them beyond it.
//!
//! Any instance of the scheme is sound where the semantics grants it, so the strategies here are
//! free to guess. They differ only in how soon they guess well.

mod acyclic;
mod brute_force;
mod candidates;
mod cases;
mod counterexample;
mod dovetail;
mod eager;
mod finiteness;
mod goal;
mod guided;
mod literals;
mod pasted;
mod principles;
mod rank;
mod setting;
mod split;
mod stated;

pub use acyclic::no_cycles;
pub use brute_force::by_brute_force;
pub use cases::{Case, Goal, goals, note_example};
pub use counterexample::{Counterexample, Induction, Supposed};
pub use eager::{OrderOracle, complete_axioms};
pub use finiteness::by_finiteness;
pub use goal::least_counterexample;
pub use guided::guided;
pub use pasted::has_stated_axiom;
pub use principles::finite_sorts;
pub use setting::{Setting, axiom_premise, entails, premises, universal_form};
pub use split::{by_cases, has_cases};
pub use stated::with_stated_axioms;
