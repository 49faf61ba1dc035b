//! How large a finite model need ever be.

use std::fmt;

use oscsat_bound::Parameters;
use oscsat_characterize::Alphabet;

use super::reduce::SingleSorted;
use crate::{Error, Options, Problem, Semantics};

/// The small-model bounds of a problem. It prints with their parts, in exact integers.
#[derive(Clone, Copy, Debug)]
pub struct Bounds(Parameters);

impl Bounds {
    /// ℓ, m and g: the functions, predicates and ground terms of the reduced formula.
    pub fn parameters(&self) -> [usize; 3] {
        [self.0.functions, self.0.predicates, self.0.ground_terms]
    }

    /// The paper's bound on the ordered sort of a smallest finite model, if it fits.
    pub fn paper(&self) -> Option<u64> {
        self.0.paper_bound().to_u64()
    }

    /// The tighter bound, which every finite model of the decision procedure obeys, if it fits.
    pub fn tight(&self) -> Option<u64> {
        self.0.tight_bound().to_u64()
    }
}

impl fmt::Display for Bounds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(parameters) = self;
        writeln!(f, "functions (ℓ): {}", parameters.functions)?;
        writeln!(f, "predicates (m): {}", parameters.predicates)?;
        writeln!(f, "ground terms (g): {}", parameters.ground_terms)?;
        writeln!(
            f,
            "summary characterizations, by the paper's estimate: {}",
            parameters.characterizations()
        )?;
        writeln!(f, "regular nodes (r): {}", parameters.regular_nodes())?;
        writeln!(f, "summary nodes (s): {}", parameters.summary_nodes())?;
        writeln!(f, "the paper's bound, r + s·(ℓ+1): {}", parameters.paper_bound())?;
        writeln!(f, "the tighter bound, (ℓ+1)·(g + 2·(g+1)·2^m): {}", parameters.tight_bound())
    }
}

pub(super) fn parameters(alphabet: &Alphabet) -> Parameters {
    Parameters {
        functions: alphabet.functions.len(),
        predicates: alphabet.predicates.len(),
        ground_terms: alphabet.ground_terms.len(),
    }
}

impl Problem {
    /// How large a finite model of the problem need ever be.
    pub fn bounds(&self, options: &Options) -> Result<Bounds, Error> {
        let single = SingleSorted::new(self, &options.clone().semantics(Semantics::Standard))?;
        Ok(Bounds(parameters(&Alphabet::new(&single.pool, &single.reduced))))
    }
}
