//! A proof of `unsat` as a list of queries, each unsatisfiable.

use itertools::Itertools;
use oscsat_logic::{AssertionId, Order, Term, id};

use crate::Axiom;

id! {
    /// A lemma of a [`Refutation`].
    pub LemmaId
}

/// `∀var. statement`.
#[derive(Clone, Debug)]
pub struct Lemma {
    /// Its variable.
    pub var: Term,
    /// What it says, in negation normal form and without quantifiers.
    pub statement: Term,
}

/// Why a fact may be assumed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Source {
    /// It is an instance of this assertion's normal form.
    Assertion(AssertionId),
    /// It is an earlier lemma, at one term.
    Lemma(LemmaId),
    /// It denies the lemma being proved, at its variable.
    Denial(LemmaId),
    /// It is the lemma being proved, at one term, provided that the term lies beyond the variable.
    Hypothesis(LemmaId, Axiom),
    /// It is an instance of this induction axiom's normal form.
    Axiom(Axiom),
    /// It is an instance of this case of the goal, about the extreme element of the axiom if there
    /// is one.
    Case(usize, Option<Axiom>),
    /// It is an instance of the negation of this case, which an earlier step refuted.
    Refuted(usize),
}

/// A formula that a step assumes.
#[derive(Clone, Debug)]
pub struct Fact {
    /// Why it may be assumed.
    pub source: Source,
    /// The formula.
    pub formula: Term,
    /// The terms that its source is instantiated with.
    pub at: Vec<Term>,
}

/// What a step establishes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Claim {
    /// This lemma holds.
    Lemma(LemmaId),
    /// This case of the negated goal is impossible.
    Case {
        /// The number of the case, from 0.
        number: usize,
        /// How many cases there are.
        of: usize,
    },
    /// The assertions are unsatisfiable.
    Contradiction,
}

/// Facts that contradict each other.
#[derive(Clone, Debug)]
pub struct Step {
    /// What that establishes.
    pub claim: Claim,
    /// The facts.
    pub facts: Vec<Fact>,
}

/// The steps of a proof, each resting only on those before it.
#[derive(Clone, Debug, Default)]
pub struct Refutation {
    /// The total orders whose axioms every step may use.
    pub orders: Vec<Order>,
    /// The lemmas, by id; the steps may leave some unused.
    pub lemmas: Vec<Lemma>,
    /// The assertions that imply one of the cases, if the steps are about cases.
    pub goal: Vec<AssertionId>,
    /// The steps.
    pub steps: Vec<Step>,
}

impl Refutation {
    /// The facts of all steps.
    pub fn facts(&self) -> impl Iterator<Item = &Fact> {
        self.steps.iter().flat_map(|step| &step.facts)
    }

    /// The induction axioms that it uses.
    pub fn axioms(&self) -> Vec<Axiom> {
        let axiom = |fact: &Fact| match fact.source {
            Source::Hypothesis(_, axiom) | Source::Axiom(axiom) => Some(axiom),
            Source::Case(_, axiom) => axiom,
            _ => None,
        };
        self.facts().filter_map(axiom).unique().collect()
    }

    /// The assertions that it instantiates, sorted. The axioms of `orders` are not among them.
    pub fn assertions(&self) -> Vec<AssertionId> {
        let used = self.facts().filter_map(|fact| {
            if let Source::Assertion(id) = fact.source { Some(id) } else { None }
        });
        used.chain(self.goal.iter().copied()).sorted().dedup().collect()
    }
}
