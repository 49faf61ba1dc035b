//! The stages of the paper, each on its own.

mod axioms;
mod bounds;
mod characterizations;
mod fragment;
mod reduce;

pub use axioms::AxiomsOver;
pub use bounds::Bounds;
pub use characterizations::{Characterization, Scope};
pub use fragment::Fragment;
