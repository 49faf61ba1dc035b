//! Runs the engines side by side. The first checked answer stops the rest.

use std::ops::RangeInclusive;
use std::sync::Arc;
use std::sync::mpsc::channel;

use itertools::Itertools;
use oscsat_budget::{Budget, Stop, Turns};
use oscsat_logic::Problem;

use crate::engines::Setback;
use crate::plan::{Offer, Plan};
use crate::threads::{Crew, surviving};
use crate::{Analysis, Engine, Failure, Incident, Precedent, Reason, Request, Solved, Statistics};

/// After the openings, the effort of each share of the portfolio while there is a doubt about the
/// question.
const DOUBTFUL_EFFORT: u64 = 3_000_000;

/// How many times the effort of its precedent an engine may have to itself, within these bounds.
const PRECEDENT_FACTOR: u64 = 4;
const PRECEDENT_EFFORT: RangeInclusive<u64> = 300_000..=1_000_000;
/// From this many terms on, a copy of the problem for each engine costs more than most answers do.
const LARGE_PROBLEM: u64 = 100_000;
const EFFORT_PER_TERM: u64 = 100;

/// An engine that runs alone at first, and for how many ticks.
struct HeadStart {
    engine: Engine,
    effort: u64,
}

/// What all engines of one query share.
struct Task {
    plan: Plan,
    analysis: Arc<Analysis>,
    request: Request,
    problem: Problem,
}

impl Task {
    /// Runs one engine on a copy of the problem. `None` if it gives up, or goes wrong.
    fn attempt(&self, engine: Engine, budget: &Budget) -> Result<Option<Solved>, Stop> {
        budget.spend(1)?;
        let start = budget.spent();
        let mut problem = self.problem.clone();
        let mut statistics = Statistics { engine: Some(engine), ..Statistics::default() };
        let (analysis, request) = (&self.analysis, &self.request);
        let run =
            || self.plan.run(engine, &mut problem, analysis, request, &mut statistics, budget);
        let incident = match surviving(run) {
            Ok(Ok(evidence)) => {
                if evidence.is_some() {
                    let is_habit = request.precedent.is_some_and(|it| it.engine == engine);
                    let precedent = Precedent { engine, effort: budget.spent() - start, is_habit };
                    request.roster.record().precedent.get_or_insert(precedent);
                }
                let analysis = analysis.clone();
                return Ok(evidence.map(|evidence| Solved {
                    problem,
                    analysis,
                    evidence,
                    statistics,
                }));
            }
            // The limit is not reached, yet the system refused something that the engine needs.
            Ok(Err(Setback::Stopped(Stop::Memory))) if budget.signal().check().is_ok() => {
                Incident::NotStarted { engine, cause: Stop::Memory.to_string() }
            }
            Ok(Err(Setback::Stopped(stop))) => return Err(stop),
            Ok(Err(Setback::Rejected(cause))) => Incident::Rejected { engine, cause },
            Err(cause) => Incident::Died { engine, cause },
        };
        request.roster.record().incidents.push(incident);
        Ok(None)
    }

    /// The engine that is so likely to answer soon that the others need not start yet.
    fn head_start(&self) -> Option<HeadStart> {
        let size = self.problem.pool.size() as u64;
        let start = if size > LARGE_PROBLEM {
            HeadStart { engine: Engine::Instantiation, effort: size * EFFORT_PER_TERM }
        } else {
            let (least, most) = PRECEDENT_EFFORT.into_inner();
            let habit = self.request.precedent.filter(|it| it.is_habit && it.effort <= most)?;
            let effort = (habit.effort * PRECEDENT_FACTOR).clamp(least, most);
            HeadStart { engine: habit.engine, effort }
        };
        self.plan.offers.iter().any(|offer| offer.engine == start.engine).then_some(start)
    }

    /// Why there is no answer, now that every engine has ended.
    fn failure(&self) -> Failure {
        let record = self.request.roster.record();
        let fault =
            record.incidents.iter().find(|found| !matches!(found, Incident::NotStarted { .. }));
        match (fault, &self.analysis.question.doubt) {
            (Some(fault), _) => Failure::Unknown(Reason::Internal(fault.to_string())),
            _ if !record.incidents.is_empty() => Stop::Memory.into(),
            (None, Some(doubt)) => doubt.clone().into(),
            (None, None) => Failure::Unknown(Reason::Incomplete),
        }
    }
}

pub(crate) fn run(
    mut problem: Problem,
    analysis: Arc<Analysis>,
    request: &Request,
    crew: &Crew,
    budget: &Budget,
) -> Result<Solved, Failure> {
    let plan = Plan::new(&mut problem.pool, &analysis, request.strategy, budget)?;
    budget.signal().check()?;
    let mut task = Task { plan, analysis, request: request.clone(), problem };
    if let [Offer { engine, .. }] = task.plan.offers[..] {
        request.roster.record().started.push(engine);
        if let Some(solved) = task.attempt(engine, budget)? {
            return Ok(solved);
        }
        // The decision procedure never gives up, so it has gone wrong.
        task.plan = Plan::portfolio(&task.problem.pool, &task.analysis, request.strategy, None);
    } else if let Some(HeadStart { engine, effort }) = task.head_start() {
        request.roster.record().started.push(engine);
        match budget.within(effort, || task.attempt(engine, budget))? {
            Some(Some(solved)) => return Ok(solved),
            Some(None) => task.plan.offers.retain(|offer| offer.engine != engine),
            // It starts again in the race.
            None => request.roster.record().started.clear(),
        }
    }
    race(&Arc::new(task), crew, budget)
}

fn race(task: &Arc<Task>, crew: &Crew, budget: &Budget) -> Result<Solved, Failure> {
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let shares = task.plan.offers.iter().map(|offer| offer.share).collect_vec();
    let seats = Turns::seats(task.request.jobs.unwrap_or_else(cores), &shares);
    let finish = budget.signal().child(None, None);
    let (sender, results) = channel();
    let mut started = Vec::new();
    for (&Offer { engine, share }, seat) in task.plan.offers.iter().zip(seats) {
        let (its_task, finish, sender) = (task.clone(), finish.clone(), sender.clone());
        let is_clear = task.analysis.question.doubt.is_none();
        let effort = if is_clear { u64::MAX } else { share.opening + share.late * DOUBTFUL_EFFORT };
        let work = move || {
            let budget = Budget::seated(finish.clone(), seat);
            // The winner speaks before it leaves its seat, so with one job no other can.
            if let Ok(Some(Some(solved))) =
                budget.within(effort, || its_task.attempt(engine, &budget))
            {
                _ = sender.send(solved);
                finish.raise(Stop::Interrupted);
            }
        };
        match crew.spawn(work) {
            Ok(()) => started.push(engine),
            Err(error) => {
                let incident = Incident::NotStarted { engine, cause: error.to_string() };
                task.request.roster.record().incidents.push(incident);
            }
        }
    }
    task.request.roster.record().started.extend(started);
    drop(sender);
    results.recv().or_else(|_| {
        budget.signal().check()?;
        Err(task.failure())
    })
}
