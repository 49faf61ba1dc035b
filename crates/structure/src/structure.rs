//! Symbolic structures: finitely many nodes, each standing for the elements that its bound allows.

use itertools::Itertools;
use oscsat_logic::{Map, Pool, Problem, Sort, Symbol};
use smallvec::SmallVec;

use crate::{Bound, Condition, IndexTerm, Node};

/// The nodes of a symbol's arguments.
pub type Nodes = SmallVec<[Node; 4]>;

/// An element of the structure's explication.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Element {
    /// Its node.
    pub node: Node,
    /// Its index, within the node's bound.
    pub index: i64,
}

impl Element {
    /// The element of a regular node.
    pub fn regular(node: Node) -> Self {
        Self { node, index: 0 }
    }

    /// A truth value.
    #[inline]
    pub fn truth(value: bool) -> Self {
        Self::regular(Node::new(usize::from(value)))
    }

    /// Whether it is the truth value `true`.
    #[inline]
    pub fn is_true(self) -> bool {
        self.node.index() == 1
    }
}

/// Where a function sends the elements of a tuple of nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Image {
    /// The node of the value.
    pub node: Node,
    /// The index of the value.
    pub index: IndexTerm,
    /// The value where that index falls outside the node's bound, as for the predecessor of 0.
    /// Without one, it must never do so.
    pub outside: Option<Element>,
}

impl From<Element> for Image {
    fn from(element: Element) -> Self {
        Self { node: element.node, index: IndexTerm::constant(element.index), outside: None }
    }
}

/// The meaning of one symbol.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Interpretation {
    /// A function or constant. Where it has no entry, its value is [`Structure::first`].
    Function(Map<Nodes, Image>),
    /// A relation. Where it has no entry, it is false.
    Relation(Map<Nodes, Condition>),
    /// A total order by construction: elements compare by their node's rank, then by index, then
    /// by node.
    Ranked {
        /// Whether equal elements are related.
        reflexive: bool,
        /// The rank of each node.
        ranks: Vec<u32>,
    },
}

/// How large the constants of a structure are.
#[derive(Clone, Copy, Default)]
pub(crate) struct Constants {
    pub in_functions: i64,
    /// And in bounds.
    pub in_relations: i64,
}

/// A symbolic structure. It is finite when all its nodes are regular.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Structure {
    pub(crate) domains: Vec<Vec<Bound>>,
    pub(crate) symbols: Vec<Option<Interpretation>>,
}

impl Structure {
    /// The structure with one element in each sort and no true atom.
    pub fn new(pool: &Pool) -> Self {
        let size = |sort| if sort == Sort::BOOL { 2 } else { 1 };
        Self {
            domains: pool.sorts().map(|sort| vec![Bound::REGULAR; size(sort)]).collect(),
            symbols: Vec::new(),
        }
    }

    /// The same for `problem`, but with an element for each constructor of an enumeration.
    pub fn smallest(problem: &Problem) -> Self {
        let pool = &problem.pool;
        let mut structure = Self::new(pool);
        for &sort in &problem.sorts {
            let constructors = &pool.sort_info(sort).constructors;
            structure.set_domain(sort, vec![Bound::REGULAR; constructors.len()]);
            for (index, &constructor) in constructors.iter().enumerate() {
                structure.set_value(pool, constructor, Nodes::new(), Node::new(index));
            }
        }
        structure
    }

    /// The bound of each node of `sort`.
    #[inline]
    pub fn domain(&self, sort: Sort) -> &[Bound] {
        &self.domains[sort.index()]
    }

    /// Sets the nodes of `sort`. No sort is empty, so an empty list changes nothing.
    pub fn set_domain(&mut self, sort: Sort, bounds: Vec<Bound>) {
        if !bounds.is_empty() && sort != Sort::BOOL {
            self.domains[sort.index()] = bounds;
        }
    }

    /// The nodes of `sort`.
    pub fn nodes(
        &self,
        sort: Sort,
    ) -> impl ExactSizeIterator<Item = Node> + DoubleEndedIterator + Clone + use<> {
        (0..self.domain(sort).len()).map(Node::new)
    }

    /// The bound of a node.
    pub fn bound(&self, sort: Sort, node: Node) -> Bound {
        self.domain(sort)[node.index()]
    }

    /// The value of functions where they have no entry.
    pub fn first(&self, sort: Sort) -> Element {
        Element { node: Node::new(0), index: self.domain(sort)[0].clamp(0) }
    }

    /// Whether all nodes of `sort` are regular.
    pub fn is_explicit(&self, sort: Sort) -> bool {
        self.domain(sort).iter().all(|&bound| bound == Bound::REGULAR)
    }

    /// Whether all nodes are regular.
    pub fn is_finite(&self) -> bool {
        (0..self.domains.len()).all(|index| self.is_explicit(Sort::new(index)))
    }

    /// The number of nodes, in all sorts but `Bool`.
    pub fn size(&self) -> usize {
        self.domains[1..].iter().map(Vec::len).sum()
    }

    /// The meaning of `symbol`, if it has more than the default.
    #[inline]
    pub fn interpretation(&self, symbol: Symbol) -> Option<&Interpretation> {
        self.symbols.get(symbol.index())?.as_ref()
    }

    fn slot(&mut self, symbol: Symbol) -> &mut Option<Interpretation> {
        if self.symbols.len() <= symbol.index() {
            self.symbols.resize(symbol.index() + 1, None);
        }
        &mut self.symbols[symbol.index()]
    }

    /// Makes `symbol` the total order of `ranks`.
    pub fn set_ranks(&mut self, symbol: Symbol, reflexive: bool, ranks: Vec<u32>) {
        *self.slot(symbol) = Some(Interpretation::Ranked { reflexive, ranks });
    }

    /// Adds an entry to a function.
    pub fn set_image(&mut self, symbol: Symbol, args: Nodes, image: Image) {
        let slot =
            self.slot(symbol).get_or_insert_with(|| Interpretation::Function(Map::default()));
        if let Interpretation::Function(entries) = slot {
            entries.insert(args, image);
        }
    }

    /// Adds an entry to a relation.
    pub fn set_condition(&mut self, symbol: Symbol, args: Nodes, condition: Condition) {
        let slot =
            self.slot(symbol).get_or_insert_with(|| Interpretation::Relation(Map::default()));
        if let (Interpretation::Relation(entries), false) = (slot, condition.0.is_empty()) {
            entries.insert(args, condition);
        }
    }

    /// Gives a function or relation a regular value.
    pub fn set_value(&mut self, pool: &Pool, symbol: Symbol, args: Nodes, value: Node) {
        let value = Element::regular(value);
        if pool.info(symbol).range != Sort::BOOL {
            self.set_image(symbol, args, value.into());
        } else if value.is_true() {
            self.set_condition(symbol, args, Condition::always());
        }
    }

    /// The entries of a function, sorted.
    pub fn images(&self, symbol: Symbol) -> Vec<(&Nodes, Image)> {
        let Some(Interpretation::Function(entries)) = self.interpretation(symbol) else {
            return vec![];
        };
        entries
            .iter()
            .map(|(args, &image)| (args, image))
            .sorted_by_key(|&(args, _)| args)
            .collect()
    }

    /// The entries of a relation, sorted.
    pub fn conditions(&self, symbol: Symbol) -> Vec<(&Nodes, &Condition)> {
        let Some(Interpretation::Relation(entries)) = self.interpretation(symbol) else {
            return vec![];
        };
        entries.iter().sorted_by_key(|&(args, _)| args).collect()
    }

    /// The value of `symbol`, whose range is `range`, at `args`.
    #[inline]
    pub fn apply(&self, symbol: Symbol, range: Sort, args: &[Element]) -> Element {
        let nodes = || args.iter().map(|a| a.node).collect::<Nodes>();
        let index = |at: usize| args[at].index;
        let value = match self.interpretation(symbol) {
            None => None,
            Some(Interpretation::Function(entries)) => entries.get(&nodes()).map(|image| {
                let node = image.node;
                let index = image.index.value(index);
                let outside = image.outside.filter(|_| !self.bound(range, node).contains(index));
                outside.unwrap_or(Element { node, index })
            }),
            Some(Interpretation::Relation(entries)) => {
                entries.get(&nodes()).map(|condition| Element::truth(condition.holds(index)))
            }
            Some(Interpretation::Ranked { reflexive, ranks }) => {
                let [a, b] = [args[0], args[1]].map(|e| (ranks[e.node.index()], e.index, e.node));
                Some(Element::truth(a < b || *reflexive && a == b))
            }
        };
        value.unwrap_or_else(|| self.first(range))
    }

    /// The largest constants, in absolute value.
    pub(crate) fn largest_constants(&self) -> Constants {
        let ends = self.domains.iter().flatten().flat_map(|bound| [bound.low, bound.high]);
        let mut in_relations = ends.flatten().map(i64::abs).max().unwrap_or(0);
        let mut in_functions = 0;
        for interpretation in self.symbols.iter().flatten() {
            match interpretation {
                Interpretation::Function(entries) => {
                    let constants = entries.values().flat_map(|image| {
                        [image.index.offset, image.outside.map_or(0, |element| element.index)]
                    });
                    in_functions = constants.map(i64::abs).fold(in_functions, i64::max);
                }
                Interpretation::Relation(entries) => {
                    let terms = entries.values().flat_map(Condition::terms);
                    in_relations = terms.map(|term| term.offset.abs()).fold(in_relations, i64::max);
                }
                Interpretation::Ranked { .. } => {}
            }
        }
        // A missing entry gives the first element, whose index is 0 or an end of its bound.
        let firsts = (0..self.domains.len()).map(|sort| self.first(Sort::new(sort)).index.abs());
        Constants { in_functions: firsts.fold(in_functions, i64::max), in_relations }
    }
}
