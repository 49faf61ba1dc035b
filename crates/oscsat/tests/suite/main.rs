//! Tests through the binary and the public API, built as one executable to keep linking short.

mod batch;
mod evidence;
mod fixtures;
mod generate;
mod input;
mod limits;
mod orders;
mod properties;
mod protocol;
mod reference;
mod stages;
mod support;
mod tutorial;
mod verify;
