//! Congruence closure with backtracking: the theory inside the SAT search.
//!
//! Atoms are nodes too, and take their value by joining the class of `true` or of `false`. A false
//! `a < b` says nothing to the order: the encoder writes that negation as `b < a ∨ a = b`. So all
//! equalities are explicit, and classes that differ can always be given different ranks.

use oscsat_logic::Map;
use oscsat_sat::{Lit, Theory};

use crate::Signature;
use crate::class::{Class, Head, Node, Nodes};
use crate::order::{Edge, OrderGraph};

/// Why two nodes were joined.
#[derive(Clone, Copy)]
pub(crate) enum Cause {
    Literal(Lit),
    /// Their arguments are equal, pair by pair or (for `=`) crosswise.
    Congruence {
        crossed: bool,
    },
    /// This `=` or `<` has equal arguments.
    Reflexive(Node),
}

/// An edge of the proof forest.
#[derive(Clone, Copy)]
pub(crate) struct Link {
    pub above: Node,
    pub cause: Cause,
}

/// Two nodes that are still to be joined.
#[derive(Clone, Copy)]
struct Union {
    a: Node,
    b: Node,
    cause: Cause,
}

/// The last searches for an explanation that came to a node.
#[derive(Clone, Copy, Default)]
pub(crate) struct Visit {
    pub reached: u64,
    pub link_used: u64,
}

#[derive(Clone)]
pub(crate) struct Entry {
    pub head: Head,
    pub args: Nodes,
    pub lit: Option<Lit>,
    ordered: bool,
    parents: Vec<Node>,
    /// The next node of its class, in a ring.
    next: Node,
    size: u32,
    /// Its link in the proof forest, whose trees are the classes.
    pub link: Option<Link>,
}

#[derive(Clone)]
enum Undo {
    Union { kept: Node, absorbed: Node, link: [Node; 2] },
    Signature(Signature),
    Edge(Node),
}

#[derive(Clone)]
pub(crate) struct EGraph {
    pub entries: Vec<Entry>,
    pub roots: Vec<Node>,
    /// Entries over nodes that are no longer roots stay: no lookup matches them, and they are
    /// right again after backtracking.
    table: Map<Signature, Node>,
    pub atoms: Vec<Option<Node>>,
    pending: Vec<Union>,
    scratch: Vec<Node>,
    trail: Vec<Undo>,
    levels: Vec<usize>,
    pub order: OrderGraph,
    pub visits: Vec<Visit>,
    pub clock: u64,
    pub ticks: usize,
}

impl Default for EGraph {
    fn default() -> Self {
        let mut graph = Self {
            entries: Vec::new(),
            roots: Vec::new(),
            table: Map::default(),
            atoms: Vec::new(),
            pending: Vec::new(),
            scratch: Vec::new(),
            trail: Vec::new(),
            levels: Vec::new(),
            order: OrderGraph::default(),
            visits: Vec::new(),
            clock: 0,
            ticks: 0,
        };
        for _ in [Node::FALSE, Node::TRUE] {
            graph.add(Head::Leaf, Nodes::new(), None, false);
        }
        graph
    }
}

impl EGraph {
    /// Adds a node, at level 0. An atom comes with its literal.
    pub fn add(&mut self, head: Head, args: Nodes, lit: Option<Lit>, ordered: bool) -> Node {
        let node = Node::new(self.entries.len());
        for arg in &args {
            self.entries[arg.index()].parents.push(node);
        }
        if let Some(lit) = lit {
            self.atoms.resize(self.atoms.len().max(lit.var() + 1), None);
            self.atoms[lit.var()] = Some(node);
        }
        let parents = Vec::new();
        self.entries.push(Entry {
            head,
            args,
            lit,
            ordered,
            parents,
            next: node,
            size: 1,
            link: None,
        });
        self.roots.push(node);
        self.visits.push(Visit::default());
        self.order.add_node();
        self.ticks += 10;
        if head != Head::Leaf {
            self.index(node);
        }
        node
    }

    #[inline]
    pub fn root(&self, node: Node) -> Node {
        self.roots[node.index()]
    }

    /// The class of `head(args)`, if some term has that form. The arguments are roots.
    #[inline]
    pub fn lookup(&self, head: Head, args: &[Node]) -> Option<Class> {
        self.table.get(&Signature::new(head, args)).map(|&node| self.root(node))
    }

    /// Enters `node` under its present signature, and queues what follows.
    fn index(&mut self, node: Node) {
        self.ticks += 3;
        let entry = &self.entries[node.index()];
        let head = entry.head;
        let args = &mut self.scratch;
        args.clear();
        args.extend(entry.args.iter().map(|arg| self.roots[arg.index()]));
        if matches!(head, Head::Equal | Head::Less) && args[0] == args[1] {
            let value = Node::of(head == Head::Equal);
            return self.pending.push(Union { a: node, b: value, cause: Cause::Reflexive(node) });
        }
        if head == Head::Equal && args[0] > args[1] {
            args.swap(0, 1);
        }
        let signature = Signature::new(head, args);
        match self.table.get(&signature) {
            Some(&twin) if self.root(twin) == self.root(node) => {}
            Some(&twin) => {
                let first = |n: Node| self.root(self.entries[n.index()].args[0]);
                let crossed = head == Head::Equal && first(node) != first(twin);
                self.pending.push(Union { a: node, b: twin, cause: Cause::Congruence { crossed } });
            }
            None => {
                if !self.levels.is_empty() {
                    self.trail.push(Undo::Signature(signature.clone()));
                }
                self.table.insert(signature, node);
            }
        }
    }

    fn for_members(&mut self, class: Node, mut visit: impl FnMut(&mut Self, Node)) {
        let mut node = class;
        loop {
            visit(self, node);
            node = self.entries[node.index()].next;
            if node == class {
                return;
            }
        }
    }

    /// Joins two rings, or parts them again.
    fn splice(&mut self, a: Node, b: Node) {
        let after_a = self.entries[a.index()].next;
        self.entries[a.index()].next =
            std::mem::replace(&mut self.entries[b.index()].next, after_a);
    }

    fn merge(
        &mut self,
        a: Node,
        b: Node,
        cause: Cause,
        implied: &mut Vec<Lit>,
    ) -> Result<(), Vec<Lit>> {
        self.ticks += 2;
        let weight =
            |n: Node| (self.root(n) <= Node::TRUE, self.entries[self.root(n).index()].size);
        let (a, b) = if weight(a) <= weight(b) { (a, b) } else { (b, a) };
        let absorbed = self.root(a);
        let kept = self.root(b);
        if absorbed == kept {
            return Ok(());
        }
        if absorbed <= Node::TRUE {
            return Err(self.explain_clash(a, b, cause));
        }
        self.reroot(a);
        self.entries[a.index()].link = Some(Link { above: b, cause });
        self.trail.push(Undo::Union { kept, absorbed, link: [a, b] });
        self.for_members(absorbed, |graph, node| {
            graph.roots[node.index()] = kept;
            if let Some(lit) = graph.entries[node.index()].lit.filter(|_| kept <= Node::TRUE) {
                implied.push(lit.signed(kept == Node::TRUE));
            }
        });
        self.for_members(absorbed, |graph, node| {
            for index in 0..graph.entries[node.index()].parents.len() {
                graph.index(graph.entries[node.index()].parents[index]);
            }
        });
        self.splice(absorbed, kept);
        self.entries[kept.index()].size += self.entries[absorbed.index()].size;
        if self.entries[a.index()].ordered {
            self.add_edge(Edge { from: a, to: b, strict: None })?;
            self.add_edge(Edge { from: b, to: a, strict: None })?;
        }
        Ok(())
    }

    /// Reverses the links above `node`, making it the root of its proof tree.
    fn reroot(&mut self, mut node: Node) {
        let mut reversed = None;
        while let Some(Link { above, cause }) =
            std::mem::replace(&mut self.entries[node.index()].link, reversed)
        {
            reversed = Some(Link { above: node, cause });
            node = above;
        }
    }

    fn add_edge(&mut self, edge: Edge) -> Result<(), Vec<Lit>> {
        self.order.add(edge).map_err(|cycle| self.explain_cycle(&cycle))?;
        self.trail.push(Undo::Edge(edge.from));
        Ok(())
    }

    fn close(&mut self, implied: &mut Vec<Lit>) -> Result<(), Vec<Lit>> {
        while let Some(Union { a, b, cause }) = self.pending.pop() {
            self.merge(a, b, cause, implied)?;
        }
        Ok(())
    }

    fn undo(&mut self, undo: Undo) {
        match undo {
            Undo::Signature(signature) => drop(self.table.remove(&signature)),
            Undo::Edge(from) => self.order.remove(from),
            Undo::Union { kept, absorbed, link: [a, b] } => {
                self.splice(absorbed, kept);
                self.entries[kept.index()].size -= self.entries[absorbed.index()].size;
                self.for_members(absorbed, |graph, node| graph.roots[node.index()] = absorbed);
                // Later unions may have reversed the link.
                let forward = self.entries[a.index()].link.is_some_and(|link| link.above == b);
                self.entries[if forward { a } else { b }.index()].link = None;
            }
        }
    }
}

impl Theory for EGraph {
    fn propagate(&mut self, lits: &[Lit], implied: &mut Vec<Lit>) -> Result<(), Vec<Lit>> {
        self.close(implied)?;
        for &lit in lits {
            let Some(&Some(node)) = self.atoms.get(lit.var()) else { continue };
            let entry = &self.entries[node.index()];
            match (entry.head, &entry.args[..]) {
                (Head::Equal, &[a, b]) if lit.is_positive() => {
                    self.pending.push(Union { a, b, cause: Cause::Literal(lit) })
                }
                (Head::Less, &[from, to]) if lit.is_positive() => {
                    self.add_edge(Edge { from, to, strict: Some(lit) })?;
                }
                _ => {}
            }
            self.merge(node, Node::of(lit.is_positive()), Cause::Literal(lit), implied)?;
            self.close(implied)?;
        }
        Ok(())
    }

    fn explain(&mut self, lit: Lit, causes: &mut Vec<Lit>) {
        let goal = self.atoms[lit.var()].map(|atom| (atom, Node::of(lit.is_positive())));
        self.explain_equalities(goal.into_iter().collect(), causes);
    }

    fn open_level(&mut self) {
        if self.levels.is_empty() {
            self.trail.clear();
        }
        self.levels.push(self.trail.len());
    }

    fn backtrack(&mut self, level: usize) {
        self.pending.clear();
        while self.trail.len() > self.levels[level]
            && let Some(undo) = self.trail.pop()
        {
            self.undo(undo);
        }
        self.levels.truncate(level);
    }

    fn take_ticks(&mut self) -> usize {
        std::mem::take(&mut self.ticks) + std::mem::take(&mut self.order.ticks)
    }
}
