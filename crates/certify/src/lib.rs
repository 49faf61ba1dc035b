//! Turns what an engine found into steps for the kernel.
//!
//! An engine hands over ground facts that contradict each other. Here they are refuted once more,
//! with a log, which tells the few that matter. The pool's journal leads to each of those from an
//! assertion, and each note on the way becomes a few steps. Nothing here is trusted: a mistake
//! only gets a step rejected.

mod certifier;
mod consult;
mod derivation;
mod entailment;
mod lineage;
mod quantifiers;
mod replay;
mod theories;

pub use certifier::{Grounds, certify, certify_theorem};
pub use consult::Consultation;
pub use derivation::{Carried, Derivation, Justification, Restriction};
pub use theories::certify_with_theories;
