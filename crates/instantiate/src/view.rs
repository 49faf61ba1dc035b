//! The part of a ground model that is *needed*: what follows from the given clauses, one true
//! literal at a time.
//!
//! An instance counts only while the literals that triggered it are needed false. So the terms and
//! atoms of instances that the solver has since found another way around drop out of sight.

use std::cell::RefCell;

use oscsat_ground::{Class, Ground, Signature};
use oscsat_logic::{Args, Map, Op, Pool, Set, Sort, Symbol, Term};
use smallvec::SmallVec;

use crate::chains::Chains;

pub(crate) type Tuple = SmallVec<[Class; 4]>;

/// A ground clause that the solver holds.
#[derive(Clone)]
pub(crate) struct Obligation {
    /// Its literals that were known to be false when it was made.
    pub triggers: Args,
    pub rest: Args,
}

/// An argument of a function.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Position {
    pub symbol: Symbol,
    pub index: usize,
}

/// An element of the model.
#[derive(Clone, Copy)]
pub(crate) struct Member {
    /// Its term of least depth.
    pub term: Term,
    /// How many made-up terms are nested in that term.
    pub depth: u32,
}

/// What needing a literal would add to a view. Less is better.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Novelty {
    new_elements: usize,
    is_new_atom: bool,
}

pub(crate) struct View<'a> {
    pub model: &'a Ground,
    pub pool: &'a Pool,
    depths: &'a Map<Term, u32>,
    mentioned: Set<Term>,
    /// The needed atoms of predicates.
    known: Set<Term>,
    members: Vec<Option<Member>>,
    /// By sort, shallowest first.
    domains: Vec<Vec<Class>>,
    tuples: Map<(Symbol, bool), Vec<Tuple>>,
    values: Map<Signature, bool>,
    /// The classes that stand at each position of each function in a needed term.
    arguments: Set<(Position, Class)>,
    /// The literals that are given, and those of the obligations that are triggered.
    pub consulted: Vec<Term>,
    /// The pairs that a needed literal of an order compares.
    compared: Vec<[Class; 2]>,
    pub chains: Chains,
    /// For the demands that have been looked at, whether they are met.
    pub met: RefCell<Map<(Term, Tuple), bool>>,
    pub ticks: usize,
}

impl<'a> View<'a> {
    /// The view of `obligations`. The true literals `given` and the terms `always` are needed in
    /// any case.
    pub fn new(
        pool: &'a Pool,
        model: &'a Ground,
        given: &[Term],
        obligations: impl Iterator<Item = &'a Obligation>,
        always: &[Term],
        depths: &'a Map<Term, u32>,
    ) -> Self {
        let domains = vec![Vec::new(); pool.sorts().len()];
        let mut view = Self {
            model,
            pool,
            depths,
            mentioned: Set::default(),
            known: Set::default(),
            members: Vec::new(),
            domains,
            tuples: Map::default(),
            values: Map::default(),
            arguments: Set::default(),
            consulted: given.into(),
            compared: Vec::new(),
            chains: Chains::default(),
            met: RefCell::default(),
            ticks: 10 * given.len(),
        };
        view.mention(always);
        view.mention(&[Term::FALSE, Term::TRUE]);
        given.iter().for_each(|&literal| view.need(literal));
        view.meet_all(obligations);
        view.chains = Chains::new(model, &view.compared);
        view.ticks += 2 * view.compared.len();
        let members = &view.members;
        let key = |class: &Class| members[class.index()].map(|member| (member.depth, member.term));
        view.domains.iter_mut().for_each(|domain| domain.sort_unstable_by_key(key));
        view
    }

    /// Meets the `obligations` that are triggered, and those that this triggers in turn.
    fn meet_all(&mut self, obligations: impl Iterator<Item = &'a Obligation>) {
        let Self { pool, model, .. } = *self;
        let mut waiting = Vec::new();
        for obligation in obligations {
            self.ticks += 1;
            if !obligation.triggers.iter().any(|&trigger| model.holds(pool, trigger)) {
                waiting.push(obligation);
            }
        }
        loop {
            let count = waiting.len();
            self.ticks += 4 * count;
            waiting.retain(|obligation| !self.meet(obligation));
            if waiting.len() == count {
                return;
            }
        }
    }

    /// The predicate and the arguments of an atom, unless it is a comparison.
    #[inline]
    fn entry(&self, atom: Term) -> Option<(Symbol, Tuple)> {
        let symbol = self.pool.head(atom).filter(|&symbol| self.model.order(symbol).is_none())?;
        let mut args = Tuple::new();
        for &arg in self.pool.args(atom) {
            args.push(self.model.class(self.pool, arg)?);
        }
        Some((self.model.alias(symbol), args))
    }

    fn is_known(&self, literal: Term) -> bool {
        let atom = self.pool.atom_of(literal);
        self.known.contains(&atom)
            || self.entry(atom).is_some_and(|(symbol, args)| self.value(symbol, &args).is_some())
    }

    /// Makes a true literal of a triggered obligation needed; `false` if it is not triggered.
    fn meet(&mut self, obligation: &Obligation) -> bool {
        if !obligation.triggers.iter().all(|&trigger| self.is_known(trigger)) {
            return false;
        }
        self.ticks += 10;
        let true_literals =
            obligation.rest.iter().copied().filter(|&it| self.model.holds(self.pool, it));
        if let Some(literal) = true_literals.min_by_key(|&literal| self.novelty(literal)) {
            self.need(literal);
        }
        self.consulted.extend(&obligation.rest);
        true
    }

    fn novelty(&self, literal: Term) -> Novelty {
        let atom = self.pool.atom_of(literal);
        let member = |arg: Term| self.member(self.model.class(self.pool, arg)?);
        let is_order = |symbol| self.model.order(symbol).is_some();
        let is_comparison =
            self.pool.op(atom) == Op::Eq || self.pool.head(atom).is_some_and(is_order);
        Novelty {
            new_elements: self.pool.args(atom).iter().filter(|&&arg| member(arg).is_none()).count(),
            is_new_atom: !is_comparison && !self.is_known(literal),
        }
    }

    fn need(&mut self, literal: Term) {
        let (atom, value) = self.pool.unsigned(literal);
        if !self.known.contains(&atom) {
            self.mention(self.pool.args(atom));
            self.record(atom, value);
        }
        if self.pool.head(atom).is_some_and(|symbol| self.model.order(symbol).is_some())
            && let &[a, b] = self.pool.args(atom)
            && let [Some(a), Some(b)] = [a, b].map(|term| self.model.class(self.pool, term))
        {
            self.compared.push([a, b]);
        }
    }

    fn record(&mut self, atom: Term, value: bool) {
        let Some((symbol, args)) = self.entry(atom) else { return };
        self.known.insert(atom);
        if self.values.insert(Signature::of(symbol, &args), value).is_none() {
            self.tuples.entry((symbol, value)).or_default().push(args);
        }
    }

    fn mention(&mut self, roots: &[Term]) {
        let mut terms: SmallVec<[Term; 16]> = roots.into();
        while let Some(term) = terms.pop() {
            let Some(class) =
                self.model.class(self.pool, term).filter(|_| self.mentioned.insert(term))
            else {
                continue;
            };
            let member = Member { term, depth: self.depth(term) };
            self.members.resize(self.members.len().max(class.index() + 1), None);
            match &mut self.members[class.index()] {
                Some(known) if (known.depth, known.term) <= (member.depth, member.term) => {}
                Some(known) => *known = member,
                empty => {
                    *empty = Some(member);
                    self.domains[self.pool.sort(term).index()].push(class);
                }
            }
            terms.extend_from_slice(self.pool.args(term));
            self.record_arguments(term);
            if self.pool.sort(term) == Sort::BOOL {
                // An atom that stands as an argument is needed with the value that it has.
                self.record(term, class == Class::TRUE);
            }
        }
    }

    fn record_arguments(&mut self, term: Term) {
        let Some(symbol) = self.pool.head(term).map(|it| self.model.alias(it)) else { return };
        for (index, &arg) in self.pool.args(term).iter().enumerate() {
            let class = self.model.class(self.pool, arg);
            self.arguments.extend(class.map(|class| (Position { symbol, index }, class)));
        }
    }

    /// The needed terms and atoms that have arguments.
    pub fn applications(&self) -> Vec<Term> {
        let terms = self.mentioned.iter().chain(&self.known).copied();
        terms.filter(|&term| !self.pool.args(term).is_empty()).collect()
    }

    pub fn depth(&self, term: Term) -> u32 {
        self.depths.get(&term).copied().unwrap_or(0)
    }

    /// Whether a needed term has `class` at one of `positions`.
    pub fn stands_at(&self, class: Class, positions: &[Position]) -> bool {
        positions.iter().any(|&position| self.arguments.contains(&(position, class)))
    }

    #[inline]
    pub fn member(&self, class: Class) -> Option<Member> {
        self.members.get(class.index()).copied().flatten()
    }

    pub fn domain(&self, sort: Sort) -> &[Class] {
        &self.domains[sort.index()]
    }

    /// The tuples at which a predicate is known to have this value.
    pub fn tuples(&self, symbol: Symbol, value: bool) -> &[Tuple] {
        self.tuples.get(&(symbol, value)).map_or(&[], Vec::as_slice)
    }

    #[inline]
    pub fn value(&self, symbol: Symbol, args: &[Class]) -> Option<bool> {
        self.values.get(&Signature::of(self.model.alias(symbol), args)).copied()
    }
}
