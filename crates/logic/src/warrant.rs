//! What the journal holds: entailments, and why they hold.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use crate::{Args, AssertionId, Direction, Order, Sort, Term};

/// `from → to`, whatever values their free variables take.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Entailment {
    /// The premise.
    pub from: Term,
    /// The consequence.
    pub to: Term,
}

impl Entailment {
    /// `from → to`.
    pub fn new(from: Term, to: Term) -> Self {
        Self { from, to }
    }

    /// That `formula` holds outright.
    pub fn outright(formula: Term) -> Self {
        Self::new(Term::TRUE, formula)
    }

    /// `to → from`.
    #[must_use]
    pub fn converse(self) -> Self {
        Self::new(self.to, self.from)
    }

    /// Whether it says nothing.
    pub fn is_trivial(self) -> bool {
        self.from == self.to || self.from == Term::FALSE || self.to == Term::TRUE
    }
}

/// The entailments that another one rests on.
pub type Uses = SmallVec<[Entailment; 2]>;

/// Why an entailment holds.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "each variant says what its fields mean")]
pub enum Warrant {
    /// By unit propagation from these, and then congruence.
    Follows(Uses),
    /// The same, once for each value of `condition`.
    Cases { condition: Term, uses: Uses },
    /// By the axioms of this order.
    Order(Order),
    /// Each side is that side of this one, under any number of quantifiers of one kind.
    Inside(Entailment),
    /// The premise quantifies one variable of a conjunction or disjunction, and the consequence
    /// has moved it to these parts. Each is paired with what came of quantifying it.
    Shift(Uses),
    /// It is `general`, with `values` for `variables`.
    Instance { general: Entailment, variables: Args, values: Args },
    /// It is evident for each value of this Boolean variable.
    BothValues(Term),
    /// The premise is existential, and the consequence is its body about these new terms.
    Witness(Args),
    /// It is evident from the definition of the new term `name` as `body`.
    Definition { name: Term, body: Term },
    /// The consequence is a conjunct of the normal form of this assertion.
    Stated(AssertionId),
    /// The consequence is a clause that holds in the integers.
    Arithmetic,
    /// The consequence defines `name`, a relation between a value of a datatype and its parts.
    Subterm { name: Term, body: Term },
    /// It is this principle.
    Finiteness(Finiteness),
    /// It is this induction axiom.
    Minimum(Box<Minimum>),
    /// The consequence is what this pass makes of the premise. It notes more only when asked.
    Pass(Pass),
}

/// The passes that make no symbols, and so can be run again to [explain](crate::Pool::explain)
/// themselves.
#[derive(Clone, Copy, Debug)]
pub enum Pass {
    /// Negation normal form.
    Nnf,
    /// Miniscoping, with the sort whose variables are moved first.
    Miniscope(Option<Sort>),
}

/// The notes, oldest first.
pub type Journal = IndexMap<Entailment, Warrant, FxBuildHasher>;

/// If some values of the variables have a property, then some with an extreme measure have it.
#[derive(Clone, Debug)]
pub struct Minimum {
    /// The order of the measures.
    pub order: Order,
    /// Down for a least measure, up for a greatest.
    pub direction: Direction,
    /// The variables, sorted. The other free variables are parameters.
    pub variables: Args,
    /// A term of the ordered sort.
    pub measure: Term,
    /// The property.
    pub property: Term,
}

/// A principle about a relation `R` on a subset `P` of a finite sort.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Principle {
    /// If `R` is a strict partial order on `P`, and `P` is not empty, then it has a minimal
    /// element.
    Minimal,
    /// If `R` takes each element of `P` to one of its own in `P`, then it reaches all of `P`, and
    /// takes none to two. So an injection is onto, and a surjection is one-to-one.
    Pigeonhole,
}

/// An instance of a [`Principle`]. Its other free variables are parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Finiteness {
    /// Which one.
    pub principle: Principle,
    /// The variable `x`.
    pub left: Term,
    /// The variable `y`.
    pub right: Term,
    /// `R(x, y)`.
    pub relation: Term,
    /// `P(x)`, in which `y` is not free.
    pub member: Term,
}
