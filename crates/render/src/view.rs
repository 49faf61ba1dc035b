//! A model with what it takes to name its parts.

use itertools::Itertools;
use oscsat_logic::{Direction, Map, Order, Pool, Problem, Sort, Symbol, Term};
use oscsat_structure::{
    Bound, Comparison, Condition, Counterexample, Element, Flaw, IndexTerm, Node, Sign, Structure,
};

/// A structure for a problem, ready to be shown.
pub struct ModelView<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) pool: &'a Pool,
    pub(crate) structure: &'a Structure,
    pub(crate) orders: &'a [Order],
    pub(crate) witnesses: &'a [(Term, Element)],
    pub(crate) counterexample: Option<&'a Counterexample>,
    /// The nodes that have a name of their own: truth values, constructors, and those of a file.
    pub(crate) names: Map<(Sort, Node), String>,
    /// Whether the structure only stands in for a model that was not found.
    pub(crate) is_placeholder: bool,
}

impl<'a> ModelView<'a> {
    /// A view that lays sorts out along `orders`.
    pub fn new(problem: &'a Problem, structure: &'a Structure, orders: &'a [Order]) -> Self {
        let pool = &problem.pool;
        let mut names = Map::from_iter(
            [false, true]
                .map(|value| ((Sort::BOOL, Element::truth(value).node), value.to_string())),
        );
        for &sort in &problem.sorts {
            for &constructor in &pool.sort_info(sort).constructors {
                names.insert(
                    (sort, structure.apply(constructor, sort, &[]).node),
                    pool.info(constructor).name.to_string(),
                );
            }
        }
        Self {
            problem,
            pool,
            structure,
            orders,
            witnesses: &[],
            counterexample: None,
            names,
            is_placeholder: false,
        }
    }

    /// The problem.
    pub fn problem(&self) -> &'a Problem {
        self.problem
    }

    /// The structure.
    pub fn structure(&self) -> &'a Structure {
        self.structure
    }

    /// Shows these values of existential variables beside the constants.
    pub fn with_witnesses(self, witnesses: &'a [(Term, Element)]) -> Self {
        Self { witnesses, ..self }
    }

    /// Leads with this failure of the goal.
    pub fn with_counterexample(self, counterexample: Option<&'a Counterexample>) -> Self {
        Self { counterexample, ..self }
    }

    /// Whether `symbol` has more tuples of arguments than the `listed` ones.
    pub(crate) fn is_partial(&self, symbol: Symbol, listed: usize) -> bool {
        let sizes =
            self.pool.info(symbol).domain.iter().map(|&sort| self.structure.domain(sort).len());
        listed < sizes.fold(1, usize::saturating_mul)
    }

    /// The nodes of `sort`, along its order if it has one.
    pub(crate) fn line(&self, sort: Sort) -> Vec<Node> {
        match self.orders.iter().find(|order| order.sort == sort) {
            Some(order) => self.structure.timeline(order),
            None => self.structure.nodes(sort).collect(),
        }
    }

    /// For each node of `sort`, its place on that line.
    pub(crate) fn places(&self, sort: Sort) -> Vec<usize> {
        let line = self.line(sort);
        (0..line.len()).sorted_by_key(|&place| line[place]).collect()
    }

    /// Marks the structure as one that is not known to be a model.
    pub fn into_placeholder(self) -> Self {
        Self { is_placeholder: true, ..self }
    }

    /// The short name of a node, as text, pictures and JSON use it.
    pub(crate) fn label(&self, sort: Sort, node: Node) -> String {
        let name = || format!("{}#{}", self.pool.sort_info(sort).name, node.index());
        self.names.get(&(sort, node)).cloned().unwrap_or_else(name)
    }

    /// The short name of an element.
    pub fn element(&self, sort: Sort, element: Element) -> String {
        let label = self.label(sort, element.node);
        if self.structure.bound(sort, element.node) == Bound::REGULAR {
            label
        } else {
            format!("{label}[{}]", element.index)
        }
    }

    /// For each violating node, a sentence on how it violates.
    pub fn violations(&self) -> Vec<String> {
        let mut sentences = Vec::new();
        for (order, direction) in self.orders.iter().cartesian_product(Direction::BOTH) {
            let nodes = self.structure.violating_nodes(order, direction).into_iter();
            sentences.extend(
                nodes.map(|node| self.flaw(&Flaw::Chain { order: *order, node, direction })),
            );
        }
        sentences
    }

    /// A flaw in words.
    pub fn flaw(&self, flaw: &Flaw) -> String {
        let name = |order: &Order| &self.pool.info(order.symbol).name;
        match flaw {
            Flaw::Domain(sort) => format!(
                "a node of {} has an empty or oversized bound",
                self.pool.sort_info(*sort).name
            ),
            Flaw::Table(symbol) => {
                format!(
                    "the table of {} does not fit its signature or leaves a node's bound",
                    self.pool.info(*symbol).name
                )
            }
            Flaw::Assertion(id) => {
                let assertion = self.problem.assertion(*id);
                let label =
                    assertion.name.as_ref().map(|name| format!(" ({name})")).unwrap_or_default();
                format!("the assertion at line {}{label} is false", assertion.line)
            }
            Flaw::Infinite { sort, node } => {
                format!("{} has infinitely many elements", self.label(*sort, *node))
            }
            Flaw::Cycle { order, node } => {
                format!("{} has a cycle through {}", name(order), self.label(order.sort, *node))
            }
            Flaw::Chain { order, node, direction } => {
                let (kind, verb) = if *direction == Direction::Down {
                    ("", "descends")
                } else {
                    ("upward ", "ascends")
                };
                let node = self.label(order.sort, *node);
                format!(
                    "{node} violates {kind}well-foundedness: {} {verb} in it for ever",
                    name(order)
                )
            }
            Flaw::AboveInfinitelyMany { order, node } => {
                format!(
                    "{} lies above infinitely many elements in {}",
                    self.label(order.sort, *node),
                    name(order)
                )
            }
            Flaw::Unconfirmed(order) => {
                format!("cannot confirm that {} obeys the semantics here", name(order))
            }
        }
    }
}

/// A bound in infix notation.
pub(crate) fn bound_text(bound: Bound) -> String {
    match (bound.low, bound.high) {
        (None, None) => "any i".into(),
        (Some(low), None) => format!("i ≥ {low}"),
        (None, Some(high)) => format!("i ≤ {high}"),
        (Some(low), Some(high)) => format!("{low} ≤ i ≤ {high}"),
    }
}

/// An index term in infix notation, given the name of each argument's index.
pub(crate) fn index_text(term: IndexTerm, name: &dyn Fn(usize) -> String) -> String {
    match (term.argument.map(name), term.offset) {
        (None, offset) => offset.to_string(),
        (Some(name), 0) => name,
        (Some(name), offset) => format!("{name}{offset:+}"),
    }
}

/// A condition in infix notation.
pub(crate) fn condition_text(condition: &Condition, name: &dyn Fn(usize) -> String) -> String {
    let comparison = |&Comparison { left, sign, right }: &Comparison| {
        let sign = match sign {
            Sign::Less => '<',
            Sign::AtMost => '≤',
            Sign::Equal => '=',
            Sign::Differs => '≠',
        };
        format!("{} {sign} {}", index_text(left, name), index_text(right, name))
    };
    condition.0.iter().map(|all| all.iter().map(comparison).join(" and ")).sorted().join(", or ")
}
