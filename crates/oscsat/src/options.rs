//! How a problem is to be solved, and a handle to watch and interrupt that.

use std::time::Duration;

use oscsat_budget::{Budget, Limits, Signal, Stop};
use oscsat_portfolio::{Precedent, Request, Roster};

use crate::{Engine, Semantics, Strategy};

/// Settings for solving. What is set here wins over what a script sets.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub(crate) semantics: Option<Semantics>,
    pub(crate) orders: Vec<String>,
    pub(crate) every_order: bool,
    pub(crate) limits: Limits,
    pub(crate) jobs: Option<usize>,
    pub(crate) strategy: Strategy,
    pub(crate) minimize: bool,
    pub(crate) finite_models_only: bool,
    pub(crate) kernel_only: bool,
    pub(crate) lemmas: Vec<String>,
    /// The lemmas of a session's earlier queries.
    pub(crate) remembered: Vec<String>,
    /// How the last of them was answered.
    pub(crate) precedent: Option<Precedent>,
    pub(crate) roster: Roster,
}

impl Options {
    /// The semantics. The default is the script's `(set-info :semantics …)`, or else `standard`.
    #[must_use]
    pub fn semantics(self, semantics: Semantics) -> Self {
        Self { semantics: Some(semantics), ..self }
    }

    /// Adds a relation that the semantics is about. With none, the order is found by its axioms.
    #[must_use]
    pub fn order(mut self, name: impl Into<String>) -> Self {
        self.orders.push(name.into());
        self
    }

    /// Whether the semantics is about whatever orders a problem has, which suits one setting for
    /// many queries. It is then no error if there are several, or none, or if a named one is
    /// missing.
    #[must_use]
    pub fn every_order(self, every_order: bool) -> Self {
        Self { every_order, ..self }
    }

    /// The time for each `check-sat`.
    #[must_use]
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { limits: Limits { timeout: Some(timeout), ..self.limits }, ..self }
    }

    /// The resident size of the whole process, in bytes, at which work stops. The default is
    /// 1,900 MiB, plus 100 bytes for each byte of the script.
    #[must_use]
    pub fn memory(self, bytes: u64) -> Self {
        Self { limits: Limits { memory: Some(bytes), ..self.limits }, ..self }
    }

    /// How many engines run at once; by default, one for each core. With 1, every run is the same.
    #[must_use]
    pub fn jobs(self, jobs: usize) -> Self {
        Self { jobs: Some(jobs), ..self }
    }

    /// How induction axioms are sought.
    #[must_use]
    pub fn strategy(self, strategy: Strategy) -> Self {
        Self { strategy, ..self }
    }

    /// Offers a lemma, as an SMT-LIB formula over the problem's symbols. It is tried before any
    /// guess, and used only once it is proved.
    #[must_use]
    pub fn lemma(mut self, formula: impl Into<String>) -> Self {
        self.lemmas.push(formula.into());
        self
    }

    /// Whether to go on until the ordered sort of a model is provably smallest.
    #[must_use]
    pub fn minimize(self, minimize: bool) -> Self {
        Self { minimize, ..self }
    }

    /// Whether to answer `unknown` in place of an infinite model, for clients that cannot read one.
    #[must_use]
    pub fn finite_models_only(self, finite_models_only: bool) -> Self {
        Self { finite_models_only, ..self }
    }

    /// Whether to accept only proofs that rest on the kernel alone, and none whose last step is
    /// Z3's.
    #[must_use]
    pub fn kernel_only(self, kernel_only: bool) -> Self {
        Self { kernel_only, ..self }
    }

    /// The handle that watches and interrupts the work.
    #[must_use]
    pub fn monitor(self, monitor: Monitor) -> Self {
        let limits = Limits { interrupt: monitor.signal, ..self.limits };
        Self { limits, roster: monitor.roster, ..self }
    }

    pub(crate) fn request(&self) -> Request {
        Request {
            semantics: self.semantics.unwrap_or_default(),
            orders: self.orders.clone(),
            every_order: self.every_order,
            jobs: self.jobs,
            strategy: self.strategy,
            finite_models_only: self.finite_models_only,
            kernel_only: self.kernel_only,
            remembered: self.remembered.clone(),
            precedent: self.precedent,
            roster: self.roster.clone(),
        }
    }

    /// The budget for work that starts now, on a script of `bytes`.
    pub(crate) fn budget(&self, bytes: u64) -> Budget {
        self.limits.budget(bytes)
    }

    /// These options, once `elapsed` of their time is gone.
    pub(crate) fn after(&self, elapsed: Duration) -> Self {
        Self { limits: self.limits.after(elapsed), ..self.clone() }
    }
}

/// Watches and interrupts work from another thread. Clones share their state.
#[derive(Clone, Debug, Default)]
pub struct Monitor {
    signal: Signal,
    roster: Roster,
}

impl Monitor {
    /// Makes the present query and all later ones answer `unknown`.
    pub fn interrupt(&self) {
        self.signal.raise(Stop::Interrupted);
    }

    /// Whether it has been interrupted.
    pub fn is_interrupted(&self) -> bool {
        self.signal.check().is_err()
    }

    /// The engines that are at work.
    pub fn running(&self) -> Vec<Engine> {
        self.roster.record().started.clone()
    }
}
