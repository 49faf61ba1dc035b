//! The structure that the SAT solver's model chooses.

use itertools::Itertools;
use oscsat_logic::{Map, Pool, Sort, Symbol};
use oscsat_structure::{Bound, Condition, Element, Image, Node, Nodes, Structure};

use crate::choices::{Choices, Entry};

pub(crate) struct Proposal {
    pub structure: Structure,
    /// By sort: the offered node behind each node of the structure, in ascending order.
    sources: Vec<Vec<Node>>,
}

impl Proposal {
    pub fn new(pool: &Pool, choices: &Choices) -> Self {
        let mut proposal = Self { structure: Structure::new(pool), sources: Vec::new() };
        for sort in pool.sorts() {
            proposal.read_domain(choices, sort);
        }
        proposal.read_functions(pool, choices);
        proposal.read_relations(pool, choices);
        proposal
    }

    /// An `element` of the structure, as it was offered.
    pub fn as_offered(&self, sort: Sort, element: Element) -> Element {
        Element { node: self.sources[sort.index()][element.node.index()], ..element }
    }

    /// What has become of an offered `node`, if it exists.
    fn place(&self, sort: Sort, node: Node) -> Option<Node> {
        self.sources[sort.index()].binary_search(&node).ok().map(Node::new)
    }

    fn places(&self, sorts: &[Sort], nodes: &[Node]) -> Option<Nodes> {
        sorts.iter().zip(nodes).map(|(&sort, &node)| self.place(sort, node)).collect()
    }

    fn read_domain(&mut self, choices: &Choices, sort: Sort) {
        let is_true = |lit| choices.sat.is_true(lit);
        let offered = (0..choices.offered(sort)).map(Node::new);
        let present =
            offered.filter(|&node| is_true(choices.slot(sort, node).exists)).collect_vec();
        let mut bounds = Vec::new();
        let mut ranks = Vec::new();
        let mut rank = 0;
        for slot in present.iter().map(|&node| choices.slot(sort, node)) {
            let [low, high] = slot.extends.map(|extends| (!is_true(extends)).then_some(0));
            bounds.push(Bound { low, high });
            rank += u32::from(!is_true(slot.tied));
            ranks.push(rank);
        }
        self.structure.set_domain(sort, bounds);
        if let Some(order) = choices.orders.iter().find(|order| order.sort == sort) {
            self.structure.set_ranks(order.symbol, order.reflexive, ranks);
        }
        self.sources.push(present);
    }

    fn read_functions(&mut self, pool: &Pool, choices: &Choices) {
        for ((symbol, nodes), entry) in &choices.entries {
            let info = pool.info(*symbol);
            if let Some(args) = self.places(&info.domain, nodes)
                && let Some(image) = self.image(choices, info.range, entry)
            {
                self.structure.set_image(*symbol, args, image);
            }
        }
    }

    fn image(&self, choices: &Choices, range: Sort, entry: &Entry) -> Option<Image> {
        let is_true = |lit| choices.sat.is_true(lit);
        let target = entry.targets.iter().find(|target| is_true(target.chosen))?;
        let first = Element { node: target.node, index: target.index.offset };
        let is_inside = is_true(choices.exists(range, first));
        let fallback =
            entry.fallbacks.iter().find(|fallback| !is_inside && is_true(fallback.chosen));
        let outside =
            fallback.and_then(|fallback| self.place(range, fallback.node)).map(Element::regular);
        Some(Image { node: self.place(range, target.node)?, index: target.index, outside })
    }

    fn read_relations(&mut self, pool: &Pool, choices: &Choices) {
        let mut conditions = Map::<(Symbol, Nodes), Condition>::default();
        for ((symbol, nodes, pattern), &holds) in &choices.atoms {
            if choices.sat.is_true(holds)
                && let Some(args) = self.places(&pool.info(*symbol).domain, nodes)
            {
                let summarised = choices.summarised(pool, *symbol, nodes);
                let Condition(cases) = conditions.entry((*symbol, args)).or_default();
                cases.push(choices.detail.comparisons(&summarised, pattern));
            }
        }
        for ((symbol, args), condition) in conditions {
            self.structure.set_condition(symbol, args, condition);
        }
    }
}
