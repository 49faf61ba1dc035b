//! Lemmas: those that the user offers, those that a session remembers, and how they are shown.

use std::sync::Arc;

use itertools::Itertools;
use oscsat_render::comment;
use oscsat_smtlib::read_sentences;

use crate::error::Cause;
use crate::{Answer, Error, Lemma, Options, Problem, Progress, Verdict};

/// The most lemmas that a session remembers.
const MAX_REMEMBERED: usize = 12;

impl Problem {
    /// Adds the lemmas that `options` offer.
    pub(crate) fn offer(&mut self, options: &Options) -> Result<(), Error> {
        for text in &options.lemmas {
            let logic = Arc::make_mut(&mut self.logic);
            let sentences = read_sentences(logic, text, &options.budget(self.bytes));
            let sentences = sentences.map_err(|error| match error {
                oscsat_smtlib::Error::Script(fault) => {
                    Cause::Misuse(format!("in the lemma, {fault}"))
                }
                other => other.into(),
            })?;
            logic.lemmas.extend(sentences);
        }
        Ok(())
    }
}

/// Adds the lemmas behind `answer` to those `remembered`, and forgets the oldest.
pub(crate) fn remember(remembered: &mut Vec<String>, answer: &Answer) {
    let proved =
        answer.progress.lemmas.iter().filter_map(|lemma| lemma.smtlib.clone()).collect_vec();
    remembered.retain(|old| !proved.contains(old));
    remembered.extend(proved);
    remembered.drain(..remembered.len().saturating_sub(MAX_REMEMBERED));
}

pub(crate) fn method(lemma: &Lemma) -> String {
    match (&lemma.induction, lemma.with_previous) {
        (None, _) => "without induction".into(),
        (Some(measure), false) => format!("by induction on {measure}"),
        (Some(measure), true) => format!("by the same induction, on {measure}"),
    }
}

/// The `lemmas` as SMT-LIB comments and `assert`s.
pub(crate) fn explain(lemmas: &[Lemma]) -> String {
    let mut out = String::new();
    for (number, lemma) in (1..).zip(lemmas) {
        out += &comment(&format!("Lemma {number}, {}:", method(lemma)));
        out += &comment(&format!("  {}", lemma.sentence));
        out.extend(lemma.smtlib.as_ref().map(|formula| format!("(assert {formula})\n")));
    }
    out
}

impl Answer {
    /// For `unknown`: how far the search for lemmas got, if it got anywhere.
    pub fn progress(&self) -> Option<&Progress> {
        let is_unknown = matches!(self.verdict, Verdict::Unknown(_));
        Some(&self.progress).filter(|&progress| is_unknown && *progress != Progress::default())
    }

    /// The same, as SMT-LIB comments and `assert`s.
    pub fn explain_progress(&self) -> Option<String> {
        let Progress { lemmas, nearest, .. } = self.progress()?;
        let mut out = comment(&match lemmas.len() {
            0 => "No lemma was proved.".into(),
            1 => "1 lemma was proved, and the kernel has checked it.".into(),
            count => format!("{count} lemmas were proved, and the kernel has checked them."),
        });
        out += &explain(lemmas);
        if let Some(guess) = nearest {
            out += &comment(&format!("The nearest guess, not proved {}:", method(&guess.lemma)));
            out += &comment(&format!("  {}", guess.lemma.sentence));
            if !guess.case.is_empty() {
                out += &comment("Its step fails for a first counterexample with:");
                out += &comment(&format!("  {}", guess.case));
            }
        }
        Some(out)
    }
}
