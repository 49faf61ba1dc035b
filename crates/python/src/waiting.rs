//! Long work that neither holds up other Python threads nor ignores Ctrl-C.

use std::sync::Mutex;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread;
use std::time::Duration;

use oscsat::Monitor;
use pyo3::prelude::*;

use crate::error::refusal;

/// Python runs its signal handlers only when asked to, and on its main thread.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(30);
const STACK_BYTES: usize = 8 << 20;

/// Runs `work` on a thread of its own. If a signal handler raises an exception, `monitor` ends the
/// work.
pub fn interruptibly<T: Send>(
    py: Python,
    monitor: &Monitor,
    work: impl FnOnce() -> T + Send,
) -> PyResult<T> {
    let (sender, receiver) = channel();
    let receiver = Mutex::new(receiver);
    let wait = || {
        receiver
            .lock()
            .map_or(Err(RecvTimeoutError::Disconnected), |it| it.recv_timeout(SIGNAL_INTERVAL))
    };
    thread::scope(|scope| {
        let builder = thread::Builder::new().stack_size(STACK_BYTES);
        let worker = builder.spawn_scoped(scope, move || drop(sender.send(work())))?;
        let result = loop {
            match py.detach(wait) {
                Ok(result) => break Ok(result),
                Err(RecvTimeoutError::Disconnected) => {
                    break Err(refusal("oscsat has died"));
                }
                Err(RecvTimeoutError::Timeout) => {}
            }
            if let Err(raised) = py.check_signals() {
                monitor.interrupt();
                break Err(raised);
            }
        };
        _ = py.detach(|| worker.join());
        result
    })
}
