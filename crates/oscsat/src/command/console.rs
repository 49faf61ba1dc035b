//! Standard output and error, input files, and output files.

use std::cell::{Ref, RefCell};
use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufWriter, Read, Stdout, Write};
use std::path::Path;
use std::rc::Rc;
use std::sync::{LazyLock, Mutex, PoisonError};

use terminal_size::{Width, terminal_size_of};

use crate::fit_to_width;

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
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => halt(Status::Success),
        Err(error) => {
            note(format!("error: cannot write to standard output: {error}"));
            halt(Status::BadInput)
        }
    }
}

/// Writes to standard output, which may hold it back until [`flush`].
pub fn print(text: impl Display) {
    with_output(|output| write!(output, "{text}"));
}

/// Prints an explanation, laid out to `COLUMNS` or to the terminal. For a program, each command has
/// one line.
pub fn print_fitted(text: &str) {
    let asked = std::env::var("COLUMNS").ok().and_then(|it| it.parse().ok()).filter(|&it| it > 0);
    let terminal = || terminal_size_of(io::stdout()).map(|(Width(columns), _)| columns.into());
    match asked.or_else(terminal) {
        Some(columns) => print(fit_to_width(text, columns)),
        None => print(text),
    }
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

/// What has been read from an input so far. Clones share it.
#[derive(Clone, Default)]
pub struct Transcript(Rc<RefCell<Vec<u8>>>);

struct Recorder {
    input: Box<dyn Read>,
    transcript: Transcript,
}

impl Transcript {
    /// `input`, which adds to this as it is read.
    pub fn record(&self, input: Box<dyn Read>) -> Box<dyn Read> {
        Box::new(Recorder { input, transcript: self.clone() })
    }

    pub fn bytes(&self) -> Ref<'_, Vec<u8>> {
        self.0.borrow()
    }
}

impl Read for Recorder {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(buffer)?;
        self.transcript.0.borrow_mut().extend(&buffer[..count]);
        Ok(count)
    }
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

/// Ends the process at once.
pub fn halt(status: Status) -> ! {
    // SAFETY: `_exit` has no precondition. An engine that lost the race may still be inside Z3,
    // and an ordinary exit would run Z3's static destructors under it.
    #[allow(unsafe_code)]
    unsafe {
        libc::_exit(status as i32)
    }
}

/// The line of JSON for an error.
pub fn error_json(message: &str, position: Option<(usize, usize)>) -> serde_json::Value {
    let (line, column) = position.unzip();
    let error = serde_json::json!({ "message": message, "line": line, "column": column });
    serde_json::json!({ "version": crate::JSON_VERSION, "error": error })
}
