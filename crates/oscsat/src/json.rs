//! An answer as a line of JSON. A field, once there, keeps its name and meaning.

use oscsat_portfolio::Solved;
use oscsat_render::json;
use oscsat_theory::Definitions;
use serde::Serialize;

use crate::{
    Answer, Axiom, Basis, Engine, Incident, Lemma, Model, Principle, Proof, Statistics,
    UsedAssertion, Verdict,
};

impl Answer {
    /// The verdict, evidence and statistics as one line of JSON.
    pub fn to_json(&self) -> String {
        self.json(self.model(), self.proof().ok().flatten())
    }

    /// As [`Answer::to_json`], with `null` for the model and the proof, which then cost nothing.
    pub fn to_json_without_evidence(&self) -> String {
        self.json(None, None)
    }

    fn json(&self, model: Option<&Model>, proof: Option<&Proof>) -> String {
        let Statistics { engine, tried, incidents, time, queries, lemmas, inductions, .. } =
            &self.statistics;
        let reason = if let Verdict::Unknown(reason) = &self.verdict { Some(reason) } else { None };
        let document = Document {
            version: json::VERSION,
            verdict: self.verdict.to_string(),
            semantics: self.semantics().name(),
            orders: self.solved.iter().flat_map(Solved::order_names).collect(),
            reason: reason
                .map(|reason| StoredReason { code: reason.code(), message: reason.to_string() }),
            rests_on: match proof.map(Proof::basis).or(self.basis()) {
                Some(Basis::Kernel) => Some(&["kernel"]),
                Some(_) => Some(&["kernel", "z3"]),
                None => self.rests_on_z3().then_some(&["z3"]),
            },
            model: model.map(|model| StoredModel {
                finite: model.is_finite(),
                minimal: model.is_minimal(),
                structure: if model.has_theories() {
                    json::Model::default()
                } else {
                    model.view().stored()
                },
                theories: model.definitions.as_ref(),
            }),
            proof: proof.map(|p| StoredProof {
                lemmas: p.lemmas().iter().map(StoredLemma::new).collect(),
                axioms: p.axioms(),
                principles: p.principles(),
                assertions: p.assertions(),
                may_be_vacuous: p.may_be_vacuous(),
            }),
            progress: self.progress().map(|progress| StoredProgress {
                lemmas: progress.lemmas.iter().map(StoredLemma::new).collect(),
                nearest: progress.nearest.as_ref().map(|guess| StoredGuess {
                    lemma: StoredLemma::new(&guess.lemma),
                    case: &guess.case,
                }),
            }),
            statistics: StoredStatistics {
                engine: engine.map(|engine| engine.to_string()),
                tried: tried.iter().map(Engine::to_string).collect(),
                incidents: incidents.iter().map(Incident::to_string).collect(),
                seconds: time.as_micros() as f64 / 1e6,
                queries: *queries,
                lemmas: *lemmas,
                inductions: *inductions,
            },
        };
        serde_json::to_string(&document).unwrap_or_default()
    }
}

#[derive(Serialize)]
struct Document<'a> {
    version: u32,
    verdict: String,
    semantics: &'static str,
    orders: Vec<String>,
    reason: Option<StoredReason>,
    rests_on: Option<&'static [&'static str]>,
    model: Option<StoredModel<'a>>,
    proof: Option<StoredProof<'a>>,
    progress: Option<StoredProgress<'a>>,
    statistics: StoredStatistics,
}

#[derive(Serialize)]
struct StoredReason {
    code: &'static str,
    message: String,
}

#[derive(Serialize)]
struct StoredModel<'a> {
    finite: bool,
    minimal: bool,
    #[serde(flatten)]
    structure: json::Model,
    #[serde(skip_serializing_if = "Option::is_none")]
    theories: Option<&'a Definitions>,
}

#[derive(Serialize)]
struct StoredProof<'a> {
    lemmas: Vec<StoredLemma<'a>>,
    axioms: &'a [Axiom],
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    principles: &'a [Principle],
    assertions: &'a [UsedAssertion],
    may_be_vacuous: bool,
}

#[derive(Serialize)]
struct StoredLemma<'a> {
    sentence: &'a str,
    smtlib: Option<String>,
    induction: Option<&'a str>,
    with_previous: bool,
}

impl<'a> StoredLemma<'a> {
    fn new(lemma: &'a Lemma) -> Self {
        Self {
            sentence: &lemma.sentence,
            smtlib: lemma.smtlib.as_ref().map(|formula| format!("(assert {formula})")),
            induction: lemma.induction.as_deref(),
            with_previous: lemma.with_previous,
        }
    }
}

#[derive(Serialize)]
struct StoredProgress<'a> {
    lemmas: Vec<StoredLemma<'a>>,
    nearest: Option<StoredGuess<'a>>,
}

#[derive(Serialize)]
struct StoredGuess<'a> {
    #[serde(flatten)]
    lemma: StoredLemma<'a>,
    case: &'a str,
}

#[derive(Serialize)]
struct StoredStatistics {
    engine: Option<String>,
    tried: Vec<String>,
    incidents: Vec<String>,
    seconds: f64,
    queries: u64,
    lemmas: u64,
    inductions: u64,
}
