//! The SMT-LIB protocol: commands in, replies out.
//!
//! A [`Dialogue`] carries out every command but `check-sat`. Its caller solves the [`Query`], and
//! hands back an [`Outcome`] for the later commands to ask about.

mod dialogue;
mod input;
mod outcome;
mod queries;
mod settings;

pub use dialogue::{Dialogue, Event, Query, Stated};
pub use outcome::Outcome;
