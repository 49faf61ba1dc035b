//! The lemmas `guard → ∀x. ¬cube(x)`, and where they have been instantiated.

use oscsat_characterize::Cube;
use oscsat_logic::{Direction, Term};
use oscsat_proof::LemmaId;

/// Cubes that hold no element in the worlds where `guard` is true.
#[derive(Clone)]
pub(crate) struct Learned {
    pub guard: Vec<Term>,
    pub cubes: Vec<Cube>,
    /// The direction of the induction that proves it, and the witnesses that it uses its
    /// hypothesis at; `None` if Ψ refutes the cubes outright.
    pub induction: Option<(Direction, Vec<Term>)>,
    /// How many of the local instances its proof could use.
    pub known: usize,
}

#[derive(Clone, Default)]
pub(crate) struct Lemmas {
    pub all: Vec<Learned>,
    /// Those whose guards hold in the current world.
    pub active: Vec<LemmaId>,
    pub local_instances: Vec<(LemmaId, Term)>,
    pub top_instances: Vec<(LemmaId, Term)>,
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
