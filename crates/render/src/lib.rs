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
mod symbolic;
mod table;
mod text;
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
pub use text::{comment, one_line};
pub use view::ModelView;
