//! A refutation prover that instantiates quantifiers where a ground model violates them.
//!
//! The ground solver proposes a model of the instances so far. Only the literals that it *needs*
//! count as known; all other atoms are unknown. An instance with no true literal is a candidate,
//! and costs more the more of it is guessed: unknown atoms, variables that no known literal binds,
//! and deep terms. Each round adds the cheapest candidates. So a definition is unfolded where its
//! atom is used, and Skolem terms that nothing asks for come late.
//!
//! | modules | hold |
//! | --- | --- |
//! | `prover` | the loop |
//! | `premise`, `rule`, `frames`, `blocked`, `lazy` | clauses, and what is done to them before it starts |
//! | `view`, `chains` | the needed part of a model |
//! | `tactic`, `bindings` | the choice of instances |
//! | `matching`, `witness` | instances by how little of them is guessed |
//! | `transitive` | instances of transitivity, along paths |
//! | `trigger`, `ematch` | instances by E-matching |
//! | `universe` | instances over the smallest terms |
//! | `model`, `scene`, `sketch` | what others can learn from a view |

mod bindings;
mod blocked;
mod chains;
mod ematch;
mod frames;
mod lazy;
mod matching;
mod model;
mod premise;

mod prover;
mod rule;
mod scene;
mod sketch;
mod tactic;
mod transitive;
mod trigger;
mod universe;
mod view;
mod witness;

pub use frames::Inclusion;
pub use premise::{Assumption, Premise};
pub use prover::{Ending, Prover};
pub use scene::{Comparison, Entry, Place, Places, Scene};
pub use tactic::Tactic;
