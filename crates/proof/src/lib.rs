//! The evidence for `unsat`: induction axioms, and refutations made of quantifier-free steps.

mod axiom;
mod general;
mod refutation;
mod theorem;
mod trim;

pub use axiom::{Axiom, is_bounded};
pub use general::generalize;
pub use refutation::{Claim, Fact, Lemma, LemmaId, Refutation, Source, Step, impossible};
pub use theorem::{Implication, Measure, Statement, Theorem, TheoremId};
pub use trim::{core, trim};
