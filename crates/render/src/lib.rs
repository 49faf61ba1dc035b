//! Views of models and proofs: SMT-LIB, text, JSON, DOT, SVG and HTML.
//!
//! A symbol's name may hold any character, and each format escapes it in its own way.

mod certificate;
mod changes;
mod dot;
mod explain;
mod fragment;
pub mod json;
mod layout;
mod lemma;
mod math;
mod model;
mod overview;
mod picture;
pub mod report;
mod script;
mod svg;
mod table;
mod timeline;
mod view;

pub use certificate::certificate;
pub use explain::{
    assertion_summary, axiom_assertion, axiom_sentence, principle_assertion, principle_sentence,
};
pub use fragment::{describe_violation, fragment_report};
pub use layout::fit_to_width;
pub use lemma::{conjunction, lemma_induction, lemma_sentence, lemma_smtlib};
pub use math::math;
pub use model::Dialect;
pub use script::script;
pub use view::ModelView;

/// `text` with its control characters spelled out, so that it stays on one line.
pub fn one_line(text: &str) -> String {
    let is_unsafe =
        |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}' | '\u{fffe}' | '\u{ffff}');
    text.chars()
        .map(|c| if is_unsafe(c) { c.escape_default().to_string() } else { c.into() })
        .collect()
}

/// `text` on one line, for XML or HTML.
pub(crate) fn escape(text: &str) -> String {
    one_line(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

/// `text` as one line of SMT-LIB comment.
pub fn comment(text: &str) -> String {
    format!("; {}\n", one_line(text))
}
