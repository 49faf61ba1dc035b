//! The propositional variables that choose a structure of some shape. Table entries get theirs
//! when an instance first needs them.
//!
//! Nothing stops two options of one entry from being chosen. Every chosen option must then satisfy
//! the instances, so any of them will do.

use itertools::Itertools;
use oscsat_logic::{Direction, Intent, Map, Order, Pool, Semantics, Sort, Symbol};
use oscsat_sat::{Lit, Solver};
use oscsat_structure::{Bound, Condition, Element, Node, Nodes, Structure};

use crate::functions::Entry;
use crate::pattern::{Detail, Pattern};
use crate::shape::Shape;

/// A node on offer.
#[derive(Clone, Copy)]
pub(crate) struct Slot {
    pub is_summary: bool,
    exists: Lit,
    /// Whether it has the indices below 0, and those above.
    pub extends: [Lit; 2],
    /// Whether it shares its rank with the summary node before it.
    tied: Lit,
}

pub(crate) struct Choices<'a> {
    pub sat: Solver,
    intent: &'a Intent,
    pub orders: &'a [Order],
    pub detail: Detail,
    pub slots: Vec<Vec<Slot>>,
    pub entries: Map<(Symbol, Nodes), Entry>,
    /// That some function steps outside a bound.
    pub steps_outside: Lit,
    atoms: Map<(Symbol, Nodes, Pattern), Lit>,
    /// The constants of each sort that have options so far.
    pub constants: Vec<usize>,
    /// The first nodes of each sort, which a constant or an entry so far may mention.
    pub mentioned: Vec<usize>,
}

impl<'a> Choices<'a> {
    /// `orders` are total, and run along the nodes: that breaks all symmetry in their sorts.
    pub fn new(
        pool: &Pool,
        intent: &'a Intent,
        orders: &'a [Order],
        shape: Shape,
        terms: &Map<Sort, usize>,
    ) -> Self {
        let always = Slot {
            is_summary: false,
            exists: Lit::TRUE,
            extends: [Lit::FALSE; 2],
            tied: Lit::FALSE,
        };
        let mut sat = Solver::default();
        let slots = vec![vec![always; 2]];
        let constants = vec![0; pool.sorts().len()];
        let steps_outside = sat.new_lit();
        let entries = Map::default();
        let atoms = Map::default();
        let detail = shape.detail;
        let mut mentioned = constants.clone();
        for info in pool.symbols().map(|symbol| pool.info(symbol)) {
            mentioned[info.range.index()] += usize::from(info.domain.is_empty());
        }
        let mut choices = Self {
            sat,
            intent,
            orders,
            detail,
            slots,
            entries,
            steps_outside,
            atoms,
            constants,
            mentioned,
        };
        for sort in pool.sorts().skip(1) {
            let order = orders.iter().find(|order| order.sort == sort);
            // A model with theories has no infinite sort of its own.
            let is_beside_integers = pool.interval().is_some() && !pool.is_int(sort);
            let shape = if intent.bounds(pool, sort) || is_beside_integers {
                Shape::finite(shape.regular + 2 * shape.summary)
            } else {
                shape
            };
            let slots =
                choices.offer(&shape.layout(order.is_some(), terms.get(&sort).copied()), order);
            choices.slots.push(slots);
        }
        choices
    }

    fn offer(&mut self, layout: &[bool], order: Option<&Order>) -> Vec<Slot> {
        let mut slots = Vec::<Slot>::new();
        let mut last_summary = None::<usize>;
        for &is_summary in layout {
            let mut slot = Slot {
                is_summary,
                exists: self.sat.new_lit(),
                extends: [Lit::FALSE; 2],
                tied: Lit::FALSE,
            };
            if let Some(before) = slots.last().filter(|before| before.is_summary == is_summary) {
                self.sat.add_clause([!slot.exists, before.exists]);
            }
            if is_summary {
                let is_founded =
                    |direction| order.is_some_and(|order| self.intent.founds(order, direction));
                slot.extends = Direction::BOTH
                    .map(is_founded)
                    .map(|founded| if founded { Lit::FALSE } else { self.sat.new_lit() });
                self.sat.add_clause([!slot.exists, slot.extends[0], slot.extends[1]]);
                slot.extends
                    .into_iter()
                    .for_each(|extends| self.sat.add_clause([!extends, slot.exists]));
                if let Some(last) = last_summary.replace(slots.len()).filter(|_| order.is_some()) {
                    slot.tied = self.sat.new_lit();
                    self.sat.add_clause([!slot.exists, slots[last].exists]);
                    slots[last + 1..]
                        .iter()
                        .for_each(|between| self.sat.add_clause([!slot.tied, !between.exists]));
                }
            }
            if self.intent.semantics == Semantics::Nat
                && order.is_some_and(|order| self.intent.orders.contains(order))
            {
                // Nothing lies above infinitely many elements.
                for before in slots.iter().filter(|before| before.is_summary) {
                    self.sat.add_clause([!before.exists, !slot.exists, slot.tied]);
                }
            }
            slots.push(slot);
        }
        self.sat.add_clause(slots.iter().map(|slot| slot.exists));
        slots
    }

    pub fn slot(&self, sort: Sort, node: Node) -> Slot {
        self.slots[sort.index()][node.index()]
    }

    /// That `element` exists.
    pub fn exists(&self, sort: Sort, element: Element) -> Lit {
        let slot = self.slot(sort, element.node);
        if element.index == 0 { slot.exists } else { slot.extends[usize::from(element.index > 0)] }
    }

    /// That the last node of `sort` exists.
    pub fn has_last(&self, sort: Sort) -> Lit {
        self.slots[sort.index()].last().map_or(Lit::FALSE, |slot| slot.exists)
    }

    /// That no function steps outside a bound, nodes are absent and bounds are tight, the ordered sorts first.
    pub fn economies(&self) -> Vec<Lit> {
        let sorts = (0..self.slots.len())
            .sorted_by_key(|&sort| !self.orders.iter().any(|o| o.sort.index() == sort));
        let slots = sorts
            .flat_map(|sort| self.slots[sort].iter().rev())
            .sorted_by_key(|slot| !slot.is_summary)
            .collect_vec();
        [!self.steps_outside]
            .into_iter()
            .chain(slots.iter().map(|slot| !slot.exists))
            .chain(slots.iter().flat_map(|slot| slot.extends.map(|lit| !lit)))
            .collect()
    }

    /// The number of nodes on offer in a sort.
    pub fn offered(&self, sort: Sort) -> usize {
        self.slots[sort.index()].len()
    }

    pub fn summarised(&self, pool: &Pool, symbol: Symbol, nodes: &[Node]) -> Vec<usize> {
        pool.info(symbol)
            .domain
            .iter()
            .zip(nodes)
            .positions(|(&sort, &node)| self.slot(sort, node).is_summary)
            .collect()
    }

    /// That a relation holds of these elements.
    pub fn atom(&mut self, pool: &Pool, symbol: Symbol, args: &[Element]) -> Lit {
        if let Some(order) = self.orders.iter().find(|order| order.symbol == symbol) {
            let (low, high) = if order.reflexive { (args[1], args[0]) } else { (args[0], args[1]) };
            return self.less(order.sort, low, high).signed(!order.reflexive);
        }
        let nodes: Nodes = args.iter().map(|arg| arg.node).collect();
        let pattern =
            self.detail.pattern(&self.summarised(pool, symbol, &nodes), |at| args[at].index);
        let key = (symbol, nodes, pattern);
        if let Some(&lit) = self.atoms.get(&key) {
            return lit;
        }
        let lit = self.sat.new_lit();
        self.atoms.insert(key, lit);
        for order in self
            .intent
            .orders
            .iter()
            .filter(|order| order.symbol == symbol && args[0].node == args[1].node)
        {
            // Within a node, the order may run only towards an end that the node has.
            for direction in Direction::BOTH
                .into_iter()
                .filter(|&direction| self.intent.founds(order, direction))
            {
                let rises = (args[0].index < args[1].index) == (direction == Direction::Up);
                let endless = self.slot(order.sort, args[0].node).extends[usize::from(rises)];
                self.sat.add_clause([!lit, !endless, Lit::constant(args[0] == args[1])]);
            }
        }
        lit
    }

    fn less(&mut self, sort: Sort, low: Element, high: Element) -> Lit {
        let by_node = low.node < high.node;
        let by_index = (low.index, low.node) < (high.index, high.node);
        if low.node == high.node || by_node == by_index {
            return Lit::constant(by_index);
        }
        let first = low.node.min(high.node);
        let last = low.node.max(high.node);
        if !self.slot(sort, first).is_summary || !self.slot(sort, last).is_summary {
            return Lit::constant(by_node);
        }
        let between = self.slots[sort.index()][first.index() + 1..=last.index()].iter();
        let ties = between.filter(|slot| slot.is_summary).map(|slot| slot.tied).collect_vec();
        let tied = if let [only] = ties[..] { only } else { self.conjunction(&ties) };
        tied.signed(by_index)
    }

    fn conjunction(&mut self, parts: &[Lit]) -> Lit {
        let all = self.sat.new_lit();
        parts.iter().for_each(|&part| self.sat.add_clause([!all, part]));
        self.sat.add_clause(parts.iter().map(|&part| !part).chain([all]));
        all
    }

    /// The structure that the solver's model chooses, and the offered node behind each of its own.
    pub fn structure(&self, pool: &Pool) -> (Structure, Vec<Vec<Node>>) {
        let mut structure = Structure::new(pool);
        let mut sources = Vec::new();
        let mut places = Vec::new();
        for (sort, slots) in pool.sorts().zip(&self.slots) {
            let present =
                slots.iter().positions(|slot| self.sat.is_true(slot.exists)).collect_vec();
            let bound = |&at: &usize| {
                let [low, high] =
                    slots[at].extends.map(|lit| (!self.sat.is_true(lit)).then_some(0));
                Bound { low, high }
            };
            structure.set_domain(sort, present.iter().map(bound).collect());
            if let Some(order) = self.orders.iter().find(|order| order.sort == sort) {
                let ranks = present.iter().scan(0, |rank, &at| {
                    *rank += u32::from(!self.sat.is_true(slots[at].tied));
                    Some(*rank)
                });
                structure.set_ranks(order.symbol, order.reflexive, ranks.collect());
            }
            places.push(
                (0..slots.len())
                    .map(|at| present.binary_search(&at).ok().map(Node::new))
                    .collect_vec(),
            );
            sources.push(present.into_iter().map(Node::new).collect());
        }
        let place = |sort: Sort, node: Node| places[sort.index()][node.index()];
        let placed = |symbol: Symbol, nodes: &Nodes| -> Option<Nodes> {
            pool.info(symbol)
                .domain
                .iter()
                .zip(nodes)
                .map(|(&sort, &node)| place(sort, node))
                .collect()
        };
        for ((symbol, nodes), entry) in &self.entries {
            let range = pool.info(*symbol).range;
            let image = self.chosen(range, entry, |node| place(range, node));
            if let (Some(args), Some(image)) = (placed(*symbol, nodes), image) {
                structure.set_image(*symbol, args, image);
            }
        }
        let mut conditions = Map::<(Symbol, Nodes), Condition>::default();
        for ((symbol, nodes, pattern), _) in
            self.atoms.iter().filter(|atom| self.sat.is_true(*atom.1))
        {
            if let Some(args) = placed(*symbol, nodes) {
                let case = self.detail.comparisons(&self.summarised(pool, *symbol, nodes), pattern);
                conditions.entry((*symbol, args)).or_default().0.push(case);
            }
        }
        conditions.into_iter().for_each(|((symbol, args), condition)| {
            structure.set_condition(symbol, args, condition)
        });
        (structure, sources)
    }
}
