//! The share of the effort that each engine gets in the race. They are only to be compared with
//! each other.
//!
//! Most engines have one share for a problem that may need induction, and one for a *first-order*
//! problem.

use oscsat_budget::Share;

settings! {
    /// The decision procedure.
    osc: Share = Share::steady(24);
    /// The paper's search, which runs only if it is asked for.
    brute_force: Share = Share::steady(8);
    /// Induction on the goal.
    goal: Share = Share { early: 12, opening: 12_000_000, late: 6 };
    /// Lemmas from scenes.
    lemmas: Share = Share { early: 8, opening: 3_000_000, late: 12 };
    /// Lemmas from the vocabulary.
    invariants: Share = Share { early: 4, opening: 1_000_000, late: 12 };
    /// Axioms from spurious models.
    guided: Share = Share { early: 10, opening: 5_000_000, late: 1 };
    /// The prover. Its opening ends early once the query looks as if it needed induction.
    instantiation: Share = Share { early: 20, opening: 16_000_000, late: 1 };
    /// The prover, with no induction.
    instantiation_first_order: Share = Share { early: 8, opening: 16_000_000, late: 4 };
    /// The prover, with the script's own induction axioms.
    stated_axioms: Share = Share::steady(24);
    /// The prover, for each transition and invariant apart.
    cases: Share = Share { early: 8, opening: 16_000_000, late: 2 };
    /// The same, with no induction.
    cases_first_order: Share = Share::steady(12);
    /// The principles of finiteness.
    finiteness: Share = Share { early: 10, opening: 25_000_000, late: 4 };
    /// The same beside a total order, where induction is likelier.
    finiteness_with_total_order: Share = Share::steady(3);
    /// The same, with no induction.
    finiteness_first_order: Share = Share::steady(8);
    /// E-matching.
    triggers: Share = Share::steady(1);
    /// The same, with no induction.
    triggers_first_order: Share = Share { early: 3, opening: 3_000_000, late: 10 };
    /// The same, where functions are applied more often than relations.
    triggers_equational: Share = Share::steady(12);
    /// Z3.
    z3: Share = Share::steady(1);
    /// The same, with no induction.
    z3_first_order: Share = Share::steady(4);
    /// The finite-model finder.
    finite_models: Share = Share { early: 14, opening: 4_000_000, late: 1 };
    /// The same, with no induction.
    finite_models_first_order: Share = Share { early: 4, opening: 4_000_000, late: 2 };
    /// Symbolic models.
    templates: Share = Share { early: 8, opening: 6_000_000, late: 1 };
    /// The same, with no induction.
    templates_first_order: Share = Share { early: 4, opening: 6_000_000, late: 2 };
    /// Z3, on a script with theories.
    z3_theories: Share = Share { early: 8, opening: 6_000_000, late: 4 };
    /// Induction with Z3 for the steps.
    z3_induction: Share = Share { early: 8, opening: 20_000_000, late: 2 };
    /// Models whose functions on numbers are linear.
    linear_models: Share = Share::steady(1);
    /// The prover on a script with its theories uninterpreted, if the script also lies on an
    /// interval.
    abstraction: Share = Share::steady(1);
}
