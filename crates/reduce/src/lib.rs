//! The reduction from OSC to OSC\*: the form `Γ ∧ ∀x. Ψ(x)`, both parts quantifier-free.
//!
//! The other sorts are instantiated over their ground terms. Those terms stay as arguments, so a
//! solver supplies congruence by itself, and a model of the result is a model of the input as it
//! stands. [`Reduced::single_sorted`] bakes them into the symbols, as the paper does.

mod instantiate;
mod reduced;
mod single;

pub use instantiate::Reduction;
pub use reduced::{Reduced, Unary};
