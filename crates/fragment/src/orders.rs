//! Finds orders by meaning, however their axioms are spelled.
//!
//! Universal sentences about one relation survive in substructures, and the axioms of an order
//! have three variables. So such sentences entail an order exactly if all their models of up to
//! three elements are orders. There are only 512 relations on three elements, and they are tried
//! all at once, one bit each.

use std::array::from_fn;
use std::collections::BTreeMap;
use std::ops::{BitAnd, Not};
use std::sync::LazyLock;

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_logic::{Conjunct, Map, Op, Order, Pool, Quantifier, Shape, Sort, Symbol, Term, deep};
use smallvec::{SmallVec, smallvec};

/// The effort for evaluating one sentence, and its size as a tree. One that is past either is left
/// among the ordinary formulas, and its relation counts as unread.
const EFFORT: u64 = 2_000_000;
const MAX_SIZE: usize = 10_000;

/// A relation that the assertions make an order.
#[derive(Clone, Debug)]
pub struct FoundOrder {
    /// The order.
    pub order: Order,
    /// Conjuncts that together entail its axioms.
    pub premises: Vec<Conjunct>,
    /// Whether they let it relate no two different elements, like a relation that starts empty.
    pub is_empty: bool,
}

/// A set of relations on three elements. Relation `r` relates `i` to `j` if bit `3i + j` is set.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Relations([u64; 8]);

const NONE: Relations = Relations([0; 8]);

impl Relations {
    /// Those that have `bit` set.
    fn with_bit(bit: usize) -> Self {
        let has_it = |relation: usize| (relation >> bit & 1) as u64;
        Self(from_fn(|word| (0..64).map(|at| has_it(64 * word + at) << at).sum()))
    }
}

impl Not for Relations {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0.map(u64::not))
    }
}

impl BitAnd for Relations {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(from_fn(|word| self.0[word] & other.0[word]))
    }
}

fn all_if(value: bool) -> Relations {
    if value { !NONE } else { NONE }
}

struct Evaluation<'a> {
    pool: &'a Pool,
    size: usize,
    relates: &'a dyn Fn(usize, usize) -> Relations,
    values: Map<Term, usize>,
    budget: &'a Budget,
}

impl Evaluation<'_> {
    /// The relations in which `formula` holds.
    fn holds(&mut self, formula: Term) -> Result<Relations, Stop> {
        self.budget.spend(2)?;
        let pool = self.pool;
        let args = self.pool.args(formula);
        let value = |at: usize| self.values[&args[at]];
        match pool.op(formula) {
            Op::App(_) => Ok((self.relates)(value(0), value(1))),
            Op::Eq => Ok(all_if(value(0) == value(1))),
            Op::Not => Ok(!self.holds(args[0])?),
            Op::And => deep(|| args.iter().try_fold(!NONE, |all, &arg| Ok(all & self.holds(arg)?))),
            Op::Or => {
                deep(|| args.iter().try_fold(!NONE, |none, &arg| Ok(none & !self.holds(arg)?)))
                    .map(Not::not)
            }
            _ => self.holds_for_all(args),
        }
    }

    /// `args` are variables, then a formula.
    fn holds_for_all(&mut self, args: &[Term]) -> Result<Relations, Stop> {
        let [var, _, ..] = *args else { return self.holds(args[0]) };
        let outer = self.values.get(&var).copied();
        let mut all = !NONE;
        for element in 0..self.size {
            self.values.insert(var, element);
            all = all & deep(|| self.holds_for_all(&args[1..]))?;
        }
        self.values.extend(outer.map(|value| (var, value)));
        Ok(all)
    }
}

fn evaluate(
    pool: &Pool,
    sentence: Term,
    size: usize,
    relates: &dyn Fn(usize, usize) -> Relations,
    budget: &Budget,
) -> Result<Option<Relations>, Stop> {
    budget.within(EFFORT, || {
        Evaluation { pool, size, relates, values: Map::default(), budget }.holds(sentence)
    })
}

/// A universal sentence that is about one binary relation alone.
struct SoleRelation {
    symbol: Symbol,
    /// A bound on the variables that a counterexample needs; `None` if the sentence is too large to
    /// be read to its end.
    variables: Option<usize>,
}

fn sole_relation(pool: &Pool, sentence: Term) -> Option<SoleRelation> {
    let mut stack: SmallVec<[Term; 16]> = smallvec![sentence];
    let mut sorts = SmallVec::<[Sort; 8]>::new();
    let mut relation = None;
    let mut steps = 0;
    while let Some(term) = stack.pop() {
        steps += 1;
        match (pool.op(term), pool.args(term)) {
            _ if steps > MAX_SIZE => {
                return Some(SoleRelation { symbol: relation?, variables: None });
            }
            (Op::Bind(Quantifier::Forall), [vars @ .., body]) => {
                sorts.extend(vars.iter().map(|&var| pool.sort(var)));
                stack.push(*body);
            }
            (Op::And | Op::Or | Op::Not, args) => stack.extend_from_slice(args),
            (Op::Eq, &[a, b]) if pool.is_var(a) && pool.is_var(b) => {}
            (Op::App(symbol), &[a, b])
                if pool.is_var(a)
                    && pool.is_var(b)
                    && *relation.get_or_insert(symbol) == symbol => {}
            _ => return None,
        }
    }
    let is_one_sort = sorts.iter().all(|&sort| sort == sorts[0] && sort != Sort::BOOL);
    Some(SoleRelation { symbol: relation.filter(|_| is_one_sort)?, variables: Some(sorts.len()) })
}

/// Those of `conjuncts` from which miniscoping may split off a sentence about one relation alone.
pub(crate) fn with_order_axioms(pool: &Pool, conjuncts: &[Conjunct]) -> Vec<Conjunct> {
    // Arguments come before their terms, so one pass settles all terms.
    let mut is_pure = vec![false; pool.size()];
    let mut has_pure_part = vec![false; pool.size()];
    for term in (0..pool.size()).map(Term::new) {
        let args = pool.args(term);
        is_pure[term.index()] = match pool.op(term) {
            Op::App(_) | Op::Eq => {
                matches!(*args, [a, b] if pool.is_var(a) && pool.is_var(b) && pool.sort(a) == pool.sort(b))
            }
            _ => args.iter().all(|arg| is_pure[arg.index()]),
        };
        let splits = matches!(pool.op(term), Op::And | Op::Bind(_));
        has_pure_part[term.index()] = is_pure[term.index()] && !pool.is_var(term)
            || splits && args.iter().any(|arg| has_pure_part[arg.index()]);
    }
    conjuncts.iter().copied().filter(|conjunct| has_pure_part[conjunct.formula.index()]).collect()
}

fn holds_in_chain(
    pool: &Pool,
    sentence: Term,
    order: &Order,
    size: usize,
    budget: &Budget,
) -> Result<bool, Stop> {
    let relates = |low, high| all_if(low < high || order.reflexive && low == high);
    Ok(evaluate(pool, sentence, size, &relates, budget)?.is_some_and(|holds| holds != NONE))
}

/// Whether `sentence` follows from the axioms of one of the total `orders`.
pub(crate) fn holds_in_total_orders(
    pool: &Pool,
    sentence: Term,
    orders: &[Order],
    budget: &Budget,
) -> Result<bool, Stop> {
    let Some(SoleRelation { symbol, variables: Some(variables) }) = sole_relation(pool, sentence)
    else {
        return Ok(false);
    };
    match orders.iter().find(|order| order.symbol == symbol) {
        Some(order) => holds_in_chain(pool, sentence, order, variables, budget),
        None => Ok(false),
    }
}

/// Sets of relations on one, two and three elements.
#[derive(Clone, Copy)]
struct SmallModels([Relations; 3]);

static WITH_BIT: LazyLock<[Relations; 9]> = LazyLock::new(|| from_fn(Relations::with_bit));

impl SmallModels {
    const ALL: Self = Self([Relations([u64::MAX; 8]); 3]);

    /// Those in which `sentence` holds; `None` if it is too costly.
    fn of(pool: &Pool, sentence: Term, budget: &Budget) -> Result<Option<Self>, Stop> {
        let of_size = |size| evaluate(pool, sentence, size, &|i, j| WITH_BIT[3 * i + j], budget);
        let [Some(one), Some(two), Some(three)] = [of_size(1)?, of_size(2)?, of_size(3)?] else {
            return Ok(None);
        };
        Ok(Some(Self([one, two, three])))
    }

    fn and(self, other: Self) -> Self {
        Self(from_fn(|at| self.0[at] & other.0[at]))
    }

    fn is_within(self, other: Self) -> bool {
        self.and(other).0 == self.0
    }

    /// Whether none relates two different elements.
    fn relate_nothing(self) -> bool {
        let [_, on_two, _] = self.0;
        on_two & WITH_BIT[1] == NONE
    }

    /// The order that all of them are, as meanings of `symbol`: a total one, if they can be.
    fn strongest_order(
        self,
        pool: &mut Pool,
        symbol: Symbol,
        budget: &Budget,
    ) -> Result<Option<Order>, Stop> {
        let sort = pool.info(symbol).domain[0];
        for (shape, reflexive) in
            [Shape::Total, Shape::Partial].into_iter().cartesian_product([false, true])
        {
            let order = Order { symbol, sort, reflexive, shape };
            let axioms = order.axioms(pool);
            let axioms = pool.and(axioms);
            let orders = Self::of(pool, axioms, budget)?.unwrap_or(Self([NONE; 3]));
            if self.is_within(orders) {
                return Ok(Some(order));
            }
        }
        Ok(None)
    }
}

/// The orders that `conjuncts` make. Relations that may be orders too are added to `unread`.
pub(crate) fn find_orders(
    pool: &mut Pool,
    conjuncts: &[Conjunct],
    unread: &mut Vec<Symbol>,
    budget: &Budget,
) -> Result<Vec<FoundOrder>, Stop> {
    let mut by_relation = BTreeMap::<Symbol, Vec<Conjunct>>::new();
    for conjunct in conjuncts {
        match sole_relation(pool, conjunct.formula) {
            Some(SoleRelation { symbol, variables: None }) => unread.push(symbol),
            Some(sole) => by_relation.entry(sole.symbol).or_default().push(*conjunct),
            None => {}
        }
    }
    let mut found = Vec::new();
    for (symbol, sentences) in by_relation {
        let mut possible = SmallModels::ALL;
        let mut premises = Vec::new();
        for sentence in sentences {
            match SmallModels::of(pool, sentence.formula, budget)? {
                None => unread.push(symbol),
                Some(allowed) if possible.is_within(allowed) => {}
                Some(allowed) => {
                    possible = possible.and(allowed);
                    premises.push(sentence);
                }
            }
        }
        if let Some(order) = possible.strongest_order(pool, symbol, budget)? {
            found.push(FoundOrder { order, premises, is_empty: possible.relate_nothing() });
        }
    }
    Ok(found)
}
