//! The nodes of the e-graph, and their heads.

use oscsat_logic::{Symbol, id};
use smallvec::SmallVec;

id! {
    /// A class of equal terms in the current model.
    pub Class
}

/// A term. The root node of a class is its name.
pub(crate) type Node = Class;

pub(crate) type Nodes = SmallVec<[Node; 4]>;

impl Class {
    /// The class of false formulas.
    pub const FALSE: Self = Self::new(0);
    /// The class of true formulas.
    pub const TRUE: Self = Self::new(1);

    pub(crate) fn of(value: bool) -> Self {
        if value { Self::TRUE } else { Self::FALSE }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Head {
    Leaf,
    App(Symbol),
    Equal,
    Less,
}
