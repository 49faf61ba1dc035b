//! Why a step is not admitted.

use oscsat_budget::Stop;

/// Why a step is not admitted, or a proof is not finished.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs, reason = "the messages say what each variant means")]
pub enum Rejection {
    #[error("a term has the wrong sort, or the wrong number of arguments")]
    IllSorted,
    #[error("a term stands where only a variable may")]
    NotAVariable,
    #[error("the script has no such assertion")]
    NoSuchAssertion,
    #[error("its conclusion is not what its rule gives")]
    WrongConclusion,
    #[error("a premise has not been proved")]
    UnprovedPremise,
    #[error("its conclusion does not follow from its premises")]
    NoContradiction,
    #[error("a variable is free where it must not be")]
    FreeVariable,
    #[error("the symbol that it defines is not new")]
    NotNew,
    #[error("the axioms of its order have not been proved")]
    NotAnOrder,
    #[error("the semantics does not grant this induction")]
    NotGranted,
    #[error("the semantics does not make its sort finite")]
    NotFinite,
    #[error("a premise or a function may lead out of the interval")]
    NotPreserved,
    #[error("the integers have been cut down to an interval")]
    NotIntegers,
    #[error("its relation does not lead to proper parts only")]
    NoDescent,
    #[error("it rests on Z3")]
    NeedsZ3,
    #[error("Z3 does not confirm it")]
    Unconfirmed,
    #[error("the proof ends before it reaches a contradiction")]
    Unfinished,
    /// A limit ended the check, which says nothing of the step.
    #[error(transparent)]
    Stopped(#[from] Stop),
}

/// Fails with `rejection` unless `condition` holds.
pub(crate) fn require(condition: bool, rejection: Rejection) -> Result<(), Rejection> {
    if condition { Ok(()) } else { Err(rejection) }
}
