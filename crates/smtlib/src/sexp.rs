//! One command as a flat tree, so that no depth of nesting needs recursion to build or drop.

use std::borrow::Cow;
use std::ops::Range;

use smallvec::SmallVec;

use crate::decode::text;
use crate::{Diagnostic, Error, Fault};

/// About this much of a comment is kept.
const MAX_COMMENT_BYTES: usize = 1000;

/// What an s-expression is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// `( … )`
    List,
    /// A simple symbol or reserved word.
    Symbol,
    /// `|…|`
    Quoted,
    /// `:name`
    Keyword,
    /// A numeral, decimal or bit-vector constant.
    Number,
    /// `"…"`
    String,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Item {
    pub kind: Kind,
    pub start: u32,
    pub end: u32,
    /// The index of the first item after this one's subtree.
    pub next: u32,
}

/// A top-level s-expression with its source text.
#[derive(Clone, Debug, Default)]
pub struct Sexp {
    /// The expression, after up to a screenful of the line that it starts on.
    pub(crate) text: Vec<u8>,
    pub(crate) items: Vec<Item>,
    /// The line where `text` starts, from 0.
    pub(crate) line: usize,
    /// The characters of that line before `text`.
    pub(crate) column: usize,
    /// The start of the comment on the lines right above it.
    pub(crate) heading: String,
    /// The comment that followed the expression before it, on the same line.
    pub(crate) afterword: String,
}

impl Sexp {
    /// The whole expression.
    pub fn root(&self) -> Expr<'_> {
        Expr { sexp: self, index: 0 }
    }

    /// The line where it starts.
    pub fn line(&self) -> usize {
        self.line + 1
    }

    /// The line where it ends.
    pub fn last_line(&self) -> usize {
        self.line() + self.text.iter().filter(|&&byte| byte == b'\n').count()
    }

    /// Takes note of the comment that `text` ends with, from `start` on, and that no expression is
    /// around.
    pub(crate) fn note_comment(&mut self, start: usize) {
        let is_alone = self.column == 0 && self.text[..start].iter().all(u8::is_ascii_whitespace);
        let end = self.text.len().min(start + MAX_COMMENT_BYTES);
        let words = text(&self.text[start..end]);
        let comment = if is_alone { &mut self.heading } else { &mut self.afterword };
        if comment.len() < MAX_COMMENT_BYTES {
            comment.extend((!comment.is_empty()).then_some(' '));
            comment.push_str(words.trim_start_matches(';').trim());
        }
    }

    pub(crate) fn diagnose(&self, span: Range<usize>, fault: Fault) -> Diagnostic {
        let newline = |byte: &u8| *byte == b'\n';
        let before = &self.text[..span.start];
        let line_start = before.iter().rposition(newline).map_or(0, |at| at + 1);
        let rest = &self.text[span.start..];
        let rest = &rest[..rest.iter().position(newline).unwrap_or(rest.len())];
        let (marked, after) = rest.split_at(span.len().min(rest.len()));
        let line = self.line() + before.iter().filter(|byte| newline(byte)).count();
        let before = text(&before[line_start..]);
        let column = before.chars().count() + 1 + if line_start == 0 { self.column } else { 0 };
        Diagnostic::new(fault, line, column, [&before, &text(marked), &text(after)])
    }
}

/// A part of a [`Sexp`].
#[derive(Clone, Copy, Debug)]
pub struct Expr<'a> {
    sexp: &'a Sexp,
    index: u32,
}

/// The elements of a list.
pub type Exprs<'a> = SmallVec<[Expr<'a>; 4]>;

impl<'a> Expr<'a> {
    fn item(self) -> Item {
        self.sexp.items[self.index as usize]
    }

    fn span(self) -> Range<usize> {
        self.item().start as usize..self.item().end as usize
    }

    /// What it is.
    pub fn kind(self) -> Kind {
        self.item().kind
    }

    /// Its source text.
    pub fn source(self) -> Cow<'a, str> {
        text(&self.sexp.text[self.span()])
    }

    /// Its tokens on one line, without comments.
    pub fn compact(self) -> String {
        let mut out = String::new();
        let mut ends = Vec::new();
        for index in self.index..self.item().next {
            let part = Expr { index, ..self };
            if !out.is_empty() && !out.ends_with('(') {
                out.push(' ');
            }
            if part.kind() == Kind::List {
                out.push('(');
                ends.push(part.item().next);
            } else {
                out.push_str(&part.source());
            }
            while ends.pop_if(|end| *end == index + 1).is_some() {
                out.push(')');
            }
        }
        out
    }

    /// The text of an atom, without the bars or quotes around it.
    pub fn content(self) -> Cow<'a, str> {
        let span = self.span();
        let inner = || text(&self.sexp.text[span.start + 1..span.end - 1]);
        match self.kind() {
            Kind::Quoted => inner(),
            Kind::String => inner().replace("\"\"", "\"").into(),
            _ => self.source(),
        }
    }

    /// Whether it is exactly this unquoted word.
    pub fn is(self, word: &str) -> bool {
        &self.sexp.text[self.span()] == word.as_bytes()
    }

    /// The word, if it is one of those that start a special form of term; else empty.
    pub(crate) fn reserved_word(self) -> &'static str {
        let words = ["let", "forall", "exists", "!", "as", "match", "_", "lambda"];
        words.into_iter().find(|word| self.is(word)).unwrap_or_default()
    }

    /// The elements of a list; none for an atom.
    pub fn children(self) -> Exprs<'a> {
        let mut children = Exprs::new();
        let mut index = self.index + 1;
        while index < self.item().next {
            children.push(Expr { index, ..self });
            index = self.sexp.items[index as usize].next;
        }
        children
    }

    /// An error that points here.
    pub fn error(self, fault: Fault) -> Error {
        self.sexp.diagnose(self.span(), fault).into()
    }

    pub(crate) fn expected(self, what: &'static str) -> Error {
        self.error(Fault::Expected(what))
    }

    pub(crate) fn list(self, what: &'static str) -> Result<Exprs<'a>, Error> {
        if self.kind() == Kind::List { Ok(self.children()) } else { Err(self.expected(what)) }
    }

    pub(crate) fn pair(self, what: &'static str) -> Result<[Expr<'a>; 2], Error> {
        self.children()[..].try_into().map_err(|_| self.expected(what))
    }

    pub(crate) fn symbol(self) -> Result<Cow<'a, str>, Error> {
        match self.kind() {
            Kind::Symbol | Kind::Quoted => Ok(self.content()),
            _ => Err(self.expected("a symbol")),
        }
    }

    /// The value of a numeral.
    pub fn numeral(self) -> Result<u64, Error> {
        self.source().parse().map_err(|_| self.expected("a numeral"))
    }

    /// The value of `true` or `false`.
    pub fn boolean(self) -> Result<bool, Error> {
        self.source().parse().map_err(|_| self.expected("true or false"))
    }
}
