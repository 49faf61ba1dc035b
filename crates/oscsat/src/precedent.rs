//! What one query of a session passes on to the next.

use itertools::Itertools;

use crate::{Answer, Options};

/// The most lemmas that a session remembers.
const MAX_REMEMBERED: usize = 12;

impl Options {
    /// Prepares for a query like the one behind `answer`: its lemmas and its engine are tried
    /// first. A [`Session`](crate::Session) does this by itself.
    #[must_use]
    pub fn following(self, answer: &Answer) -> Self {
        let proved =
            answer.progress.lemmas.iter().filter_map(|lemma| lemma.smtlib.clone()).collect_vec();
        let mut remembered = answer.options.remembered.clone();
        remembered.retain(|old| !proved.contains(old));
        remembered.extend(proved);
        remembered.drain(..remembered.len().saturating_sub(MAX_REMEMBERED));
        Self { remembered, precedent: answer.precedent, ..self }
    }
}
