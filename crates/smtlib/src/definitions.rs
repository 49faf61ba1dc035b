//! What the names of sorts stand for, and the sorts of functions.

use std::sync::Arc;

use oscsat_logic::{Name, Sort};
use smallvec::SmallVec;

/// A sort with the parameters of a `define-sort` left open.
#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    pub pieces: Vec<Piece>,
}

impl Pattern {
    pub fn is_parameter(&self, index: usize) -> bool {
        matches!(self.pieces[..], [Piece::Parameter(only)] if only == index)
    }
}

/// One step of a [`Pattern`], in postfix order.
#[derive(Clone, Debug)]
pub(crate) enum Piece {
    Parameter(usize),
    Apply(SortDefinition),
}

/// What a sort name stands for.
#[derive(Clone, Debug)]
pub(crate) enum SortDefinition {
    Plain(Sort),
    Constructor { name: Arc<str>, arity: usize },
    Alias { arity: usize, body: Arc<Pattern> },
    Array { arity: usize },
    Set,
    Seq,
    RegEx,
}

impl SortDefinition {
    pub fn arity(&self) -> usize {
        match *self {
            Self::Plain(_) => 0,
            Self::Constructor { arity, .. } | Self::Alias { arity, .. } | Self::Array { arity } => {
                arity
            }
            Self::Set | Self::Seq | Self::RegEx => 1,
        }
    }
}

#[derive(Debug)]
pub(crate) struct Field {
    pub name: Name,
    pub sort: Pattern,
}

#[derive(Debug)]
pub(crate) struct Constructor {
    pub name: Name,
    pub fields: Vec<Field>,
}

/// A datatype with its parameters left open.
#[derive(Debug)]
pub(crate) struct Template {
    pub name: Name,
    pub arity: usize,
    pub constructors: Vec<Constructor>,
}

/// The sorts of the arguments of a function, and that of its value.
#[derive(PartialEq, Eq)]
pub(crate) struct Signature {
    pub domain: SmallVec<[Sort; 4]>,
    pub range: Sort,
}
