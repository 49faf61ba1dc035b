//! One call of Z3, under a budget.

use std::cell::Cell;
use std::panic::catch_unwind;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use oscsat_budget::{Budget, Signal, Stop};
use z3::ast::Bool;
use z3::{Context, Params, SatResult, Solver, StatisticsValue};

/// Ticks for one unit of Z3's resource count, which is deterministic like ours.
const TICKS_PER_UNIT: u64 = 12;
/// Ticks for setting up a call.
const TICKS_PER_CALL: u64 = 50_000;
const WATCH_INTERVAL: Duration = Duration::from_millis(5);
const WATCHER_STACK: usize = 256 << 10;

/// Z3 recurses over terms. It gets this much stack, and more for each level of nesting.
const BASE_STACK: usize = 16 << 20;
const STACK_PER_LEVEL: usize = 1 << 10;
const MAX_STACK: usize = 512 << 20;
/// The memory that a new context may take.
const CONTEXT_BYTES: usize = 48 << 20;

/// What Z3 says of some formulas.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Satisfiability {
    /// They have a model.
    Sat,
    /// They have none.
    Unsat,
    /// It gives up by itself.
    Unknown,
}

/// Makes sure that this thread has a context. Its binding panics if Z3 cannot make one, so the
/// memory is asked for first, in a way that may fail.
pub(crate) fn prepare() -> Result<(), Stop> {
    thread_local! {
        static HAS_CONTEXT: Cell<bool> = const { Cell::new(false) };
    }
    if !HAS_CONTEXT.get() {
        reserve(CONTEXT_BYTES)?;
        catch_unwind(|| drop(Context::thread_local())).map_err(|_| Stop::Memory)?;
        HAS_CONTEXT.set(true);
    }
    Ok(())
}

/// Fails if the system would not give the process `bytes` more.
fn reserve(bytes: usize) -> Result<(), Stop> {
    let mut room = Vec::<u8>::new();
    room.try_reserve_exact(bytes).map_err(|_| Stop::Memory)?;
    std::hint::black_box(room);
    Ok(())
}

/// Runs `work`, which gives Z3 terms of up to this `depth`, on a stack that is large enough.
pub(crate) fn with_stack<T>(
    depth: usize,
    work: impl FnOnce() -> Result<T, Stop>,
) -> Result<T, Stop> {
    let bytes = MAX_STACK.min(BASE_STACK + depth.saturating_mul(STACK_PER_LEVEL));
    reserve(bytes.max(CONTEXT_BYTES))?;
    stacker::grow(bytes, work)
}

fn units_used(solver: &Solver) -> u64 {
    match solver.get_statistics().value("rlimit count") {
        Some(StatisticsValue::UInt(units)) => units.into(),
        Some(StatisticsValue::Double(units)) => units as u64,
        None => 0,
    }
}

/// Whether the solver's formulas are satisfiable.
pub(crate) fn check(
    solver: &Solver,
    assumptions: &[Bool],
    budget: &Budget,
) -> Result<Satisfiability, Stop> {
    budget.spend(TICKS_PER_CALL as usize)?;
    let limit = u32::try_from(budget.left() / TICKS_PER_UNIT + 1).unwrap_or(0);
    let mut params = Params::new();
    params.set_u32("rlimit", limit);
    // Z3 would otherwise take over the process's handler of Ctrl-C.
    params.set_bool("ctrl_c", false);
    solver.set_params(&params);

    let before = units_used(solver);
    let result = check_until(budget.signal(), solver, assumptions)?;
    let ticks = (units_used(solver).saturating_sub(before) * TICKS_PER_UNIT) as usize;
    if result == SatResult::Unknown {
        return budget.spend(ticks).map(|()| Satisfiability::Unknown);
    }
    // An answer is kept even if it came at the very end of the budget.
    budget.record(ticks);
    Ok(if result == SatResult::Sat { Satisfiability::Sat } else { Satisfiability::Unsat })
}

/// Runs Z3 beside a thread that interrupts it once `signal` is raised.
fn check_until(signal: &Signal, solver: &Solver, assumptions: &[Bool]) -> Result<SatResult, Stop> {
    let context = Context::thread_local();
    let handle = context.handle();
    let (done, finished) = channel::<()>();
    let watch = move || {
        // An interrupt that comes before Z3 has started is lost, so it is repeated.
        while finished.recv_timeout(WATCH_INTERVAL) == Err(RecvTimeoutError::Timeout) {
            if signal.check().is_err() {
                handle.interrupt();
            }
        }
    };
    std::thread::scope(|scope| {
        let watcher = std::thread::Builder::new().stack_size(WATCHER_STACK);
        watcher.spawn_scoped(scope, watch).map_err(|_| Stop::Memory)?;
        let result = if assumptions.is_empty() {
            solver.check()
        } else {
            solver.check_assumptions(assumptions)
        };
        drop(done);
        signal.check().map(|()| result)
    })
}
