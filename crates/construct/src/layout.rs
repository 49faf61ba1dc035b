//! The parts of the segments, and the order of all nodes.

use itertools::Itertools;
use oscsat_logic::{Direction, Map};
use oscsat_search::{Candidate, Site, TypeId};
use oscsat_structure::{Bound, Node};

/// The lower or upper part of a segment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PartId {
    pub segment: usize,
    pub side: Direction,
}

#[derive(Default)]
pub(crate) struct Part {
    /// From the outer end inwards, so that the first copy of a type is its extreme element.
    nodes: Vec<Node>,
    copies: Map<TypeId, Vec<usize>>,
}

/// A node of a part, with its position from the outer end.
pub(crate) struct Placed {
    pub position: usize,
    pub node: Node,
}

impl Part {
    /// The first node of type `kind` at `from` or further in.
    pub fn find(&self, kind: TypeId, from: usize) -> Option<Placed> {
        let copies = self.copies.get(&kind)?;
        let &position = copies.get(copies.partition_point(|&position| position < from))?;
        Some(Placed { position, node: self.nodes[position] })
    }
}

pub(crate) struct Layout {
    /// The bound of each node, those of the top model first.
    pub bounds: Vec<Bound>,
    parts: Vec<[Part; 2]>,
}

impl Layout {
    pub fn new(candidate: &Candidate) -> Self {
        let parts = candidate.founded.iter().map(|_| Default::default()).collect();
        Self { bounds: vec![Bound::REGULAR; candidate.sites.len()], parts }
    }

    pub fn part(&self, id: PartId) -> &Part {
        &self.parts[id.segment][id.side as usize]
    }

    /// Adds a node at the inner end of a part.
    pub fn append(&mut self, id: PartId, kind: TypeId, bound: Bound) -> Placed {
        let part = &mut self.parts[id.segment][id.side as usize];
        let node = Node::new(self.bounds.len());
        part.copies.entry(kind).or_default().push(part.nodes.len());
        part.nodes.push(node);
        self.bounds.push(bound);
        Placed { position: part.nodes.len() - 1, node }
    }

    /// The rank of each node. The summary nodes of a part share one, so their elements interleave.
    pub fn ranks(&self, candidate: &Candidate) -> Vec<u32> {
        let sites = (0..candidate.sites.len()).map(Node::new);
        let mut sites = sites.peekable();
        let is_in_segment = |node: &Node| !matches!(candidate.sites[node.index()], Site::Point);
        let mut groups: Vec<Vec<Node>> = Vec::new();
        for [lower, upper] in &self.parts {
            groups.push(lower.nodes.clone());
            groups.push(sites.peeking_take_while(is_in_segment).collect());
            groups.push(upper.nodes.iter().rev().copied().collect());
            groups.push(sites.next().into_iter().collect());
        }

        let mut ranks = vec![0; self.bounds.len()];
        let mut rank = 0;
        for group in groups {
            for node in group {
                ranks[node.index()] = rank;
                rank += u32::from(self.bounds[node.index()] == Bound::REGULAR);
            }
            rank += 1;
        }
        ranks
    }
}
