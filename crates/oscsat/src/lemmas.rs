//! Lemmas, as they are shown.

use oscsat_render::comment;

use crate::Lemma;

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
