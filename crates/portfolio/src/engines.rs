//! What each engine does.

use oscsat_budget::{Budget, Stop};
use oscsat_finder::Finder;
use oscsat_induction::{
    brute_force, by_cases, by_finiteness, guided, least_counterexample, with_stated_axioms,
};
use oscsat_instantiate::Tactic;
use oscsat_kernel::Rejection;
use oscsat_lemma::Method;
use oscsat_logic::{Pool, Problem};
use oscsat_structure::{Checker, Structure};
use oscsat_theory::{by_induction, linear_model};
use oscsat_tuning as tuning;

use crate::decide::decide;
use crate::plan::Plan;
use crate::z3::{confirm, first_order};
use crate::{Analysis, Engine, Evidence, Proved, Request, Statistics};
use crate::{lemmas, theories};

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

impl Plan {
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
        let has_theories = problem.has_theories();
        let pool = &mut problem.pool;
        let setting = analysis.setting(&problem.assertions, &problem.definitions);
        let steps = match engine {
            Engine::Osc => {
                let task = self.reduced.as_ref().zip(analysis.osc_semantics(&problem.pool));
                return task
                    .map(|task| decide(problem, analysis, task, statistics, budget))
                    .transpose();
            }
            Engine::Templates if has_theories && pool.interval().is_none() => {
                return Ok(linear_model(problem, &analysis.question.intent, budget)?
                    .map(Evidence::Definitions));
            }
            Engine::FiniteModels | Engine::Templates => {
                return Ok(find(engine, problem, analysis, request, budget)?.map(Evidence::Model));
            }
            Engine::Z3 if has_theories => {
                return theories::by_z3(problem, analysis, request, budget);
            }
            Engine::Z3Induction => {
                let Some(refuted) = by_induction(pool, &setting, budget)? else { return Ok(None) };
                return Ok(Some(theories::proved(refuted, problem, analysis, budget)?));
            }
            Engine::Finiteness => by_finiteness(pool, &setting, budget)?,
            Engine::Z3 => return first_order(problem, analysis, request, &self.library, budget),
            Engine::BruteForce => {
                let Some(axioms) = brute_force(pool, &setting, budget)? else { return Ok(None) };
                return confirm(problem, analysis, request, axioms, budget);
            }
            Engine::Instantiation => {
                let mut prover = setting.prover(pool, &[], budget)?;
                let early = prover.run_within_depth(pool, tuning::race::shallow_depth(), budget)?;
                budget.end_opening();
                if !early.map_or_else(|| prover.run(pool, budget), Ok)? {
                    let model = prover.model(pool, &analysis.universal.orders);
                    return Ok(if_model(model, problem, analysis, budget)?);
                }
                Some(setting.refutation(pool, prover))
            }
            Engine::Triggers => {
                let mut prover = setting.prover(pool, &[], budget)?.with_tactic(Tactic::Triggers);
                prover.run(pool, budget)?.then(|| setting.refutation(pool, prover))
            }
            Engine::StatedAxioms => with_stated_axioms(pool, &setting, budget)?,
            Engine::Cases => by_cases(pool, &setting, budget)?,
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
    let effort = if request.finite_models_only {
        tuning::models::patient_finite_effort()
    } else {
        tuning::models::finite_effort()
    };
    let finite = if model.is_finite() {
        None
    } else {
        budget.within(effort, || finder.finite(pool, usize::MAX, accept, budget))?
    };
    Ok(finite.flatten().or(Some(model)))
}
