//! Why there is no verdict.

use oscsat_budget::Stop;
use oscsat_logic::Semantics;

/// Why a query ended without evidence.
#[derive(Debug)]
pub enum Failure {
    /// The verdict is `unknown`.
    Unknown(Reason),
    /// A limit was reached, so the verdict is `unknown` too.
    Stopped(Stop),
    /// It is not clear what was asked.
    Refused(OrderError),
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

impl From<OrderError> for Failure {
    fn from(error: OrderError) -> Self {
        Self::Refused(error)
    }
}

/// Why the verdict is `unknown`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Reason {
    /// The time ran out.
    #[error("timeout")]
    Timeout,
    /// The memory limit was reached.
    #[error("out of memory")]
    Memory,
    /// The work was interrupted, through its monitor.
    #[error("interrupted")]
    Interrupted,
    /// A formula outgrew the limit on terms.
    #[error("too many terms")]
    TooLarge,
    /// Every engine gave up.
    #[error("incomplete: every engine gave up")]
    Incomplete,
    /// Every engine gave up, and Z3 has no answer that holds up, for this reason.
    #[error("incomplete: {0}")]
    Theory(String),
    /// There is an infinite model, and only finite ones were asked for.
    #[error("satisfiable, but only an infinite model was found, which this client cannot read")]
    InfiniteModel,
    /// The command at this line failed, so an assertion may be missing.
    #[error("the command at line {0} failed, so an assertion may be missing")]
    LostAssertion(usize),
    /// A fault in oscsat, such as a model or a proof that failed its check.
    #[error("internal error: {0}")]
    Internal(String),
}

impl Reason {
    /// A word for it that never changes, as in JSON.
    pub fn code(&self) -> &'static str {
        match self {
            Self::Timeout => "timeout",
            Self::Memory => "memory",
            Self::Interrupted => "interrupted",
            Self::TooLarge => "too-large",
            Self::Incomplete | Self::Theory(_) => "incomplete",
            Self::InfiniteModel => "infinite-model",
            Self::LostAssertion(_) => "lost-assertion",
            Self::Internal(_) => "internal",
        }
    }
}

/// The reason that a limit gives.
pub fn reason_of(stop: Stop) -> Reason {
    match stop {
        Stop::Timeout => Reason::Timeout,
        Stop::Memory => Reason::Memory,
        Stop::Interrupted => Reason::Interrupted,
        Stop::Terms => Reason::TooLarge,
        Stop::Effort => Reason::Incomplete,
    }
}

/// Why the semantics has no order that it can be about.
#[derive(Clone, Debug, thiserror::Error)]
#[allow(missing_docs, reason = "the messages say what each variant means")]
pub enum OrderError {
    #[error(
        "the semantics `{0}` needs an order, and the assertions make no relation one; add its axioms, or name a relation with --order"
    )]
    None(Semantics),
    #[error("there are several orders: {}; choose with --order, or (set-info :order NAME)", .0.join(", "))]
    Several(Vec<String>),
    #[error("the order `{name}` is not a declared binary relation on one sort{}", near.as_ref().map(|n| format!("; did you mean `{n}`?")).unwrap_or_default())]
    Unknown { name: String, near: Option<String> },
    #[error("the semantics `finite` cannot be about `{0}`, whose sort belongs to a theory")]
    Interpreted(String),
    #[error("the semantics `nat` needs a total order, and the assertions do not make `{0}` one")]
    NotTotal(String),
    #[error(
        "`{0}` is reflexive, so it is never well-founded, and the assertions do not make it a partial order, whose strict part would be meant"
    )]
    Reflexive(String),
    #[error(
        "it stays undecided whether the assertions make `{0}` reflexive, and so whether its strict part is meant; assert on its own either that it is reflexive, with the other axioms of an order, or that it is irreflexive"
    )]
    MaybeReflexive(String),
    #[error(
        "it stays undecided whether the assertions make `{name}` a {shape}; assert its axioms on their own"
    )]
    MaybeNot { name: String, shape: &'static str },
    #[error("it stays undecided whether the assertions make an order of {}; name the one that you mean with --order, or (set-info :order NAME)", .0.join(", "))]
    MaybeOrders(Vec<String>),
}
