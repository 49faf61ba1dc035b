//! The literals that patterns about a few variables are made of.

use itertools::Itertools;
use oscsat_logic::{Args, Pool, Term};

use crate::language::Language;

/// How complicated a term, a literal or a set of literals is.
pub(crate) type Weight = u32;

/// The weight of a literal about variables and constants. Each application adds 1.
pub(crate) const LITERAL: Weight = 3;
/// How deep the terms of a literal are nested.
pub(crate) const MAX_TERM_DEPTH: usize = 2;
/// The most literals of a focus: one for each bit of a mask.
const MAX_LITERALS: usize = u128::BITS as usize;

#[derive(Clone, Copy)]
pub(crate) struct Literal {
    pub formula: Term,
    pub weight: Weight,
    /// Whether it holds in its scene only for want of a reason not to.
    pub is_accident: bool,
}

impl Literal {
    pub fn new(formula: Term, weight: Weight) -> Self {
        Self { formula, weight, is_accident: false }
    }
}

pub(crate) struct Focus {
    pub variables: Args,
    /// Lightest first.
    pub literals: Vec<Literal>,
    /// The terms with variables that the literals are about, lightest first.
    pub terms: Vec<Term>,
}

impl Focus {
    /// The focus of the lightest `literals` that a lemma could need.
    pub fn new(
        pool: &Pool,
        language: &Language,
        variables: Args,
        mut literals: Vec<Literal>,
        mut terms: Vec<Term>,
    ) -> Self {
        terms.retain(|&term| !pool.is_closed(term));
        literals.sort_by_key(|literal| literal.weight);
        let is_useful = |literal: &Literal| {
            !language.is_truism(pool, literal.formula)
                && language.may_recur(pool, &[literal.formula], &terms)
        };
        let literals = literals.into_iter().unique_by(|literal| literal.formula).filter(is_useful);
        Self { variables, literals: literals.take(MAX_LITERALS).collect(), terms }
    }
}
