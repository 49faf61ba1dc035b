//! The engines for scripts with theories, and the check of their models.

settings! {
    /// For restricting a script to one interval.
    interval_effort: u64 = 30_000_000;
    /// For a proof that a function stays in it, or that a witness lies in it.
    closure_effort: u64 = 300_000;
    /// For one induction step with Z3, in the first pass.
    step_effort: u64 = 600_000;
    /// How that grows with each pass.
    step_growth: u64 = 2;
    /// What it adds to the rank of an induction that nothing recurs on its variable.
    unlikely_rank: usize = 4;
    /// For one linear form of a model, in the first pass.
    linear_effort: u64 = 2_000_000;
    /// How that grows with each pass.
    linear_growth: u64 = 4;
    /// For completing and checking a structure as a model over the integers.
    embedding_effort: u64 = 60_000_000;
    /// For the first try at checking a model.
    check_effort: u64 = 2_000_000;
    /// How that grows with each further one.
    check_growth: u64 = 4;
    /// For one measure by which recursive definitions may terminate.
    termination_effort: u64 = 2_000_000;
}
