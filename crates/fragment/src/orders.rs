//! Finds orders by meaning, however their axioms are spelled.
//!
//! Universal sentences about one relation survive in substructures, and the axioms of an order
//! have three variables. So such sentences entail an order exactly if all their models of up to
//! three elements are orders. There are only 512 relations on three elements, and they are tried
//! all at once, one bit each.

use std::collections::BTreeMap;

use bitvec::array::BitArray;
use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_logic::{Conjunct, Map, Op, Order, Pool, Quantifier, Shape, Sort, Symbol, Term, deep};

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
type Relations = BitArray<[u64; 8]>;

const NONE: Relations = Relations::ZERO;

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
        let (pool, args) = (self.pool, self.pool.args(formula));
        let value = |at: usize| self.values[&args[at]];
        match pool.op(formula) {
            Op::App(_) => Ok((self.relates)(value(0), value(1))),
            Op::Eq => Ok(all_if(value(0) == value(1))),
            Op::Not => Ok(!self.holds(args[0])?),
            Op::And => deep(|| args.iter().try_fold(!NONE, |all, &arg| Ok(all & self.holds(arg)?))),
            Op::Or => deep(|| args.iter().try_fold(NONE, |any, &arg| Ok(any | self.holds(arg)?))),
            _ => self.holds_for_all(args),
        }
    }

    /// `args` are variables, then a formula.
    fn holds_for_all(&mut self, args: &[Term]) -> Result<Relations, Stop> {
        let [var, _, ..] = *args else { return self.holds(args[0]) };
        let (outer, mut all) = (self.values.get(&var).copied(), !NONE);
        for element in 0..self.size {
            self.values.insert(var, element);
            all &= deep(|| self.holds_for_all(&args[1..]))?;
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
    let (mut stack, mut relation, mut variables, mut steps) = (vec![sentence], None, 0, 0);
    let mut sorts = Vec::new();
    while let Some(term) = stack.pop() {
        steps += 1;
        match (pool.op(term), pool.args(term)) {
            _ if steps > MAX_SIZE => {
                return Some(SoleRelation { symbol: relation?, variables: None });
            }
            (Op::Bind(Quantifier::Forall), [vars @ .., body]) => {
                variables += vars.len();
                sorts.extend(vars.iter().map(|&var| pool.sort(var)));
                stack.push(*body);
            }
            (Op::And | Op::Or | Op::Not, args) => stack.extend(args),
            (Op::Eq, &[a, b]) if pool.is_var(a) && pool.is_var(b) => {}
            (Op::App(symbol), &[a, b])
                if pool.is_var(a)
                    && pool.is_var(b)
                    && *relation.get_or_insert(symbol) == symbol => {}
            _ => return None,
        }
    }
    let is_one_sort = sorts.iter().all(|&sort| sort == sorts[0] && sort != Sort::BOOL);
    Some(SoleRelation { symbol: relation.filter(|_| is_one_sort)?, variables: Some(variables) })
}

fn holds_in_chain(
    pool: &Pool,
    sentence: Term,
    order: &Order,
    size: usize,
    budget: &Budget,
) -> Result<bool, Stop> {
    let relates = |low, high| all_if(low < high || order.reflexive && low == high);
    Ok(evaluate(pool, sentence, size, &relates, budget)?.is_some_and(|holds| holds.any()))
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
    let mut with_bit = [NONE; 9];
    for (bit, relation) in (0..9).cartesian_product(0..512) {
        with_bit[bit].set(relation, relation >> bit & 1 == 1);
    }
    // The models of each size; `None` if the sentence is too costly.
    let models = |pool: &Pool, sentence: Term| -> Result<Option<[Relations; 3]>, Stop> {
        let of_size = |size| evaluate(pool, sentence, size, &|i, j| with_bit[3 * i + j], budget);
        let [Some(one), Some(two), Some(three)] = [of_size(1)?, of_size(2)?, of_size(3)?] else {
            return Ok(None);
        };
        Ok(Some([one, two, three]))
    };

    let mut found = Vec::new();
    for (symbol, sentences) in by_relation {
        let (mut possible, mut premises) = ([!NONE; 3], Vec::new());
        for sentence in &sentences {
            let Some(allowed) = models(pool, sentence.formula)? else {
                unread.push(symbol);
                continue;
            };
            let narrowed = [0, 1, 2].map(|size| possible[size] & allowed[size]);
            premises.extend(
                (std::mem::replace(&mut possible, narrowed) != narrowed).then_some(*sentence),
            );
        }
        let sort = pool.info(symbol).domain[0];
        for (shape, reflexive) in
            [Shape::Total, Shape::Partial].into_iter().cartesian_product([false, true])
        {
            let order = Order { symbol, sort, reflexive, shape };
            let wanted = order.axioms(pool);
            let wanted = pool.and(wanted);
            if possible
                .iter()
                .zip(models(pool, wanted)?.unwrap_or([NONE; 3]))
                .all(|(&possible, wanted)| (possible & !wanted).not_any())
            {
                let is_empty = (possible[1] & with_bit[1]).not_any();
                found.push(FoundOrder { order, premises, is_empty });
                break;
            }
        }
    }
    Ok(found)
}
