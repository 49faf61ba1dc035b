//! Runs the engines side by side. The first checked answer stops the rest.

use std::sync::Arc;
use std::sync::mpsc::channel;

use itertools::Itertools;
use oscsat_budget::{Budget, Stop, Turns};
use oscsat_logic::Problem;

use crate::OrderError;
use crate::engines::Plan;
use crate::threads::spawn;
use crate::{Analysis, Failure, Solved};
use crate::{Engine, Reason, Request, Statistics};

/// The effort of each share of the portfolio while the order has yet to be chosen.
const UNDECIDED_EFFORT: u64 = 5_000_000;

/// What all engines of one query share.
struct Task {
    plan: Plan,
    analysis: Arc<Analysis>,
    request: Request,
}

impl Task {
    fn attempt(
        &self,
        engine: Engine,
        mut problem: Problem,
        budget: &Budget,
    ) -> Result<Option<Solved>, Failure> {
        let mut statistics = Statistics { engine: Some(engine), ..Statistics::default() };
        let evidence = self.plan.run(
            engine,
            &mut problem,
            (&self.analysis, &self.request),
            &mut statistics,
            budget,
        )?;
        Ok(evidence.map(|evidence| Solved {
            problem,
            analysis: self.analysis.clone(),
            evidence,
            statistics,
        }))
    }
}

pub(crate) fn run(
    mut problem: Problem,
    analysis: Arc<Analysis>,
    request: &Request,
    budget: &Budget,
) -> Result<Solved, Failure> {
    let plan = Plan::new(&mut problem.pool, &analysis, request.strategy, budget)?;
    budget.signal().check()?;
    *request.roster.engines() = plan.engines.iter().map(|offer| offer.0).collect();
    let task = Arc::new(Task { plan, analysis, request: request.clone() });
    if let [(engine, _)] = task.plan.engines[..] {
        return task.attempt(engine, problem, budget)?.ok_or(Failure::Unknown(Reason::Incomplete));
    }

    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let seats = Turns::seats(
        request.jobs.unwrap_or_else(cores),
        &task.plan.engines.iter().map(|offer| offer.1).collect_vec(),
    );
    let (problem, race, (sender, results)) =
        (Arc::new(problem), budget.signal().child(None, None), channel());
    for (&(engine, share), seat) in task.plan.engines.iter().zip(seats) {
        let (task, problem, race, sender) =
            (task.clone(), problem.clone(), race.clone(), sender.clone());
        spawn(move || {
            let budget = Budget::seated(race.clone(), seat);
            let effort =
                if task.analysis.choices.is_empty() { u64::MAX } else { share * UNDECIDED_EFFORT };
            let attempt = || {
                budget.spend(1).map(|()| task.attempt(engine, Problem::clone(&problem), &budget))
            };
            // The winner speaks before it leaves its seat, so with one job no other can.
            if let Ok(Some(Ok(Some(solved)))) = budget.within(effort, attempt) {
                _ = sender.send(solved);
                race.raise(Stop::Interrupted);
            }
        });
    }
    drop(sender);
    results.recv().or_else(|_| {
        budget.signal().check()?;
        match &task.analysis.choices[..] {
            [] => Err(Failure::Unknown(Reason::Incomplete)),
            choices => Err(OrderError::Several(choices.into()).into()),
        }
    })
}
