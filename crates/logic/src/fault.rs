//! Faults that a test can plant in the engines, to see that the kernel catches them.

/// A way for the engines to go wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// Substitution lets a quantifier capture a variable.
    Capture,
    /// A clause or a lemma loses a literal.
    DroppedLiteral,
    /// Induction looks the wrong way along the order.
    FlippedDirection,
}
