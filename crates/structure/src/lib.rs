//! Symbolic structures, of which finite ones are the special case, and the check that every model
//! passes before it is reported.
//!
//! The checker reads the assertions as the user wrote them, and shares no normal form with the
//! engines.

mod block;
mod check;
mod edit;
mod evaluate;
mod flaw;
mod form;
mod index;
mod lia;
mod program;
mod semantics;
mod structure;
mod witness;

pub use check::Checker;
pub use evaluate::{Evaluator, Reach};
pub use flaw::Flaw;
pub use index::{Bound, Comparison, Condition, IndexTerm, MAX_INDEX, Node, Sign};
pub use program::{Goal, Program};
pub use structure::{Element, Image, Interpretation, Nodes, Structure};
pub use witness::Counterexample;
