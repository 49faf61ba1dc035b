//! An answer as a line of JSON. A field, once there, keeps its name and meaning.

use oscsat_portfolio::Solved;
use oscsat_render::json;
use oscsat_theory::Definitions;
use serde::Serialize;

use crate::{
    Answer, Axiom, Basis, Engine, Incident, Lemma, Model, Principle, Proof, Statistics,
    UsedAssertion, Verdict,
};
use crate::{Guess, Progress};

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
            model: model.map(StoredModel::new),
            proof: proof.map(StoredProof::new),
            progress: self.progress().map(StoredProgress::new),
            statistics: StoredStatistics::new(&self.statistics),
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

impl<'a> StoredModel<'a> {
    fn new(model: &'a Model) -> Self {
        let structure =
            if model.has_theories() { json::Model::default() } else { model.view().stored() };
        Self {
            finite: model.is_finite(),
            minimal: model.is_minimal(),
            structure,
            theories: model.definitions.as_ref(),
        }
    }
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

impl<'a> StoredProof<'a> {
    fn new(proof: &'a Proof) -> Self {
        Self {
            lemmas: proof.lemmas().iter().map(StoredLemma::new).collect(),
            axioms: proof.axioms(),
            principles: proof.principles(),
            assertions: proof.assertions(),
            may_be_vacuous: proof.may_be_vacuous(),
        }
    }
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

impl<'a> StoredProgress<'a> {
    fn new(progress: &'a Progress) -> Self {
        let guess = |guess: &'a Guess| StoredGuess {
            lemma: StoredLemma::new(&guess.lemma),
            case: &guess.case,
        };
        Self {
            lemmas: progress.lemmas.iter().map(StoredLemma::new).collect(),
            nearest: progress.nearest.as_ref().map(guess),
        }
    }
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

impl StoredStatistics {
    fn new(statistics: &Statistics) -> Self {
        Self {
            engine: statistics.engine.map(|engine| engine.to_string()),
            tried: statistics.tried.iter().map(Engine::to_string).collect(),
            incidents: statistics.incidents.iter().map(Incident::to_string).collect(),
            seconds: statistics.time.as_micros() as f64 / 1e6,
            queries: statistics.queries,
            lemmas: statistics.lemmas,
            inductions: statistics.inductions,
        }
    }
}
