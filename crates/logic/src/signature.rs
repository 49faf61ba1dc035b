//! What is known of sorts, symbols and orders.

use smallvec::SmallVec;

use crate::{Name, Operator, Sort, Symbol, Theory};

/// What is known of a sort.
#[derive(Clone, Debug)]
pub struct SortInfo {
    /// Its name, without quotes.
    pub name: String,
    /// How a script writes it, if not by name: `(Pair A B)`.
    pub spelling: Option<String>,
    /// The values of an enumeration; empty for an uninterpreted sort.
    pub constructors: Vec<Symbol>,
    /// What it is, if it is interpreted.
    pub theory: Option<Theory>,
}

/// Where a symbol comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Origin {
    /// The user declared it.
    Declared,
    /// It is a value of an enumeration.
    Constructor,
    /// It is built in, and a script writes it like this: `(_ linear-order 0)`.
    Builtin(String),
    /// `define-fun-rec` gave it its meaning.
    Recursive,
    /// A theory interprets it.
    Theory(Operator),
    /// The reader made it up, to spell out a `lambda` or a transitive closure.
    Auxiliary,
    /// The solver made it up: a Skolem symbol, a guard or the name of a subterm.
    Fresh,
}

impl Origin {
    /// Whether the assertions may have the symbol.
    pub fn is_users(&self) -> bool {
        *self != Self::Fresh
    }

    /// Whether a script can name the symbol.
    pub fn is_writable(&self) -> bool {
        !matches!(self, Self::Fresh | Self::Auxiliary)
    }
}

/// What is known of a symbol.
#[derive(Clone, Debug)]
pub struct SymbolInfo {
    /// Its name, without quotes.
    pub name: Name,
    /// The sorts of its arguments.
    pub domain: SmallVec<[Sort; 4]>,
    /// The sort of its value.
    pub range: Sort,
    /// Where it comes from.
    pub origin: Origin,
}

/// A way along an order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Direction {
    /// Towards smaller elements: induction takes a least one.
    Down,
    /// Towards greater elements: induction takes a greatest one.
    Up,
}

impl Direction {
    /// Both directions.
    pub const BOTH: [Self; 2] = [Self::Down, Self::Up];

    /// The other direction.
    pub fn opposite(self) -> Self {
        match self {
            Self::Down => Self::Up,
            Self::Up => Self::Down,
        }
    }
}

/// What the assertions are known to say of a binary relation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Shape {
    /// Nothing.
    Relation,
    /// It is a partial order.
    Partial,
    /// It is a total order.
    Total,
}

/// A binary relation on one sort.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Order {
    /// The relation.
    pub symbol: Symbol,
    /// The ordered sort.
    pub sort: Sort,
    /// Whether the symbol means `≤`, so that the semantics is about its strict part.
    pub reflexive: bool,
    /// What is known of it.
    pub shape: Shape,
}
