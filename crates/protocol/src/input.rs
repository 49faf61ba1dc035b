//! The commands of a session, and the clock that runs while they are worked on.

use std::cell::Cell;
use std::io::{self, BufRead, Read};
use std::rc::Rc;
use std::time::{Duration, Instant};

use oscsat_budget::{Budget, Limits, Stop};
use oscsat_smtlib::{Error, Reader, Sexp, decode};

#[derive(Default)]
struct Meter {
    bytes: Cell<u64>,
    /// When the work for the next `check-sat` began, moved on by the time spent waiting for input.
    started: Cell<Option<Instant>>,
}

impl Meter {
    fn worked(&self) -> Duration {
        self.started.get().map_or(Duration::ZERO, |started| started.elapsed())
    }
}

/// Counts what is read. It keeps the timeout within a command, since only it knows what is waiting.
struct Metered<R> {
    source: R,
    meter: Rc<Meter>,
    timeout: Option<Duration>,
}

impl<R: Read> Read for Metered<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let start = Instant::now();
        let count = loop {
            match self.source.read(buffer) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => break result?,
            }
        };
        self.meter.started.update(|started| started.map(|started| started + start.elapsed()));
        self.meter.bytes.update(|bytes| bytes + count as u64);
        if count > 0 && self.timeout.is_some_and(|timeout| self.meter.worked() > timeout) {
            return Err(io::Error::other(Stop::Timeout));
        }
        Ok(count)
    }
}

pub(crate) struct Input<'a> {
    /// Opened at the first command, because finding the encoding waits for input.
    source: Option<Box<dyn Read + 'a>>,
    reader: Option<Reader<Box<dyn BufRead + 'a>>>,
    meter: Rc<Meter>,
}

impl<'a> Input<'a> {
    pub fn new(source: impl Read + 'a) -> Self {
        Self { source: Some(Box::new(source)), reader: None, meter: Rc::default() }
    }

    pub fn next(&mut self, limits: &Limits) -> Result<Option<Sexp>, Error> {
        self.meter.started.update(|started| started.or_else(|| Some(Instant::now())));
        if let Some(source) = self.source.take() {
            let metered = Metered { source, meter: self.meter.clone(), timeout: limits.timeout };
            self.reader = Some(Reader::new(Box::new(decode(metered)?)));
        }
        let budget = Limits { timeout: None, ..limits.clone() }.budget(self.bytes());
        let command = self.reader.as_mut().map_or(Ok(None), |reader| reader.next(&budget));
        command.map_err(|error| match error {
            Error::Io(error) => error.downcast().map_or_else(Error::Io, Error::Stopped),
            other => other,
        })
    }

    /// The limits on carrying out the command just read.
    pub fn budget(&self, limits: &Limits) -> Budget {
        limits.after(self.meter.worked()).budget(self.bytes())
    }

    pub fn bytes(&self) -> u64 {
        self.meter.bytes.get()
    }

    /// The time worked since the last call. The clock starts again with the next command.
    pub fn restart_clock(&mut self) -> Duration {
        let worked = self.meter.worked();
        self.meter.started.set(None);
        worked
    }
}
