//! Which literals the assertions can derive of an element that has no name.
//!
//! An induction hypothesis is of use only at such an element. In Paxos a proposal rests on an
//! earlier one, but nothing rests on an earlier decision. So no lemma needs to speak of those.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_induction::Setting;
use oscsat_logic::{Clause, Clausifier, Naming, Op, Pool, Set, Symbol, Term};

/// An argument of a relation, in literals of one sign.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Slot {
    relation: Symbol,
    is_positive: bool,
    position: usize,
}

/// That a clause passes any element which can stand in one of `sources` on to `target`.
struct Flow {
    sources: Vec<Slot>,
    target: Slot,
}

pub(crate) struct Recursion {
    /// The total orders, which compare any elements.
    orders: Vec<Symbol>,
    /// The slots that an element without a name can get into.
    open: Set<Slot>,
}

impl Recursion {
    pub fn new(pool: &mut Pool, setting: &Setting, budget: &Budget) -> Result<Self, Stop> {
        let orders = setting.universal.orders.iter().map(|order| order.symbol).collect();
        let mut this = Self { orders, open: Set::default() };
        let mark = pool.mark();
        let mut flows = Vec::new();
        for formula in setting.universal.formulas() {
            for clause in Clausifier::run(pool, formula, Naming::Ready, budget)? {
                budget.spend(clause.len().pow(2))?;
                this.read(pool, &clause, &mut flows);
            }
        }
        pool.truncate(mark);
        loop {
            budget.spend(flows.len())?;
            let is_reached =
                |flow: &mut Flow| flow.sources.iter().any(|slot| this.open.contains(slot));
            let reached = flows.extract_if(.., is_reached).collect_vec();
            if reached.is_empty() {
                return Ok(this);
            }
            this.open.extend(reached.iter().map(|flow| flow.target));
        }
    }

    /// The arguments of `literal` with their slots, unless it is a comparison.
    fn slots(&self, pool: &Pool, literal: Term) -> Vec<(Term, Slot)> {
        let (atom, is_positive) = pool.unsigned(literal);
        let Some(relation) = pool.head(atom).filter(|symbol| !self.orders.contains(symbol)) else {
            return Vec::new();
        };
        let slot = |position| Slot { relation, is_positive, position };
        pool.args(atom).iter().copied().zip((0..).map(slot)).collect()
    }

    fn read(&mut self, pool: &Pool, clause: &Clause, flows: &mut Vec<Flow>) {
        for &literal in clause {
            for (arg, target) in self.slots(pool, literal) {
                if pool.is_closed(arg) || clause.iter().any(|&other| pins(pool, other, arg)) {
                    continue;
                }
                let others = clause.iter().filter(|&&other| other != literal && pool.is_var(arg));
                let slots = others.flat_map(|&other| self.slots(pool, other));
                let premise =
                    |(_, slot): (Term, Slot)| Slot { is_positive: !slot.is_positive, ..slot };
                let sources = slots.filter(|(other, _)| *other == arg).map(premise).collect_vec();
                if sources.is_empty() {
                    self.open.insert(target);
                } else {
                    flows.push(Flow { sources, target });
                }
            }
        }
    }

    /// Whether `literal` can be derived where the variables of `measure` have new values.
    pub fn allows(&self, pool: &Pool, literal: Term, measure: Term) -> bool {
        let slots = self.slots(pool, literal);
        slots
            .iter()
            .all(|(arg, slot)| !pool.free(measure).contains(arg) || self.open.contains(slot))
    }
}

/// Whether a clause with `literal` says something only where `term` equals a ground term.
fn pins(pool: &Pool, literal: Term, term: Term) -> bool {
    let (atom, is_positive) = pool.unsigned(literal);
    let args = pool.args(atom);
    !is_positive
        && pool.op(atom) == Op::Eq
        && args.contains(&term)
        && args.iter().any(|&arg| pool.is_closed(arg))
}
