//! One thread's account of its effort.

use std::cell::Cell;

use crate::{Seat, Signal, Stop};

/// Ticks between two looks at the signal.
const POLL: u64 = 8192;

/// How a search with a bounded effort has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tried<T> {
    /// With this result.
    Found(T),
    /// It gave up, so more effort would not help.
    GaveUp,
    /// The effort ran out.
    Unfinished,
}

impl<T> Tried<T> {
    /// The result, if there is one.
    pub fn found(self) -> Option<T> {
        match self {
            Self::Found(result) => Some(result),
            Self::GaveUp | Self::Unfinished => None,
        }
    }
}

/// One thread's account of its effort.
#[derive(Debug)]
pub struct Budget {
    signal: Signal,
    seat: Option<Seat>,
    spent: Cell<u64>,
    limit: Cell<u64>,
    next_poll: Cell<u64>,
    /// The part of `spent` that is in the total.
    #[cfg(feature = "total-ticks")]
    counted: Cell<u64>,
}

impl Budget {
    /// A budget that ends only when `signal` says so.
    pub fn new(signal: Signal) -> Self {
        Self {
            signal,
            seat: None,
            spent: Cell::new(0),
            limit: Cell::new(u64::MAX),
            next_poll: Cell::new(0),
            #[cfg(feature = "total-ticks")]
            counted: Cell::new(0),
        }
    }

    /// A budget that never ends.
    pub fn unlimited() -> Self {
        Self::new(Signal::default())
    }

    /// A budget that works only during the turns of `seat`. Blocks until the first of them.
    pub fn seated(signal: Signal, seat: Seat) -> Self {
        seat.wait();
        Self { seat: Some(seat), ..Self::new(signal) }
    }

    /// Records effort, and fails if the work must end.
    #[inline]
    pub fn spend(&self, ticks: usize) -> Result<(), Stop> {
        self.record(ticks);
        if self.spent.get() < self.next_poll.get() { Ok(()) } else { self.poll() }
    }

    /// Records effort, leaving the limits to the next [`Budget::spend`].
    #[inline]
    pub fn record(&self, ticks: usize) {
        self.spent.set(self.spent.get().saturating_add(ticks as u64));
    }

    #[cold]
    fn poll(&self) -> Result<(), Stop> {
        let spent = self.spent.get();
        #[cfg(feature = "total-ticks")]
        crate::total::add(spent - self.counted.replace(spent));
        self.signal.check()?;
        if let Some(seat) = &self.seat {
            seat.offer(spent);
            self.signal.check()?;
        }
        if spent >= self.limit.get() {
            return Err(Stop::Effort);
        }
        self.next_poll.set(spent.saturating_add(POLL).min(self.limit.get()));
        Ok(())
    }

    /// Runs `work` for at most `ticks` more. `None` means that this was not enough.
    pub fn within<T>(
        &self,
        ticks: u64,
        work: impl FnOnce() -> Result<T, Stop>,
    ) -> Result<Option<T>, Stop> {
        let outer = self.limit.get();
        self.limit.set(outer.min(self.spent.get().saturating_add(ticks)));
        self.next_poll.set(self.next_poll.get().min(self.limit.get()));
        let result = work();
        self.limit.set(outer);
        match result {
            Err(Stop::Effort) if self.spent.get() < outer => Ok(None),
            other => other.map(Some),
        }
    }

    /// As [`Budget::within`], for a `search` that may also give up.
    pub fn try_for<T>(
        &self,
        ticks: u64,
        search: impl FnOnce() -> Result<Option<T>, Stop>,
    ) -> Result<Tried<T>, Stop> {
        Ok(match self.within(ticks, search)? {
            Some(result) => result.map_or(Tried::GaveUp, Tried::Found),
            None => Tried::Unfinished,
        })
    }

    /// From now on this engine has only its [late](crate::Share::late) share.
    pub fn end_opening(&self) {
        self.seat.iter().for_each(|seat| seat.end_opening(self.spent()));
    }

    /// The ticks spent so far.
    pub fn spent(&self) -> u64 {
        self.spent.get()
    }

    /// The ticks left in the innermost [`Budget::within`].
    pub fn left(&self) -> u64 {
        self.limit.get().saturating_sub(self.spent.get())
    }

    /// The signal that ends this budget.
    pub fn signal(&self) -> &Signal {
        &self.signal
    }
}
