//! The processes of a batch. They end when the batch is told to.

use std::io::{self, Read};
use std::process::{Child, Command, ExitStatus, Output, Stdio};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;

use signal_hook::consts::SIGTERM;
use signal_hook::iterator::Signals;
use signal_hook::low_level::emulate_default_handler;

/// The children that have not been waited for. Clones share them.
#[derive(Clone, Default)]
pub struct Children(Arc<Mutex<Vec<Child>>>);

impl Children {
    fn running(&self) -> MutexGuard<'_, Vec<Child>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// From now on, SIGTERM ends the children before this process. A terminal's signals reach them
    /// anyway, and handling those would undo `nohup`.
    pub fn end_with_this_process(&self) -> io::Result<()> {
        let mut signals = Signals::new([SIGTERM])?;
        let children = self.clone();
        thread::Builder::new().spawn(move || {
            let Some(signal) = signals.forever().next() else { return };
            // The lock is never given back, so no other child starts, and none is reported.
            let mut running = children.running();
            for child in running.iter_mut() {
                _ = child.kill().and_then(|()| child.wait());
            }
            _ = emulate_default_handler(signal);
        })?;
        Ok(())
    }

    /// Runs `command` to its end, with no input.
    pub fn output(&self, command: &mut Command) -> io::Result<Output> {
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut running = self.running();
        let mut child = command.spawn()?;
        let id = child.id();
        let stdout = child.stdout.take();
        let stderr = child.stderr.take();
        running.push(child);
        drop(running);

        // Both pipes are read at once, or the child could wait for ever on a full one.
        let printed = thread::scope(|scope| {
            let errors = thread::Builder::new().spawn_scoped(scope, || drain(stderr))?;
            io::Result::Ok((drain(stdout), errors.join().unwrap_or_default()))
        });
        let status = self.wait(id)?;
        let (stdout, stderr) = printed?;
        Ok(Output { status, stdout, stderr })
    }

    fn wait(&self, id: u32) -> io::Result<ExitStatus> {
        let mut running = self.running();
        let position = running.iter().position(|child| child.id() == id);
        running.swap_remove(position.ok_or(io::ErrorKind::NotFound)?).wait()
    }
}

fn drain(pipe: Option<impl Read>) -> Vec<u8> {
    let mut bytes = Vec::new();
    _ = pipe.map(|mut pipe| pipe.read_to_end(&mut bytes));
    bytes
}
