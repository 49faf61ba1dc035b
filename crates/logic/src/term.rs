//! The ids of sorts, symbols, terms and assertions, and the heads of terms.

use smallvec::SmallVec;

use crate::id;

id! {
    /// A sort of a [`Pool`](crate::Pool).
    pub Sort
}

impl Sort {
    /// The sort of formulas.
    pub const BOOL: Self = Self::new(0);
}

id! {
    /// A constant, function or relation symbol of a [`Pool`](crate::Pool).
    pub Symbol
}

id! {
    /// A term or formula of a [`Pool`](crate::Pool). Equal ids mean equal terms.
    pub Term
}

impl Term {
    /// The formula `false`.
    pub const FALSE: Self = Self::new(0);
    /// The formula `true`.
    pub const TRUE: Self = Self::new(1);

    /// The constant with this truth value.
    pub fn constant(value: bool) -> Self {
        if value { Self::TRUE } else { Self::FALSE }
    }
}

/// A short list of terms.
pub type Args = SmallVec<[Term; 4]>;

/// `∀` or `∃`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantifier {
    /// `∀`
    Forall,
    /// `∃`
    Exists,
}

impl Quantifier {
    /// The other quantifier.
    pub fn dual(self) -> Self {
        match self {
            Self::Forall => Self::Exists,
            Self::Exists => Self::Forall,
        }
    }
}

/// The head of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// `true` or `false`.
    Const(bool),
    /// A variable, by its number. Each binder of the input gets new ones.
    Var(u32),
    /// A symbol applied to its arguments.
    App(Symbol),
    /// Negation.
    Not,
    /// Conjunction.
    And,
    /// Disjunction.
    Or,
    /// Equality of two terms, or equivalence of two formulas.
    Eq,
    /// If-then-else, on terms or formulas.
    Ite,
    /// A quantifier. The arguments are the bound variables, then the body.
    Bind(Quantifier),
}

id! {
    /// The position of an assertion in its [`Problem`](crate::Problem).
    pub AssertionId
}
