//! Standard output and error, input files, and output files.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufWriter, Read, Stdout, Write};
use std::path::Path;
use std::sync::{LazyLock, Mutex, PoisonError};

/// The exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Success = 0,
    BadInput = 1,
    /// Ctrl-C came when there was no query to answer.
    Interrupted = 130,
}

static OUTPUT: LazyLock<Mutex<BufWriter<Stdout>>> =
    LazyLock::new(|| Mutex::new(BufWriter::new(io::stdout())));

/// Does something with standard output. If its reader has gone, the process ends quietly.
fn with_output(action: impl FnOnce(&mut BufWriter<Stdout>) -> io::Result<()>) {
    let result = action(&mut OUTPUT.lock().unwrap_or_else(PoisonError::into_inner));
    match result {
        Ok(()) => {}
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => crate::halt(Status::Success),
        Err(error) => {
            note(format!("error: cannot write to standard output: {error}"));
            crate::halt(Status::BadInput)
        }
    }
}

/// Writes to standard output, which may hold it back until [`flush`].
pub fn print(text: impl Display) {
    with_output(|output| write!(output, "{text}"));
}

pub fn flush() {
    with_output(Write::flush);
}

/// Writes a line to standard output at once, since a client may be waiting for it.
pub fn reply(text: impl Display) {
    with_output(|output| writeln!(output, "{text}").and_then(|()| output.flush()));
}

/// Writes a line to standard error, if that still works.
pub fn note(text: impl Display) {
    _ = io::stderr().write_all(format!("{text}\n").as_bytes());
}

/// How messages name an input.
pub fn origin(path: &Path) -> String {
    if path == Path::new("-") { "<stdin>".into() } else { path.display().to_string() }
}

/// Opens a file, or standard input for `-`. A failure is reported.
pub fn open(path: &Path) -> Result<Box<dyn Read>, Status> {
    if path == Path::new("-") {
        return Ok(Box::new(io::stdin()));
    }
    File::open(path).map(|file| Box::new(file) as Box<dyn Read>).map_err(|error| {
        note(format!("error: cannot read {}: {error}", path.display()));
        Status::BadInput
    })
}

/// Writes a file whole or not at all. A failure is reported.
pub fn save(path: &Path, text: &str) -> Status {
    let write = || {
        // A device or pipe cannot be replaced, and a link is written through.
        if path.metadata().is_ok_and(|found| !found.is_file()) {
            return std::fs::write(path, text);
        }
        let path = path.canonicalize().unwrap_or_else(|_| path.into());
        let folder =
            path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let mut file = tempfile::Builder::new().make_in(folder, |name| File::create_new(name))?;
        file.write_all(text.as_bytes())?;
        file.persist(path).map(drop).map_err(|failure| failure.error)
    };
    write().map_or_else(
        |error| {
            note(format!("error: cannot write {}: {error}", path.display()));
            Status::BadInput
        },
        |()| Status::Success,
    )
}
