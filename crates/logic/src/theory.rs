//! The sorts and symbols of theories. The engines read them as uninterpreted, which is sound for
//! `unsat`. The kernel knows `<`, numerals and `± k` on the integers, and the fields of datatypes.
//! Z3 knows all.

use itertools::Itertools;
use smallvec::SmallVec;

use crate::{Name, Sort, Symbol, Term};

/// Numerals and offsets go up to this size, so that sums of them cannot overflow. A larger number
/// is left to Z3.
pub const MAX_NUMERAL: i64 = 1 << 40;

/// What an interpreted sort is.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Theory {
    /// `Int`
    Int,
    /// `Real`
    Real,
    /// Bit-vectors of this width.
    BitVec(u32),
    /// Arrays: the sorts of the indices, and then that of the elements.
    Array(Vec<Sort>),
    /// Sequences of this sort.
    Seq(Sort),
    /// A sort that only Z3 knows, by its spelling: `String`.
    Other(Name),
    /// A datatype that is no enumeration.
    Datatype(Vec<Variant>),
}

/// One constructor of a datatype, with the symbols that take its values apart.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Variant {
    /// It makes a value.
    pub constructor: Symbol,
    /// It holds of those values.
    pub tester: Symbol,
    /// One for each field.
    pub selectors: Vec<Symbol>,
}

/// What an interpreted symbol is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    /// This integer.
    Numeral(i64),
    /// The function that adds this integer.
    Offset(i64),
    /// `<` on the integers. The other comparisons are written with it.
    Less,
    /// That of a [`Variant`].
    Constructor,
    /// That of the variant with this constructor.
    Tester(Symbol),
    /// A field of the variant with this tester.
    Selector(Symbol),
    /// One that only Z3 knows. Its name is its spelling.
    Named,
    /// The same, and a script gives its sort with `as`.
    Qualified,
}

/// Tells one instance of an operator from all others.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct OperatorKey {
    pub operator: Operator,
    pub name: Name,
    /// Those of the arguments, and then that of the value.
    pub sorts: SmallVec<[Sort; 4]>,
}

impl Theory {
    /// The sort in SMT-LIB, given the `spelling` of other sorts; `None` for a datatype.
    pub fn spelling(&self, spelling: impl Fn(Sort) -> String) -> Option<String> {
        Some(match self {
            Self::Int => "Int".into(),
            Self::Real => "Real".into(),
            Self::BitVec(width) => format!("(_ BitVec {width})"),
            Self::Array(sorts) => {
                format!("(Array {})", sorts.iter().copied().map(spelling).join(" "))
            }
            Self::Seq(element) => format!("(Seq {})", spelling(*element)),
            Self::Other(name) => name.to_string(),
            Self::Datatype(_) => return None,
        })
    }
}

/// The integers between two ground terms, with both ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval {
    /// The least one, if there is one.
    pub lower: Option<Term>,
    /// The greatest one, if there is one.
    pub upper: Option<Term>,
}

/// A symbol of the solver's own that stands for a term of the script.
#[derive(Clone, Copy, Debug)]
pub struct Abbreviation {
    /// The symbol, applied to its parameters.
    pub name: Term,
    /// What it stands for.
    pub body: Term,
}
