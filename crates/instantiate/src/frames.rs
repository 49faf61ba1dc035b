//! Frame conditions, `∀x̄. new_r(x̄) = r(x̄)`, of which a verification condition has many.
//!
//! The ground solver takes both symbols for one, so the prover needs no instance of them. Those
//! that the proof needs are added at the end.

use std::iter::successors;

use itertools::Itertools;
use oscsat_logic::{Args, Map, Op, Order, Pool, Set, Symbol, Term};
use oscsat_proof::{Fact, Source};
use petgraph::unionfind::UnionFind;

use crate::rule::Stated;

/// A clause that relates two symbols, at the same distinct variables.
#[derive(Clone)]
struct Link {
    source: Source,
    formula: Term,
    args: Args,
    /// Where it stands among all clauses.
    position: usize,
}

/// That a symbol is the same as another.
#[derive(Clone)]
struct Frame {
    other: Symbol,
    /// One equation, or an implication each way.
    links: Vec<Link>,
}

/// A forest of symbols, in which each is the same as its parent.
#[derive(Clone, Default)]
pub(crate) struct Frames(Map<Symbol, Frame>);

/// A clause `from(x̄) = to(x̄)` or `from(x̄) → to(x̄)`, with distinct variables: all or half of a
/// frame condition.
#[derive(Clone, Debug)]
pub struct Inclusion {
    /// The symbol on the left.
    pub from: Symbol,
    /// The symbol on the right.
    pub to: Symbol,
    args: Args,
}

impl Inclusion {
    /// The one that `clause` is, if any.
    pub fn read(pool: &Pool, clause: &[Term]) -> Option<Self> {
        let [left, right] = match *clause {
            [only] if pool.op(only) == Op::Eq => pool.args(only).try_into().ok()?,
            [a, b] | [b, a] if pool.op(a) == Op::Not => [pool.atom_of(a), b],
            _ => return None,
        };
        let args = pool.args(left);
        let is_general = args.iter().all(|&arg| pool.is_var(arg)) && args.iter().all_unique();
        if !is_general || args.is_empty() || args != pool.args(right) {
            return None;
        }
        Some(Self { from: pool.head(left)?, to: pool.head(right)?, args: args.into() })
    }
}

/// The ground literals that `clauses` deny outright, such as the guard of the transition that is
/// taken.
fn denials(pool: &mut Pool, clauses: &[Stated]) -> Set<Term> {
    let units =
        clauses.iter().filter_map(|stated| stated.clause.iter().copied().exactly_one().ok());
    let units = units.filter(|&unit| pool.is_closed(unit)).collect_vec();
    units.into_iter().map(|unit| pool.not(unit)).collect()
}

impl Frames {
    /// Takes the frame conditions out of `clauses`, apart from those of the `orders`.
    pub fn extract(pool: &mut Pool, clauses: &mut Vec<Stated>, orders: &[Order]) -> Self {
        let mut frames = Self::default();
        let mut implications = Map::<[Symbol; 2], Link>::default();
        let mut trees = UnionFind::new(pool.symbols().len());
        let mut taken = Set::default();
        let denials = denials(pool, clauses);
        for (at, stated) in clauses.iter().enumerate() {
            let open: Args =
                stated.clause.iter().copied().filter(|it| !denials.contains(it)).collect();
            let Some(Inclusion { from: a, to: b, args }) = Inclusion::read(pool, &open) else {
                continue;
            };
            let formula = pool.or(stated.clause.iter().copied());
            let mut links =
                vec![Link { source: stated.premise.source, formula, args, position: at }];
            if open.len() == 2 {
                implications.insert([a, b], links[0].clone());
                let Some(converse) = implications.get(&[b, a]) else { continue };
                links.push(converse.clone());
            }
            let is_order = orders.iter().any(|order| [a, b].contains(&order.symbol));
            let child = [a, b].into_iter().find(|symbol| !frames.0.contains_key(symbol));
            if let Some(child) = child.filter(|_| !is_order && trees.union(a.index(), b.index())) {
                taken.extend(links.iter().map(|link| link.position));
                frames.0.insert(child, Frame { other: if child == a { b } else { a }, links });
            }
        }
        let mut positions = 0..;
        clauses.retain(|_| positions.next().is_some_and(|at| !taken.contains(&at)));
        frames
    }

    /// For each symbol that is the same as another, the one that stands for both.
    pub fn aliases(&self) -> Map<Symbol, Symbol> {
        let mut roots = Map::default();
        for &symbol in self.0.keys() {
            let parent = |symbol: &Symbol| self.0.get(symbol).map(|frame| frame.other);
            let ancestors = successors(Some(symbol), parent);
            let way = ancestors.take_while_inclusive(|it| !roots.contains_key(it)).collect_vec();
            let last = way.last().copied().unwrap_or(symbol);
            let root = roots.get(&last).copied().unwrap_or(last);
            roots.extend(way.into_iter().map(|symbol| (symbol, root)));
        }
        roots
    }

    /// The instances by which each of `terms` is the same as with its alias.
    pub fn facts(&self, pool: &mut Pool, terms: &[Term]) -> Vec<Fact> {
        let mut facts = Vec::new();
        for &term in terms {
            let mut symbol = pool.head(term);
            while let Some(frame) = symbol.and_then(|symbol| self.0.get(&symbol)) {
                for link in &frame.links {
                    let by_variable = link.args.iter().zip(pool.args(term)).sorted();
                    let values: Args = by_variable.map(|(_, &value)| value).collect();
                    facts.push(Fact::instance(pool, link.source, link.formula, &values));
                }
                symbol = Some(frame.other);
            }
        }
        facts
    }
}
