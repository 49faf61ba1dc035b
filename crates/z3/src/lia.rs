//! Sentences of linear integer arithmetic, which Z3 decides.

use oscsat_budget::{Budget, Stop};
use z3::Solver;
use z3::ast::{self, Bool, exists_const};

use crate::check::{Satisfiability, check, prepare, with_stack};

/// The nesting that the stack is made for. Sentences about structures are far flatter.
const DEPTH: usize = 1 << 14;

/// Runs `work`, which makes and decides formulas, once Z3 is ready for it.
pub fn with_z3<T>(work: impl FnOnce() -> Result<T, Stop>) -> Result<T, Stop> {
    prepare()?;
    with_stack(DEPTH, work)
}

/// A variable plus a constant, or just a constant.
#[derive(Clone, Debug)]
pub struct Int {
    var: Option<ast::Int>,
    offset: i64,
}

/// A formula. Constants are folded, so that decided cases never reach Z3.
#[derive(Clone, Debug)]
pub struct Formula(Form);

#[derive(Clone, Debug, PartialEq)]
enum Form {
    Constant(bool),
    Open(Bool),
}

impl Int {
    /// A number.
    pub fn constant(offset: i64) -> Self {
        Self { var: None, offset }
    }

    /// A new variable.
    pub fn fresh() -> Self {
        Self { var: Some(ast::Int::fresh_const("i")), offset: 0 }
    }

    /// `self + offset`.
    pub fn plus(&self, offset: i64) -> Self {
        Self { var: self.var.clone(), offset: self.offset + offset }
    }

    /// `self ≤ other`.
    pub fn at_most(&self, other: &Self) -> Formula {
        if self.var == other.var {
            return Formula::constant(self.offset <= other.offset);
        }
        let side = |int: &Self| int.var.clone().unwrap_or_else(|| ast::Int::from_i64(0));
        let difference = ast::Int::sub(&[side(self), side(other)]);
        Formula(Form::Open(difference.le(ast::Int::from_i64(other.offset - self.offset))))
    }

    /// `self = other`.
    pub fn equals(&self, other: &Self) -> Formula {
        Formula::all([self.at_most(other), other.at_most(self)])
    }
}

impl Formula {
    /// `true` or `false`.
    pub fn constant(value: bool) -> Self {
        Self(Form::Constant(value))
    }

    /// Whether it is this constant.
    pub fn is(&self, value: bool) -> bool {
        self.0 == Form::Constant(value)
    }

    /// The negation.
    pub fn negated(&self) -> Self {
        match &self.0 {
            Form::Constant(value) => Self::constant(!value),
            Form::Open(formula) => Self(Form::Open(formula.not())),
        }
    }

    /// The conjunction.
    pub fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::junction(true, parts)
    }

    /// The disjunction.
    pub fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::junction(false, parts)
    }

    fn junction(neutral: bool, parts: impl IntoIterator<Item = Self>) -> Self {
        let mut open = Vec::new();
        for part in parts {
            match part.0 {
                Form::Constant(value) if value != neutral => return Self::constant(value),
                Form::Constant(_) => {}
                Form::Open(formula) => open.push(formula),
            }
        }
        match open.len() {
            0 => Self::constant(neutral),
            1 => Self(Form::Open(open.remove(0))),
            _ => Self(Form::Open(if neutral { Bool::and(&open) } else { Bool::or(&open) })),
        }
    }

    /// `∃var. self`, for an [`Int::fresh`]; a constant binds nothing.
    pub fn exists(self, var: &Int) -> Self {
        match (self.0, &var.var) {
            (Form::Open(body), Some(var)) => Self(Form::Open(exists_const(&[var], &[], &body))),
            (same, _) => Self(same),
        }
    }

    /// The truth of a sentence; `None` if Z3 gives up.
    pub fn decide(&self, budget: &Budget) -> Result<Option<bool>, Stop> {
        match &self.0 {
            Form::Constant(value) => Ok(Some(*value)),
            Form::Open(sentence) => {
                let solver = Solver::new_for_logic("LIA").unwrap_or_default();
                solver.assert(sentence);
                let result = check(&solver, &[], budget)?;
                Ok((result != Satisfiability::Unknown).then_some(result == Satisfiability::Sat))
            }
        }
    }
}
