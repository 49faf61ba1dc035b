//! The decision procedure for OSC\*.
//!
//! The *top* solver proposes a world and the elements that the ground terms need. The search then
//! looks for a closed set of types, each founded as the semantics asks. A type that cannot exist
//! becomes a lemma, which sends the top solver to another model. Each lemma removes a type from a
//! world, so this ends.

mod candidate;
mod closure;
mod descent;
mod extract;
mod frames;
mod lemmas;
mod search;
mod solvers;
mod top;
mod trace;
mod types;

pub use candidate::{Candidate, Function, Kind, Link, Plan, Site, Target, TypeId};
pub use search::Search;
pub use solvers::Statistics;
pub use trace::Trace;
