//! From the terms of a pool to the kernel's. This is where sorts are checked.
//!
//! A variable of the pool always becomes the same free variable, and a quantifier binds just its
//! free occurrences in the body. So an inner quantifier hides an outer one of the same variable.

use oscsat_logic::{self as logic, Map, Op, Pool, Quantifier, Sort, deep};

use crate::rejection::{Rejection, require};
use crate::term::{Args, Head, Term, Terms};

/// Imports from one pool, which may grow in the meantime.
pub(crate) struct Importer<'a> {
    pub pool: &'a Pool,
    pub terms: &'a mut Terms,
    pub memo: &'a mut Map<logic::Term, Term>,
}

impl Importer<'_> {
    pub fn term(&mut self, term: logic::Term) -> Result<Term, Rejection> {
        if let Some(&done) = self.memo.get(&term) {
            return Ok(done);
        }
        let args = deep(|| self.all(self.pool.args(term)))?;
        let result = self.build(term, &args)?;
        self.memo.insert(term, result);
        Ok(result)
    }

    pub fn all(&mut self, terms: &[logic::Term]) -> Result<Args, Rejection> {
        terms.iter().map(|&term| self.term(term)).collect()
    }

    pub fn of_sort(&mut self, term: logic::Term, sort: Sort) -> Result<Term, Rejection> {
        let term = self.term(term)?;
        self.check_sorts(&[term], [sort])?;
        Ok(term)
    }

    pub fn formula(&mut self, formula: logic::Term) -> Result<Term, Rejection> {
        self.of_sort(formula, Sort::BOOL)
    }

    pub fn variables(&mut self, variables: &[logic::Term]) -> Result<Args, Rejection> {
        let variables = self.all(variables)?;
        self.check_variables(&variables)?;
        Ok(variables)
    }

    /// Terms that may stand for `variables`.
    pub fn values(
        &mut self,
        values: &[logic::Term],
        variables: &[Term],
    ) -> Result<Args, Rejection> {
        let values = self.all(values)?;
        self.check_sorts(&values, variables.iter().map(|&variable| self.terms.sort(variable)))?;
        Ok(values)
    }

    fn check_variables(&self, terms: &[Term]) -> Result<(), Rejection> {
        require(terms.iter().all(|&term| self.terms.is_variable(term)), Rejection::NotAVariable)
    }

    fn check_sorts(
        &self,
        terms: &[Term],
        sorts: impl IntoIterator<Item = Sort>,
    ) -> Result<(), Rejection> {
        require(terms.iter().map(|&term| self.terms.sort(term)).eq(sorts), Rejection::IllSorted)
    }

    fn check_formulas(&self, terms: &[Term]) -> Result<(), Rejection> {
        self.check_sorts(terms, terms.iter().map(|_| Sort::BOOL))
    }

    /// The head of `term` over its imported arguments.
    fn build(&mut self, term: logic::Term, args: &[Term]) -> Result<Term, Rejection> {
        Ok(match (self.pool.op(term), args) {
            (Op::Const(value), []) => Term::TRUE.signed(value),
            (Op::Var(_), []) => self.terms.variable(self.pool.sort(term)),
            (Op::App(symbol), _) => {
                let info = self.pool.info(symbol);
                self.check_sorts(args, info.domain.iter().copied())?;
                self.terms.intern(Head::App(symbol), info.range, args)
            }
            (Op::Not, &[formula]) => {
                self.check_formulas(args)?;
                !formula
            }
            (Op::And, _) => {
                self.check_formulas(args)?;
                self.terms.and(args)
            }
            (Op::Or, _) => {
                self.check_formulas(args)?;
                self.terms.or(args)
            }
            (Op::Eq, &[left, right]) => {
                self.check_sorts(&[right], [self.terms.sort(left)])?;
                self.terms.equal(left, right)
            }
            (Op::Ite, &[condition, then, otherwise]) => {
                self.check_sorts(&[condition, otherwise], [Sort::BOOL, self.terms.sort(then)])?;
                self.terms.ite(condition, then, otherwise)
            }
            (Op::Bind(quantifier), &[ref variables @ .., body]) => {
                self.check_variables(variables)?;
                self.check_formulas(&[body])?;
                match quantifier {
                    Quantifier::Forall => self.terms.forall(variables, body),
                    Quantifier::Exists => self.terms.exists(variables, body),
                }
            }
            _ => return Err(Rejection::IllSorted),
        })
    }
}
