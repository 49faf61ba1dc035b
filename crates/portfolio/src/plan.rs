//! Which engines suit a problem, and the share of the effort that each gets.

use oscsat_budget::{Budget, Share, Stop};
use oscsat_induction::{finite_sorts, has_cases, has_stated_axiom};
use oscsat_logic::{Pool, Shape, Sort, Term};
use oscsat_reduce::{Reduced, Reduction};
use oscsat_tuning as tuning;
use oscsat_tuning::shares;

use crate::library::Library;
use crate::{Analysis, Engine, Strategy};

/// An engine, with its share of the effort.
#[derive(Clone, Copy)]
pub(crate) struct Offer {
    pub engine: Engine,
    pub share: Share,
}

impl Offer {
    fn of_decision() -> Self {
        Self { engine: Engine::Osc, share: shares::osc() }
    }
}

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
        let intended = &analysis.question.intended;
        // EPR has the finite-model property, so for partial orders all semantics agree on it.
        let needs_induction = !cycles.is_empty()
            || intended.orders.iter().any(|order| order.shape == Shape::Relation);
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
            may_induct: needs_induction && !analysis.question.granted.inductions().is_empty(),
            may_be_infinite: cycles
                .iter()
                .any(|it| it.iter().all(|edge| !intended.bounds(pool, edge.from))),
            may_count: cycles.iter().flatten().any(|edge| finite.contains(&edge.from)),
            has_total_order: !analysis.universal.orders.is_empty(),
            has_axiom: has_stated_axiom(pool, &analysis.normal.conjuncts),
            has_cases: has_cases(pool, &analysis.normal.conjuncts),
            has_functions: functions > 0,
            is_equational: 2 * functions > applications.len(),
        }
    }

    /// The share of `engine`, if it runs.
    fn share(&self, engine: Engine, strategy: Strategy) -> Option<Share> {
        let uses = |this: Strategy| {
            let is_included = strategy == Strategy::Auto && this != Strategy::BruteForce;
            self.may_induct && (strategy == this || is_included)
        };
        if uses(Strategy::BruteForce) && engine != Engine::FiniteModels {
            return (engine == Engine::BruteForce).then_some(shares::brute_force());
        }
        Some(match engine {
            Engine::Goal if uses(Strategy::Goal) => shares::goal(),
            Engine::Lemmas if uses(Strategy::Lemmas) => shares::lemmas(),
            Engine::Invariants if uses(Strategy::Lemmas) => shares::invariants(),
            Engine::Guided if uses(Strategy::Guided) => shares::guided(),
            Engine::Instantiation if self.may_induct => shares::instantiation(),
            Engine::Instantiation => shares::instantiation_first_order(),
            Engine::StatedAxioms if self.has_axiom => shares::stated_axioms(),
            Engine::Cases if !self.has_cases => return None,
            Engine::Cases if self.may_induct => shares::cases(),
            Engine::Cases => shares::cases_first_order(),
            Engine::Finiteness if !self.may_count => return None,
            Engine::Finiteness if !self.may_induct => shares::finiteness_first_order(),
            Engine::Finiteness if self.has_total_order => shares::finiteness_with_total_order(),
            Engine::Finiteness => shares::finiteness(),
            Engine::Triggers if self.is_epr || !self.has_functions => return None,
            Engine::Triggers if self.may_induct => shares::triggers(),
            Engine::Triggers if self.is_equational => shares::triggers_equational(),
            Engine::Triggers => shares::triggers_first_order(),
            Engine::Z3 if self.may_induct => shares::z3(),
            Engine::Z3 => shares::z3_first_order(),
            Engine::FiniteModels if self.may_induct => shares::finite_models(),
            Engine::FiniteModels if !self.is_quantified => return None,
            Engine::FiniteModels => shares::finite_models_first_order(),
            Engine::Templates if !self.may_be_infinite => return None,
            Engine::Templates if self.may_induct => shares::templates(),
            Engine::Templates => shares::templates_first_order(),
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
        let small = if is_epr {
            tuning::decision::small_epr_grounding()
        } else {
            tuning::decision::small_grounding()
        };
        let small = small.max(tuning::decision::small_growth() * pool.size() as u64);
        let large = if is_epr { small } else { small.max(tuning::decision::large_grounding()) };
        let reduction = Reduction::new(pool, &analysis.universal, &analysis.graph, order);
        if reduction.size(pool) > large {
            return Ok(Self::portfolio(pool, analysis, strategy, None));
        }
        let reduced = reduction.run(pool, budget)?;
        let size = reduced.instantiated_size(pool);
        // Each axiom marks a cut in the order, and the search rules out their orders one by one.
        if size <= small && !has_stated_axiom(pool, &analysis.normal.conjuncts) {
            let offers = vec![Offer::of_decision()];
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
        let mut offers = Vec::from_iter(reduced.is_some().then(Offer::of_decision));
        offers.extend(ENGINES.into_iter().filter_map(offer));
        Self { offers, reduced, library: Library::default() }
    }
}
