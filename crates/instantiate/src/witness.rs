//! Whether a view already has an element that could stand for a Skolem term.
//!
//! An instance that makes such a term adds nothing new, as in the *restricted chase* of databases.
//! Two quorums need one common node, and not one for each order of the two.

use oscsat_budget::Budget;
use oscsat_ground::Class;
use oscsat_logic::{Args, Op, Pool, Symbol, Term, deep};
use smallvec::SmallVec;

use crate::view::{Tuple, View};

/// Each variable is tried with every element, so there may be only few.
const MAX_VARIABLES: usize = 2;

/// `∃variables. literals`, for which a Skolem symbol was made.
#[derive(Clone)]
pub(crate) struct Demand {
    pub formula: Term,
    /// The symbol's arguments, and then the existential variables.
    variables: Args,
    literals: Args,
}

impl Demand {
    /// That of `symbol`, if it is for a conjunction of literals.
    pub fn of(pool: &Pool, symbol: Symbol) -> Option<Self> {
        let formula = pool.existential_of(symbol)?;
        let (_, bound, body) = pool.binder(formula)?;
        let literals = Args::from_vec(pool.flatten(Op::And, body));
        let is_literal = |&part: &Term| matches!(pool.op(pool.atom_of(part)), Op::App(_) | Op::Eq);
        let variables = pool.free(formula).iter().chain(bound).copied().collect();
        (bound.len() <= MAX_VARIABLES && literals.iter().all(is_literal)).then_some(Self {
            formula,
            variables,
            literals,
        })
    }

    /// Whether `view` needs it to hold of `args`.
    pub fn is_met(&self, view: &View, args: Tuple, budget: &Budget) -> bool {
        let mut met = view.met.borrow_mut();
        *met.entry((self.formula, args)).or_insert_with_key(|(_, args)| {
            Search { demand: self, view, values: args[..].into(), budget }.succeeds()
        })
    }
}

struct Search<'a> {
    demand: &'a Demand,
    view: &'a View<'a>,
    /// Those of the first variables.
    values: SmallVec<[Class; 8]>,
    budget: &'a Budget,
}

impl Search<'_> {
    fn succeeds(&mut self) -> bool {
        let Demand { variables, literals, .. } = self.demand;
        let open = &variables[self.values.len()..];
        let is_due =
            |&&literal: &&Term| !open.iter().any(|&it| self.view.pool.mentions(literal, it));
        self.budget.record(4);
        if !literals.iter().filter(is_due).all(|&literal| self.holds(literal) == Some(true)) {
            return false;
        }
        let Some(&next) = open.first() else { return true };
        self.view.domain(self.view.pool.sort(next)).iter().any(|&class| {
            self.values.push(class);
            let succeeds = self.succeeds();
            self.values.pop();
            succeeds
        })
    }

    fn arguments(&self, term: Term) -> Option<Tuple> {
        self.view.pool.args(term).iter().map(|&arg| self.value(arg)).collect()
    }

    fn value(&self, term: Term) -> Option<Class> {
        match self.view.pool.head(term) {
            Some(symbol) => self.view.model.apply(symbol, &deep(|| self.arguments(term))?),
            None => Some(self.values[self.demand.variables.iter().position(|&it| it == term)?]),
        }
    }

    fn holds(&self, literal: Term) -> Option<bool> {
        let View { pool, model, chains, .. } = self.view;
        let (atom, positive) = pool.unsigned(literal);
        let args = self.arguments(atom)?;
        let value = match pool.head(atom) {
            None => args[0] == args[1],
            Some(symbol) if model.order(symbol).is_none() => self.view.value(symbol, &args)?,
            Some(order) => {
                chains.connects(args[0], args[1]).then(|| model.relates(order, &args))?
            }
        };
        Some(value == positive)
    }
}
