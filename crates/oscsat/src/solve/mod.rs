//! From a problem to an answer: the analysis, then the decision procedure or the portfolio.

mod analysis;
mod argument;
mod decide;
mod engines;
mod intent;
mod minimize;
mod plain;
mod portfolio;
mod shrink;
#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use oscsat_budget::{Budget, Signal};
use oscsat_logic::Problem;
use oscsat_structure::Structure;

pub(crate) use self::analysis::Analysis;
pub(crate) use self::argument::Argument;
pub(crate) use self::shrink::shrink;
use crate::error::Cause;
use crate::{Answer, Error, Options, Reason, Statistics, Verdict};

/// How often the caller's thread looks at the limits.
const WATCH_INTERVAL: Duration = Duration::from_millis(10);

/// What an engine found.
pub(crate) enum Evidence {
    /// It has passed the checker.
    Model(Structure),
    Argument(Argument),
}

/// A problem with its evidence. Its pool has grown by what the evidence mentions.
pub(crate) struct Solved {
    pub problem: Problem,
    pub analysis: Arc<Analysis>,
    pub evidence: Evidence,
    pub statistics: Statistics,
}

impl Solved {
    pub fn order_names(&self) -> Vec<String> {
        self.analysis
            .intent
            .orders
            .iter()
            .map(|order| self.problem.pool.info(order.symbol).name.clone())
            .collect()
    }
}

/// Why there is no verdict.
pub(crate) enum Failure {
    Unknown(Reason),
    Refused(Error),
}

impl<T: Into<Error>> From<T> for Failure {
    fn from(error: T) -> Self {
        let error: Error = error.into();
        if let Cause::Stopped(stop) = error.cause() {
            Self::Unknown(Reason::of(*stop))
        } else {
            Self::Refused(error)
        }
    }
}

/// Starts a thread with a stack for Z3, which recurses over terms. Untouched stack costs nothing.
fn spawn(work: impl FnOnce() + Send + 'static) -> bool {
    std::thread::Builder::new().stack_size(512 << 20).spawn(work).is_ok()
}

/// Runs `work` on a thread of its own, and leaves it behind as soon as `signal` is raised. So the
/// limits hold even while that thread is busy with something that it cannot interrupt.
fn supervised<T: Send + 'static>(
    signal: &Signal,
    work: impl FnOnce(&Budget) -> Result<T, Failure> + Send + 'static,
) -> Result<T, Failure> {
    let ((sender, receiver), its_signal) = (channel(), signal.clone());
    spawn(move || drop(sender.send(work(&Budget::new(its_signal)))));
    loop {
        match receiver.recv_timeout(WATCH_INTERVAL) {
            Ok(result) => return result,
            Err(RecvTimeoutError::Timeout) => signal.check()?,
            Err(RecvTimeoutError::Disconnected) => {
                return Err(Failure::Unknown(Reason::Internal("the solver's thread ended".into())));
            }
        }
    }
}

/// Solves `problem` on this thread, with the engines that suit it.
fn run(mut problem: Problem, options: &Options, budget: &Budget) -> Result<Solved, Failure> {
    let analysis = Arc::new(Analysis::new(&mut problem, options, budget)?);
    let mut solved = portfolio::run(problem, analysis, options, budget)?;
    if let Evidence::Argument(argument) = &solved.evidence {
        let pool = &mut solved.problem.pool;
        if !argument.axioms(pool).iter().all(|axiom| axiom.is_sound(pool, &solved.analysis.intent))
        {
            return Err(Failure::Unknown(Reason::Internal(
                "a proof used an axiom that the semantics does not grant".into(),
            )));
        }
    }
    Ok(solved)
}

pub(crate) fn solve(problem: crate::Problem, options: &Options) -> Result<Answer, Error> {
    let (options, start, bytes) = (problem.complete(options), Instant::now(), problem.bytes);
    let (signal, its_options) = (options.signal(bytes), options.clone());
    options.monitor.engines().clear();
    let result = supervised(&signal, move |budget| {
        run(Arc::unwrap_or_clone(problem.logic), &its_options, budget)
    });

    let mut answer = Answer { bytes, ..Answer::unknown(Reason::Incomplete, options.clone()) };
    let tried = options.monitor.running();
    match result {
        Err(Failure::Refused(error)) => return Err(error),
        Err(Failure::Unknown(reason)) => answer.verdict = Verdict::Unknown(reason),
        Ok(Solved { evidence: Evidence::Model(model), .. })
            if options.finite_models_only && !model.is_finite() =>
        {
            answer.verdict = Verdict::Unknown(Reason::InfiniteModel);
        }
        Ok(solved) => {
            answer.verdict = if let Evidence::Model(_) = solved.evidence {
                Verdict::Sat
            } else {
                Verdict::Unsat
            };
            answer.statistics = solved.statistics.clone();
            if let (Evidence::Model(structure), true) = (&solved.evidence, options.minimize) {
                answer
                    .model
                    .get_or_init(|| minimize::minimize(&solved, structure, &options, &signal));
            }
            answer.solved = Some(solved);
        }
    }
    options.monitor.engines().clear();
    answer.statistics = Statistics { tried, time: start.elapsed(), ..answer.statistics };
    answer.options = options.after(start.elapsed());
    Ok(answer)
}
