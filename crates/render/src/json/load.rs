//! From a stored model back to a structure. The text may have been edited, so nothing is assumed.

use itertools::Itertools;
use oscsat_logic::{Map, Problem, Set, Sort, Symbol};
use oscsat_structure::{
    Bound, Comparison, Condition, Element, Image, IndexTerm, Node, Nodes, Structure,
};
use serde::Deserialize;

use super::{
    Model, StoredNode, StoredSign, StoredSort, StoredSymbol, Table, Term, VERSION, signature,
};
use crate::ModelView;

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

impl ModelView<'_> {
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

    /// Its model, as a structure for `problem`. Nothing is checked yet but the names. It may also
    /// cover what the script had earlier, and the problem does not use.
    pub fn load(&self, problem: &Problem) -> Result<(Structure, NodeNames), LoadError> {
        let model = self.model.as_ref().ok_or(LoadError::NoModel)?;
        let mut structure = Structure::new(&problem.pool);
        let mut names = NodeNames(
            [false, true]
                .map(|v| ((Sort::BOOL, v.to_string()), Node::new(v.into())))
                .into_iter()
                .collect(),
        );
        let mut sorts: Map<&str, Option<Sort>> =
            problem.sorts.iter().map(|&s| (&*problem.pool.sort_info(s).name, Some(s))).collect();
        for StoredSort { name, nodes } in &model.sorts {
            if !sorts.contains_key(&**name) && is_former_sort(problem, name) {
                continue;
            }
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
            let is_it = |symbol| signature(problem, symbol) == key;
            if !symbols.contains_key(&key) && problem.pool.symbols().any(is_it) {
                continue;
            }
            let symbol = symbols
                .get_mut(&key)
                .ok_or_else(|| LoadError::Unknown("symbol with the signature of", key.0.clone()))?;
            let symbol = symbol.take().ok_or(LoadError::Twice("symbol", key.0))?;
            stored.load(problem, symbol, &names, &mut structure)?;
        }
        match symbols.into_values().flatten().min() {
            Some(symbol) => {
                Err(LoadError::Missing("symbol", problem.pool.info(symbol).name.to_string()))
            }
            None => Ok((structure, names)),
        }
    }
}

fn is_former_sort(problem: &Problem, name: &str) -> bool {
    let pool = &problem.pool;
    pool.sorts().any(|sort| sort != Sort::BOOL && pool.sort_info(sort).name == name)
}

impl StoredSymbol {
    fn load(
        &self,
        problem: &Problem,
        symbol: Symbol,
        names: &NodeNames,
        structure: &mut Structure,
    ) -> Result<(), LoadError> {
        let info = problem.pool.info(symbol);
        let misfit = || LoadError::Table(self.name.clone());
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
                    let node = names.node(problem, info.range, &entry.value)?;
                    let index = entry.index.map(IndexTerm::from);
                    let outside = entry.outside.as_ref().map(|other| {
                        names
                            .node(problem, info.range, &other.node)
                            .map(|node| Element { node, index: other.index })
                    });
                    structure.set_image(
                        symbol,
                        nodes(&entry.at)?,
                        Image {
                            node,
                            index: index.unwrap_or(IndexTerm::constant(0)),
                            outside: outside.transpose()?,
                        },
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
