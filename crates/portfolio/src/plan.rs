//! Which engines suit a problem, and the share of the effort that each gets.

use oscsat_budget::{Budget, Share, Stop};
use oscsat_induction::{finite_sorts, has_cases, has_stated_axiom};
use oscsat_logic::{Pool, Shape, Sort, Term};
use oscsat_reduce::{Reduced, Reduction};

use crate::library::Library;
use crate::{Analysis, Engine, Strategy};

/// An OSC problem is left to the decision procedure alone while its grounding has at most this
/// many terms, or is at most this many times its own size.
const SMALL_GROUNDING: u64 = 2_000_000;
const SMALL_GROWTH: u64 = 8;
/// The same for a problem that is also in EPR, where the other engines are complete too.
const SMALL_EPR_GROUNDING: u64 = 5_000;
/// Up to this size the decision procedure runs beside the other engines.
const LARGE_GROUNDING: u64 = 8_000_000;

/// An engine, with its share of the effort.
#[derive(Clone, Copy)]
pub(crate) struct Offer {
    pub engine: Engine,
    pub share: Share,
}

const DECIDES: Offer = Offer { engine: Engine::Osc, share: Share::steady(24) };

/// The engines for a problem.
pub(crate) struct Plan {
    pub offers: Vec<Offer>,
    pub reduced: Option<Reduced>,
    pub library: Library,
}

/// What the choice of engines depends on.
struct Traits {
    is_epr: bool,
    is_quantified: bool,
    may_induct: bool,
    may_be_infinite: bool,
    /// Whether the semantics bounds a sort on which the functions go in a circle.
    may_count: bool,
    has_total_order: bool,
    /// Whether the script states an induction axiom itself.
    has_axiom: bool,
    /// Whether it is about several transitions or invariants at once.
    has_cases: bool,
    /// Whether the script applies a function to a variable.
    has_functions: bool,
    /// Whether it does so more often than a relation.
    is_equational: bool,
}

impl Traits {
    fn new(pool: &Pool, analysis: &Analysis) -> Self {
        let cycles = analysis.graph.cycles();
        let intent = &analysis.question.intent;
        // EPR has the finite-model property, so for partial orders all semantics agree on it.
        let needs_induction =
            !cycles.is_empty() || intent.orders.iter().any(|order| order.shape == Shape::Relation);
        let is_application = |&term: &Term| {
            !pool.is_closed(term)
                && pool.head(term).is_some_and(|it| pool.info(it).origin.is_users())
        };
        let finite = finite_sorts(pool, &analysis.setting(&[], &[]));
        let mut applications = pool.subterms(analysis.universal.formulas());
        applications.retain(is_application);
        let functions = applications.iter().filter(|&&it| pool.sort(it) != Sort::BOOL).count();
        Self {
            is_epr: cycles.is_empty(),
            is_quantified: analysis.universal.formulas().any(|it| pool.is_quantified(it)),
            may_induct: needs_induction && !analysis.setting(&[], &[]).inductions().is_empty(),
            may_be_infinite: cycles
                .iter()
                .any(|it| it.iter().all(|edge| !intent.bounds(pool, edge.from))),
            may_count: cycles.iter().flatten().any(|edge| finite.contains(&edge.from)),
            has_total_order: !analysis.universal.orders.is_empty(),
            has_axiom: has_stated_axiom(pool, &analysis.normal.conjuncts),
            has_cases: has_cases(pool, &analysis.normal.conjuncts),
            has_functions: functions > 0,
            is_equational: 2 * functions > applications.len(),
        }
    }

    /// The share of `engine`, if it runs. The shares are only to be compared with each other, and the
    /// openings are in millions of ticks.
    fn share(&self, engine: Engine, strategy: Strategy) -> Option<Share> {
        let uses = |this: Strategy| {
            let is_included = strategy == Strategy::Auto && this != Strategy::BruteForce;
            self.may_induct && (strategy == this || is_included)
        };
        if uses(Strategy::BruteForce) && engine != Engine::FiniteModels {
            return (engine == Engine::BruteForce).then_some(Share::steady(8));
        }
        let share =
            |early, millions: u64, late| Share { early, opening: millions * 1_000_000, late };
        Some(match engine {
            Engine::Goal if uses(Strategy::Goal) => share(12, 12, 6),
            Engine::Lemmas if uses(Strategy::Lemmas) => share(8, 3, 12),
            Engine::Invariants if uses(Strategy::Lemmas) => share(4, 1, 12),
            Engine::Guided if uses(Strategy::Guided) => share(10, 5, 1),
            // Its opening ends early once the query looks as if it needed induction.
            Engine::Instantiation if self.may_induct => share(20, 16, 1),
            Engine::Instantiation => share(8, 16, 4),
            Engine::StatedAxioms if self.has_axiom => Share::steady(24),
            Engine::Cases if self.has_cases && self.may_induct => share(8, 16, 2),
            Engine::Cases if self.has_cases => Share::steady(12),
            Engine::Finiteness if self.may_count && self.may_induct && self.has_total_order => {
                Share::steady(3)
            }
            Engine::Finiteness if self.may_count && self.may_induct => share(10, 25, 4),
            Engine::Finiteness if self.may_count => Share::steady(8),
            Engine::Triggers if self.is_epr || !self.has_functions => return None,
            Engine::Triggers if self.may_induct => Share::steady(1),
            Engine::Triggers if self.is_equational => Share::steady(12),
            Engine::Triggers => share(3, 3, 10),
            Engine::Z3 if self.may_induct => Share::steady(1),
            Engine::Z3 => Share::steady(4),
            Engine::FiniteModels if self.may_induct => share(14, 4, 1),
            Engine::FiniteModels if !self.is_quantified => return None,
            Engine::FiniteModels if self.is_epr => Share::steady(4),
            Engine::FiniteModels => share(4, 4, 2),
            Engine::Templates if !self.may_be_infinite => return None,
            Engine::Templates if self.may_induct => share(8, 6, 1),
            Engine::Templates => share(4, 6, 2),
            _ => return None,
        })
    }
}

/// The engines in the order in which they start.
const ENGINES: [Engine; 13] = [
    Engine::BruteForce,
    Engine::Goal,
    Engine::Instantiation,
    Engine::StatedAxioms,
    Engine::Cases,
    Engine::FiniteModels,
    Engine::Lemmas,
    Engine::Invariants,
    Engine::Guided,
    Engine::Finiteness,
    Engine::Triggers,
    Engine::Templates,
    Engine::Z3,
];

impl Plan {
    pub fn new(
        pool: &mut Pool,
        analysis: &Analysis,
        strategy: Strategy,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let (Some(order), Some(_), Strategy::Auto) =
            (analysis.osc_order(), analysis.osc_semantics(pool), strategy)
        else {
            return Ok(Self::portfolio(pool, analysis, strategy, None));
        };
        let is_epr = analysis.graph.cycles().is_empty();
        let small = if is_epr { SMALL_EPR_GROUNDING } else { SMALL_GROUNDING };
        let small = small.max(SMALL_GROWTH * pool.size() as u64);
        let large = if is_epr { small } else { small.max(LARGE_GROUNDING) };
        let reduction = Reduction::new(pool, &analysis.universal, &analysis.graph, order);
        if reduction.size(pool) > large {
            return Ok(Self::portfolio(pool, analysis, strategy, None));
        }
        let reduced = reduction.run(pool, budget)?;
        let size = reduced.instantiated_size(pool);
        // Each axiom marks a cut in the order, and the search rules out their orders one by one.
        if size <= small && !has_stated_axiom(pool, &analysis.normal.conjuncts) {
            let offers = vec![DECIDES];
            return Ok(Self { offers, reduced: Some(reduced), library: Library::default() });
        }
        Ok(Self::portfolio(pool, analysis, strategy, (size <= large).then_some(reduced)))
    }

    /// Several engines; the decision procedure among them if there is a `reduced` formula.
    pub fn portfolio(
        pool: &Pool,
        analysis: &Analysis,
        strategy: Strategy,
        reduced: Option<Reduced>,
    ) -> Self {
        let traits = Traits::new(pool, analysis);
        let offer = |engine| Some(Offer { engine, share: traits.share(engine, strategy)? });
        let mut offers = Vec::from_iter(reduced.is_some().then_some(DECIDES));
        offers.extend(ENGINES.into_iter().filter_map(offer));
        Self { offers, reduced, library: Library::default() }
    }
}
