//! What can be wrong with a script, and how it is shown.

use std::{fmt, io};

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use oscsat_budget::Stop;
use oscsat_logic::UnknownSemantics;

/// The deepest nesting of parentheses that is read.
pub const MAX_NESTING: usize = 1_000_000;

/// The size of the largest command that is read.
pub const MAX_COMMAND_BYTES: usize = 1 << 30;

/// Why a command was not carried out.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The script is wrong.
    #[error(transparent)]
    Script(#[from] Diagnostic),
    /// The input could not be read.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// A limit was reached.
    #[error(transparent)]
    Stopped(#[from] Stop),
}

/// A mistake in a script.
#[derive(Clone, Debug, thiserror::Error)]
#[allow(missing_docs, reason = "the messages say what each variant means")]
pub enum Fault {
    #[error("this `{0}` is never closed")]
    Unclosed(&'static str),
    #[error("this `)` closes nothing")]
    Unopened,
    #[error("nested deeper than the limit of {MAX_NESTING} levels")]
    TooDeep,
    #[error("a command is longer than the limit of {MAX_COMMAND_BYTES} bytes")]
    TooLong,
    #[error("expected {0}")]
    Expected(&'static str),
    #[error("unknown {what} `{}`{}", brief(name), near.as_ref().map(|n| format!("; did you mean `{}`?", brief(n))).unwrap_or_default())]
    Unknown { what: &'static str, name: String, near: Option<String> },
    #[error("`{}` is already declared", brief(.0))]
    Redeclared(String),
    #[error("`{}` is ambiguous; give its sort with `as`", brief(.0))]
    Ambiguous(String),
    #[error("`{}` takes {expected} argument(s), and has {found}", brief(name))]
    Arity { name: String, expected: usize, found: usize },
    #[error("expected a term of sort {}, and found one of sort {}", brief(expected), brief(found))]
    Sort { expected: String, found: String },
    #[error("oscsat does not support {}", quoted(.0))]
    Unsupported(String),
    #[error("this needs a check-sat that answered {0}, with no change since")]
    Premature(&'static str),
    #[error("the model gives no value to some term here")]
    NoValue,
    #[error("cannot pop {asked} level(s): there are {depth}")]
    Pop { asked: u64, depth: u64 },
    #[error(transparent)]
    Semantics(#[from] UnknownSemantics),
}

impl Fault {
    /// Whether the rest of the input cannot be read either.
    pub fn is_fatal(&self) -> bool {
        matches!(self, Self::TooDeep | Self::TooLong)
    }

    pub(crate) fn unknown<'a>(
        what: &'static str,
        name: &str,
        known: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        Self::Unknown { what, name: name.into(), near: nearest(name, known).map(String::from) }
    }
}

/// The known name that `name` is most likely a slip for.
pub fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let lower = name.to_lowercase();
    let tolerance = name.len().div_ceil(3).min(3);
    let close = |other: &&str| name.len() <= 64 && other.len().abs_diff(name.len()) <= tolerance;
    let scored = known.into_iter().filter(close).take(10_000);
    let scored = scored.map(|other| (strsim::osa_distance(&lower, &other.to_lowercase()), other));
    // Something of the name must be left, or every one-letter name would be near every other.
    let is_near = |&(distance, _): &(usize, _)| distance <= tolerance && distance < name.len();
    scored.min().filter(is_near).map(|(_, other)| other)
}

/// The most characters of source that one part of a message shows.
const SHOWN: usize = 100;

fn printable(characters: impl Iterator<Item = char>) -> String {
    characters.map(|c| if c.is_control() { ' ' } else { c }).collect()
}

fn brief(text: &str) -> String {
    let ellipsis = text.chars().nth(SHOWN).map(|_| '…');
    printable(text.chars().take(SHOWN).chain(ellipsis))
}

/// A word or an expression of the script stands in backquotes, and a description does not.
fn quoted(what: &str) -> String {
    if what.starts_with("a ") { what.into() } else { format!("`{}`", brief(what)) }
}

/// A [`Fault`] and its place.
#[derive(Clone, Debug)]
pub struct Diagnostic(Box<Located>);

#[derive(Clone, Debug)]
struct Located {
    fault: Fault,
    line: usize,
    column: usize,
    /// The source line before, at and after the place.
    excerpt: [String; 3],
}

impl Diagnostic {
    pub(crate) fn new(fault: Fault, line: usize, column: usize, excerpt: [&str; 3]) -> Self {
        let [before, marked, after] = excerpt;
        let before = printable(before.chars().skip(before.chars().count().saturating_sub(SHOWN)));
        let excerpt = [before, brief(marked), brief(after)];
        Self(Box::new(Located { fault, line, column, excerpt }))
    }

    /// What is wrong.
    pub fn fault(&self) -> &Fault {
        &self.0.fault
    }

    /// The line and column, both from 1.
    pub fn position(&self) -> (usize, usize) {
        (self.0.line, self.0.column)
    }

    /// The message over its source line and a caret. `origin` names the input.
    pub fn render(&self, origin: &str) -> String {
        let Located { fault, line, column, excerpt } = &*self.0;
        let source = excerpt.concat();
        let start = excerpt[0].len();
        let mark = AnnotationKind::Primary.span(start..start + excerpt[1].len());
        let snippet = Snippet::source(&source).line_start(*line).annotation(mark);
        let title = format!("{origin}:{line}:{column}: {fault}");
        Renderer::plain().render(&[Level::ERROR.primary_title(title).element(snippet)])
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {} column {}: {}", self.0.line, self.0.column, self.0.fault)
    }
}

impl std::error::Error for Diagnostic {}
