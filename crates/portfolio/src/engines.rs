//! What each engine does.

use oscsat_budget::{Budget, Stop};
use oscsat_finder::Finder;
use oscsat_induction::{
    Setting, by_brute_force, by_cases, by_finiteness, guided, least_counterexample,
    with_stated_axioms,
};
use oscsat_instantiate::{Ending, Tactic};
use oscsat_lemma::Method;
use oscsat_logic::{Pool, Problem};
use oscsat_proof::Refutation;
use oscsat_structure::Structure;
use oscsat_theory::{by_induction, linear_model};
use oscsat_tuning as tuning;

use crate::decide::decide;
use crate::evidence::Setback;
use crate::plan::Plan;
use crate::z3::{confirm, first_order};
use crate::{Analysis, Engine, Evidence, Proved, Request, Statistics, lemmas, theories};

/// One engine at work, on its own copy of a problem.
pub(crate) struct Run<'a> {
    pub plan: &'a Plan,
    pub problem: Problem,
    pub analysis: &'a Analysis,
    pub request: &'a Request,
    pub statistics: Statistics,
    pub budget: &'a Budget,
}

/// An engine that looks for a proof alone, in ground steps.
type Strategy = fn(&mut Pool, &Setting, &Budget) -> Result<Option<Refutation>, Stop>;

impl Run<'_> {
    /// The checked evidence that `engine` finds; `None` if it gives up.
    pub fn engine(&mut self, engine: Engine) -> Result<Option<Evidence>, Setback> {
        let Self { plan, analysis, request, budget, .. } = *self;
        let has_theories = self.problem.has_theories();
        match engine {
            Engine::Osc => self.decide(),
            Engine::Instantiation => self.instantiate(),
            Engine::Triggers => self.prove(by_triggers),
            Engine::StatedAxioms => self.prove(with_stated_axioms),
            Engine::Cases => self.prove(by_cases),
            Engine::Goal => self.prove(least_counterexample),
            Engine::Guided => self.prove(guided),
            Engine::Finiteness => self.prove(by_finiteness),
            Engine::Lemmas => self.search_lemmas(Method::Scenes),
            Engine::Invariants => self.search_lemmas(Method::Vocabulary),
            Engine::Templates if has_theories && self.problem.pool.interval().is_none() => {
                let model = linear_model(&self.problem, &analysis.question.intended, budget)?;
                Ok(model.map(Evidence::Definitions))
            }
            Engine::FiniteModels | Engine::Templates => {
                Ok(self.find_model(engine)?.map(Evidence::Model))
            }
            Engine::Z3 if has_theories => {
                theories::by_z3(&mut self.problem, analysis, request, budget)
            }
            Engine::Z3 => first_order(&mut self.problem, analysis, request, &plan.library, budget),
            Engine::Z3Induction => self.induct_with_z3(),
            Engine::BruteForce => self.brute_force(),
            Engine::Enumeration => Ok(None),
        }
    }

    /// Runs `search` in the setting of the problem.
    fn search<T>(
        &mut self,
        search: impl FnOnce(&mut Pool, &Setting, &Budget) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let Problem { pool, assertions, definitions, .. } = &mut self.problem;
        search(pool, &self.analysis.setting(assertions, definitions), self.budget)
    }

    /// Has the kernel check `refutation`, if there is one.
    fn certify(&mut self, refutation: Option<Refutation>) -> Result<Option<Evidence>, Setback> {
        let Some(refutation) = refutation else { return Ok(None) };
        Ok(Some(
            Proved::from_steps(refutation, &mut self.problem, self.analysis, self.budget)?.into(),
        ))
    }

    fn prove(&mut self, strategy: Strategy) -> Result<Option<Evidence>, Setback> {
        let refutation = self.search(strategy)?;
        self.certify(refutation)
    }

    fn decide(&mut self) -> Result<Option<Evidence>, Setback> {
        let Some(reduced) = &self.plan.reduced else { return Ok(None) };
        let Some(semantics) = self.analysis.osc_semantics(&self.problem.pool) else {
            return Ok(None);
        };
        decide(
            &mut self.problem,
            self.analysis,
            reduced,
            semantics,
            &mut self.statistics,
            self.budget,
        )
        .map(Some)
    }

    fn instantiate(&mut self) -> Result<Option<Evidence>, Setback> {
        let Self { analysis, budget, .. } = *self;
        let Problem { pool, assertions, definitions, .. } = &mut self.problem;
        let setting = analysis.setting(assertions, definitions);
        let mut prover = setting.prover(pool, &[], budget)?;
        let early = prover.run_within_depth(pool, tuning::race::shallow_depth(), budget)?;
        budget.end_opening();
        match early.map_or_else(|| prover.run(pool, budget), Ok)? {
            Ending::Refuted => {
                let refutation = setting.refutation(pool, prover);
                self.certify(Some(refutation))
            }
            Ending::Saturated => {
                let structure = prover.model(pool, &analysis.universal.orders);
                Ok(analysis.if_model(structure, &mut self.problem, budget)?.map(Evidence::Model))
            }
        }
    }

    fn search_lemmas(&mut self, method: Method) -> Result<Option<Evidence>, Setback> {
        let Self { plan, analysis, request, budget, .. } = *self;
        let refutation =
            lemmas::search(&mut self.problem, analysis, request, method, &plan.library, budget)?;
        self.certify(refutation)
    }

    fn induct_with_z3(&mut self) -> Result<Option<Evidence>, Setback> {
        let Some(refuted) = self.search(by_induction)? else { return Ok(None) };
        Ok(Some(theories::proved(refuted, &mut self.problem, self.analysis, self.budget)?))
    }

    fn brute_force(&mut self) -> Result<Option<Evidence>, Setback> {
        let Some(axioms) = self.search(by_brute_force)? else { return Ok(None) };
        confirm(&mut self.problem, self.analysis, self.request, axioms, self.budget)
    }

    fn find_model(&mut self, engine: Engine) -> Result<Option<Structure>, Stop> {
        let Self { analysis, request, budget, .. } = *self;
        let finder = Finder::new(
            &mut self.problem.pool,
            &analysis.universal,
            &[],
            &analysis.question.intended,
            budget,
        )?;
        let checker = analysis.checker(&mut self.problem, budget)?;
        let pool = &self.problem.pool;
        let accept =
            &mut |pool: &Pool, structure: &Structure| checker.accepts(pool, structure, budget);
        if engine == Engine::FiniteModels {
            return finder.finite(pool, usize::MAX, accept, budget);
        }

        let model = finder.symbolic(pool, accept, budget)?;
        if model.is_finite() {
            return Ok(Some(model));
        }
        let effort = if request.finite_models_only {
            tuning::models::patient_finite_effort()
        } else {
            tuning::models::finite_effort()
        };
        let finite = budget.try_for(effort, || finder.finite(pool, usize::MAX, accept, budget))?;
        Ok(finite.found().or(Some(model)))
    }
}

fn by_triggers(
    pool: &mut Pool,
    setting: &Setting,
    budget: &Budget,
) -> Result<Option<Refutation>, Stop> {
    let mut prover = setting.prover(pool, &[], budget)?.with_tactic(Tactic::Triggers);
    Ok(prover.refutes(pool, budget)?.then(|| setting.refutation(pool, prover)))
}
