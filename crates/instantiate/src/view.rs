//! The part of a ground model that is *needed*: what follows from the given clauses, one true
//! literal at a time.
//!
//! An instance counts only while the literals that triggered it are needed false. So the terms and
//! atoms of instances that the solver has since found another way around drop out of sight.

use oscsat_ground::{Class, Ground};
use oscsat_logic::{Args, Map, Op, Pool, Set, Sort, Symbol, Term};
use smallvec::SmallVec;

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

pub(crate) struct View<'a> {
    pub model: &'a Ground,
    pub pool: &'a Pool,
    depths: &'a Map<Term, u32>,
    mentioned: Set<Term>,
    members: Vec<Option<Member>>,
    /// By sort, shallowest first.
    domains: Vec<Vec<Class>>,
    tuples: Map<(Symbol, bool), Vec<Tuple>>,
    values: Map<(Symbol, Tuple), bool>,
    /// The classes that stand at each position of each function in a needed term.
    arguments: Set<(Position, Class)>,
    /// The literals that are given, and those of the obligations that are triggered.
    pub consulted: Vec<Term>,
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
        let (mentioned, members, tuples, values) = Default::default();
        let domains = vec![Vec::new(); pool.sorts().len()];
        let mut view = Self {
            model,
            pool,
            depths,
            mentioned,
            members,
            domains,
            tuples,
            values,
            arguments: Set::default(),
            consulted: given.into(),
            ticks: 10 * given.len(),
        };
        view.mention([&[Term::FALSE, Term::TRUE], always].concat());
        given.iter().for_each(|&literal| view.need(literal));
        let is_possible = |obligation: &&Obligation| {
            !obligation.triggers.iter().any(|&trigger| model.holds(pool, trigger))
        };
        let mut waiting: Vec<&Obligation> =
            obligations.inspect(|_| view.ticks += 1).filter(is_possible).collect();
        loop {
            let count = waiting.len();
            view.ticks += 4 * count;
            waiting.retain(|obligation| !view.meet(obligation));
            if waiting.len() == count {
                break;
            }
        }
        let members = &view.members;
        let key = |class: &Class| members[class.index()].map(|member| (member.depth, member.term));
        view.domains.iter_mut().for_each(|domain| domain.sort_unstable_by_key(key));
        view
    }

    /// The table entry of a literal, unless it is a comparison.
    fn entry(&self, literal: Term) -> Option<((Symbol, Tuple), bool)> {
        let (atom, positive) = self.pool.unsigned(literal);
        let symbol = self.pool.head(atom).filter(|&symbol| self.model.order(symbol).is_none())?;
        Some((
            (
                symbol,
                self.pool
                    .args(atom)
                    .iter()
                    .filter_map(|&arg| self.model.class(self.pool, arg))
                    .collect(),
            ),
            positive,
        ))
    }

    fn is_known(&self, literal: Term) -> bool {
        self.entry(literal).is_some_and(|(key, _)| self.values.contains_key(&key))
    }

    /// Makes a true literal of a triggered obligation needed; `false` if it is not triggered.
    fn meet(&mut self, obligation: &Obligation) -> bool {
        if !obligation.triggers.iter().all(|&trigger| self.is_known(trigger)) {
            return false;
        }
        self.ticks += 10;
        let novelty = |&literal: &Term| {
            let atom = self.pool.unsigned(literal).0;
            let is_new = |&arg: &Term| {
                self.model.class(self.pool, arg).and_then(|class| self.member(class)).is_none()
            };
            let is_comparison = self.pool.op(atom) == Op::Eq
                || self.pool.head(atom).is_some_and(|s| self.model.order(s).is_some());
            (
                self.pool.args(atom).iter().filter(|arg| is_new(arg)).count(),
                !is_comparison && !self.is_known(literal),
            )
        };
        let chosen = obligation
            .rest
            .iter()
            .copied()
            .filter(|&literal| self.model.holds(self.pool, literal))
            .min_by_key(novelty);
        chosen.into_iter().for_each(|literal| self.need(literal));
        self.consulted.extend(&obligation.rest);
        true
    }

    fn need(&mut self, literal: Term) {
        self.mention(self.pool.args(self.pool.unsigned(literal).0).to_vec());
        self.entry(literal).into_iter().for_each(|(key, value)| self.record(key, value));
    }

    fn record(&mut self, key: (Symbol, Tuple), value: bool) {
        if !self.values.contains_key(&key) {
            self.tuples.entry((key.0, value)).or_default().push(key.1.clone());
            self.values.insert(key, value);
        }
    }

    fn mention(&mut self, mut terms: Vec<Term>) {
        while let Some(term) = terms.pop() {
            let Some(class) =
                self.model.class(self.pool, term).filter(|_| self.mentioned.insert(term))
            else {
                continue;
            };
            let member = Member { term, depth: self.depths.get(&term).copied().unwrap_or(0) };
            self.members.resize(self.members.len().max(class.index() + 1), None);
            match &mut self.members[class.index()] {
                Some(known) if (known.depth, known.term) <= (member.depth, member.term) => {}
                Some(known) => *known = member,
                empty => {
                    *empty = Some(member);
                    self.domains[self.pool.sort(term).index()].push(class);
                }
            }
            terms.extend(self.pool.args(term));
            self.record_arguments(term);
            if self.pool.sort(term) == Sort::BOOL
                && let Some((key, _)) = self.entry(term)
            {
                // An atom that stands as an argument is needed with the value that it has.
                self.record(key, class == Class::TRUE);
            }
        }
    }

    fn record_arguments(&mut self, term: Term) {
        let Some(symbol) = self.pool.head(term) else { return };
        for (index, &arg) in self.pool.args(term).iter().enumerate() {
            let class = self.model.class(self.pool, arg);
            self.arguments.extend(class.map(|class| (Position { symbol, index }, class)));
        }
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
    pub fn value(&self, symbol: Symbol, args: Tuple) -> Option<bool> {
        self.values.get(&(symbol, args)).copied()
    }
}
