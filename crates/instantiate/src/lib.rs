//! A refutation prover that instantiates quantifiers where a ground model violates them.
//!
//! The ground solver proposes a model of the instances so far. Only the literals that it *needs*
//! count as known; all other atoms are unknown. An instance with no true literal is a candidate,
//! and costs more the more of it is guessed: unknown atoms, variables that no known literal binds,
//! and deep terms. Each round adds the cheapest candidates. So a definition is unfolded where its
//! atom is used, and Skolem terms that nothing asks for come late.

mod lazy;
mod matching;
mod model;
mod prices;
mod prover;
mod rule;
mod scene;
mod sketch;
mod view;

pub use prover::{Assumption, Premise, Prover};
pub use scene::{Comparison, Entry, Place, Places, Scene};
