//! Where a search looks for its guesses, and how it shares its effort.

use oscsat_logic::Naming;
use oscsat_tuning::lemmas;

/// Each finds early what the other finds late, so the two are best run side by side.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// In the spurious models of failed proofs. It suits lemmas about the goal's own constants, and
    /// those with rare terms.
    Scenes,
    /// Among all simple literals. It suits invariants of several parts.
    Vocabulary,
}

/// The kinds of work.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Work {
    /// The proof that the assertions are contradictory.
    Main,
    /// Finding patterns that no finite model has.
    Guessing,
    /// The first, short tries at single conjectures.
    Solo,
    /// The further, longer ones.
    Retry,
    /// Short tries again, with a new theorem.
    Again,
    /// Proofs of sets of conjectures.
    Joint,
    /// Looking at the scenes of failed steps.
    Examining,
    /// The steps of cubes.
    Weakening,
}

impl Work {
    pub const ALL: [Self; 8] = [
        Self::Main,
        Self::Guessing,
        Self::Solo,
        Self::Retry,
        Self::Again,
        Self::Joint,
        Self::Examining,
        Self::Weakening,
    ];
}

impl Method {
    /// Names pay where a message has a long justification, and not in the frames of a trace.
    pub(crate) fn naming(self) -> Naming {
        match self {
            Self::Scenes => Naming::Ready,
            Self::Vocabulary => Naming::Sparing,
        }
    }

    /// Its share of the effort for `work`, if it does that at all.
    pub(crate) fn share(self, work: Work) -> Option<u64> {
        Some(match (self, work) {
            (_, Work::Main) => lemmas::main_share(),
            (_, Work::Guessing) => lemmas::guessing_share(),
            (_, Work::Solo) => lemmas::solo_share(),
            (_, Work::Again) => lemmas::again_share(),
            (_, Work::Retry) => lemmas::retry_share(),
            (_, Work::Joint) => lemmas::joint_share(),
            (Self::Scenes, Work::Examining) => lemmas::examining_share(),
            (Self::Scenes, Work::Weakening) => lemmas::weakening_share(),
            (Self::Vocabulary, Work::Examining | Work::Weakening) => return None,
        })
    }
}
