//! One problem with its engines, and what is made of their answers.

use std::sync::Arc;

use oscsat_budget::{Budget, Stop};
use oscsat_logic::Problem;

use crate::engines::Setback;
use crate::plan::Plan;
use crate::theories::Origin;
use crate::threads::surviving;
use crate::{Analysis, Engine, Incident, Precedent, Request, Solved, Statistics};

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
        let mut problem = self.problem.clone();
        let mut statistics = Statistics { engine: Some(engine), ..Statistics::default() };
        let evidence = self.plan.run(
            engine,
            &mut problem,
            &self.analysis,
            &self.request,
            &mut statistics,
            budget,
        )?;
        let solved = evidence.map(|evidence| Solved {
            problem,
            analysis: self.analysis.clone(),
            evidence,
            statistics,
        });
        match (solved, &self.origin) {
            (Some(solved), Some(origin)) => origin.carry_back(solved, budget),
            (solved, _) => Ok(solved),
        }
    }

    /// Runs one engine on a copy of the problem. `None` if it gives up, or goes wrong.
    pub fn attempt(&self, engine: Engine, budget: &Budget) -> Result<Option<Solved>, Stop> {
        budget.spend(1)?;
        let start = budget.spent();
        let Request { roster, precedent, .. } = &self.request;
        let incident = match surviving(|| self.run(engine, budget)) {
            Ok(Ok(solved)) => {
                if solved.is_some() {
                    let is_habit = precedent.is_some_and(|it| it.engine == engine);
                    let precedent = Precedent { engine, effort: budget.spent() - start, is_habit };
                    roster.record().precedent.get_or_insert(precedent);
                }
                return Ok(solved);
            }
            // The limit is not reached, yet the system refused something that the engine needs.
            Ok(Err(Setback::Stopped(Stop::Memory))) if budget.signal().check().is_ok() => {
                Incident::NotStarted { engine, cause: Stop::Memory.to_string() }
            }
            Ok(Err(Setback::Stopped(stop))) => return Err(stop),
            Ok(Err(Setback::Rejected(cause))) => Incident::Rejected { engine, cause },
            Err(cause) => Incident::Died { engine, cause },
        };
        roster.record().incidents.push(incident);
        Ok(None)
    }
}
