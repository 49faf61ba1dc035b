//! Many-sorted first-order logic: sorts, symbols, hash-consed terms and normal forms, with a
//! journal of why each normal form follows from its formula.

mod build;
mod clausify;
mod compare;
mod fault;
mod finiteness;
mod interval;
mod journal;
mod lift;
mod minimum;
mod miniscope;
mod nnf;
mod patterns;
mod pool;
mod problem;
mod seen;
mod semantics;
mod share;
mod signature;
mod skolem;
mod table;
mod theory;
mod var_sets;
mod walk;

pub use clausify::{Clause, Clausifier, Naming};
pub use fault::Fault;
pub use finiteness::{Finiteness, Principle};
pub use interval::{Abbreviation, Interval};
pub use journal::{Entailment, Journal, Pass, Uses, Warrant};
pub use lift::Lifter;
pub use minimum::{Extreme, Minimum};
pub use miniscope::Miniscoper;
pub use nnf::Nnf;
pub use pool::{Args, MAX_TERMS, Mark, Op, Pool, Quantifier, Term};
pub use problem::{Assertion, AssertionId, Conjunct, Definition, Problem};
pub use semantics::{Direction, Intent, Order, Semantics, Shape, UnknownSemantics};
pub use share::with_shared_names;
pub use signature::{Origin, Sort, SortInfo, Symbol, SymbolInfo};
pub use skolem::Skolemizer;
pub use theory::{MAX_NUMERAL, Operator, Theory, Variant};

/// A name in a script. Short ones need no allocation.
pub type Name = compact_str::CompactString;
/// A hash map whose iteration order is the same on every run.
pub type Map<K, V> = hashbrown::HashMap<K, V, rustc_hash::FxBuildHasher>;
/// A hash set whose iteration order is the same on every run.
pub type Set<K> = hashbrown::HashSet<K, rustc_hash::FxBuildHasher>;

/// Runs one level of a recursion over terms, growing the stack on the heap when it runs low.
#[inline]
pub fn deep<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, level)
}

/// Declares a `u32` newtype that indexes a vector.
#[macro_export]
macro_rules! id {
    ($(#[$doc:meta])* $visibility:vis $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $visibility struct $name(u32);

        impl $name {
            /// The id of the entry at `index`.
            #[inline]
            $visibility const fn new(index: usize) -> Self {
                Self(index as u32)
            }

            /// The index of this id's entry.
            #[inline]
            $visibility const fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}
