//! What a prover is given.

use oscsat_ground::Lit;
use oscsat_logic::Term;
use oscsat_proof::Source;

/// A universal formula in negation normal form, and why it may be assumed. The journal leads to it
/// from its source.
#[derive(Clone, Copy, Debug)]
pub struct Premise {
    /// Why it may be assumed.
    pub source: Source,
    /// The formula.
    pub formula: Term,
}

/// Premises that count only while they are [assumed](crate::Prover::assume).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Assumption(pub(crate) Lit);

impl Assumption {
    /// That of the premises that always count.
    pub(crate) const NONE: Self = Self(Lit::TRUE);
}
