//! What the search for lemmas tells of itself while it runs.

use oscsat_logic::Pool;
use oscsat_proof::Statement;
use oscsat_render::{lemma_induction, lemma_sentence, lemma_smtlib};

/// A universal sentence, with what it is proved by induction on.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lemma {
    /// The sentence, for people: "∀T. cached(T) → mapped(T)".
    pub sentence: String,
    /// The sentence in SMT-LIB, unless it is about a constant that oscsat made for the goal.
    pub smtlib: Option<String>,
    /// What the induction is on, in words, if there is one: "T, least first in lt".
    pub induction: Option<String>,
    /// Whether one induction proves it together with the lemma before it.
    pub with_previous: bool,
}

impl Lemma {
    /// The lemmas that one induction proves.
    pub fn all(pool: &mut Pool, statements: &[Statement]) -> Vec<Self> {
        let lemma = |(position, statement)| Self {
            sentence: lemma_sentence(pool, statement),
            smtlib: lemma_smtlib(pool, statement),
            induction: lemma_induction(pool, statement),
            with_previous: position > 0,
        };
        statements.iter().enumerate().map(lemma).collect()
    }
}

/// A lemma that was guessed or offered, and whose induction step was not proved.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Guess {
    /// The lemma.
    pub lemma: Lemma,
    /// What else holds of an extreme counterexample to it that was not refuted; may be empty.
    pub case: String,
}

/// How far the search for lemmas got.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The lemmas that the kernel has checked, in the order proved.
    pub lemmas: Vec<Lemma>,
    /// The likeliest guess that is not proved.
    pub nearest: Option<Guess>,
}

impl Progress {
    /// Adds those of `lemmas` that no search has proved before.
    pub(crate) fn add(&mut self, mut lemmas: Vec<Lemma>) {
        lemmas.retain(|new| self.lemmas.iter().all(|old| old.sentence != new.sentence));
        self.nearest.take_if(|guess| lemmas.iter().any(|new| new.sentence == guess.lemma.sentence));
        self.lemmas.extend(lemmas);
    }
}
