//! The result of a successful search, freed from the solvers: the top model as a structure, and
//! complete types with their characterizations.

use oscsat_logic::{Direction, Order, Symbol, id};
use oscsat_structure::{Node, Nodes, Structure};

id! {
    /// A type of a [`Candidate`].
    pub TypeId
}

/// A function or predicate with all arguments fixed but the ordered one.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Function {
    /// The symbol.
    pub symbol: Symbol,
    pub(crate) hole: usize,
    pub(crate) fixed: Nodes,
}

impl Function {
    /// Its arguments at `node`, and the position of `node` among them.
    pub fn arguments(&self, node: Node) -> (Nodes, usize) {
        let mut arguments = self.fixed.clone();
        arguments.insert(self.hole, node);
        (arguments, self.hole)
    }
}

/// What a witness is.
#[derive(Clone, Copy, Debug)]
pub enum Target {
    /// The element itself.
    Same,
    /// This node of the top model.
    Point(Node),
    /// Any element of this type, on this side.
    Beyond(Direction, TypeId),
}

/// The functions that share one witness.
#[derive(Clone, Debug)]
pub struct Link {
    /// The functions.
    pub functions: Vec<Function>,
    /// The witness.
    pub target: Target,
}

/// A characterization, as its witnesses in ascending order.
pub type Plan = Vec<Link>;

/// A complete type. No two have the same segment and predicates.
#[derive(Clone, Debug)]
pub struct Kind {
    /// Its segment.
    pub segment: usize,
    /// The predicates that hold.
    pub predicates: Vec<Function>,
    /// By direction, a characterization. Where that direction must be founded, its witnesses on
    /// that side have types that were founded before this one.
    pub plans: [Option<Plan>; 2],
}

/// What an element of the top model's ordered sort is.
#[derive(Clone, Copy, Debug)]
pub enum Site {
    /// A cut.
    Point,
    /// Another ground term, in this segment.
    Named(usize),
    /// A leaf of this type.
    Leaf(TypeId),
}

/// All that the construction of a model needs.
#[derive(Clone, Debug)]
pub struct Candidate {
    /// The order.
    pub order: Order,
    /// The top model, complete but for the leaves. Its ordered nodes are in ascending order.
    pub top: Structure,
    /// What each of those nodes is.
    pub sites: Vec<Site>,
    /// The types.
    pub kinds: Vec<Kind>,
    /// For each segment and direction, whether its types are founded that way.
    pub founded: Vec<[bool; 2]>,
}
