//! The proof checker behind every `unsat`.
//!
//! A [`Kernel`] holds *facts*: formulas that are true in every structure that satisfies the
//! assertions and obeys the semantics, whatever values their free variables take. It starts with
//! none. A [`Step`] adds one, if its [`Rule`] bears it out. Once `false` is a fact there is no such
//! structure, and only then can a [`Checked`] proof be had.
//!
//! The kernel never searches, and believes nothing that it is handed. It reads formulas through a
//! shared reference to their pool, so it cannot call the engines' substitution or normal forms,
//! which all need an exclusive one.
//!
//! | read in this order | holds |
//! | --- | --- |
//! | `step` | the rules, as data |
//! | `term` | formulas without names for bound variables |
//! | `binding` | quantifiers and substitution |
//! | `import` | from the pool to those formulas, with a check of sorts |
//! | `kernel` | the facts, and the rules of first-order logic |
//! | `induction` | orders, and the induction that each semantics grants |
//! | `finiteness` | what a finite sort grants beside that |
//! | `arithmetic`, `restriction` | the integers, and intervals of them |
//! | `subterm` | what induction on a datatype descends along |
//! | `propagation` | the ground rule: unit propagation … |
//! | `theory` | … then congruence closure, and cycles in orders |

mod arithmetic;
mod binding;
mod finiteness;
mod import;
mod induction;
mod kernel;
mod propagation;
mod rejection;
mod restriction;
mod step;
mod subterm;
mod term;
mod theory;

pub use kernel::{Basis, Checked, Kernel, Oracle, Query};
pub use rejection::Rejection;
pub use restriction::is_preserved;
pub use step::{Induction, Rule, Step};
