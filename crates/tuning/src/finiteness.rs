//! The search for instances of the principles of finiteness.

settings! {
    /// For the premise of one instance, in the first pass. It doubles with each pass.
    first_effort: u64 = 20_000;
    /// The instances of that pass. They double too.
    first_count: usize = 40;
    /// How many times as much the main proof gets.
    main_factor: u64 = 8;
    /// The same for the proof that a set is not empty.
    set_factor: u64 = 4;
}
