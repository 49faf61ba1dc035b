//! Which engines suit a problem, and what each does.

use oscsat_budget::{Budget, Share, Stop};
use oscsat_finder::Finder;
use oscsat_induction::{brute_force, guided, least_counterexample};
use oscsat_kernel::Rejection;
use oscsat_lemma::Method;
use oscsat_logic::{Pool, Problem, Shape};
use oscsat_reduce::{Reduced, Reduction};
use oscsat_structure::{Checker, Structure};

use crate::decide::decide;
use crate::lemmas;
use crate::library::Library;
use crate::z3::{confirm, first_order};
use crate::{Analysis, Engine, Evidence, Proved, Request, Statistics, Strategy};

/// An OSC problem is left to the decision procedure alone while its grounding has at most this
/// many terms, or is at most this many times its own size.
const SMALL_GROUNDING: u64 = 2_000_000;
const SMALL_GROWTH: u64 = 8;
/// The same for a problem that is also in EPR, where the other engines are complete too.
const SMALL_EPR_GROUNDING: u64 = 5_000;
/// Up to this size the decision procedure runs beside the other engines.
const LARGE_GROUNDING: u64 = 8_000_000;
/// The effort for finding a finite model once there is an infinite one; more if that is useless.
const FINITE_EFFORT: u64 = 1_000_000;
const PATIENT_FINITE_EFFORT: u64 = 100_000_000;

/// Why an engine ended with no answer, other than by giving up.
pub(crate) enum Setback {
    Stopped(Stop),
    /// Its answer failed the check, in this way.
    Rejected(String),
}

impl From<Stop> for Setback {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

impl From<Rejection> for Setback {
    fn from(rejection: Rejection) -> Self {
        match rejection {
            Rejection::Stopped(stop) => Self::Stopped(stop),
            _ => Self::Rejected(format!("the kernel rejects a step of its proof: {rejection}")),
        }
    }
}

/// An engine, with its share of the effort.
#[derive(Clone, Copy)]
pub(crate) struct Offer {
    pub engine: Engine,
    pub share: Share,
}

/// The engines for a problem.
pub(crate) struct Plan {
    pub offers: Vec<Offer>,
    pub reduced: Option<Reduced>,
    pub library: Library,
}

impl Plan {
    pub fn new(
        pool: &mut Pool,
        analysis: &Analysis,
        strategy: Strategy,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let (is_epr, mut reduced) = (analysis.graph.cycles().is_empty(), None);
        if let (Some(order), Some(_), Strategy::Auto) =
            (analysis.osc_order(), analysis.osc_semantics(), strategy)
        {
            let reduction = Reduction::new(pool, &analysis.universal, &analysis.graph, order);
            let small = if is_epr { SMALL_EPR_GROUNDING } else { SMALL_GROUNDING }
                .max(SMALL_GROWTH * pool.size() as u64);
            if reduction.size(pool) <= if is_epr { small } else { small.max(LARGE_GROUNDING) } {
                let done = reduction.run(pool, budget)?;
                match done.instantiated_size(pool) {
                    size if size <= small => {
                        let offers = vec![Offer { engine: Engine::Osc, share: Share::steady(1) }];
                        return Ok(Self {
                            offers,
                            reduced: Some(done),
                            library: Library::default(),
                        });
                    }
                    size => reduced = (size <= LARGE_GROUNDING && !is_epr).then_some(done),
                }
            }
        }
        Ok(Self::portfolio(pool, analysis, strategy, reduced))
    }

    /// Several engines; the decision procedure among them if there is a `reduced` formula.
    pub fn portfolio(
        pool: &Pool,
        analysis: &Analysis,
        strategy: Strategy,
        reduced: Option<Reduced>,
    ) -> Self {
        let is_epr = analysis.graph.cycles().is_empty();
        // EPR has the finite-model property, so for partial orders all semantics agree on it.
        let intent = &analysis.question.intent;
        let needs_induction =
            !is_epr || intent.orders.iter().any(|order| order.shape == Shape::Relation);
        let may_induct = needs_induction && !analysis.setting(&[], &[]).inductions().is_empty();
        let may_be_infinite = analysis
            .graph
            .cycles()
            .iter()
            .any(|cycle| cycle.iter().all(|edge| !intent.bounds(edge.from)));
        let uses = |this: Strategy| {
            may_induct
                && (strategy == this || strategy == Strategy::Auto && this != Strategy::BruteForce)
        };
        let is_quantified =
            analysis.universal.formulas().any(|formula| pool.is_quantified(formula));
        let is_baseline = uses(Strategy::BruteForce);
        let first_order = Share::steady(if may_induct { 1 } else { 4 });
        let finite = match (is_epr, may_induct) {
            (true, _) => Share::steady(4),
            (false, true) => Share { early: 3, late: 2 },
            (false, false) => Share::steady(2),
        };
        let offers = [
            (Engine::Osc, Share { early: 12, late: 24 }, reduced.is_some()),
            (Engine::BruteForce, Share::steady(8), is_baseline),
            (Engine::Goal, Share { early: 4, late: 3 }, uses(Strategy::Goal)),
            (Engine::Instantiation, first_order, !is_baseline),
            (Engine::FiniteModels, finite, is_quantified || may_induct),
            (Engine::Lemmas, Share { early: 6, late: 12 }, uses(Strategy::Lemmas)),
            (Engine::Invariants, Share { early: 3, late: 12 }, uses(Strategy::Lemmas)),
            (Engine::Guided, Share { early: 4, late: 1 }, uses(Strategy::Guided)),
            (Engine::Templates, Share::steady(2), may_be_infinite && !is_baseline),
            (Engine::Z3, first_order, !is_baseline),
        ];
        let offers = offers.into_iter().filter(|&(_, _, is_offered)| is_offered);
        Self {
            offers: offers.map(|(engine, share, _)| Offer { engine, share }).collect(),
            reduced,
            library: Library::default(),
        }
    }

    /// Runs one engine. `None` if it gives up.
    pub fn run(
        &self,
        engine: Engine,
        problem: &mut Problem,
        analysis: &Analysis,
        request: &Request,
        statistics: &mut Statistics,
        budget: &Budget,
    ) -> Result<Option<Evidence>, Setback> {
        let (pool, setting) =
            (&mut problem.pool, analysis.setting(&problem.assertions, &problem.definitions));
        let steps = match engine {
            Engine::Osc => {
                let task = self.reduced.as_ref().zip(analysis.osc_semantics());
                return task
                    .map(|task| decide(problem, analysis, task, statistics, budget))
                    .transpose();
            }
            Engine::FiniteModels | Engine::Templates => {
                return Ok(find(engine, problem, analysis, request, budget)?.map(Evidence::Model));
            }
            Engine::Z3 => return first_order(problem, analysis, request, &self.library, budget),
            Engine::BruteForce => {
                let Some(axioms) = brute_force(pool, &setting, budget)? else { return Ok(None) };
                return confirm(problem, analysis, request, axioms, budget);
            }
            Engine::Instantiation => {
                let mut prover = setting.prover(pool, &[], budget)?;
                if !prover.run(pool, budget)? {
                    let model = prover.model(pool, &analysis.universal.orders);
                    return Ok(if_model(model, problem, analysis, budget)?);
                }
                Some(setting.refutation(prover))
            }
            Engine::Goal => least_counterexample(pool, &setting, budget)?,
            Engine::Lemmas | Engine::Invariants => {
                let method =
                    if engine == Engine::Lemmas { Method::Scenes } else { Method::Vocabulary };
                lemmas::search(problem, analysis, request, method, &self.library, budget)?
            }
            Engine::Guided => guided(pool, &setting, budget)?,
            Engine::Enumeration => None,
        };
        let Some(refutation) = steps else { return Ok(None) };
        Ok(Some(Evidence::Proof(Proved::from_steps(refutation, problem, analysis, budget)?.into())))
    }
}

/// `structure` as evidence, if it is a model.
pub(crate) fn if_model(
    structure: Structure,
    problem: &mut Problem,
    analysis: &Analysis,
    budget: &Budget,
) -> Result<Option<Evidence>, Stop> {
    let pool = &mut problem.pool;
    let checker = Checker::new(pool, &problem.assertions, &analysis.question.intent, budget)?;
    Ok(checker.accepts(pool, &structure, budget)?.then_some(Evidence::Model(structure)))
}

fn find(
    engine: Engine,
    problem: &mut Problem,
    analysis: &Analysis,
    request: &Request,
    budget: &Budget,
) -> Result<Option<Structure>, Stop> {
    let pool = &mut problem.pool;
    let finder = Finder::new(pool, &analysis.universal, &[], &analysis.question.intent, budget)?;
    let checker = Checker::new(pool, &problem.assertions, &analysis.question.intent, budget)?;
    let accept = &mut |pool: &Pool, structure: &Structure| checker.accepts(pool, structure, budget);
    if engine == Engine::FiniteModels {
        return finder.finite(pool, usize::MAX, accept, budget);
    }
    let model = finder.symbolic(pool, accept, budget)?;
    let effort = if request.finite_models_only { PATIENT_FINITE_EFFORT } else { FINITE_EFFORT };
    let finite = if model.is_finite() {
        None
    } else {
        budget.within(effort, || finder.finite(pool, usize::MAX, accept, budget))?
    };
    Ok(finite.flatten().or(Some(model)))
}
