//! Atoms, types and characterizations of a formula of OSC\*: asking for one, and listing all.
//!
//! Where the paper fixes every atom, the search keeps only the literals that make Ψ true. So a
//! type is a [`Cube`], and any way to complete it has the same characterization.

mod atoms;
mod cube;
mod enumerate;
mod local;
mod reading;
mod world;

pub use atoms::Atoms;
pub use cube::{Cube, Literal};
pub use enumerate::{Alphabet, Oracle, Question};
pub use local::{Answer, Characterization, Local, Place, Query, Witness, likeness};
pub use reading::{Demand, demands};
pub use world::{Location, World};
