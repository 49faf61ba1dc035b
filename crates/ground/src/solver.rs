//! From formulas in negation normal form to clauses and nodes.
//!
//! A subformula's literal implies the subformula, and not the reverse, so a formula may be assumed
//! or wished for, but its literal is never negated.

use std::sync::Arc;

use oscsat_budget::{Budget, Stop};
use oscsat_logic::{Map, Op, Order, Pool, Shape, Sort, Symbol, Term, deep};
use oscsat_sat::{Lit, Log, Solver};
use smallvec::SmallVec;

use crate::class::{Head, Node, Nodes};
use crate::egraph::EGraph;

/// Values by term, for the terms that have one.
#[derive(Clone)]
pub(crate) struct ByTerm<T>(Vec<Option<T>>);

impl<T: Copy> ByTerm<T> {
    #[inline]
    pub fn get(&self, term: Term) -> Option<T> {
        self.0.get(term.index()).copied().flatten()
    }

    pub fn iter(&self) -> impl Iterator<Item = (Term, T)> {
        self.0.iter().enumerate().filter_map(|(index, value)| Some((Term::new(index), (*value)?)))
    }

    pub fn set(&mut self, term: Term, value: T) -> T {
        if self.0.len() <= term.index() {
            self.0.resize(term.index() + 1, None);
        }
        self.0[term.index()] = Some(value);
        value
    }
}

/// An incremental solver. After a satisfiable call it holds the model until it is changed.
#[derive(Clone)]
pub struct Ground {
    pub(crate) sat: Solver<EGraph>,
    pub(crate) orders: Vec<Order>,
    /// By symbol: the one that stands for it. It may end early.
    aliases: Arc<[Symbol]>,
    pub(crate) lits: ByTerm<Lit>,
    pub(crate) nodes: ByTerm<Node>,
    pub(crate) comparisons: Map<(Head, Node, Node), Lit>,
    pub(crate) terms: Vec<Term>,
    /// The last walk of [`Ground::implicant`] that reached each formula.
    pub(crate) walked: ByTerm<u32>,
    pub(crate) walks: u32,
}

impl Ground {
    /// A solver that knows the axioms of `orders`: total ones, at most one for each sort.
    pub fn new(orders: &[Order]) -> Self {
        debug_assert!(orders.iter().all(|order| order.shape == Shape::Total));
        let mut lits = ByTerm(Vec::new());
        let mut nodes = ByTerm(Vec::new());
        for value in [false, true] {
            lits.set(Term::constant(value), Lit::constant(value));
            nodes.set(Term::constant(value), Node::of(value));
        }
        Self {
            sat: Solver::default(),
            orders: orders.into(),
            aliases: Arc::default(),
            lits,
            nodes,
            comparisons: Map::default(),
            terms: Vec::new(),
            walked: ByTerm(Vec::new()),
            walks: 0,
        }
    }

    /// A solver that logs how it comes by each clause.
    pub fn logging(orders: &[Order]) -> Self {
        let mut ground = Self::new(orders);
        ground.sat.start_log();
        ground
    }

    /// The log, if there is one.
    pub fn log(&self) -> Option<&Log> {
        self.sat.log()
    }

    /// The built-in order with this symbol.
    pub fn order(&self, symbol: Symbol) -> Option<&Order> {
        self.orders.iter().find(|order| order.symbol == symbol)
    }

    /// Takes each key of `aliases` for its value. No formula may have been given yet.
    pub fn set_aliases(&mut self, aliases: &Map<Symbol, Symbol>) {
        let count = aliases.keys().map(|symbol| symbol.index() + 1).max().unwrap_or(0);
        let symbols = (0..count).map(Symbol::new);
        self.aliases = symbols.map(|it| aliases.get(&it).copied().unwrap_or(it)).collect();
    }

    /// The symbol that `symbol` is taken for; mostly itself.
    #[inline]
    pub fn alias(&self, symbol: Symbol) -> Symbol {
        self.aliases.get(symbol.index()).copied().unwrap_or(symbol)
    }

    /// A literal that means nothing yet, to switch formulas on with.
    pub fn switch(&mut self) -> Lit {
        self.sat.new_lit()
    }

    /// Adds a clause over literals.
    pub fn add_clause(&mut self, lits: impl IntoIterator<Item = Lit>) {
        self.sat.add_clause(lits);
    }

    /// Asserts a formula.
    pub fn assert(&mut self, pool: &Pool, formula: Term) {
        self.assert_if(pool, Lit::TRUE, formula);
    }

    /// Asserts `condition → formula`.
    pub fn assert_if(&mut self, pool: &Pool, condition: Lit, formula: Term) {
        let clauses = if pool.op(formula) == Op::And { pool.args(formula) } else { &[formula] };
        for &clause in clauses {
            let parts = if pool.op(clause) == Op::Or { pool.args(clause) } else { &[clause] };
            let lits: SmallVec<[Lit; 8]> = parts.iter().map(|&part| self.lit(pool, part)).collect();
            self.sat.add_clause(lits.into_iter().chain([!condition]));
        }
    }

    /// A literal that implies `formula`.
    pub fn lit(&mut self, pool: &Pool, formula: Term) -> Lit {
        if let Some(lit) = self.lits.get(formula) {
            return lit;
        }
        let lit = deep(|| match pool.op(formula) {
            Op::And | Op::Or => {
                let gate = self.sat.new_lit();
                self.assert_if(pool, gate, formula);
                gate
            }
            _ => self.literal(pool, formula),
        });
        self.lits.set(formula, lit)
    }

    fn literal(&mut self, pool: &Pool, literal: Term) -> Lit {
        let (atom, positive) = pool.unsigned(literal);
        let order = pool.head(atom).and_then(|symbol| self.order(symbol).copied());
        match (pool.op(atom), order, pool.args(atom)) {
            (_, Some(order), &[a, b]) => {
                let a = self.node(pool, a);
                let b = self.node(pool, b);
                // In a total order, a ≤ b is ¬(b < a).
                let (low, high) = if order.reflexive { (b, a) } else { (a, b) };
                if positive == order.reflexive {
                    self.at_most(high, low)
                } else {
                    self.compare(Head::Less, low, high)
                }
            }
            (Op::Eq, _, &[a, b]) => {
                debug_assert!(
                    pool.sort(a) != Sort::BOOL || pool.is_var(a) || pool.head(a).is_some()
                );
                let a = self.node(pool, a);
                let b = self.node(pool, b);
                self.compare(Head::Equal, a.min(b), a.max(b)).signed(positive)
            }
            _ => {
                let node = self.node(pool, atom);
                let lit = self.sat.theory().entries[node.index()].lit;
                lit.unwrap_or(Lit::constant(node == Node::TRUE)).signed(positive)
            }
        }
    }

    fn compare(&mut self, head: Head, a: Node, b: Node) -> Lit {
        // A log must show why `a < a` is false, so there the theory is left to find that.
        if a == b && (head == Head::Equal || self.log().is_none()) {
            return Lit::constant(head == Head::Equal);
        }
        if let Some(&lit) = self.comparisons.get(&(head, a, b)) {
            return lit;
        }
        let lit = self.sat.new_lit();
        self.sat.theory_mut().add(head, Nodes::from_slice(&[a, b]), Some(lit), false);
        self.comparisons.insert((head, a, b), lit);
        lit
    }

    /// `a ≤ b`. Exactly one of the three ways to compare them holds, so it is `¬(b < a)`.
    fn at_most(&mut self, a: Node, b: Node) -> Lit {
        let less = self.compare(Head::Less, a, b);
        let greater = self.compare(Head::Less, b, a);
        let equal = self.compare(Head::Equal, a.min(b), a.max(b));
        self.sat.add_clause([less, equal, greater]);
        for pair in [[less, equal], [less, greater], [equal, greater]] {
            self.sat.add_clause(pair.map(|lit| !lit));
        }
        !greater
    }

    /// Makes sure that the models give `term` a class.
    pub fn mention(&mut self, pool: &Pool, term: Term) {
        self.node(pool, term);
    }

    fn node(&mut self, pool: &Pool, term: Term) -> Node {
        if let Some(node) = self.nodes.get(term) {
            return node;
        }
        debug_assert!(matches!(pool.op(term), Op::App(_) | Op::Var(_)));
        let args: Nodes =
            deep(|| pool.args(term).iter().map(|&arg| self.node(pool, arg)).collect());
        let lit = (pool.sort(term) == Sort::BOOL).then(|| self.sat.new_lit());
        let ordered = self.orders.iter().any(|order| order.sort == pool.sort(term));
        let head = pool.head(term).map_or(Head::Leaf, |symbol| Head::App(self.alias(symbol)));
        let node = self.sat.theory_mut().add(head, args, lit, ordered);
        self.terms.push(term);
        self.nodes.set(term, node)
    }

    /// Whether there is a model with all `assumptions`; it grants what `wishes` it can.
    pub fn solve(
        &mut self,
        assumptions: &[Lit],
        wishes: &[Lit],
        budget: &Budget,
    ) -> Result<bool, Stop> {
        self.sat.solve(assumptions, wishes, budget)
    }

    /// After an unsatisfiable call: whether this assumption is among those to blame.
    pub fn is_blamed(&self, assumption: Lit) -> bool {
        self.sat.is_blamed(assumption)
    }

    /// Makes the next model independent of the last, with few true atoms.
    pub fn forget_phases(&mut self) {
        self.sat.forget_phases();
    }
}
