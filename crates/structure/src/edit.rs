//! Making a structure smaller or tidier. The result must be checked again.

use itertools::Itertools;
use oscsat_logic::{Map, Order, Pool, Sort, Symbol};

use crate::{Bound, Element, Image, Interpretation, Node, Nodes, Structure};

impl Structure {
    /// Keeps the nodes `kept` of `sort`, in that order. Functions that led to another node now
    /// lead to `kept[heir]`.
    pub fn select(&self, pool: &Pool, sort: Sort, kept: &[Node], heir: usize) -> Self {
        let mut places = vec![None; self.domain(sort).len()];
        kept.iter()
            .enumerate()
            .for_each(|(place, node)| places[node.index()] = Some(Node::new(place)));
        let mut result = Self { domains: self.domains.clone(), symbols: Vec::new() };
        result.set_domain(sort, kept.iter().map(|&node| self.bound(sort, node)).collect());
        let heir_bound = result.bound(sort, Node::new(heir));

        for (index, interpretation) in self.symbols.iter().enumerate() {
            let Some(interpretation) = interpretation else { continue };
            let symbol = Symbol::new(index);
            let info = pool.info(Symbol::new(index));
            let moved = |args: &Nodes| -> Option<Nodes> {
                let place = |(&node, &of): (&Node, &Sort)| {
                    if of == sort { places[node.index()] } else { Some(node) }
                };
                args.iter().zip(&info.domain).map(place).collect()
            };
            let inherited = Element { node: Node::new(heir), index: heir_bound.clamp(0) };
            let redirect = |image: Image| {
                if info.range != sort {
                    return image;
                }
                let outside = image.outside.map(|element| {
                    places[element.node.index()]
                        .map_or(inherited, |node| Element { node, ..element })
                });
                match places[image.node.index()] {
                    Some(node) => Image { node, outside, ..image },
                    None if heir_bound == self.bound(sort, image.node) => {
                        Image { node: inherited.node, outside, ..image }
                    }
                    None => inherited.into(),
                }
            };
            match interpretation {
                Interpretation::Function(entries) => entries.iter().for_each(|(args, &image)| {
                    moved(args)
                        .into_iter()
                        .for_each(|args| result.set_image(symbol, args, redirect(image)));
                }),
                Interpretation::Relation(entries) => {
                    entries.iter().for_each(|(args, condition)| {
                        moved(args)
                            .into_iter()
                            .for_each(|args| result.set_condition(symbol, args, condition.clone()));
                    })
                }
                Interpretation::Ranked { reflexive, ranks } if info.domain[0] == sort => {
                    result.set_ranks(
                        symbol,
                        *reflexive,
                        kept.iter().map(|node| ranks[node.index()]).collect(),
                    );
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
