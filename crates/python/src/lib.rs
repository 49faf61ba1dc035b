//! `oscsat._native`: the public API of `oscsat`, with text in and out. All that knows z3py is in
//! Python.

mod answer;
mod error;
mod waiting;

use std::ffi::OsString;
use std::time::Duration;

use oscsat::{Monitor, Options, Semantics};
use pyo3::prelude::*;

use crate::answer::Answer;
use crate::error::{Error, refusal};
use crate::waiting::interruptibly;

/// The attributes of `oscsat.Settings`.
#[derive(FromPyObject)]
struct Settings {
    semantics: Option<String>,
    orders: Vec<String>,
    every_order: bool,
    /// In milliseconds.
    timeout: Option<f64>,
    jobs: Option<usize>,
    kernel_only: bool,
    minimize: bool,
    lemmas: Vec<String>,
}

impl Settings {
    fn options(self) -> PyResult<Options> {
        let mut options = Options::default()
            .every_order(self.every_order)
            .kernel_only(self.kernel_only)
            .minimize(self.minimize);
        if let Some(name) = self.semantics {
            options = options.semantics(name.parse::<Semantics>().map_err(refusal)?);
        }
        if let Some(milliseconds) = self.timeout {
            options = options
                .timeout(Duration::try_from_secs_f64(milliseconds / 1000.0).map_err(refusal)?);
        }
        options = self.jobs.into_iter().fold(options, Options::jobs);
        options = self.orders.into_iter().fold(options, Options::order);
        Ok(self.lemmas.into_iter().fold(options, Options::lemma))
    }
}

/// Ends a query from another thread.
#[pyclass(frozen)]
#[derive(Default)]
struct Handle(Monitor);

#[pymethods]
impl Handle {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    fn interrupt(&self) {
        self.0.interrupt();
    }
}

/// Answers the last `check-sat` of `script`. The process may hold `memory` bytes.
#[pyfunction]
fn solve(
    py: Python,
    script: &str,
    settings: Settings,
    memory: u64,
    handle: &Handle,
    previous: Option<&Answer>,
) -> PyResult<Answer> {
    let mut options = settings.options()?.memory(memory);
    if let Some(previous) = previous {
        options = options.following(&previous.inner);
    }
    let monitor = handle.0.clone();
    let watched = options.clone().monitor(monitor.clone());
    let inner =
        interruptibly(py, &monitor, || oscsat::solve(script, &watched))?.map_err(refusal)?;
    Ok(Answer { inner, options, monitor })
}

/// Waits for the engines that answers have left behind.
#[pyfunction]
fn wait_for_engines(py: Python, seconds: u64) -> bool {
    py.detach(|| oscsat::wait_for_engines(Duration::from_secs(seconds)))
}

/// Runs the `oscsat` command, and ends the process.
#[pyfunction]
fn run_command(py: Python, arguments: Vec<OsString>, launcher: Vec<OsString>) {
    py.detach(|| oscsat::run_command(arguments, launcher))
}

#[pyfunction]
fn fit_to_width(text: &str, columns: usize) -> String {
    oscsat::fit_to_width(text, columns)
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("SEMANTICS", Semantics::ALL.iter().map(|it| it.name()).collect::<Vec<_>>())?;
    module.add("Error", module.py().get_type::<Error>())?;
    module.add_class::<Answer>()?;
    module.add_class::<Handle>()?;
    module.add_function(wrap_pyfunction!(solve, module)?)?;
    module.add_function(wrap_pyfunction!(wait_for_engines, module)?)?;
    module.add_function(wrap_pyfunction!(run_command, module)?)?;
    module.add_function(wrap_pyfunction!(fit_to_width, module)?)
}
