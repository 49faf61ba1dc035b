//! The eager reduction to plain first-order logic.

use oscsat_characterize::Alphabet;
use oscsat_induction::complete_axioms;

use super::bounds::parameters;
use super::reduce::SingleSorted;
use crate::error::Cause;
use crate::{Error, Options, Problem, Semantics};

/// The most characterizations that get axioms.
const MAX_CHARACTERIZATIONS: u64 = 50_000;

/// What the eager reduction has an axiom for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AxiomsOver {
    /// Each summary characterization, as in the paper.
    Characterizations,
    /// Each type, which is complete too and much smaller.
    Types,
}

impl Problem {
    /// The eager reduction: a script whose first-order verdict is the problem's verdict under the
    /// semantics. It refuses if the paper's estimate, or the true count, is above 50,000.
    pub fn axioms(&self, over: AxiomsOver, options: &Options) -> Result<String, Error> {
        let mut single = SingleSorted::new(self, options)?;
        let SingleSorted { pool, reduced, intended, budget } = &mut single;
        let (alphabet, what) = match over {
            AxiomsOver::Characterizations => {
                (Alphabet::new(pool, reduced), "the summary characterizations")
            }
            AxiomsOver::Types => (Alphabet::of_types(pool, reduced), "the types"),
        };
        let mut sentences = Vec::new();
        if intended.semantics != Semantics::Standard {
            let limit = MAX_CHARACTERIZATIONS;
            let too_many = |count| Cause::TooMany { what, count, limit };
            let estimate = parameters(&alphabet).characterizations();
            if estimate.to_u64().is_none_or(|count| count > limit) {
                return Err(too_many(format!("{estimate} by the paper's estimate")).into());
            }
            let axioms = complete_axioms(pool, &alphabet, intended, limit as usize, budget)?;
            for axiom in axioms.ok_or_else(|| too_many(format!("more than {limit}")))? {
                budget.spend(1000)?;
                sentences.push(axiom.sentence(pool));
            }
        }
        let title = format!(
            "The OSC* formula with {} induction axioms, complete for the semantics {}.",
            sentences.len(),
            intended.semantics
        );
        Ok(single.script(&title, sentences))
    }
}
