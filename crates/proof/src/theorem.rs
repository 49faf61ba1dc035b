//! Lemmas beyond OSC. They are sentences of any form, where a [`Lemma`](crate::Lemma) of the
//! decision procedure is about one element.

use oscsat_budget::Budget;
use oscsat_logic::{Direction, Nnf, Op, Order, Pool, Term, id};

id! {
    /// A theorem of a [`Refutation`](crate::Refutation).
    pub TheoremId
}

/// What an induction is on: a counterexample is taken in which `term` is extreme.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Measure {
    /// The order.
    pub order: Order,
    /// Down for a least value, up for a greatest.
    pub direction: Direction,
    /// A term of the ordered sort, over the variables of a statement.
    pub term: Term,
}

/// That no values of the free variables satisfy `counterexample`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Statement {
    /// A formula in negation normal form; mostly a conjunction of literals.
    pub counterexample: Term,
    /// What it is proved by induction on, the most significant first.
    pub measures: Vec<Measure>,
}

/// A statement as people write it: all of `premises` imply one of `conclusions`.
pub struct Implication {
    /// The premises.
    pub premises: Vec<Term>,
    /// The conclusions.
    pub conclusions: Vec<Term>,
}

/// The negation of `formula`, moved inwards: people write `∃x. p(x)`, and not `¬∀x. ¬p(x)`.
fn denial(pool: &mut Pool, formula: Term) -> Term {
    let negation = pool.not(formula);
    Nnf::default().run(pool, negation, &Budget::unlimited()).unwrap_or(negation)
}

impl Statement {
    /// Its negative parts are the conclusions. A comparison is a premise, unless no other part
    /// could be a conclusion.
    pub fn implication(&self, pool: &mut Pool) -> Implication {
        let mut premises = pool.flatten(Op::And, self.counterexample);
        let is_negative = |part: &mut Term| pool.op(*part) == Op::Not;
        let is_comparison = |part: Term| {
            let symbol = pool.head(pool.atom_of(part));
            self.measures.iter().any(|measure| Some(measure.order.symbol) == symbol)
        };
        let mut denied: Vec<Term> =
            premises.extract_if(.., |part| is_negative(part) && !is_comparison(*part)).collect();
        if denied.is_empty() {
            let last = premises.iter().rposition(|&part| !is_comparison(part));
            denied.extend(last.map(|at| premises.remove(at)).or_else(|| premises.pop()));
        }
        Implication {
            premises,
            conclusions: denied.into_iter().map(|part| denial(pool, part)).collect(),
        }
    }

    /// The statement as a universal sentence.
    pub fn sentence(&self, pool: &mut Pool) -> Term {
        let Implication { premises, conclusions } = self.implication(pool);
        let premise = pool.and(premises);
        let conclusion = pool.or(conclusions);
        let body = pool.implies(premise, conclusion);
        pool.closure(body)
    }
}

/// Statements that are proved together. If there are several, each has one measure, and all have
/// the same order and direction.
#[derive(Clone, Debug)]
pub struct Theorem {
    /// The statements.
    pub statements: Vec<Statement>,
}
