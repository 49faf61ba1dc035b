//! Faults that a test can plant in the engines, to see that the kernel catches them.

use crate::Pool;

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

impl Pool {
    /// Makes all work on this pool and its clones go wrong in this way.
    #[cfg(feature = "faults")]
    pub fn plant(&mut self, fault: Fault) {
        self.fault = Some(fault);
    }

    /// Whether a test has planted `fault`. Without the feature `faults`, none can.
    #[inline]
    pub fn has_fault(&self, fault: Fault) -> bool {
        cfg!(feature = "faults") && self.fault == Some(fault)
    }
}
