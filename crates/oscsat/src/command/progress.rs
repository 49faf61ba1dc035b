//! What a person at a terminal gets during a long query: a spinner, and an answer to Ctrl-C.

use std::io::{IsTerminal, stderr};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use crate::Monitor;
use indicatif::ProgressBar;
use itertools::Itertools;

use super::console::Status;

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
        let handles = (monitor.clone(), is_busy.clone());
        // Without the handler Ctrl-C still ends the process, only without an answer.
        _ = ctrlc::set_handler(move || {
            if handles.0.is_interrupted() || !handles.1.load(Ordering::SeqCst) {
                super::halt(Status::Interrupted);
            }
            handles.0.interrupt();
        });
        Self { monitor, is_busy, is_shown: !has_timeout && stderr().is_terminal() }
    }

    pub fn during<T>(&self, query: impl FnOnce() -> T) -> T {
        self.is_busy.store(true, Ordering::SeqCst);
        let (done, finished) = channel::<()>();
        let start = Instant::now();
        let result = std::thread::scope(|scope| {
            if self.is_shown {
                scope.spawn(move || {
                    let spinner = ProgressBar::new_spinner();
                    let mut pause = QUIET_START;
                    while finished.recv_timeout(std::mem::replace(&mut pause, FRAME))
                        == Err(RecvTimeoutError::Timeout)
                    {
                        let engines = self.monitor.running().iter().join(", ");
                        spinner.set_message(format!(
                            "{} s: {engines} (Ctrl-C gives up)",
                            start.elapsed().as_secs()
                        ));
                        spinner.tick();
                    }
                    spinner.finish_and_clear();
                });
            }
            let result = query();
            drop(done);
            result
        });
        self.is_busy.store(false, Ordering::SeqCst);
        result
    }
}
