//! Models as JSON, and reading them back. What version 1 can express must stay readable.

use itertools::Itertools;
use oscsat_logic::{Map, Problem, Set, Sort, Symbol};
use oscsat_structure::{
    Bound, Comparison, Condition, Image, IndexTerm, Interpretation, Node, Nodes, Sign, Structure,
};
use serde::{Deserialize, Serialize};

use crate::ModelView;

/// The version of the format.
pub const VERSION: u32 = 1;

/// Why a stored model does not describe a structure for the problem.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs, reason = "the messages say what each variant means")]
pub enum LoadError {
    #[error("{0}")]
    Syntax(#[from] serde_json::Error),
    #[error("it has format version {0}, and this oscsat reads version {VERSION}")]
    Version(u32),
    #[error("it holds no model")]
    NoModel,
    #[error("it has no {0} `{1}`")]
    Missing(&'static str, String),
    #[error("the script has no {0} `{1}`")]
    Unknown(&'static str, String),
    #[error("it has the {0} `{1}` twice")]
    Twice(&'static str, String),
    #[error("the sort `{sort}` has no node `{node}`")]
    Node { sort: String, node: String },
    #[error("the table of `{0}` does not fit its signature")]
    Table(String),
}

/// A stored structure.
#[derive(Debug, Serialize, Deserialize)]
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
    let (info, name) =
        (problem.pool.info(symbol), |&sort: &Sort| problem.pool.sort_info(sort).name.clone());
    (info.name.clone(), info.domain.iter().map(name).collect(), name(&info.range))
}

impl ModelView<'_> {
    /// The model, to be stored.
    pub fn stored(&self) -> Model {
        let sort = |&sort: &Sort| {
            let node = |node: Node| {
                let bound =
                    Some(self.structure.bound(sort, node)).filter(|&bound| bound != Bound::REGULAR);
                StoredNode {
                    name: self.label(sort, node),
                    bound: bound.map(|b| StoredBound { min: b.low, max: b.high }),
                }
            };
            StoredSort {
                name: self.pool.sort_info(sort).name.clone(),
                nodes: self.structure.nodes(sort).map(node).collect(),
            }
        };
        let symbol = |&symbol: &Symbol| {
            let (name, arguments, result) = signature(self.problem, symbol);
            StoredSymbol { name, arguments, result, table: self.table(symbol) }
        };
        Model {
            sorts: self.problem.sorts.iter().map(sort).collect(),
            symbols: self.problem.symbols.iter().map(symbol).collect(),
        }
    }

    fn table(&self, symbol: Symbol) -> Table {
        let info = self.pool.info(symbol);
        let at = |args: &Nodes| {
            info.domain.iter().zip(args).map(|(&sort, &node)| self.label(sort, node)).collect()
        };
        if let Some(Interpretation::Ranked { reflexive, ranks }) =
            self.structure.interpretation(symbol)
        {
            let labels = |group: Vec<Node>| {
                group.into_iter().map(|node| self.label(info.domain[0], node)).collect()
            };
            return Table::Order {
                reflexive: *reflexive,
                ranks: self.ranked(info.domain[0], ranks).into_iter().map(labels).collect(),
            };
        }
        if info.range == Sort::BOOL {
            let case = |all: &Vec<Comparison>| {
                all.iter().map(|c| (c.left.into(), StoredSign(c.sign), c.right.into())).collect()
            };
            let entry = |(args, condition): (&Nodes, &Condition)| RelationEntry {
                at: at(args),
                when: (!condition.is_always()).then(|| condition.0.iter().map(case).collect()),
            };
            return Table::Relation {
                entries: self.structure.conditions(symbol).into_iter().map(entry).collect(),
            };
        }
        let (mut images, no_arguments) = (self.structure.images(symbol), Nodes::new());
        if info.domain.is_empty() {
            images = vec![(&no_arguments, self.structure.apply(symbol, info.range, &[]).into())];
        }
        let entry = |(args, image): (&Nodes, Image)| FunctionEntry {
            at: at(args),
            value: self.label(info.range, image.node),
            index: (image.index != IndexTerm::constant(0)).then(|| image.index.into()),
        };
        Table::Function { entries: images.into_iter().map(entry).collect() }
    }

    /// Names the nodes as a stored model does.
    pub fn named(mut self, names: NodeNames) -> Self {
        self.names = names.0.into_iter().map(|((sort, name), node)| ((sort, node), name)).collect();
        self
    }
}

/// The nodes of a stored model, by sort and name.
pub struct NodeNames(Map<(Sort, String), Node>);

impl NodeNames {
    fn node(&self, problem: &Problem, sort: Sort, name: &str) -> Result<Node, LoadError> {
        let missing = || LoadError::Node {
            sort: problem.pool.sort_info(sort).name.clone(),
            node: name.into(),
        };
        self.0.get(&(sort, name.to_owned())).copied().ok_or_else(missing)
    }
}

/// The parts of a stored answer that checking its model needs. Later versions may add fields.
#[derive(Debug, Deserialize)]
pub struct Document {
    /// The semantics that it was found under.
    pub semantics: Option<String>,
    /// The orders that the semantics was about.
    #[serde(default)]
    pub orders: Vec<String>,
    model: Option<Model>,
}

impl Document {
    /// Reads what `--json` printed.
    pub fn parse(text: &str) -> Result<Self, LoadError> {
        #[derive(Deserialize)]
        struct Header {
            version: u32,
        }
        match serde_json::from_str::<Header>(text)?.version {
            VERSION => Ok(serde_json::from_str(text)?),
            other => Err(LoadError::Version(other)),
        }
    }

    /// Its model, as a structure for `problem`. Nothing is checked yet but the names.
    pub fn load(&self, problem: &Problem) -> Result<(Structure, NodeNames), LoadError> {
        let (model, mut structure) =
            (self.model.as_ref().ok_or(LoadError::NoModel)?, Structure::new(&problem.pool));
        let mut names = NodeNames(
            [false, true]
                .map(|v| ((Sort::BOOL, v.to_string()), Node::new(v.into())))
                .into_iter()
                .collect(),
        );
        let mut sorts: Map<&str, Option<Sort>> =
            problem.sorts.iter().map(|&s| (&*problem.pool.sort_info(s).name, Some(s))).collect();
        for StoredSort { name, nodes } in &model.sorts {
            let sort =
                sorts.get_mut(&**name).ok_or_else(|| LoadError::Unknown("sort", name.clone()))?;
            let sort = sort.take().ok_or_else(|| LoadError::Twice("sort", name.clone()))?;
            if nodes.is_empty() {
                return Err(LoadError::Missing("node in the sort", name.clone()));
            }
            for (index, node) in nodes.iter().enumerate() {
                if names.0.insert((sort, node.name.clone()), Node::new(index)).is_some() {
                    return Err(LoadError::Twice("node", node.name.clone()));
                }
            }
            let bound = |node: &StoredNode| {
                node.bound.map_or(Bound::REGULAR, |b| Bound { low: b.min, high: b.max })
            };
            structure.set_domain(sort, nodes.iter().map(bound).collect());
        }
        if let Some(name) =
            sorts.iter().filter(|entry| entry.1.is_some()).map(|entry| entry.0).min()
        {
            return Err(LoadError::Missing("sort", name.to_string()));
        }
        let mut symbols: Map<_, Option<Symbol>> =
            problem.symbols.iter().map(|&s| (signature(problem, s), Some(s))).collect();
        for stored in &model.symbols {
            let key = (stored.name.clone(), stored.arguments.clone(), stored.result.clone());
            let symbol = symbols
                .get_mut(&key)
                .ok_or_else(|| LoadError::Unknown("symbol with the signature of", key.0.clone()))?;
            let symbol = symbol.take().ok_or(LoadError::Twice("symbol", key.0))?;
            stored.load(problem, symbol, &names, &mut structure)?;
        }
        match symbols.into_values().flatten().min() {
            Some(symbol) => {
                Err(LoadError::Missing("symbol", problem.pool.info(symbol).name.clone()))
            }
            None => Ok((structure, names)),
        }
    }
}

impl StoredSymbol {
    fn load(
        &self,
        problem: &Problem,
        symbol: Symbol,
        names: &NodeNames,
        structure: &mut Structure,
    ) -> Result<(), LoadError> {
        let (info, misfit) = (problem.pool.info(symbol), || LoadError::Table(self.name.clone()));
        let mut seen = Set::default();
        let mut nodes = |at: &[String]| -> Result<Nodes, LoadError> {
            let nodes: Nodes = info
                .domain
                .iter()
                .zip(at)
                .map(|(&sort, name)| names.node(problem, sort, name))
                .try_collect()?;
            match at.len() == info.domain.len() {
                true if seen.insert(nodes.clone()) => Ok(nodes),
                true => Err(LoadError::Twice("entry", format!("{}({})", self.name, at.join(", ")))),
                false => Err(misfit()),
            }
        };
        match (&self.table, &info.domain[..], info.range == Sort::BOOL) {
            (Table::Function { entries }, _, false) => {
                for entry in entries {
                    let (node, index) = (
                        names.node(problem, info.range, &entry.value)?,
                        entry.index.map(IndexTerm::from),
                    );
                    structure.set_image(
                        symbol,
                        nodes(&entry.at)?,
                        Image { node, index: index.unwrap_or(IndexTerm::constant(0)) },
                    );
                }
            }
            (Table::Relation { entries }, _, true) => {
                let case = |all: &Vec<(Term, StoredSign, Term)>| {
                    all.iter()
                        .map(|&(left, sign, right)| Comparison {
                            left: left.into(),
                            sign: sign.0,
                            right: right.into(),
                        })
                        .collect()
                };
                for entry in entries {
                    let condition = entry.when.as_ref().map_or_else(Condition::always, |cases| {
                        Condition(cases.iter().map(case).collect())
                    });
                    structure.set_condition(symbol, nodes(&entry.at)?, condition);
                }
            }
            (Table::Order { reflexive, ranks: groups }, &[sort, same], true) if sort == same => {
                let mut ranks = vec![None; structure.domain(sort).len()];
                for (rank, group) in (0..).zip(groups) {
                    for name in group {
                        if ranks[names.node(problem, sort, name)?.index()].replace(rank).is_some() {
                            return Err(LoadError::Twice("rank of the node", name.clone()));
                        }
                    }
                }
                let ranks = ranks.into_iter().collect::<Option<_>>();
                structure.set_ranks(
                    symbol,
                    *reflexive,
                    ranks.ok_or_else(|| {
                        LoadError::Missing("rank for some node in", self.name.clone())
                    })?,
                );
            }
            _ => return Err(misfit()),
        }
        Ok(())
    }
}
