//! Many-sorted first-order logic: sorts, symbols, hash-consed terms and normal forms, with a
//! journal of why each normal form follows from its formula.

mod basics;
mod build;
mod clausify;
mod compare;
mod explain;
mod fault;
mod finiteness;
mod interval;
mod journal;
mod lift;
mod minimum;
mod miniscope;
mod nnf;
mod operators;
mod order;
mod patterns;
mod pool;
mod problem;
mod seen;
mod semantics;
mod share;
mod signature;
mod skolem;
mod symbols;
mod table;
mod term;
mod theory;
mod var_sets;
mod walk;
mod warrant;

pub use basics::{Map, Name, Set, deep};
pub use clausify::{Clause, Clausifier, Naming};
pub use fault::Fault;

pub use lift::Lifter;
pub use minimum::Extreme;
pub use miniscope::Miniscoper;
pub use nnf::{Nnf, Operands, Signed};
pub use pool::{MAX_TERMS, Mark, Pool};
pub use problem::{Assertion, Conjunct, Definition, Problem};
pub use semantics::{ModelClass, Semantics, UnknownSemantics};
pub use share::with_shared_names;
pub use signature::{Direction, Order, Origin, Shape, SortInfo, SymbolInfo};
pub use skolem::Skolemizer;
pub use term::{Args, AssertionId, Op, Quantifier, Sort, Symbol, Term};
pub use theory::{Abbreviation, Interval, MAX_NUMERAL, Operator, Theory, Variant};
pub use warrant::{Entailment, Finiteness, Journal, Minimum, Pass, Principle, Uses, Warrant};
