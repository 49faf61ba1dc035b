//! What the caller hands back for a `check-sat`.

use oscsat_logic::{AssertionId, Problem};
use oscsat_render::ModelView;
use oscsat_theory::Definitions;

/// What later commands can ask of a `check-sat`.
pub trait Outcome {
    /// After `sat`: the model.
    fn model(&self) -> Option<ModelView<'_>>;

    /// After `sat` with theories: the problem, and the model as definitions.
    fn definitions(&self) -> Option<(&Problem, &Definitions)>;

    /// After `unsat`: the problem, and those of its assertions that the proof uses.
    fn core(&self) -> Option<(&Problem, Vec<AssertionId>)>;

    /// After `unknown`: why.
    fn reason(&self) -> Option<String>;
}
