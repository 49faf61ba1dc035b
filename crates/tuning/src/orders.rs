//! Finding out which relations are orders, where their axioms are not stated on their own.

settings! {
    /// For one attempt at one property, in the first pass.
    first_effort: u64 = 1_000_000;
    /// How that grows with each pass.
    growth: u64 = 4;
    /// How many times as much the query itself gets with the prover.
    prover_factor: u64 = 16;
    /// The same with each of Z3's seeds.
    z3_factor: u64 = 6;
    /// For all passes.
    total_effort: u64 = 200_000_000;
}
