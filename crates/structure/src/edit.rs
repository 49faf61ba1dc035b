//! Making a structure smaller or tidier. The result must be checked again.

use itertools::Itertools;
use oscsat_logic::{Map, Order, Pool, Sort, Symbol};

use crate::{Bound, Element, Image, Interpretation, Node, Nodes, Structure};

/// Where the nodes of one sort go when only some are kept.
struct Selection<'a> {
    old: &'a Structure,
    sort: Sort,
    /// By old node.
    places: Vec<Option<Node>>,
    heir: Node,
    heir_bound: Bound,
}

impl Selection<'_> {
    /// `args`, which have these `sorts`, unless one of them is gone.
    fn arguments(&self, sorts: &[Sort], args: &[Node]) -> Option<Nodes> {
        let place = |(&sort, &node): (&Sort, &Node)| {
            if sort == self.sort { self.places[node.index()] } else { Some(node) }
        };
        sorts.iter().zip(args).map(place).collect()
    }

    fn inherited(&self) -> Element {
        Element { node: self.heir, index: self.heir_bound.clamp(0) }
    }

    fn element(&self, element: Element) -> Element {
        self.places[element.node.index()]
            .map_or(self.inherited(), |node| Element { node, ..element })
    }

    fn image(&self, image: Image) -> Image {
        let outside = image.outside.map(|element| self.element(element));
        match self.places[image.node.index()] {
            Some(node) => Image { node, outside, ..image },
            None if self.heir_bound == self.old.bound(self.sort, image.node) => {
                Image { node: self.heir, outside, ..image }
            }
            None => self.inherited().into(),
        }
    }
}

impl Structure {
    /// Keeps the nodes `kept` of `sort`, in that order. Functions that led to another node now
    /// lead to `kept[heir]`.
    pub fn select(&self, pool: &Pool, sort: Sort, kept: &[Node], heir: usize) -> Self {
        let mut places = vec![None; self.domain(sort).len()];
        for (place, node) in kept.iter().enumerate() {
            places[node.index()] = Some(Node::new(place));
        }
        let mut result = Self { domains: self.domains.clone(), symbols: Vec::new() };
        result.set_domain(sort, kept.iter().map(|&node| self.bound(sort, node)).collect());
        let heir = Node::new(heir);
        let selection =
            Selection { old: self, sort, places, heir, heir_bound: result.bound(sort, heir) };

        for (symbol, interpretation) in (0..).map(Symbol::new).zip(&self.symbols) {
            let Some(interpretation) = interpretation else { continue };
            let info = pool.info(symbol);
            match interpretation {
                Interpretation::Function(entries) => {
                    for (args, &image) in entries {
                        let image = if info.range == sort { selection.image(image) } else { image };
                        if let Some(args) = selection.arguments(&info.domain, args) {
                            result.set_image(symbol, args, image);
                        }
                    }
                }
                Interpretation::Relation(entries) => {
                    for (args, condition) in entries {
                        if let Some(args) = selection.arguments(&info.domain, args) {
                            result.set_condition(symbol, args, condition.clone());
                        }
                    }
                }
                Interpretation::Ranked { reflexive, ranks } if info.domain[0] == sort => {
                    let ranks = kept.iter().map(|node| ranks[node.index()]).collect();
                    result.set_ranks(symbol, *reflexive, ranks);
                }
                Interpretation::Ranked { reflexive, ranks } => {
                    result.set_ranks(symbol, *reflexive, ranks.clone())
                }
            }
        }
        result
    }

    /// The nodes of the ordered sort from least to greatest, as far as the order tells.
    pub fn timeline(&self, order: &Order) -> Vec<Node> {
        let nodes = self.nodes(order.sort);
        if let Some(Interpretation::Ranked { ranks, .. }) = self.interpretation(order.symbol) {
            return nodes.sorted_by_key(|node| ranks[node.index()]).collect();
        }
        let mut below = Map::<Node, usize>::default();
        for (args, condition) in self.conditions(order.symbol) {
            let sample = |at: usize| Element {
                node: args[at],
                index: self.bound(order.sort, args[at]).clamp(0),
            };
            if args[0] != args[1] && condition.holds(|at| sample(at).index) {
                *below.entry(args[1]).or_default() += 1;
            }
        }
        nodes.sorted_by_key(|node| below.get(node).copied()).collect()
    }

    /// Turns the table of a total order on regular nodes into ranks.
    pub fn rank(&mut self, order: &Order) {
        let mut ranks = vec![0; self.domain(order.sort).len()];
        self.timeline(order)
            .into_iter()
            .zip(0..)
            .for_each(|(node, rank)| ranks[node.index()] = rank);
        self.set_ranks(order.symbol, order.reflexive, ranks);
    }

    /// Makes a relation false at a tuple of nodes.
    pub fn without_entry(&self, symbol: Symbol, args: &Nodes) -> Self {
        let mut result = self.clone();
        if let Some(Some(Interpretation::Relation(entries))) =
            result.symbols.get_mut(symbol.index())
        {
            entries.remove(args);
        }
        result
    }

    /// Makes a summary node regular, keeping its element with index 0.
    pub fn collapse(&self, pool: &Pool, sort: Sort, node: Node) -> Self {
        let mut result = self.clone();
        result.domains[sort.index()][node.index()] = Bound::REGULAR;
        for (index, interpretation) in result.symbols.iter_mut().enumerate() {
            let Some(Interpretation::Function(entries)) = interpretation else { continue };
            let info = pool.info(Symbol::new(index));
            for (args, image) in entries {
                if info.range == sort && image.node == node {
                    *image = Element::regular(node).into();
                }
                if let Some(outside) =
                    image.outside.as_mut().filter(|e| info.range == sort && e.node == node)
                {
                    outside.index = 0;
                }
                image.index.argument.take_if(|&mut at| info.domain[at] == sort && args[at] == node);
            }
        }
        result
    }
}
