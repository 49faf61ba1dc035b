//! The engines for scripts with theories, and the check of their models.

settings! {
    /// For a proof that a function stays in it, or that a witness lies in it.
    closure_effort: u64 = 300_000;
    /// For one induction step with Z3, in the first pass.
    step_effort: u64 = 600_000;
    /// How that grows with each pass.
    step_growth: u64 = 2;
    /// What it adds to the rank of an induction that nothing recurs on its variable.
    unlikely_rank: usize = 4;
    /// For carrying a script over to an interval, or a structure back to the integers.
    translation_effort: u64 = 60_000_000;
    /// For the first try at a query about a model, or about the termination of a definition.
    query_effort: u64 = 2_000_000;
    /// How that grows with each further one.
    query_growth: u64 = 4;
}
