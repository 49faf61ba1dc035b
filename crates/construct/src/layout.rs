//! The parts of the segments, and the order of all nodes.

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

impl Part {
    /// The first node of type `kind` at `from` or further in, and its position.
    pub fn find(&self, kind: TypeId, from: usize) -> Option<(usize, Node)> {
        let copies = self.copies.get(&kind)?;
        let &position = copies.get(copies.partition_point(|&position| position < from))?;
        Some((position, self.nodes[position]))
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
    pub fn append(&mut self, id: PartId, kind: TypeId, bound: Bound) -> (usize, Node) {
        let part = &mut self.parts[id.segment][id.side as usize];
        let node = Node::new(self.bounds.len());
        part.copies.entry(kind).or_default().push(part.nodes.len());
        part.nodes.push(node);
        self.bounds.push(bound);
        (part.nodes.len() - 1, node)
    }

    /// The rank of each node. The summary nodes of a part share one, so their elements interleave.
    pub fn ranks(&self, candidate: &Candidate) -> Vec<u32> {
        let mut ranks = vec![0; self.bounds.len()];
        let mut rank = 0;
        let mut place = |nodes: &mut dyn Iterator<Item = Node>| {
            for node in nodes {
                ranks[node.index()] = rank;
                rank += u32::from(self.bounds[node.index()] == Bound::REGULAR);
            }
            rank += 1;
        };
        let mut sites = candidate
            .sites
            .iter()
            .enumerate()
            .map(|(index, site)| (Node::new(index), site))
            .peekable();
        for [lower, upper] in &self.parts {
            place(&mut lower.nodes.iter().copied());
            place(
                &mut std::iter::from_fn(|| sites.next_if(|site| !matches!(site.1, Site::Point)))
                    .map(|site| site.0),
            );
            place(&mut upper.nodes.iter().rev().copied());
            place(&mut sites.next().into_iter().map(|site| site.0));
        }
        ranks
    }
}
