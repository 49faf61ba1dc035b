//! The lemmas `guard → ∀x. ¬cube(x)`, and where they have been instantiated.

use oscsat_characterize::Cube;
use oscsat_logic::{Direction, Term};
use oscsat_proof::LemmaId;

/// The induction that proves a lemma.
#[derive(Clone)]
pub(crate) struct Induction {
    pub direction: Direction,
    /// The terms that it uses its hypothesis at.
    pub witnesses: Vec<Term>,
}

/// A lemma about one term.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Instance {
    pub lemma: LemmaId,
    pub term: Term,
}

/// Cubes that hold no element in the worlds where `guard` is true.
#[derive(Clone)]
pub(crate) struct Learned {
    pub guard: Vec<Term>,
    pub cubes: Vec<Cube>,
    /// `None` if Ψ refutes the cubes outright.
    pub induction: Option<Induction>,
    /// How many of the local instances its proof could use.
    pub known: usize,
}

#[derive(Clone, Default)]
pub(crate) struct Lemmas {
    pub all: Vec<Learned>,
    /// Those whose guards hold in the current world.
    pub active: Vec<LemmaId>,
    pub local_instances: Vec<Instance>,
    pub top_instances: Vec<Instance>,
}

impl Lemmas {
    /// A lemma, and a cube of it, by which `cube` holds no element in this world.
    pub fn excluding(&self, cube: &Cube) -> Option<(LemmaId, &Cube)> {
        self.active.iter().rev().find_map(|&id| {
            self.all[id.index()]
                .cubes
                .iter()
                .find(|excluded| cube.implies(excluded))
                .map(|excluded| (id, excluded))
        })
    }

    pub fn exclude(&self, cube: &Cube) -> bool {
        self.excluding(cube).is_some()
    }
}
