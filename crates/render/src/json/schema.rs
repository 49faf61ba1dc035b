//! The types that are stored. What version 1 can express must stay readable.

use oscsat_logic::{Problem, Sort, Symbol};
use oscsat_structure::{Comparison, IndexTerm, Sign};
use serde::{Deserialize, Serialize};

/// The version of the format.
pub const VERSION: u32 = 1;

/// A stored structure.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Model {
    pub(super) sorts: Vec<StoredSort>,
    pub(super) symbols: Vec<StoredSymbol>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct StoredSort {
    pub(super) name: String,
    pub(super) nodes: Vec<StoredNode>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct StoredNode {
    pub(super) name: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) bound: Option<StoredBound>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct StoredBound {
    pub(super) min: Option<i64>,
    pub(super) max: Option<i64>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct StoredSymbol {
    pub(super) name: String,
    pub(super) arguments: Vec<String>,
    pub(super) result: String,
    #[serde(flatten)]
    pub(super) table: Table,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub(super) enum Table {
    Function { entries: Vec<FunctionEntry> },
    Relation { entries: Vec<RelationEntry> },
    Order { reflexive: bool, ranks: Vec<Vec<String>> },
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct FunctionEntry {
    pub(super) at: Vec<String>,
    pub(super) value: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) index: Option<Term>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) outside: Option<StoredElement>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct StoredElement {
    pub(super) node: String,
    pub(super) index: i64,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct RelationEntry {
    pub(super) at: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) when: Option<Vec<Vec<StoredComparison>>>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Term {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) argument: Option<usize>,
    pub(super) offset: i64,
}

/// Stored as an array: the left side, the sign and the right side.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct StoredComparison(Term, #[serde(with = "SignNames")] Sign, Term);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Sign")]
enum SignNames {
    #[serde(rename = "<")]
    Less,
    #[serde(rename = "<=")]
    AtMost,
    #[serde(rename = "=")]
    Equal,
    #[serde(rename = "!=")]
    Differs,
}

impl From<IndexTerm> for Term {
    fn from(IndexTerm { argument, offset }: IndexTerm) -> Self {
        Self { argument, offset }
    }
}

impl From<Term> for IndexTerm {
    fn from(Term { argument, offset }: Term) -> Self {
        Self { argument, offset }
    }
}

impl From<Comparison> for StoredComparison {
    fn from(Comparison { left, sign, right }: Comparison) -> Self {
        Self(left.into(), sign, right.into())
    }
}

impl From<StoredComparison> for Comparison {
    fn from(StoredComparison(left, sign, right): StoredComparison) -> Self {
        Self { left: left.into(), sign, right: right.into() }
    }
}

/// What tells a stored symbol from others of its name.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(super) struct Signature {
    pub name: String,
    pub arguments: Vec<String>,
    pub result: String,
}

impl Signature {
    pub fn of(problem: &Problem, symbol: Symbol) -> Self {
        let info = problem.pool.info(symbol);
        let name = |&sort: &Sort| problem.pool.sort_info(sort).name.clone();
        Self {
            name: info.name.to_string(),
            arguments: info.domain.iter().map(name).collect(),
            result: name(&info.range),
        }
    }
}

impl StoredSymbol {
    pub fn signature(&self) -> Signature {
        Signature {
            name: self.name.clone(),
            arguments: self.arguments.clone(),
            result: self.result.clone(),
        }
    }
}
