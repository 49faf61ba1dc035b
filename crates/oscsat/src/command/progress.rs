//! What a person at a terminal gets during a long query: a spinner, and an answer to Ctrl-C.

use std::io::{IsTerminal, stderr};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::Receiver;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use crate::Monitor;
use indicatif::ProgressBar;
use itertools::Itertools;

use super::console::{Status, halt};

/// Quick queries show nothing.
const QUIET_START: Duration = Duration::from_millis(500);
const FRAME: Duration = Duration::from_millis(100);

pub struct Progress {
    pub monitor: Monitor,
    is_busy: Arc<AtomicBool>,
    is_shown: bool,
}

impl Progress {
    /// Takes over Ctrl-C. During a query it ends that with `unknown`; otherwise, or the second
    /// time, it ends the process.
    pub fn new(has_timeout: bool) -> Self {
        let monitor = Monitor::default();
        let is_busy = Arc::new(AtomicBool::new(false));
        let its_monitor = monitor.clone();
        let its_is_busy = is_busy.clone();
        // Without the handler Ctrl-C still ends the process, only without an answer.
        _ = ctrlc::set_handler(move || {
            if its_monitor.is_interrupted() || !its_is_busy.load(Ordering::SeqCst) {
                halt(Status::Interrupted);
            }
            its_monitor.interrupt();
        });
        Self { monitor, is_busy, is_shown: !has_timeout && stderr().is_terminal() }
    }

    pub fn during<T>(&self, query: impl FnOnce() -> T) -> T {
        self.is_busy.store(true, Ordering::SeqCst);
        let (done, finished) = channel::<()>();

        let result = std::thread::scope(|scope| {
            if self.is_shown {
                scope.spawn(move || self.spin_until(&finished));
            }
            let result = query();
            drop(done);
            result
        });
        self.is_busy.store(false, Ordering::SeqCst);
        result
    }

    fn spin_until(&self, finished: &Receiver<()>) {
        let start = Instant::now();
        let spinner = ProgressBar::new_spinner();
        let mut pause = QUIET_START;
        while finished.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
            let seconds = start.elapsed().as_secs();
            let engines = self.monitor.running().iter().join(", ");
            spinner.set_message(format!("{seconds} s: {engines} (Ctrl-C gives up)"));
            spinner.tick();
            pause = FRAME;
        }
        spinner.finish_and_clear();
    }
}
