//! The steps of a proof. Their terms belong to the pool of the problem.

use oscsat_logic::{AssertionId, Direction, Finiteness, Interval, Order, Symbol, Term};

/// A new fact, and why it is one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    /// The fact. It must be the very formula that the rule gives.
    pub conclusion: Term,
    /// The rule.
    pub rule: Rule,
}

/// The rules of inference. Each conjunct of a fact is a fact too, and needs no step.
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "each variant says what its fields mean")]
pub enum Rule {
    /// Gives this assertion of the problem.
    Assertion(AssertionId),
    /// Gives any formula whose negation contradicts the facts `premises` by unit propagation, and
    /// then by congruence or a cycle in an order. A quantified formula counts as an atom.
    Ground { premises: Vec<Term> },
    /// Gives the fact `premise` with `values` in place of its free `variables`.
    Instance { premise: Term, variables: Vec<Term>, values: Vec<Term> },
    /// Gives `(∀variables. body) → body`.
    Open { variables: Vec<Term>, body: Term },
    /// Gives `context → ∀variables. body`, from the fact `context → body`. None of the variables
    /// may be free in the context.
    Generalize { variables: Vec<Term>, context: Term, body: Term },
    /// Gives any formula that is a fact with `true` and with `false` for the Boolean `variable`.
    Cases { variable: Term },
    /// Gives `(∃variables. body) → body[witnesses]`. Each witness is a new symbol, applied to
    /// variables among which are all that are free in `∃variables. body`.
    Witness { variables: Vec<Term>, body: Term, witnesses: Vec<Term> },
    /// Gives `name = body`. The name is a new symbol, applied to variables among which are all that
    /// are free in the body.
    Definition { name: Term, body: Term },
    /// Gives `true`, and lets later steps use the order. Its axioms must be facts.
    Order(Order),
    /// Gives an induction axiom, if the semantics grants it.
    Induction(Induction),
    /// Gives `false`, if Z3 finds the facts `premises` contradictory. The `seed` steers its search.
    Z3 { premises: Vec<Term>, seed: u32 },
    /// Gives the clause that one of `formulas` fails, if Z3 finds them contradictory.
    Theory { formulas: Vec<Term>, seed: u32 },
    /// Gives any clause about `<`, `=`, numerals and `± k` that holds in the integers.
    Arithmetic,
    /// Gives `true`, and makes `Int` mean `interval`, on which `less` is `<`. The facts `premises`
    /// must carry over to it, and be all that later steps need.
    Restriction { interval: Interval, less: Symbol, premises: Vec<Term> },
    /// As a definition, of a relation `name(y, x)` which says that `y` is a proper part of `x`. It
    /// grants induction downwards on that.
    Subterm { name: Term, body: Term },
    /// Gives an instance of a principle, if the semantics makes its sort finite.
    Finiteness(Finiteness),
}

/// If something has a property, then something with an extreme measure has it:
///
/// `(∃x̄. P(x̄)) → ∃x̄. P(x̄) ∧ ∀ȳ. (m(ȳ) < m(x̄) → ¬P(ȳ))`, with `>` for the direction up.
///
/// With one variable that is its own measure, this is the paper's `ξ_min` or `ξ_max`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Induction {
    /// What `<` is.
    pub order: Order,
    /// Down for a minimal measure, up for a maximal one.
    pub direction: Direction,
    /// `x̄`. The other free variables are parameters.
    pub variables: Vec<Term>,
    /// `m(x̄)`, a term of the ordered sort.
    pub measure: Term,
    /// `P(x̄)`.
    pub property: Term,
    /// Terms without `x̄`, for which `P(x̄) → m(x̄) < b₁ ∨ m(x̄) < b₂ ∨ …` is a fact. The direction
    /// up under `nat` needs them. So do the integers, with `≥` for the direction down and `≤` for
    /// up.
    pub bounds: Vec<Term>,
}
