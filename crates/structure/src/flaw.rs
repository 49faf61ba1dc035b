//! The ways in which a structure can fail to be a model.

use oscsat_logic::{AssertionId, Direction, Order, Sort, Symbol};

use crate::Node;

/// Why a structure is not a model.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Flaw {
    /// A node of this sort has an empty bound, or too large a constant in it.
    Domain(Sort),
    /// This symbol's table does not fit its signature, or leaves the bound of a node.
    Table(Symbol),
    /// This assertion is false.
    Assertion(AssertionId),
    /// A sort that must be finite is not.
    Infinite {
        /// The sort.
        sort: Sort,
        /// An infinite node of it.
        node: Node,
    },
    /// The order has a cycle.
    Cycle {
        /// The order.
        order: Order,
        /// A node on the cycle.
        node: Node,
    },
    /// The order has an infinite chain.
    Chain {
        /// The order.
        order: Order,
        /// The violating node.
        node: Node,
        /// Which way the chain runs.
        direction: Direction,
    },
    /// An element has infinitely many below it, as no natural number has.
    AboveInfinitelyMany {
        /// The order.
        order: Order,
        /// The element's node.
        node: Node,
    },
    /// The test of well-foundedness, which is only sufficient, cannot confirm it for this order.
    Unconfirmed(Order),
}
