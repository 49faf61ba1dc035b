//! A proof of `unsat` as a list of queries, each unsatisfiable.

use itertools::Itertools;
use oscsat_logic::{Args, AssertionId, Conjunct, Order, Pool, Set, Term, id};

use crate::{Axiom, Theorem, TheoremId};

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
    /// It is an instance of this case of the assertions, which is refuted without induction.
    Branch(usize),
    /// It is an instance of the negation of this case, which an earlier step refuted.
    Refuted(usize),
    /// It follows by finiteness, once the case with this number has shown the premise of a
    /// principle.
    Principle(usize),
    /// It is about a counterexample to the theorem being proved, which the axiom makes extreme if
    /// there is one.
    Counterexample(TheoremId, Option<Axiom>),
    /// It is an instance of an earlier theorem.
    Theorem(TheoremId),
}

/// A formula that a step assumes.
#[derive(Clone, Debug)]
pub struct Fact {
    /// Why it may be assumed.
    pub source: Source,
    /// The formula.
    pub formula: Term,
    /// The formula that it is an instance of, perhaps itself. The journal leads there from the
    /// source.
    pub general: Term,
    /// The terms that its source is instantiated with: the values of the free variables of
    /// `general`, if that is another formula.
    pub at: Vec<Term>,
}

impl Fact {
    /// A fact that the journal leads to from its source.
    pub fn given(source: Source, formula: Term) -> Self {
        Self { source, formula, general: formula, at: Vec::new() }
    }

    /// The instance of `general` with `values` for its free variables.
    pub fn instance(pool: &mut Pool, source: Source, general: Term, values: &[Term]) -> Self {
        let formula = pool.substitute(general, &Args::from_slice(pool.free(general)), values);
        Self { source, formula, general, at: values.into() }
    }
}

impl Source {
    /// Whether such a fact holds only under the supposition of its step.
    pub fn is_supposed(self) -> bool {
        use Source::*;
        matches!(self, Denial(_) | Hypothesis(..) | Case(..) | Branch(_) | Counterexample(..))
    }

    /// The claim of an earlier step that such a fact comes from.
    pub fn claim(self) -> Option<Claim> {
        match self {
            Self::Lemma(id) => Some(Claim::Lemma(id)),
            Self::Refuted(number) | Self::Principle(number) => Some(Claim::Case(number)),
            Self::Theorem(id) => Some(Claim::Theorem(id)),
            _ => None,
        }
    }

    /// The induction axiom that such a fact rests on.
    pub fn axiom(self) -> Option<Axiom> {
        match self {
            Self::Hypothesis(_, axiom) | Self::Axiom(axiom) => Some(axiom),
            Self::Case(_, axiom) | Self::Counterexample(_, axiom) => axiom,
            _ => None,
        }
    }
}

/// What a step establishes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Claim {
    /// This lemma holds.
    Lemma(LemmaId),
    /// This theorem has no counterexample.
    Theorem(TheoremId),
    /// The case of the negated goal with this number, from 0, is impossible.
    Case(usize),
    /// The assertions are unsatisfiable.
    Contradiction,
}

/// Facts that contradict each other.
#[derive(Clone, Debug)]
pub struct Step {
    /// What that establishes.
    pub claim: Claim,
    /// What is supposed, to be refuted; `true` if nothing is.
    pub supposition: Term,
    /// The facts. Those of earlier steps that rest on no supposition may be used too.
    pub facts: Vec<Fact>,
}

impl Step {
    /// The last step of a proof.
    pub fn contradiction(facts: Vec<Fact>) -> Self {
        Self { claim: Claim::Contradiction, supposition: Term::TRUE, facts }
    }
}

/// The sentence that a step proves: `supposition` holds for no values of its free variables. The
/// journal leads from there to the facts that later steps take from it.
pub fn impossible(pool: &mut Pool, supposition: Term) -> Term {
    let negation = pool.not(supposition);
    pool.closure(negation)
}

/// The steps of a proof, each resting only on those before it.
#[derive(Clone, Debug, Default)]
pub struct Refutation {
    /// The total orders whose axioms every step may use.
    pub orders: Vec<Order>,
    /// The lemmas, by id; the steps may leave some unused.
    pub lemmas: Vec<Lemma>,
    /// The theorems, by id; the steps may leave some unused.
    pub theorems: Vec<Theorem>,
    /// If the steps are about cases: conjuncts that together imply one of their suppositions.
    pub goal: Vec<Conjunct>,
    /// Whether Z3 refutes the steps, with its theories.
    pub has_theories: bool,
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
        self.facts().filter_map(|fact| fact.source.axiom()).unique().collect()
    }

    /// The theorems that its steps prove, in order.
    pub fn proved(&self) -> impl Iterator<Item = &Theorem> {
        self.steps.iter().filter_map(|step| match step.claim {
            Claim::Theorem(id) => self.theorems.get(id.index()),
            _ => None,
        })
    }

    /// Drops the steps that prove a theorem which no later step uses, unless it is the last.
    pub fn drop_unused_theorems(&mut self) {
        let mut used = Set::from_iter(self.steps.last().map(|step| step.claim));
        self.steps.reverse();
        self.steps.retain(|step| {
            let is_needed = !matches!(step.claim, Claim::Theorem(_)) || used.contains(&step.claim);
            if is_needed {
                used.extend(step.facts.iter().filter_map(|fact| fact.source.claim()));
            }
            is_needed
        });
        self.steps.reverse();
    }
}
