//! The efforts of the search for lemmas. What it tries first is in [`ranks`](crate::ranks).

settings! {
    /// For the first try at an induction step.
    first_effort: u64 = 100_000;
    /// How that grows with each further try.
    growth: u64 = 3;
    /// For filling in the atoms of a scene.
    settling_effort: u64 = 50_000;
    /// How many times the effort that has found a step it may take to prove it again.
    confirming_factor: u64 = 4;
    /// For a question that is worth only a quick answer, such as whether a guess is new.
    brief_effort: u64 = 20_000;
    /// For one pass of a probe.
    pass_effort: u64 = 3_000_000;
    /// The most patterns that it yields.
    patterns_per_pass: usize = 4;
    /// For encoding the finite models. Beyond it their sizes are reduced.
    encoding_effort: u64 = 8_000_000;
    /// For a model with a pattern that is tiny, or close to the last one.
    likely_model_effort: u64 = 50_000;
    /// For any model with a pattern.
    any_model_effort: u64 = 300_000;
    /// For finding that a world has a model.
    world_effort: u64 = 200_000;
    /// How many conjectures each round adds to a joint induction.
    members: usize = 8;
    /// Of the proof that the assertions are contradictory.
    main_share: u64 = 1;
    /// Of finding patterns.
    guessing_share: u64 = 5;
    /// Of the first, short tries at single conjectures.
    solo_share: u64 = 4;
    /// Of short tries again, with a new theorem.
    again_share: u64 = 2;
    /// Of the longer tries.
    retry_share: u64 = 3;
    /// Of joint inductions.
    joint_share: u64 = 2;
    /// Of looking at the scenes of failed steps.
    examining_share: u64 = 1;
    /// Of the steps of cubes.
    weakening_share: u64 = 2;
}
