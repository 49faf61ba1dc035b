//! The lines of a proof file.

use oscsat_logic::{Direction, Shape};
use serde::{Deserialize, Serialize};

/// The version of the format.
pub const VERSION: u32 = 1;
pub(crate) const FORMAT: &str = "oscsat-proof";

/// The first line.
#[derive(Debug, Serialize, Deserialize)]
pub struct Header {
    pub(crate) format: String,
    pub(crate) version: u32,
    /// The semantics that the proof was found under.
    pub semantics: String,
    /// The orders that the semantics was about.
    pub orders: Vec<String>,
    /// The number of assertions in the script.
    pub assertions: usize,
}

/// The number of a sort in the file. `Bool` is 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct SortId(pub usize);

/// The number of a symbol in the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct SymbolId(pub usize);

/// The number of a term in the file. `false` is 0, and `true` is 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct TermId(pub usize);

/// Every later line.
#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
pub(crate) enum Record {
    Sort {
        id: SortId,
        name: String,
    },
    /// A symbol of the script.
    Symbol(Signature),
    /// A symbol of a theory that the script has. It may share its name and sorts with one of the
    /// script's own.
    Theory(Signature),
    /// A symbol of the proof's own.
    New(Signature),
    /// The sort `Int`, and those of its symbols that the script need not have.
    Int {
        id: SortId,
    },
    Numeral {
        id: SymbolId,
        value: i64,
    },
    Offset {
        id: SymbolId,
        amount: i64,
    },
    Less {
        id: SymbolId,
    },
    Minus {
        id: SymbolId,
    },
    Var {
        id: TermId,
        name: String,
        sort: SortId,
    },
    App {
        id: TermId,
        symbol: SymbolId,
        args: Vec<TermId>,
    },
    Not {
        id: TermId,
        args: [TermId; 1],
    },
    And {
        id: TermId,
        args: Vec<TermId>,
    },
    Or {
        id: TermId,
        args: Vec<TermId>,
    },
    Eq {
        id: TermId,
        args: [TermId; 2],
    },
    Ite {
        id: TermId,
        args: [TermId; 3],
    },
    Forall {
        id: TermId,
        variables: Vec<TermId>,
        body: TermId,
    },
    Exists {
        id: TermId,
        variables: Vec<TermId>,
        body: TermId,
    },
    Step {
        gives: TermId,
        by: Rule,
    },
    End {
        steps: usize,
    },
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Signature {
    pub id: SymbolId,
    pub name: String,
    pub arguments: Vec<SortId>,
    pub result: SortId,
}

/// The kernel's rules, with the numbers of the file.
#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
pub(crate) enum Rule {
    Assertion { index: u32 },
    Ground { premises: Vec<TermId> },
    Instance { premise: TermId, variables: Vec<TermId>, values: Vec<TermId> },
    Open { variables: Vec<TermId>, body: TermId },
    Generalize { variables: Vec<TermId>, context: TermId, body: TermId },
    Cases { variable: TermId },
    Witness { variables: Vec<TermId>, body: TermId, witnesses: Vec<TermId> },
    Definition { name: TermId, body: TermId },
    Order(Order),
    Induction(Induction),
    Z3 { premises: Vec<TermId>, seed: u32 },
    Theory { formulas: Vec<TermId>, seed: u32 },
    Arithmetic {},
    Restriction { lower: Option<TermId>, upper: Option<TermId>, premises: Vec<TermId> },
    Subterm { name: TermId, body: TermId },
    Minimal(Finiteness),
    Pigeonhole(Finiteness),
}

impl Rule {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Assertion { .. } => "assertion",
            Self::Ground { .. } => "ground",
            Self::Instance { .. } => "instance",
            Self::Open { .. } => "open",
            Self::Generalize { .. } => "generalize",
            Self::Cases { .. } => "cases",
            Self::Witness { .. } => "witness",
            Self::Definition { .. } => "definition",
            Self::Order(_) => "order",
            Self::Induction(_) => "induction",
            Self::Z3 { .. } => "z3",
            Self::Theory { .. } => "theory",
            Self::Arithmetic {} => "arithmetic",
            Self::Restriction { .. } => "restriction",
            Self::Subterm { .. } => "subterm",
            Self::Minimal(_) => "minimal",
            Self::Pigeonhole(_) => "pigeonhole",
        }
    }
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Order {
    pub symbol: SymbolId,
    pub reflexive: bool,
    #[serde(with = "ShapeNames")]
    pub shape: Shape,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Induction {
    pub order: Order,
    #[serde(with = "DirectionNames")]
    pub direction: Direction,
    pub variables: Vec<TermId>,
    pub measure: TermId,
    pub property: TermId,
    pub bounds: Vec<TermId>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Finiteness {
    pub left: TermId,
    pub right: TermId,
    pub relation: TermId,
    pub member: TermId,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Shape", rename_all = "lowercase")]
enum ShapeNames {
    Relation,
    Partial,
    Total,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Direction", rename_all = "lowercase")]
enum DirectionNames {
    Down,
    Up,
}
