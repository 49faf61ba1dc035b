//! Whether a structure obeys an intended semantics.

use oscsat_logic::{Direction, ModelClass, Order, Pool, Semantics, Shape};
use petgraph::algo::toposort;
use petgraph::graph::DiGraph;

use crate::{Bound, Element, Flaw, Interpretation, Node, Structure};

impl Structure {
    /// The summary nodes in which the order has an infinite chain in `direction`: the paper's
    /// violating nodes.
    pub fn violating_nodes(&self, order: &Order, direction: Direction) -> Vec<Node> {
        let far = self.far_index();
        let violates = |&node: &Node| {
            let bound = self.bound(order.sort, node);
            // Past `far`, only differences matter, so one step of this length repeats for ever.
            let steps = [-1, 1]
                .into_iter()
                .flat_map(|way| [(way * far, way * (far + 1)), (way * far, way * 2 * far)]);
            steps.filter(|&(from, to)| bound.contains(from) && bound.contains(to)).any(
                |(from, to)| {
                    let [from, to] = [from, to].map(|index| Element { node, index });
                    self.is_beyond(order, direction, to, from)
                },
            )
        };
        self.nodes(order.sort).filter(violates).collect()
    }

    /// An index beyond every constant of the structure.
    fn far_index(&self) -> i64 {
        2 * self.largest_constants().in_relations + 1
    }

    fn is_beyond(
        &self,
        order: &Order,
        direction: Direction,
        element: Element,
        start: Element,
    ) -> bool {
        let args = if direction == Direction::Down { [element, start] } else { [start, element] };
        self.apply(order.symbol, oscsat_logic::Sort::BOOL, &args).is_true()
    }

    /// Whether some element of `start` has infinitely many elements of `other` beyond it.
    fn has_infinitely_many(
        &self,
        order: &Order,
        direction: Direction,
        other: Node,
        start: Node,
        far: i64,
    ) -> bool {
        let many = self.bound(order.sort, other);
        let one = self.bound(order.sort, start);
        let tails = [-3 * far, 3 * far].into_iter().filter(|&index| many.contains(index));
        tails.into_iter().any(|tail| {
            // Against a tail, `start` is compared only with constants, which cut it into intervals.
            let tail = Element { node: other, index: tail };
            let mut samples =
                self.turning_points(order, other, start).into_iter().filter(|&i| one.contains(i));
            samples
                .any(|index| self.is_beyond(order, direction, tail, Element { node: start, index }))
        })
    }

    /// An index in each interval on which the order between two nodes treats indices alike.
    fn turning_points(&self, order: &Order, a: Node, b: Node) -> Vec<i64> {
        let mut points = vec![self.bound(order.sort, b).clamp(0)];
        if let Some(Interpretation::Relation(entries)) = self.interpretation(order.symbol) {
            let conditions = [[a, b], [b, a]].into_iter().filter_map(|args| entries.get(&args[..]));
            for comparison in conditions.flat_map(|condition| condition.0.iter().flatten()) {
                let gap = comparison.left.offset - comparison.right.offset;
                points.extend([gap, -gap].into_iter().flat_map(|point| point - 1..=point + 1));
            }
        }
        points
    }

    /// The strict part of a relation on regular nodes has no cycle.
    fn check_acyclic(&self, order: &Order) -> Result<(), Flaw> {
        let holding = self
            .conditions(order.symbol)
            .into_iter()
            .filter(|(_, condition)| condition.holds(|_| 0));
        let edges = holding.map(|(args, _)| (args[0].index() as u32, args[1].index() as u32));
        let graph = DiGraph::<(), ()>::from_edges(
            edges.filter(|(low, high)| !order.reflexive || low != high),
        );
        let cycle = |node: usize| Flaw::Cycle { order: *order, node: Node::new(node) };
        toposort(&graph, None).map(drop).map_err(|found| cycle(found.node_id().index()))
    }

    /// Checks the semantics. `is_ordered` tells whether a relation is a partial order here.
    pub fn check_semantics(
        &self,
        pool: &Pool,
        intended: &ModelClass,
        is_ordered: impl Fn(&Order) -> bool,
    ) -> Result<(), Flaw> {
        for sort in pool.sorts().filter(|&sort| intended.bounds(pool, sort)) {
            if let Some(node) = self.nodes(sort).find(|&node| !self.bound(sort, node).is_finite()) {
                return Err(Flaw::Infinite { sort, node });
            }
        }
        let direction = match intended.semantics {
            Semantics::Wf | Semantics::Nat => Direction::Down,
            Semantics::Upwf => Direction::Up,
            _ => return Ok(()),
        };
        for order in &intended.orders {
            if let Some(&node) = self.violating_nodes(order, direction).first() {
                return Err(Flaw::Chain { order: *order, node, direction });
            }
            let is_nat = intended.semantics == Semantics::Nat;
            if is_nat && order.shape != Shape::Total {
                return Err(Flaw::Unconfirmed(*order));
            }
            if let Some(&Interpretation::Ranked { reflexive, .. }) =
                self.interpretation(order.symbol)
            {
                if reflexive && !order.reflexive {
                    return Err(Flaw::Cycle { order: *order, node: Node::new(0) });
                }
            } else if self.is_explicit(order.sort) {
                self.check_acyclic(order)?;
            } else if !is_ordered(order) {
                return Err(Flaw::Unconfirmed(*order));
            }
            self.check_tails(order, direction, is_nat)?;
        }
        Ok(())
    }

    /// In a partial order an infinite chain has infinitely many elements in one node, so finitely
    /// many predecessors within each node are enough. `nat` asks the same across nodes.
    fn check_tails(&self, order: &Order, direction: Direction, across: bool) -> Result<(), Flaw> {
        let far = self.far_index();
        for other in
            self.nodes(order.sort).filter(|&node| self.bound(order.sort, node) != Bound::REGULAR)
        {
            let mut starts = self.nodes(order.sort).filter(|&start| across || start == other);
            match starts
                .find(|&start| self.has_infinitely_many(order, direction, other, start, far))
            {
                Some(node) if across => {
                    return Err(Flaw::AboveInfinitelyMany { order: *order, node });
                }
                Some(_) => return Err(Flaw::Unconfirmed(*order)),
                None => {}
            }
        }
        Ok(())
    }
}
