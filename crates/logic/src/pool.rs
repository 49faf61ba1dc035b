//! Flat, hash-consed storage of terms. A term's arguments always have smaller ids than the term.

use indexmap::IndexMap;
use oscsat_budget::{Budget, Stop};
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use crate::table::{Digest, Table};
use crate::theory::OperatorKey;
use crate::var_sets::{VarSet, VarSets};
use crate::{
    Abbreviation, Args, Fault, Interval, Journal, Map, Name, Op, Order, Quantifier, Set, Sort,
    SortInfo, Symbol, SymbolInfo, Term, Theory,
};

/// The most distinct terms that one query may hold.
pub const MAX_TERMS: usize = 100_000_000;

#[derive(Clone, Copy, Debug)]
struct Node {
    op: Op,
    start: u32,
    len: u32,
    sort: Sort,
    free: VarSet,
    quantified: bool,
    /// Whether a formula stands inside a term, here or below.
    nested: bool,
    /// The first term that has this one as its youngest argument; `Term::FALSE` while there is
    /// none. Most terms have no second, so the hash table stays small enough for the caches.
    first_user: Term,
}

/// The sorts, symbols and terms of a problem. A clone understands all ids of the original.
#[derive(Clone, Debug)]
pub struct Pool {
    pub(crate) sorts: Vec<SortInfo>,
    pub(crate) symbols: Vec<SymbolInfo>,
    pub(crate) names: Set<Name>,
    pub(crate) stems: Map<Name, u32>,
    pub(crate) witnesses: Map<Term, Args>,
    /// The existential formula that each Skolem symbol was made for.
    pub(crate) existentials: Map<Symbol, Term>,
    /// The user's patterns, under each of their variables.
    pub(crate) patterns: Map<Term, Vec<Args>>,
    /// The variables that stand in for one with patterns.
    pub(crate) originals: Map<Term, Term>,
    pub(crate) theory_sorts: Map<Theory, Sort>,
    pub(crate) operators: Map<OperatorKey, Symbol>,
    pub(crate) abbreviations: Map<Symbol, Abbreviation>,
    pub(crate) interval: Option<Interval>,
    pub(crate) journal: Journal,
    /// What has come of merging the comparisons of a formula in some orders, oldest first.
    pub(crate) merged: IndexMap<(Term, Vec<Order>), Term, FxBuildHasher>,
    fault: Option<Fault>,
    nodes: Vec<Node>,
    args: Vec<Term>,
    table: Table<Term>,
    var_names: Vec<Name>,
    var_sets: VarSets,
}

/// The size of a [`Pool`] at some time, to go back to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Mark {
    terms: usize,
    args: usize,
    vars: usize,
    var_sets: usize,
    notes: usize,
    merged: usize,
}

impl Mark {
    /// Whether `term` was there already.
    pub fn covers(self, term: Term) -> bool {
        term.index() < self.terms
    }
}

/// Room for this many terms is not worth freeing.
const SLACK_TERMS: usize = 1 << 18;

impl Default for Pool {
    fn default() -> Self {
        let mut pool = Self {
            sorts: Vec::new(),
            symbols: Vec::new(),
            names: Set::default(),
            stems: Map::default(),
            witnesses: Map::default(),
            existentials: Map::default(),
            patterns: Map::default(),
            originals: Map::default(),
            theory_sorts: Map::default(),
            operators: Map::default(),
            abbreviations: Map::default(),
            interval: None,
            journal: Journal::default(),
            merged: IndexMap::default(),
            fault: None,
            nodes: Vec::new(),
            args: Vec::new(),
            table: Table::new(),
            var_names: Vec::new(),
            var_sets: VarSets::default(),
        };
        pool.add_sort("Bool");
        pool.intern(Op::Const(false), &[], Sort::BOOL);
        pool.intern(Op::Const(true), &[], Sort::BOOL);
        pool
    }
}

fn slice<'a>(args: &'a [Term], node: &Node) -> &'a [Term] {
    &args[node.start as usize..][..node.len as usize]
}

impl Pool {
    /// A new variable, different from all others whatever its name.
    pub fn var(&mut self, name: &str, sort: Sort) -> Term {
        self.var_names.push(name.into());
        self.push(Op::Var(self.var_names.len() as u32 - 1), &[], sort)
    }

    pub(crate) fn intern(&mut self, op: Op, args: &[Term], sort: Sort) -> Term {
        let is_it = |pool: &Self, term: Term| pool.op(term) == op && pool.args(term) == args;
        if let Some(youngest) = args.iter().max() {
            match self.nodes[youngest.index()].first_user {
                Term::FALSE => {
                    let term = self.push(op, args, sort);
                    self.nodes[youngest.index()].first_user = term;
                    return term;
                }
                user if is_it(self, user) => return user,
                _ => {}
            }
        }
        let digest = Digest::of((op, args));
        if let Some(term) = self.table.find(digest, |term| is_it(self, term)) {
            return term;
        }
        let term = self.push(op, args, sort);
        self.table.insert(digest, term);
        term
    }

    fn push(&mut self, op: Op, args: &[Term], sort: Sort) -> Term {
        let term = Term::new(self.nodes.len());
        let free = self.free_set(term, op, args);
        let quantified = matches!(op, Op::Bind(_)) || args.iter().any(|&a| self.is_quantified(a));
        let nested = self.nests(op, args, sort) || args.iter().any(|&arg| self.is_nested(arg));
        let start = self.args.len() as u32;
        let len = args.len() as u32;
        let first_user = Term::FALSE;
        self.nodes.push(Node { op, start, len, sort, free, quantified, nested, first_user });
        self.args.extend_from_slice(args);
        term
    }

    /// Whether this head makes a term of a formula.
    fn nests(&self, op: Op, args: &[Term], sort: Sort) -> bool {
        match op {
            Op::Var(_) => sort == Sort::BOOL,
            Op::Ite => sort != Sort::BOOL,
            Op::App(_) => args.iter().any(|&arg| self.sort(arg) == Sort::BOOL),
            _ => false,
        }
    }

    fn free_set(&mut self, term: Term, op: Op, args: &[Term]) -> VarSet {
        match (op, args) {
            (Op::Var(_), _) => self.var_sets.push(&[term]),
            (Op::Bind(_), [bound @ .., body]) => {
                let free = self.free(*body).iter().copied();
                let free: SmallVec<[Term; 16]> =
                    free.filter(|v| bound.binary_search(v).is_err()).collect();
                self.var_set(&free)
            }
            _ => {
                let mut sets = args
                    .iter()
                    .map(|a| self.nodes[a.index()].free)
                    .filter(|&set| set != VarSet::EMPTY);
                let first = sets.next().unwrap_or(VarSet::EMPTY);
                if sets.all(|set| set == first) {
                    return first;
                }
                let mut free = SmallVec::<[Term; 32]>::new();
                args.iter().for_each(|&arg| free.extend_from_slice(self.free(arg)));
                free.sort();
                free.dedup();
                match args.iter().find(|&&arg| self.free(arg).len() == free.len()) {
                    Some(widest) => self.nodes[widest.index()].free,
                    None => self.var_set(&free),
                }
            }
        }
    }

    fn var_set(&mut self, vars: &[Term]) -> VarSet {
        match vars {
            [] => VarSet::EMPTY,
            [var] => self.nodes[var.index()].free,
            _ => self.var_sets.intern(vars),
        }
    }

    /// The head of `term`.
    #[inline]
    pub fn op(&self, term: Term) -> Op {
        self.nodes[term.index()].op
    }

    /// The arguments of `term`.
    #[inline]
    pub fn args(&self, term: Term) -> &[Term] {
        slice(&self.args, &self.nodes[term.index()])
    }

    /// A copy of the arguments of `term`, to hold while the pool grows.
    pub fn copy_args(&self, term: Term) -> Args {
        Args::from_slice(self.args(term))
    }

    /// The sort of `term`.
    #[inline]
    pub fn sort(&self, term: Term) -> Sort {
        self.nodes[term.index()].sort
    }

    /// The free variables of `term`, sorted.
    #[inline]
    pub fn free(&self, term: Term) -> &[Term] {
        self.var_sets.get(self.nodes[term.index()].free)
    }

    /// Whether `term` has no free variable.
    #[inline]
    pub fn is_closed(&self, term: Term) -> bool {
        self.nodes[term.index()].free == VarSet::EMPTY
    }

    /// Whether `var` is free in `term`.
    pub fn mentions(&self, term: Term, var: Term) -> bool {
        self.free(term).binary_search(&var).is_ok()
    }

    /// Whether a quantifier occurs in `term`.
    pub fn is_quantified(&self, term: Term) -> bool {
        self.nodes[term.index()].quantified
    }

    /// Whether `term` has an `ite` on terms, a Boolean argument or a Boolean variable.
    pub(crate) fn is_nested(&self, term: Term) -> bool {
        self.nodes[term.index()].nested
    }

    /// The name of a variable, or of the symbol at the head of an application; else empty.
    pub fn name(&self, term: Term) -> &str {
        match self.op(term) {
            Op::Var(number) => &self.var_names[number as usize],
            Op::App(symbol) => &self.info(symbol).name,
            _ => "",
        }
    }

    /// The quantifier, sorted variables and body of a quantified formula.
    pub fn binder(&self, term: Term) -> Option<(Quantifier, &[Term], Term)> {
        match (self.op(term), self.args(term)) {
            (Op::Bind(quantifier), [vars @ .., body]) => Some((quantifier, vars, *body)),
            _ => None,
        }
    }

    /// The number of terms; every id is below it.
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    /// The present size.
    pub fn mark(&self) -> Mark {
        Mark {
            terms: self.nodes.len(),
            args: self.args.len(),
            vars: self.var_names.len(),
            var_sets: self.var_sets.len(),
            notes: self.journal.len(),
            merged: self.merged.len(),
        }
    }

    /// Drops the terms and notes that are newer than `mark`, and frees their memory. Sorts and
    /// symbols stay. Nothing else may refer to those terms any more.
    pub fn truncate(&mut self, mark: Mark) {
        self.journal.truncate(mark.notes);
        self.merged.truncate(mark.merged);
        self.forget_patterns(mark);
        self.existentials.retain(|_, formula| mark.covers(*formula));
        self.witnesses.retain(|_, witnesses| {
            witnesses.retain(|witness| mark.covers(*witness));
            !witnesses.is_empty()
        });
        for term in (mark.terms..self.nodes.len()).rev().map(Term::new) {
            match self.args(term).iter().max().copied() {
                Some(youngest) if self.nodes[youngest.index()].first_user == term => {
                    self.nodes[youngest.index()].first_user = Term::FALSE;
                }
                _ => self.table.remove(Digest::of((self.op(term), self.args(term))), term),
            }
        }
        self.var_sets.truncate(mark.var_sets);
        self.nodes.truncate(mark.terms);
        self.args.truncate(mark.args);
        self.var_names.truncate(mark.vars);
        if self.nodes.capacity() > 4 * self.nodes.len() + SLACK_TERMS {
            self.shrink();
        }
    }

    fn shrink(&mut self) {
        self.nodes.shrink_to_fit();
        self.args.shrink_to_fit();
        self.var_names.shrink_to_fit();
        self.var_sets.shrink_to_fit();
        self.table.shrink_to_fit();
    }

    /// Charges one step of a rewriting pass, and enforces [`MAX_TERMS`].
    pub fn charge(&self, budget: &Budget) -> Result<(), Stop> {
        if self.nodes.len() > MAX_TERMS || self.args.len() > 16 * MAX_TERMS {
            return Err(Stop::Terms);
        }
        budget.spend(8)
    }
}

impl Pool {
    /// Makes all work on this pool and its clones go wrong in this way.
    #[cfg(feature = "faults")]
    pub fn plant(&mut self, fault: Fault) {
        self.fault = Some(fault);
    }

    /// Whether a test has planted `fault`. Without the feature `faults`, none can.
    #[inline]
    pub fn has_fault(&self, fault: Fault) -> bool {
        cfg!(feature = "faults") && self.fault == Some(fault)
    }
}
