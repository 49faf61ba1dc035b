//! Tests through the binary and the public API, built as one executable to keep linking short.

mod batch;
mod disguise;
mod evidence;
mod faults;
mod finiteness;
mod fixtures;
mod generate;
mod input;
mod integers;
mod known;
mod lemmas;
mod limits;
mod orders;
mod proofs;
mod properties;
mod protocol;
mod prover;
mod reference;
mod resources;
mod scopes;
mod stages;
mod support;
mod theories;
mod tutorial;
mod verify;
