//! Making proofs and models small, once there is a verdict.

settings! {
    /// For leaving out premises of a step, beyond the effort for its first proof.
    trimming_effort: u64 = 20_000_000;
    /// For each of: a core from Z3, the instances behind it, and Z3's proof of it.
    reproof_effort: u64 = 100_000_000;
    /// For finding a small model afresh, and for removing nodes from one.
    shrinking_effort: u64 = 10_000_000;
    /// For doing without a model's true atoms, or one of a proof's axioms.
    thinning_effort: u64 = 2_000_000;
}
