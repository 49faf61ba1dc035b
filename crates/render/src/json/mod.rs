//! The stored form of a model. What version 1 can express must stay readable.

mod load;
mod store;

use oscsat_logic::{Problem, Sort, Symbol};
use oscsat_structure::{IndexTerm, Sign};
use serde::{Deserialize, Serialize};

pub use load::{Document, LoadError, NodeNames};

/// The version of the format.
pub const VERSION: u32 = 1;

/// A stored structure.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Model {
    sorts: Vec<StoredSort>,
    symbols: Vec<StoredSymbol>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredSort {
    name: String,
    nodes: Vec<StoredNode>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredNode {
    name: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    bound: Option<StoredBound>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredBound {
    min: Option<i64>,
    max: Option<i64>,
}

#[derive(Debug, Serialize, Deserialize)]
struct StoredSymbol {
    name: String,
    arguments: Vec<String>,
    result: String,
    #[serde(flatten)]
    table: Table,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Table {
    Function { entries: Vec<FunctionEntry> },
    Relation { entries: Vec<RelationEntry> },
    Order { reflexive: bool, ranks: Vec<Vec<String>> },
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct FunctionEntry {
    at: Vec<String>,
    value: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    index: Option<Term>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    outside: Option<StoredElement>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredElement {
    node: String,
    index: i64,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct RelationEntry {
    at: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    when: Option<Vec<Vec<(Term, StoredSign, Term)>>>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Term {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    argument: Option<usize>,
    offset: i64,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct StoredSign(#[serde(with = "SignNames")] Sign);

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

fn signature(problem: &Problem, symbol: Symbol) -> (String, Vec<String>, String) {
    let info = problem.pool.info(symbol);
    let name = |&sort: &Sort| problem.pool.sort_info(sort).name.clone();
    (info.name.to_string(), info.domain.iter().map(name).collect(), name(&info.range))
}
