//! The propositional variables that choose a structure of some shape. Table entries get theirs
//! when an instance first needs them.
//!
//! Nothing stops two options of one entry from being chosen. Every chosen option must then satisfy
//! the instances, so any of them will do.

use itertools::Itertools;
use oscsat_logic::{Direction, Map, ModelClass, Order, Pool, Semantics, Sort, Symbol};
use oscsat_sat::{Lit, Solver};
use oscsat_structure::{Element, IndexTerm, Node, Nodes};

use crate::pattern::{Detail, Pattern};
use crate::shape::Shape;

/// A node on offer.
#[derive(Clone, Copy)]
pub(crate) struct Slot {
    pub is_summary: bool,
    pub exists: Lit,
    /// Whether it has the indices below 0, and those above.
    pub extends: [Lit; 2],
    /// Whether it shares its rank with the summary node before it.
    pub tied: Lit,
}

/// A value on offer for a function, with the literal that chooses it.
#[derive(Clone, Copy)]
pub(crate) struct Target {
    pub node: Node,
    pub index: IndexTerm,
    pub chosen: Lit,
}

/// The same for where `i ± 1` steps outside the bound. Every bound that is left open stays open in
/// the image, so that happens only at `i = 0`.
#[derive(Clone, Copy)]
pub(crate) struct Fallback {
    pub node: Node,
    pub chosen: Lit,
}

/// The options for a function at one tuple of nodes.
pub(crate) struct Entry {
    pub targets: Vec<Target>,
    pub fallbacks: Vec<Fallback>,
}

pub(crate) struct Choices<'a> {
    pub sat: Solver,
    intended: &'a ModelClass,
    pub orders: &'a [Order],
    pub detail: Detail,
    pub slots: Vec<Vec<Slot>>,
    pub entries: Map<(Symbol, Nodes), Entry>,
    /// That some function steps outside a bound.
    pub steps_outside: Lit,
    pub atoms: Map<(Symbol, Nodes, Pattern), Lit>,
    /// The constants of each sort that have options so far.
    pub constants: Vec<usize>,
    /// The first nodes of each sort, which a constant or an entry so far may mention.
    pub mentioned: Vec<usize>,
}

impl<'a> Choices<'a> {
    /// `orders` are total, and run along the nodes: that breaks all symmetry in their sorts.
    pub fn new(
        pool: &Pool,
        intended: &'a ModelClass,
        orders: &'a [Order],
        shape: Shape,
        terms: &Map<Sort, usize>,
    ) -> Self {
        let truth_value = Slot {
            is_summary: false,
            exists: Lit::TRUE,
            extends: [Lit::FALSE; 2],
            tied: Lit::FALSE,
        };
        let mut mentioned = vec![0; pool.sorts().len()];
        for info in pool.symbols().map(|symbol| pool.info(symbol)) {
            mentioned[info.range.index()] += usize::from(info.domain.is_empty());
        }
        let mut sat = Solver::default();
        let mut choices = Self {
            steps_outside: sat.new_lit(),
            sat,
            intended,
            orders,
            detail: shape.detail,
            slots: vec![vec![truth_value; 2]],
            entries: Map::default(),
            atoms: Map::default(),
            constants: vec![0; pool.sorts().len()],
            mentioned,
        };
        for sort in pool.sorts().skip(1) {
            let order = orders.iter().find(|order| order.sort == sort);
            // A model with theories has no infinite sort of its own.
            let is_beside_integers = pool.interval().is_some() && !pool.is_int(sort);
            let is_finite = intended.bounds(pool, sort) || is_beside_integers;
            let shape =
                if is_finite { Shape::finite(shape.regular + 2 * shape.summary) } else { shape };
            let layout = shape.layout(order.is_some(), terms.get(&sort).copied());
            let slots = choices.offer(&layout, order);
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
                slot.extends = self.extensions(slot.exists, order);
                if let Some(last) = last_summary.replace(slots.len()).filter(|_| order.is_some()) {
                    slot.tied = self.sat.new_lit();
                    self.sat.add_clause([!slot.exists, slots[last].exists]);
                    for between in &slots[last + 1..] {
                        self.sat.add_clause([!slot.tied, !between.exists]);
                    }
                }
            }
            if self.intended.semantics == Semantics::Nat
                && order.is_some_and(|order| self.intended.orders.contains(order))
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

    /// The ways in which a summary node may be infinite: at least one, and none that is founded.
    fn extensions(&mut self, exists: Lit, order: Option<&Order>) -> [Lit; 2] {
        let [down, up] = Direction::BOTH.map(|direction| {
            let is_founded = order.is_some_and(|order| self.intended.founds(order, direction));
            if is_founded { Lit::FALSE } else { self.sat.new_lit() }
        });
        self.sat.add_clause([!exists, down, up]);
        self.sat.add_clause([!down, exists]);
        self.sat.add_clause([!up, exists]);
        [down, up]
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

    /// That no function steps outside a bound, nodes are absent and bounds are tight, the ordered
    /// sorts first.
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
            .intended
            .orders
            .iter()
            .filter(|order| order.symbol == symbol && args[0].node == args[1].node)
        {
            // Within a node, the order may run only towards an end that the node has.
            for direction in Direction::BOTH
                .into_iter()
                .filter(|&direction| self.intended.founds(order, direction))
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
}
