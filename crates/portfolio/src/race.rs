//! Runs the engines side by side. The first checked answer stops the rest.

use std::sync::Arc;
use std::sync::mpsc::channel;

use itertools::Itertools;
use oscsat_budget::{Budget, Stop, Tried, Turns};
use oscsat_logic::Problem;
use oscsat_tuning as tuning;

use crate::derived::{derived_tasks, own_task};
use crate::plan::{Offer, Plan};
use crate::task::Task;
use crate::threads::Crew;
use crate::{Analysis, Engine, Failure, Incident, Reason, Request, Solved};

/// An engine that runs alone at first, and for how many ticks.
struct HeadStart {
    engine: Engine,
    effort: u64,
}

impl Task {
    /// The engine that is so likely to answer soon that the others need not start yet.
    fn head_start(&self) -> Option<HeadStart> {
        let size = self.problem.pool.size() as u64;
        let start = if size > tuning::race::large_problem() {
            HeadStart {
                engine: Engine::Instantiation,
                effort: size * tuning::race::effort_per_term(),
            }
        } else {
            let most = tuning::race::precedent_limit();
            let habit = self.request.precedent.filter(|it| it.is_habit && it.effort <= most)?;
            let effort = (habit.effort * tuning::race::precedent_factor())
                .max(tuning::race::precedent_floor())
                .min(most);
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
            (None, None) => {
                Failure::Unknown(record.obstacle.clone().map_or(Reason::Incomplete, Reason::Theory))
            }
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
    if problem.has_theories() {
        return with_theories(own_task(problem, analysis, request), crew, budget);
    }
    let plan = Plan::new(&mut problem.pool, &analysis, request.strategy, budget)?;
    budget.signal().check()?;
    let mut task = Task { plan, analysis, request: request.clone(), problem, origin: None };
    if let [Offer { engine, .. }] = task.plan.offers[..] {
        request.roster.record().started.push(engine);
        if let Some(solved) = task.attempt(engine, budget)? {
            return Ok(solved);
        }
        // The decision procedure never gives up, so it has gone wrong.
        task.plan = Plan::portfolio(&task.problem.pool, &task.analysis, request.strategy, None);
    } else if let Some(HeadStart { engine, effort }) = task.head_start() {
        request.roster.record().started.push(engine);
        match budget.try_for(effort, || task.attempt(engine, budget))? {
            Tried::Found(solved) => return Ok(solved),
            Tried::GaveUp => task.plan.offers.retain(|offer| offer.engine != engine),
            // It starts again in the race.
            Tried::Unfinished => request.roster.record().started.clear(),
        }
    }
    race(vec![task], crew, budget)
}

/// Races the engines for the script's `own` task, and for those that are derived from it.
fn with_theories(own: Task, crew: &Crew, budget: &Budget) -> Result<Solved, Failure> {
    let Request { roster, kernel_only, .. } = &own.request;
    if own.problem.pool.size() > tuning::race::slow_to_derive() && !kernel_only {
        roster.record().started.push(Engine::Z3);
        let attempt = || own.attempt(Engine::Z3, budget);
        if let Tried::Found(solved) = budget.try_for(tuning::race::z3_head_start(), attempt)? {
            return Ok(solved);
        }
        roster.record().started.clear();
    }
    let derived = derived_tasks(&own, budget)?;
    race([own].into_iter().chain(derived).collect(), crew, budget)
}

/// Races the engines of all `tasks`. The first of these is about the script itself.
fn race(tasks: Vec<Task>, crew: &Crew, budget: &Budget) -> Result<Solved, Failure> {
    let tasks = tasks.into_iter().map(Arc::new).collect_vec();
    let main = &tasks[0];
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let entrants = tasks
        .iter()
        .flat_map(|task| task.plan.offers.iter().map(move |&offer| (task, offer)))
        .collect_vec();
    let shares = entrants.iter().map(|(_, offer)| offer.share).collect_vec();
    let seats = Turns::seats(main.request.jobs.unwrap_or_else(cores), &shares);
    let finish = budget.signal().child(None, None);
    let (sender, results) = channel();
    let mut started = Vec::new();
    for ((task, Offer { engine, share }), seat) in entrants.into_iter().zip(seats) {
        let task = task.clone();
        let finish = finish.clone();
        let sender = sender.clone();
        let is_clear = main.analysis.question.doubt.is_none();
        let effort = if is_clear {
            u64::MAX
        } else {
            share.opening + share.late * tuning::race::doubtful_effort()
        };
        let work = move || {
            let budget = Budget::seated(finish.clone(), seat);
            // The winner speaks before it leaves its seat, so with one job no other can.
            if let Ok(Tried::Found(solved)) =
                budget.try_for(effort, || task.attempt(engine, &budget))
            {
                _ = sender.send(solved);
                finish.raise(Stop::Interrupted);
            }
        };
        match crew.spawn(work) {
            Ok(()) => started.push(engine),
            Err(error) => {
                let incident = Incident::NotStarted { engine, cause: error.to_string() };
                main.request.roster.record().incidents.push(incident);
            }
        }
    }
    main.request.roster.record().started.extend(started.into_iter().unique());
    drop(sender);
    results.recv().or_else(|_| {
        budget.signal().check()?;
        Err(main.failure())
    })
}
