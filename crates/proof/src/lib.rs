//! The evidence for `unsat`: induction axioms, and refutations made of quantifier-free steps.

mod axiom;
mod general;
mod refutation;
mod trim;

pub use axiom::Axiom;
pub use general::generalize;
pub use refutation::{Claim, Fact, Lemma, LemmaId, Refutation, Source, Step, impossible};
pub use trim::trim;
