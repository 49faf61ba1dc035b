//! Terms of SMT-LIB that are put together as text, for the bodies of definitions.

use itertools::Itertools;

/// An integer.
pub fn number(value: i64) -> String {
    if value < 0 { format!("(- {})", value.unsigned_abs()) } else { value.to_string() }
}

/// A value, and when it is taken.
pub struct Branch {
    /// When.
    pub test: String,
    /// The value.
    pub value: String,
}

/// The value of the first of `branches` whose test holds.
pub fn cascade(branches: impl IntoIterator<Item = Branch>, otherwise: &str) -> String {
    nested_choices(branches, " ", otherwise)
}

/// The same, with one branch on each line.
pub fn cascade_in_lines(branches: impl IntoIterator<Item = Branch>, otherwise: &str) -> String {
    nested_choices(branches, "\n    ", otherwise)
}

fn nested_choices(
    branches: impl IntoIterator<Item = Branch>,
    gap: &str,
    otherwise: &str,
) -> String {
    let opening = |Branch { test, value }| format!("(ite {test} {value}{gap}");
    let openings = branches.into_iter().map(opening).collect_vec();
    format!("{}{otherwise}{}", openings.concat(), ")".repeat(openings.len()))
}

/// The conjunction of `parts`.
pub fn all(parts: impl IntoIterator<Item = String>) -> String {
    junction("and", "true", parts)
}

/// The disjunction of `parts`.
pub fn any(parts: impl IntoIterator<Item = String>) -> String {
    junction("or", "false", parts)
}

fn junction(word: &str, neutral: &str, parts: impl IntoIterator<Item = String>) -> String {
    match &parts.into_iter().filter(|part| part != neutral).collect_vec()[..] {
        [] => neutral.into(),
        [only] => only.clone(),
        parts => format!("({word} {})", parts.join(" ")),
    }
}
