//! The strategies that choose induction axioms without lemmas.

settings! {
    /// The shortest turn of one of several provers. Turns grow with the effort spent.
    first_turn: u64 = 100_000;
    /// For each possible goal, in the first pass.
    goal_effort: u64 = 50_000_000;
    /// For the first spurious model. It doubles whenever neither a model nor a proof is found.
    guided_effort: u64 = 2_000_000;
    /// For trying a candidate axiom in a proof.
    trial_effort: u64 = 150_000;
    /// How often a failed proof is read, to rank the candidates.
    glances: usize = 4;
    /// For that proof before each glance, and for evaluating a candidate in the spurious model.
    glance_effort: u64 = 100_000;
    /// For each query in the first round of the paper's four phases.
    brute_force_effort: u64 = 5_000_000;
    /// Of the prover that has the script's own axioms at the witnesses of the goal.
    witness_share: u64 = 2;
    /// Of the one that has them at terms which stand side by side.
    neighbour_share: u64 = 4;
    /// Of each that tries a lemma which such an axiom may be meant for.
    conjecture_share: u64 = 1;
}
