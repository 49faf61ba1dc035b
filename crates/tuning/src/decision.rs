//! The decision procedure for OSC, and when it runs.

settings! {
    /// It runs alone while the grounding has at most this many terms.
    small_grounding: u64 = 2_000_000;
    /// Or while that is at most this many times as large as the problem.
    small_growth: u64 = 8;
    /// The same number of terms in EPR, where the other engines are complete too.
    small_epr_grounding: u64 = 5_000;
    /// Up to this many terms it runs beside the other engines.
    large_grounding: u64 = 8_000_000;
    /// The steps that the walk takes before the frames start.
    walk_head_start: usize = 8;
    /// How many times as much effort as the frames it gets after that.
    walk_share: u64 = 2;
    /// The most queries for dropping literals from the guard of one lemma.
    guard_queries: usize = 2000;
    /// For a finite model in place of an infinite one. It can be exponentially harder to find.
    finite_effort: u64 = 20_000_000;
}
