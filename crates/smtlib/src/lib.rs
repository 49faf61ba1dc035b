//! Reading and printing SMT-LIB 2.6 scripts.
//!
//! A [`Reader`] turns bytes into one [`Sexp`] for each command. A [`Context`] carries out the
//! commands that declare and assert, and hands the others back as a [`Command`].

mod changes;
mod command;
mod connectives;
mod context;
mod datatypes;
mod declare;
mod decode;
mod definitions;
mod error;
mod indexed;
mod lambda;
mod literals;
mod names;
mod operators;
mod preamble;
mod print;
mod problem;
mod reader;
mod relations;
mod scope;
mod sentence;
mod sexp;
mod sorts;
pub mod syntax;
mod terms;

pub use command::{Command, Quoted};
pub use context::{Context, Loss};
pub use decode::{decode, text};
pub use error::{Diagnostic, Error, Fault, MAX_COMMAND_BYTES, MAX_NESTING, nearest};
pub use names::{quote, string};
pub use preamble::{Preamble, Recursion, recursive_definition};
pub use print::Printer;
pub use reader::Reader;
pub use sentence::{read_sentences, read_term};
pub use sexp::{Expr, Kind, Sexp};
pub use terms::CORE;
