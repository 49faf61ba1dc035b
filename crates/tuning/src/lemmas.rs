//! The efforts of the search for lemmas. What it tries first is in [`ranks`](crate::ranks).

settings! {
    /// For the first try at an induction step.
    first_effort: u64 = 100_000;
    /// How that grows with each further try.
    growth: u64 = 3;
    /// For filling in the atoms of a scene.
    settling_effort: u64 = 50_000;
    /// For a step without one of its premises.
    omission_effort: u64 = 30_000;
    /// How many times the effort that has found a step its proof for the record may take.
    confirming_factor: u64 = 4;
    /// The same for a theorem that is restated without Skolem constants.
    restating_factor: u64 = 4;
    /// For seeing that the assertions state a successor.
    plain_effort: u64 = 20_000;
    /// For seeing that a guess follows from what is known.
    novelty_effort: u64 = 15_000;
    /// For one pass of a probe.
    pass_effort: u64 = 3_000_000;
    /// The most patterns that it yields.
    patterns_per_pass: usize = 4;
    /// For encoding the finite models. Beyond it their sizes are reduced.
    encoding_effort: u64 = 8_000_000;
    /// For finding that a world has a model.
    world_effort: u64 = 200_000;
    /// For finding that one conjunct has none.
    conjunct_effort: u64 = 20_000;
    /// For a tiny model with a pattern.
    tiny_model_effort: u64 = 30_000;
    /// For one that is close to the last model.
    close_model_effort: u64 = 50_000;
    /// For any.
    any_model_effort: u64 = 300_000;
    /// The members of the first joint induction.
    first_members: usize = 8;
    /// How many more each further one has.
    more_members: usize = 4;
    /// Of the proof that the assertions are contradictory.
    main_share: u64 = 1;
    /// Of finding patterns.
    guessing_share: u64 = 5;
    /// Of the first, short tries at single conjectures.
    solo_share: u64 = 4;
    /// Of short tries again, with a new theorem.
    again_share: u64 = 2;
    /// Of the longer tries, when guessing from scenes.
    scenes_retry_share: u64 = 3;
    /// Of joint inductions, when guessing from scenes.
    scenes_joint_share: u64 = 2;
    /// Of looking at the scenes of failed steps.
    examining_share: u64 = 1;
    /// Of the steps of cubes.
    weakening_share: u64 = 2;
    /// Of the longer tries, when guessing from the vocabulary.
    vocabulary_retry_share: u64 = 1;
    /// Of joint inductions, when guessing from the vocabulary.
    vocabulary_joint_share: u64 = 3;
}
