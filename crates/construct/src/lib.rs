//! Builds the model of a candidate, as in the paper's completeness proofs.
//!
//! Each segment is laid out as *lower part · the top model's elements · upper part*. A part whose
//! direction is founded is finite; any other is infinite, with one summary node for each type.
//! Every element takes all its witnesses from one characterization, and only what the ground
//! terms reach is built: the formula is universal, so a substructure serves.

mod builder;
mod layout;

pub use builder::construct;
