//! The file `OSCSAT_LEMMA_LOG`, for the lemmas of queries whose replies only a verifier reads.

use std::fs::OpenOptions;
use std::io::Write;

use super::cli::variable;
use super::console::note;
use crate::{Answer, Verdict};

/// Appends the JSON of `answer`, if there is such a file and the answer may rest on an induction.
pub fn append(answer: &Answer) {
    let Some(path) = variable("OSCSAT_LEMMA_LOG") else { return };
    if *answer.verdict() != Verdict::Unsat || !answer.uses_semantics() {
        return;
    }
    // One write keeps the lines of several processes apart.
    let line = answer.to_json() + "\n";
    let file = OpenOptions::new().create(true).append(true).open(&path);
    if let Err(error) = file.and_then(|mut file| file.write_all(line.as_bytes())) {
        note(format!("warning: cannot write {path}: {error}"));
    }
}
