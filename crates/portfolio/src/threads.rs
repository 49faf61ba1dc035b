//! The threads that do the work, and their supervision.

use std::any::Any;
use std::cell::Cell;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use oscsat_budget::{Budget, Signal, Stop, memory};

use crate::{Failure, Reason};

/// How often the caller's thread looks at the limits.
const WATCH_INTERVAL: Duration = Duration::from_millis(10);
/// How long a query that has run out of memory is given to free it.
const RELEASE_TIME: Duration = Duration::from_secs(5);
/// Deep recursion, Z3's too, moves to a stack of its own. All of this one counts against
/// `ulimit -v`.
const STACK_BYTES: usize = 4 << 20;

/// The name of every worker. Their panics are caught and reported, so a panic hook need not.
pub const WORKER_NAME: &str = "oscsat-worker";

/// How many workers are alive, in all queries.
static WORKERS: AtomicUsize = AtomicUsize::new(0);

/// Counts a worker while it lives.
struct Presence;

impl Presence {
    fn new() -> Self {
        WORKERS.fetch_add(1, Ordering::SeqCst);
        Self
    }

    /// Lasts until the thread ends. What is stored first is dropped last, so it outlives Z3's
    /// context.
    fn settle(self) {
        thread_local!(static PRESENCE: Cell<Option<Presence>> = const { Cell::new(None) });
        PRESENCE.set(Some(self));
    }
}

impl Drop for Presence {
    fn drop(&mut self) {
        WORKERS.fetch_sub(1, Ordering::SeqCst);
    }
}

/// Waits up to `limit` for the engines that an answer has left behind, and tells whether all have
/// ended. Call it before the process exits, since that would destroy Z3 under them.
pub fn wait_for_engines(limit: Duration) -> bool {
    let start = Instant::now();
    while WORKERS.load(Ordering::SeqCst) > 0 && start.elapsed() < limit {
        thread::sleep(Duration::from_millis(1));
    }
    WORKERS.load(Ordering::SeqCst) == 0
}

/// The threads of one query. Clones share them.
#[derive(Clone, Default)]
pub(crate) struct Crew(Arc<Mutex<Vec<JoinHandle<()>>>>);

impl Crew {
    fn threads(&self) -> MutexGuard<'_, Vec<JoinHandle<()>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn spawn(&self, work: impl FnOnce() + Send + 'static) -> io::Result<()> {
        memory::prepare_for_threads();
        let builder = thread::Builder::new().name(WORKER_NAME.into()).stack_size(STACK_BYTES);
        let presence = Presence::new();
        let thread = builder.spawn(move || {
            presence.settle();
            work();
        })?;
        self.threads().push(thread);
        Ok(())
    }

    /// Waits for the threads, which have been told to stop, and returns their memory to the system.
    fn release(&self) {
        let start = Instant::now();
        while start.elapsed() < RELEASE_TIME && !self.threads().iter().all(JoinHandle::is_finished)
        {
            thread::sleep(WATCH_INTERVAL);
        }
        let threads = std::mem::take(&mut *self.threads());
        // A thread's Z3 context outlives its work, and only joining waits for that.
        threads.into_iter().filter(JoinHandle::is_finished).for_each(|thread| drop(thread.join()));
        memory::give_back();
    }
}

/// The result of `work`, or the message of its panic.
pub(crate) fn surviving<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    let message = |payload: Box<dyn Any + Send>| match payload.downcast::<String>() {
        Ok(text) => *text,
        Err(payload) => payload.downcast_ref::<&str>().copied().unwrap_or("a panic").into(),
    };
    catch_unwind(AssertUnwindSafe(work)).map_err(message)
}

/// Runs `work` on a thread of its own, and leaves it behind as soon as `signal` is raised. So the
/// limits hold even while that thread is busy with something that it cannot interrupt.
pub(crate) fn supervised<T: Send + 'static>(
    signal: &Signal,
    work: impl FnOnce(&Crew, &Budget) -> Result<T, Failure> + Send + 'static,
) -> Result<T, Failure> {
    let died = |why: &str| Failure::Unknown(Reason::Internal(format!("the solver died: {why}")));
    let (sender, receiver) = channel();
    let crew = Crew::default();
    let its_crew = crew.clone();
    let its_signal = signal.clone();
    crew.spawn(move || {
        let result = surviving(|| work(&its_crew, &Budget::new(its_signal)));
        _ = sender.send(result.unwrap_or_else(|why| Err(died(&why))));
    })
    .map_err(|_| Stop::Memory)?;
    let result = loop {
        match (receiver.recv_timeout(WATCH_INTERVAL), signal.check()) {
            (Ok(result), _) => break result,
            (Err(_), Err(stop)) => break Err(stop.into()),
            (Err(RecvTimeoutError::Timeout), Ok(())) => {}
            (Err(RecvTimeoutError::Disconnected), Ok(())) => break Err(died("its thread ended")),
        }
    };
    if let Err(Failure::Stopped(Stop::Memory)) = result {
        drop(receiver);
        crew.release();
    }
    result
}
