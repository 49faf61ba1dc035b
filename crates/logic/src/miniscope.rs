//! Moves quantifiers inwards, so that `∀x,y. A(x) ∨ B(y)` is two formulas of one variable and a
//! Skolem function takes few arguments.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};

use crate::{Args, Map, Op, Pool, Quantifier, Sort, Term, deep};

/// Each variable is moved on its own, which is quadratic; larger blocks stay where they are.
const MAX_BLOCK: usize = 64;

/// The state of the pass, shared by all formulas of a problem.
pub struct Miniscoper {
    innermost: Option<Sort>,
    memo: Map<Term, Term>,
    pushed: Map<(Quantifier, Term, Term), Term>,
}

impl Miniscoper {
    /// Variables of the sort `innermost` are moved first, which separates as many as possible.
    pub fn new(innermost: Option<Sort>) -> Self {
        Self { innermost, memo: Map::default(), pushed: Map::default() }
    }

    /// An equivalent of a formula in negation normal form.
    pub fn run(&mut self, pool: &mut Pool, formula: Term, budget: &Budget) -> Result<Term, Stop> {
        if !pool.is_quantified(formula) {
            return Ok(formula);
        }
        if let Some(&done) = self.memo.get(&formula) {
            return Ok(done);
        }
        pool.charge(budget)?;
        let mut args = pool.map_args(formula, |pool, arg| self.run(pool, arg, budget))?;
        let result = match (pool.op(formula), args.pop()) {
            (Op::Bind(quantifier), Some(mut body)) if args.len() <= MAX_BLOCK => {
                let parts = pool.operands(body, true).1;
                let uses = |var| parts.iter().filter(|part| pool.mentions(part.0, var)).count();
                args.sort_by_cached_key(|&v| (Some(pool.sort(v)) != self.innermost, uses(v)));
                for var in args {
                    body = self.push(pool, quantifier, var, body, budget)?;
                }
                body
            }
            (_, last) => {
                args.extend(last);
                pool.rebuild(formula, &args)
            }
        };
        self.memo.insert(formula, result);
        Ok(result)
    }

    fn push(
        &mut self,
        pool: &mut Pool,
        quantifier: Quantifier,
        var: Term,
        body: Term,
        budget: &Budget,
    ) -> Result<Term, Stop> {
        if !pool.mentions(body, var) {
            return Ok(body);
        }
        if let Some(&done) = self.pushed.get(&(quantifier, var, body)) {
            return Ok(done);
        }
        pool.charge(budget)?;
        let distributes = if quantifier == Quantifier::Forall { Op::And } else { Op::Or };
        let result = deep(|| match pool.op(body) {
            op if op == distributes => {
                let parts =
                    pool.map_args(body, |pool, t| self.push(pool, quantifier, var, t, budget))?;
                Ok(pool.junction(op, parts))
            }
            op @ (Op::And | Op::Or) => {
                let mut parts = pool.flatten(op, body);
                let first = parts.iter().position(|&part| pool.mentions(part, var)).unwrap_or(0);
                let inside = parts.extract_if(.., |part| pool.mentions(*part, var)).collect_vec();
                let bound = match inside[..] {
                    [only] => self.push(pool, quantifier, var, only, budget)?,
                    _ => {
                        let inside = pool.junction(op, inside);
                        pool.bind(quantifier, &[var], inside)
                    }
                };
                parts.insert(first, bound);
                Ok(pool.junction(op, parts))
            }
            Op::Bind(inner) if inner == quantifier => {
                self.commute(pool, quantifier, var, body, budget)
            }
            _ => Ok(pool.bind(quantifier, &[var], body)),
        })?;
        self.pushed.insert((quantifier, var, body), result);
        Ok(result)
    }

    /// Moves `var` past a block of the same quantifier, and joins the block if it gets no further.
    fn commute(
        &mut self,
        pool: &mut Pool,
        quantifier: Quantifier,
        var: Term,
        block: Term,
        budget: &Budget,
    ) -> Result<Term, Stop> {
        let mut vars: Args = pool.copy_args(block);
        let inner = vars.pop().unwrap_or(block);
        let mut body = self.push(pool, quantifier, var, inner, budget)?;
        if let Some((_, more, inner)) = pool.binder(body).filter(|binder| binder.0 == quantifier) {
            vars.extend_from_slice(more);
            body = inner;
        }
        Ok(pool.bind(quantifier, &vars, body))
    }
}
