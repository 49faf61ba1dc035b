//! An answer. Its evidence is worked out on demand, so each part of that can be interrupted.

use oscsat::{Model, Monitor, Options, Proof};
use pyo3::prelude::*;

use crate::error::refusal;
use crate::waiting::interruptibly;

#[pyclass(frozen)]
pub struct Answer {
    pub inner: oscsat::Answer,
    pub options: Options,
    pub monitor: Monitor,
}

impl Answer {
    fn of_model<T: Send>(&self, py: Python, read: impl FnOnce(&Model) -> T + Send) -> PyResult<T> {
        let result = interruptibly(py, &self.monitor, || self.inner.model().map(read))?;
        result.ok_or_else(|| refusal("there is no model, because the verdict is not sat"))
    }

    fn of_proof<T: Send>(&self, py: Python, read: impl FnOnce(&Proof) -> T + Send) -> PyResult<T> {
        let result =
            interruptibly(py, &self.monitor, || self.inner.proof().map(|it| it.map(read)))?;
        result
            .map_err(refusal)?
            .ok_or_else(|| refusal("there is no proof, because the verdict is not unsat"))
    }
}

#[pymethods]
impl Answer {
    fn verdict(&self) -> String {
        self.inner.verdict().to_string()
    }

    fn has_infinite_model(&self) -> bool {
        self.inner.has_infinite_model()
    }

    fn uses_semantics(&self) -> bool {
        self.inner.uses_semantics()
    }

    fn to_json_without_evidence(&self) -> String {
        self.inner.to_json_without_evidence()
    }

    fn to_json(&self, py: Python) -> PyResult<String> {
        interruptibly(py, &self.monitor, || self.inner.to_json())
    }

    fn to_html(&self, py: Python, title: &str, script: &str) -> PyResult<String> {
        interruptibly(py, &self.monitor, || self.inner.to_html(title, script.as_bytes()))
    }

    fn model(&self, py: Python) -> PyResult<String> {
        self.of_model(py, Model::to_string)
    }

    fn explain_model(&self, py: Python) -> PyResult<String> {
        self.of_model(py, Model::explain)
    }

    fn excluded_by(&self, py: Python) -> PyResult<Vec<&'static str>> {
        self.of_model(py, |model| model.excluded_by().into_iter().map(|it| it.name()).collect())
    }

    /// `None` for a model with theories.
    fn to_svg(&self, py: Python) -> PyResult<Option<String>> {
        self.of_model(py, |model| (!model.has_theories()).then(|| model.to_svg()))
    }

    fn value(&self, py: Python, term: &str) -> PyResult<String> {
        let monitor = Monitor::default();
        let options = self.options.clone().monitor(monitor.clone());
        let value =
            interruptibly(py, &monitor, || self.inner.model().map(|it| it.value(term, &options)))?;
        value.ok_or_else(|| refusal("there is no model"))?.map_err(refusal)
    }

    fn explain_proof(&self, py: Python) -> PyResult<String> {
        self.of_proof(py, Proof::explain)
    }

    fn certificate(&self, py: Python) -> PyResult<String> {
        self.of_proof(py, Proof::certificate)
    }

    fn to_proof_file(&self, py: Python) -> PyResult<Option<String>> {
        interruptibly(py, &self.monitor, || self.inner.to_proof_file())
    }

    fn explain_progress(&self) -> Option<String> {
        self.inner.explain_progress()
    }
}
