//! What the search tells of its progress, for when it ends without a proof.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_instantiate::Places;
use oscsat_logic::{Op, Pool, Term};
use oscsat_proof::{Refutation, Statement};

use crate::language::Language;
use crate::observation::{Detail, observe};
use crate::offered::Offer;
use crate::study::Study;

/// The most literals that describe a case.
const MAX_LITERALS: usize = 8;

/// Follows the search.
pub trait Observer {
    /// Takes the steps for all theorems so far, of which the last is new. Tells whether to go on.
    fn proved(&mut self, pool: &Pool, proof: &Refutation, budget: &Budget) -> Result<bool, Stop>;

    /// Takes the likeliest conjecture that is not proved, or none if that has been since.
    fn missed(&mut self, pool: &mut Pool, miss: Option<&Miss>);

    /// The lemmas that others have proved since it was last asked.
    fn news(&mut self, pool: &mut Pool, budget: &Budget) -> Vec<Offer>;
}

/// A conjecture whose induction step fails.
pub struct Miss {
    /// The conjecture.
    pub statement: Statement,
    /// Further literals about its variables that hold of the extreme counterexample which the
    /// prover could not refute.
    pub case: Vec<Term>,
}

impl Miss {
    /// The miss whose counterexample is `places` of `study`.
    pub(crate) fn new(
        pool: &mut Pool,
        language: &mut Language,
        statement: Statement,
        study: &Study,
        places: Option<Places>,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let Some(places) = places else { return Ok(Self { statement, case: Vec::new() }) };
        let focus = observe(pool, language, study, &places, Detail::Atoms, budget)?;
        let variables = pool.free(statement.counterexample).to_vec();
        let stated = pool.flatten(Op::And, statement.counterexample);
        let known = focus.literals.iter().filter(|literal| !literal.is_accident);
        let renamed = known.map(|it| pool.substitute(it.formula, &focus.variables, &variables));
        let mut case = renamed.collect_vec();
        case.retain(|&literal| {
            let is_users =
                pool.symbols_in([literal]).iter().all(|&it| pool.info(it).origin.is_users());
            is_users && !pool.is_closed(literal) && !stated.contains(&literal)
        });
        case.sort_by_key(|&literal| language.is_positional(pool, literal));
        case.truncate(MAX_LITERALS);
        Ok(Self { statement, case })
    }
}
