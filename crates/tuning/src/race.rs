//! When the engines start and stop. Their shares are in [`shares`](crate::shares).

settings! {
    /// Proofs without induction seldom need deeper terms, and a spurious chain soon has them.
    shallow_depth: u32 = 4;
    /// The second search for lemmas waits until most easy problems have been answered.
    invariants_delay: usize = 1_000_000;
    /// Setting Z3 up takes as long as most easy problems do, so it waits.
    z3_delay: usize = 500_000;
    /// Z3 cannot pause, so it gets turns that double, each from the start and with a new seed.
    z3_first_turn: u64 = 1_500_000;
    /// For each share after the openings, while there is a doubt about the question.
    doubtful_effort: u64 = 3_000_000;
    /// An engine that keeps answering a session runs alone for this multiple of its last effort.
    precedent_factor: u64 = 4;
    /// For at least this long.
    precedent_floor: u64 = 300_000;
    /// And at most this long.
    precedent_limit: u64 = 1_000_000;
    /// From this many terms on, a copy for each engine costs more than most answers do.
    large_problem: u64 = 100_000;
    /// So the prover then runs alone, with this much for each term.
    effort_per_term: u64 = 100;
    /// From this many terms on, Z3 runs alone before problems are derived from a script with
    /// theories.
    slow_to_derive: usize = 500;
    /// For this long.
    z3_head_start: u64 = 5_000_000;
}
