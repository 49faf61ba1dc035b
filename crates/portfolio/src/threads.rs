//! The threads that do the work, and their supervision.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use oscsat_budget::{Budget, Signal};

use crate::{Failure, Reason};

/// How often the caller's thread looks at the limits.
const WATCH_INTERVAL: Duration = Duration::from_millis(10);

/// Starts a thread with a stack for Z3, which recurses over terms. Untouched stack costs nothing.
pub(crate) fn spawn(work: impl FnOnce() + Send + 'static) -> bool {
    std::thread::Builder::new().stack_size(512 << 20).spawn(work).is_ok()
}

/// Runs `work` on a thread of its own, and leaves it behind as soon as `signal` is raised. So the
/// limits hold even while that thread is busy with something that it cannot interrupt.
pub(crate) fn supervised<T: Send + 'static>(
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
