//! One problem with its engines, and what is made of their answers.

use std::sync::Arc;

use oscsat_budget::{Budget, Stop};
use oscsat_logic::Problem;
use oscsat_theory::embed;

use crate::engines::Run;
use crate::evidence::Setback;
use crate::origin::Origin;
use crate::plan::Plan;
use crate::proved::{DerivedProof, ProofForm};
use crate::threads::surviving;
use crate::{Analysis, Engine, Evidence, Incident, Precedent, Proved, Request, Solved, Statistics};

/// What the engines for one problem share.
pub(crate) struct Task {
    pub plan: Plan,
    pub analysis: Arc<Analysis>,
    pub request: Request,
    pub problem: Problem,
    /// Where the problem comes from, unless it is the script's.
    pub origin: Option<Arc<Origin>>,
}

impl Task {
    fn run(&self, engine: Engine, budget: &Budget) -> Result<Option<Solved>, Setback> {
        let mut run = Run {
            plan: &self.plan,
            problem: self.problem.clone(),
            analysis: &self.analysis,
            request: &self.request,
            statistics: Statistics { engine: Some(engine), ..Statistics::default() },
            budget,
        };
        let Some(evidence) = run.engine(engine)? else { return Ok(None) };
        let solved = Solved {
            problem: run.problem,
            analysis: self.analysis.clone(),
            evidence,
            statistics: run.statistics,
        };
        match &self.origin {
            Some(origin) => origin.carry_back(solved, budget),
            None => Ok(Some(solved)),
        }
    }

    /// Runs one engine on a copy of the problem. `None` if it gives up, or goes wrong.
    pub fn attempt(&self, engine: Engine, budget: &Budget) -> Result<Option<Solved>, Stop> {
        budget.spend(1)?;
        let start = budget.spent();
        let Request { roster, precedent, .. } = &self.request;
        let result = surviving(|| self.run(engine, budget))
            .unwrap_or_else(|cause| Err(Setback::Died(cause)));
        let incident = match result {
            Ok(None) => return Ok(None),
            Ok(Some(solved)) => {
                let is_habit = precedent.is_some_and(|it| it.engine == engine);
                let precedent = Precedent { engine, effort: budget.spent() - start, is_habit };
                roster.record().precedent.get_or_insert(precedent);
                return Ok(Some(solved));
            }
            // The limit is not reached, yet the system refused something that the engine needs.
            Err(Setback::Stopped(Stop::Memory)) if budget.signal().check().is_ok() => {
                Incident::NotStarted { engine, cause: Stop::Memory.to_string() }
            }
            Err(Setback::Stopped(stop)) => return Err(stop),
            Err(Setback::Rejected(cause)) => Incident::Rejected { engine, cause },
            Err(Setback::Died(cause)) => Incident::Died { engine, cause },
        };
        roster.record().incidents.push(incident);
        Ok(None)
    }
}

impl Origin {
    /// The answer for the script, if that for the derived problem gives one.
    fn carry_back(
        self: &Arc<Self>,
        solved: Solved,
        budget: &Budget,
    ) -> Result<Option<Solved>, Setback> {
        let Solved { problem: mut derived, analysis, evidence, statistics } = solved;
        let mut problem = self.restore(&mut derived);
        let evidence = match evidence {
            Evidence::Model(structure) => {
                embed(&mut problem, &structure, &self.analysis.question.intended, budget)?
                    .map(Evidence::Definitions)
            }
            Evidence::Definitions(_) => None,
            Evidence::Proof(proved) => {
                let checked = self.lift(&mut problem, &proved.checked, budget)?;
                let inner = DerivedProof {
                    origin: self.clone(),
                    problem: derived,
                    analysis,
                    proved: *proved,
                };
                Some(Proved { form: ProofForm::Derived(inner.into()), checked }.into())
            }
        };
        Ok(evidence.map(|evidence| Solved {
            problem,
            analysis: self.analysis.clone(),
            evidence,
            statistics,
        }))
    }
}
