//! From a stored model back to a structure. The text may have been edited, so nothing is assumed.

use itertools::Itertools;
use oscsat_logic::{Map, Problem, Set, Sort, Symbol};
use oscsat_structure::{Bound, Condition, Element, Image, IndexTerm, Node, Nodes, Structure};
use serde::Deserialize;

use super::schema::{
    FunctionEntry, Model, RelationEntry, Signature, StoredComparison, StoredNode, StoredSort,
    StoredSymbol, Table, VERSION,
};
use crate::view::ModelView;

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
        let mut loader = Loader::new(problem);
        loader.sorts(&model.sorts)?;
        loader.symbols(&model.symbols)?;
        Ok((loader.structure, loader.names))
    }
}

fn is_former_sort(problem: &Problem, name: &str) -> bool {
    let pool = &problem.pool;
    pool.sorts().any(|sort| sort != Sort::BOOL && pool.sort_info(sort).name == name)
}

/// A structure for `problem`, as far as it has been read.
struct Loader<'a> {
    problem: &'a Problem,
    structure: Structure,
    names: NodeNames,
}

impl<'a> Loader<'a> {
    fn new(problem: &'a Problem) -> Self {
        let truth_value = |value: bool| ((Sort::BOOL, value.to_string()), Node::new(value.into()));
        let names = NodeNames([false, true].map(truth_value).into_iter().collect());
        Self { problem, structure: Structure::new(&problem.pool), names }
    }

    fn sorts(&mut self, stored: &[StoredSort]) -> Result<(), LoadError> {
        let problem = self.problem;
        let name_of = |sort: Sort| &*problem.pool.sort_info(sort).name;
        // A sort is taken out once it is loaded.
        let mut awaited: Map<&str, Option<Sort>> =
            problem.sorts.iter().map(|&sort| (name_of(sort), Some(sort))).collect();
        for stored in stored {
            let name = &stored.name;
            match awaited.get_mut(&**name).map(Option::take) {
                Some(Some(sort)) => self.domain(sort, stored)?,
                Some(None) => return Err(LoadError::Twice("sort", name.clone())),
                None if is_former_sort(problem, name) => {}
                None => return Err(LoadError::Unknown("sort", name.clone())),
            }
        }
        match awaited.into_values().flatten().map(name_of).min() {
            Some(name) => Err(LoadError::Missing("sort", name.into())),
            None => Ok(()),
        }
    }

    fn domain(&mut self, sort: Sort, stored: &StoredSort) -> Result<(), LoadError> {
        if stored.nodes.is_empty() {
            return Err(LoadError::Missing("node in the sort", stored.name.clone()));
        }
        for (index, node) in stored.nodes.iter().enumerate() {
            if self.names.0.insert((sort, node.name.clone()), Node::new(index)).is_some() {
                return Err(LoadError::Twice("node", node.name.clone()));
            }
        }
        let bound = |node: &StoredNode| match node.bound {
            Some(bound) => Bound { low: bound.min, high: bound.max },
            None => Bound::REGULAR,
        };
        self.structure.set_domain(sort, stored.nodes.iter().map(bound).collect());
        Ok(())
    }

    fn symbols(&mut self, stored: &[StoredSymbol]) -> Result<(), LoadError> {
        let problem = self.problem;
        let signature_of = |symbol| Signature::of(problem, symbol);
        // A symbol is taken out once it is loaded.
        let mut awaited: Map<Signature, Option<Symbol>> =
            problem.symbols.iter().map(|&symbol| (signature_of(symbol), Some(symbol))).collect();
        for stored in stored {
            let signature = stored.signature();
            match awaited.get_mut(&signature).map(Option::take) {
                Some(Some(symbol)) => self.table(symbol, &stored.table)?,
                Some(None) => return Err(LoadError::Twice("symbol", signature.name)),
                None if problem.pool.symbols().any(|former| signature_of(former) == signature) => {}
                None => {
                    return Err(LoadError::Unknown("symbol with the signature of", signature.name));
                }
            }
        }
        match awaited.into_values().flatten().min() {
            Some(symbol) => Err(LoadError::Missing("symbol", self.name(symbol))),
            None => Ok(()),
        }
    }

    fn table(&mut self, symbol: Symbol, table: &Table) -> Result<(), LoadError> {
        let info = self.problem.pool.info(symbol);
        let is_relation = info.range == Sort::BOOL;
        match (table, &info.domain[..]) {
            (Table::Function { entries }, _) if !is_relation => self.function(symbol, entries),
            (Table::Relation { entries }, _) if is_relation => self.relation(symbol, entries),
            (Table::Order { reflexive, ranks }, &[sort, same]) if is_relation && sort == same => {
                let ranks = self.ranks(symbol, sort, ranks)?;
                self.structure.set_ranks(symbol, *reflexive, ranks);
                Ok(())
            }
            _ => Err(LoadError::Table(self.name(symbol))),
        }
    }

    fn function(&mut self, symbol: Symbol, entries: &[FunctionEntry]) -> Result<(), LoadError> {
        let range = self.problem.pool.info(symbol).range;
        let mut seen = Set::default();
        for entry in entries {
            let node = self.node(range, &entry.value)?;
            let arguments = self.arguments(symbol, &entry.at, &mut seen)?;
            let index = entry.index.map_or(IndexTerm::constant(0), IndexTerm::from);
            let outside = match &entry.outside {
                Some(other) => {
                    Some(Element { node: self.node(range, &other.node)?, index: other.index })
                }
                None => None,
            };
            self.structure.set_image(symbol, arguments, Image { node, index, outside });
        }
        Ok(())
    }

    fn relation(&mut self, symbol: Symbol, entries: &[RelationEntry]) -> Result<(), LoadError> {
        let case = |all: &Vec<StoredComparison>| all.iter().map(|&it| it.into()).collect();
        let mut seen = Set::default();
        for entry in entries {
            let arguments = self.arguments(symbol, &entry.at, &mut seen)?;
            let condition = match &entry.when {
                Some(cases) => Condition(cases.iter().map(case).collect()),
                None => Condition::always(),
            };
            self.structure.set_condition(symbol, arguments, condition);
        }
        Ok(())
    }

    /// The rank of each node of `sort`, given their names in ascending `groups`.
    fn ranks(
        &self,
        order: Symbol,
        sort: Sort,
        groups: &[Vec<String>],
    ) -> Result<Vec<u32>, LoadError> {
        let mut ranks = vec![None; self.structure.domain(sort).len()];
        for (rank, group) in (0..).zip(groups) {
            for name in group {
                if ranks[self.node(sort, name)?.index()].replace(rank).is_some() {
                    return Err(LoadError::Twice("rank of the node", name.clone()));
                }
            }
        }
        let ranks = ranks.into_iter().collect::<Option<_>>();
        ranks.ok_or_else(|| LoadError::Missing("rank for some node in", self.name(order)))
    }

    /// The nodes that an entry is `at`, which no entry `seen` so far may be at too.
    fn arguments(
        &self,
        symbol: Symbol,
        at: &[String],
        seen: &mut Set<Nodes>,
    ) -> Result<Nodes, LoadError> {
        let domain = &self.problem.pool.info(symbol).domain;
        let nodes = domain.iter().zip(at).map(|(&sort, name)| self.node(sort, name));
        let nodes: Nodes = nodes.try_collect()?;
        if at.len() != domain.len() {
            return Err(LoadError::Table(self.name(symbol)));
        }
        if !seen.insert(nodes.clone()) {
            let entry = format!("{}({})", self.name(symbol), at.join(", "));
            return Err(LoadError::Twice("entry", entry));
        }
        Ok(nodes)
    }

    fn node(&self, sort: Sort, name: &str) -> Result<Node, LoadError> {
        let node = self.names.0.get(&(sort, name.to_owned()));
        node.copied().ok_or_else(|| LoadError::Node {
            sort: self.problem.pool.sort_info(sort).name.clone(),
            node: name.into(),
        })
    }

    fn name(&self, symbol: Symbol) -> String {
        self.problem.pool.info(symbol).name.to_string()
    }
}
