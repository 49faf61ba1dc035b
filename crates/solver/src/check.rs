//! One call of Z3, under a budget.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use oscsat_budget::{Budget, Stop};
use z3::ast::Bool;
use z3::{Context, Params, SatResult, Solver, StatisticsValue};

/// Ticks for one unit of Z3's resource count, which is deterministic like ours.
const TICKS_PER_UNIT: u64 = 12;
/// Ticks for setting up a call.
const TICKS_PER_CALL: u64 = 50_000;
const WATCH_INTERVAL: Duration = Duration::from_millis(5);

fn units_used(solver: &Solver) -> u64 {
    match solver.get_statistics().value("rlimit count") {
        Some(StatisticsValue::UInt(units)) => units.into(),
        Some(StatisticsValue::Double(units)) => units as u64,
        None => 0,
    }
}

/// Whether the solver's formulas are satisfiable; `None` if Z3 gives up by itself.
pub(crate) fn check(
    solver: &Solver,
    assumptions: &[Bool],
    budget: &Budget,
) -> Result<Option<bool>, Stop> {
    budget.spend(TICKS_PER_CALL as usize)?;
    let limit = u32::try_from(budget.left() / TICKS_PER_UNIT + 1).unwrap_or(0);
    let mut params = Params::new();
    params.set_u32("rlimit", limit);
    // Z3 would otherwise take over the process's handler of Ctrl-C.
    params.set_bool("ctrl_c", false);
    solver.set_params(&params);

    let (context, signal, before) = (Context::thread_local(), budget.signal(), units_used(solver));
    let handle = context.handle();
    let (done, finished) = channel::<()>();
    let result = std::thread::scope(|scope| {
        scope.spawn(move || {
            // An interrupt that comes before Z3 has started is lost, so it is repeated.
            while finished.recv_timeout(WATCH_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                if signal.check().is_err() {
                    handle.interrupt();
                }
            }
        });
        let result = if assumptions.is_empty() {
            solver.check()
        } else {
            solver.check_assumptions(assumptions)
        };
        drop(done);
        result
    });
    signal.check()?;
    let ticks = (units_used(solver).saturating_sub(before) * TICKS_PER_UNIT) as usize;
    if result == SatResult::Unknown {
        return budget.spend(ticks).map(|()| None);
    }
    // An answer is kept even if it came at the very end of the budget.
    budget.record(ticks);
    Ok(Some(result == SatResult::Sat))
}
