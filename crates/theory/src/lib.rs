//! Problems with theories. There are three ways to a proof, and one kind of model.
//!
//! | modules | hold |
//! | --- | --- |
//! | `query` | formulas as a query for Z3 |
//! | `abstraction` | the problem with its theories uninterpreted, but for axioms of `<` and `± k` |
//! | `restriction`, `carry` | the problem on an interval of the integers, where `<` is well-founded |
//! | `induction`, `measures`, `instances` | induction on the goal, with Z3 for the steps |
//! | `model`, `text`, `check`, `termination` | models as SMT-LIB definitions, and their check |
//! | `embed`, `line`, `linear` | such definitions from a structure that an engine found, and from linear forms |

mod abstraction;
mod carry;
mod check;
mod embed;
mod induction;
mod instances;
mod line;
mod linear;
mod measures;
mod model;
mod query;
mod restriction;
mod termination;
mod text;

pub use abstraction::{Derived, abstraction};
pub use check::Finding;
pub use embed::embed;
pub use induction::by_induction;
pub use linear::linear_model;
pub use model::{Definitions, Universe};
pub use oscsat_z3::Reply;
pub use query::{Refuted, ask, ask_about, stated_facts};
pub use restriction::{Restricted, restrict};
