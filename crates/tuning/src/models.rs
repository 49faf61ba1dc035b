//! The searches for finite and for symbolic models.

settings! {
    /// The most instances of one clause that a round adds.
    instances_per_round: usize = 24;
    /// For each template in the first pass. It doubles with each pass.
    template_effort: u64 = 1_000_000;
    /// Up to this size all sorts grow together.
    tiny_size: usize = 4;
    /// For the first try at sizes that are not tiny. It grows with each that is put off.
    size_effort: u64 = 3_000_000;
    /// For a finite model, once there is an infinite one.
    finite_effort: u64 = 1_000_000;
    /// The same for a client that cannot read an infinite one.
    patient_finite_effort: u64 = 100_000_000;
}
