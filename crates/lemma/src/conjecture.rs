//! A guess at a lemma, and what its induction could be on.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_induction::Setting;
use oscsat_instantiate::{Place, Scene};
use oscsat_logic::{Args, Op, Pool, Term, id};
use oscsat_proof::{Measure, is_bounded};

use crate::agenda::Rank;
use crate::language::Language;
use crate::model::{Interpretation, is_beyond};
use crate::step::Omitted;

/// The rank of the lightest guesses. What comes before it is tried before there are any.
pub(crate) const FIRST_RANK: Rank = 7;
/// The most terms that are tried as measures in one order.
const MAX_MEASURES: usize = 4;
/// The most tuples of a scene that are looked at, and the most counterexamples among them.
const MAX_TUPLES: usize = 2000;
const MAX_EXAMPLES: usize = 16;

id! {
    /// A conjecture, by the order in which they are made.
    pub(crate) ConjectureId
}

/// That no values of the variables satisfy `pattern`.
#[derive(Clone)]
pub(crate) struct Conjecture {
    pub pattern: Term,
    /// The measures that its induction could be on, the likeliest first.
    pub measures: Vec<Measure>,
    pub rank: Rank,
    pub provenance: Provenance,
    /// The conjuncts that its proof should do without.
    pub omitted: Omitted,
}

/// Where a conjecture comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Provenance {
    User,
    /// It is a lemma of an earlier query, or of another search.
    Borrowed,
    Goal,
    /// No finite model was found for its pattern. The failed step of `parent` suggested it, if any
    /// did.
    Guess {
        parent: Option<ConjectureId>,
    },
}

/// Values of a pattern's variables that satisfy it in a scene.
struct Example {
    values: Vec<(Term, usize)>,
    /// That of the deepest.
    depth: Option<u32>,
}

impl Conjecture {
    fn examples(&self, pool: &Pool, scene: &Scene, budget: &Budget) -> Result<Vec<Example>, Stop> {
        let measured = self.measures.iter().flat_map(|measure| pool.free(measure.term));
        let variables =
            pool.free(self.pattern).iter().chain(measured).copied().unique().collect_vec();
        let domains = variables.iter().map(|&var| scene.domain(pool.sort(var))).collect_vec();
        let mut examples = Vec::new();
        for places in domains.into_iter().multi_cartesian_product().take(MAX_TUPLES) {
            budget.spend(20)?;
            let depth = places.iter().map(|&place| scene.depth(Place::new(place))).max();
            let mut values = variables.iter().copied().zip(places).collect_vec();
            if examples.len() < MAX_EXAMPLES
                && scene.evaluate(pool, self.pattern, &mut values) == Some(1)
            {
                examples.push(Example { values, depth });
            }
        }
        Ok(examples)
    }

    /// The measures that could come after `fixed`: in `scene`, where the step for those fails, a
    /// later counterexample agrees on them with an earlier one, and lies beyond it in this one.
    pub fn tie_breakers(
        &self,
        pool: &Pool,
        scene: &Scene,
        fixed: &[Measure],
        budget: &Budget,
    ) -> Result<Vec<Measure>, Stop> {
        let examples = self.examples(pool, scene, budget)?;
        let levels = |example: &Example| -> Option<Vec<usize>> {
            let level = |it: &Measure| scene.evaluate(pool, it.term, &mut example.values.clone());
            fixed.iter().map(level).collect()
        };
        let mut ties = examples.iter().cartesian_product(&examples).collect_vec();
        ties.retain(|(early, late)| {
            early.depth < late.depth && levels(early).is_some() && levels(early) == levels(late)
        });
        let breaks_tie = |measure: &Measure| {
            ties.iter()
                .any(|(early, late)| is_beyond(pool, scene, measure, &late.values, &early.values))
        };
        budget.spend(20 * ties.len() * self.measures.len())?;
        Ok(self.measures.iter().copied().filter(breaks_tie).collect())
    }
}

/// A function of an element of the order itself is seldom a better measure than that element.
pub(crate) fn is_direct(pool: &Pool, measure: &Measure) -> bool {
    let is_unordered = |&var: &Term| pool.sort(var) != measure.order.sort;
    pool.is_var(measure.term) || pool.free(measure.term).iter().all(is_unordered)
}

/// Those of `terms` that an induction could be on, in each direction that may be granted. The
/// orders and directions take turns.
pub(crate) fn measures(pool: &Pool, setting: &Setting, terms: &[Term]) -> Vec<Measure> {
    let mut measures = Vec::new();
    for (order, direction) in setting.intended.inductions() {
        let fits = |&&term: &&Term| pool.sort(term) == order.sort && !pool.is_closed(term);
        let fitting =
            terms.iter().filter(fits).unique().map(|&term| Measure { order, direction, term });
        let likeliest =
            fitting.sorted_by_key(|measure| !is_direct(pool, measure)).take(MAX_MEASURES);
        measures.extend(likeliest.enumerate());
    }
    measures.sort_by_key(|(position, _)| *position);
    measures.into_iter().map(|(_, measure)| measure).collect()
}

/// Whether the semantics grants an induction on `measure` over the values that satisfy `pattern`.
pub(crate) fn is_granted(
    pool: &mut Pool,
    setting: &Setting,
    measure: &Measure,
    pattern: Term,
) -> bool {
    let variables = Args::from_slice(pool.free(pattern));
    setting.intended.founds(&measure.order, measure.direction)
        || is_bounded(pool, &measure.order, measure.term, &variables, pattern)
}

/// Whether the hypothesis of an induction on `measure` could be of use for `pattern`.
pub(crate) fn may_recur(
    pool: &Pool,
    language: &Language,
    measure: &Measure,
    pattern: Term,
) -> bool {
    language.may_recur(pool, &pool.flatten(Op::And, pattern), &[measure.term])
}
