//! Negation normal form. Each subformula is converted once for each polarity, so nested
//! equivalences stay linear.

use oscsat_budget::{Budget, Stop};

use crate::{Args, Map, Op, Pool, Set, Sort, Term, deep};

/// The state of the pass, shared by all formulas of a problem.
#[derive(Default)]
pub struct Nnf {
    memo: Map<(Term, bool), Term>,
}

impl Nnf {
    /// An equivalent of a lifted formula that uses only `∧`, `∨`, quantifiers and literals.
    pub fn run(&mut self, pool: &mut Pool, formula: Term, budget: &Budget) -> Result<Term, Stop> {
        self.convert(pool, formula, true, budget)
    }

    fn convert(
        &mut self,
        pool: &mut Pool,
        formula: Term,
        positive: bool,
        budget: &Budget,
    ) -> Result<Term, Stop> {
        if let Some(&done) = self.memo.get(&(formula, positive)) {
            return Ok(done);
        }
        pool.charge(budget)?;
        let args = pool.copy_args(formula);
        let result = deep(|| match pool.op(formula) {
            Op::Not => self.convert(pool, args[0], !positive, budget),
            Op::And | Op::Or => {
                let (op, operands) = pool.operands(formula, positive);
                let parts =
                    operands.into_iter().map(|(t, sign)| self.convert(pool, t, sign, budget));
                let parts: Args = parts.collect::<Result<_, _>>()?;
                Ok(pool.junction(op, parts))
            }
            Op::Eq if pool.sort(args[0]) == Sort::BOOL => {
                self.choice(pool, args[0], [(args[1], positive), (args[1], !positive)], budget)
            }
            Op::Ite => {
                self.choice(pool, args[0], [(args[1], positive), (args[2], positive)], budget)
            }
            Op::Bind(quantifier) => {
                // A run of equal quantifiers becomes one block.
                let (mut vars, mut body) = (Vec::new(), formula);
                while let Some((_, more, inner)) = pool.binder(body).filter(|b| b.0 == quantifier) {
                    vars.extend_from_slice(more);
                    body = inner;
                }
                let body = self.convert(pool, body, positive, budget)?;
                Ok(pool.bind(if positive { quantifier } else { quantifier.dual() }, &vars, body))
            }
            _ => Ok(pool.signed(formula, positive)),
        })?;
        self.memo.insert((formula, positive), result);
        Ok(result)
    }

    /// `(¬condition ∨ then) ∧ (condition ∨ otherwise)`.
    fn choice(
        &mut self,
        pool: &mut Pool,
        condition: Term,
        branches: [(Term, bool); 2],
        budget: &Budget,
    ) -> Result<Term, Stop> {
        let mut clauses = Args::new();
        for (escape, (branch, sign)) in [false, true].into_iter().zip(branches) {
            let escape = self.convert(pool, condition, escape, budget)?;
            let branch = self.convert(pool, branch, sign, budget)?;
            clauses.push(pool.or([escape, branch]));
        }
        Ok(pool.and(clauses))
    }
}

impl Pool {
    /// Reads a formula, negated unless `positive`, as one flat conjunction or disjunction of
    /// signed operands. Anything but `∧` and `∨` is a conjunction of itself.
    pub fn operands(&self, formula: Term, positive: bool) -> (Op, Vec<(Term, bool)>) {
        let read = |formula: Term, positive: bool| {
            let (term, sign) = self.unsigned(formula);
            let op = match (self.op(term), sign == positive) {
                (Op::And, true) | (Op::Or, false) => Some(Op::And),
                (Op::Or, true) | (Op::And, false) => Some(Op::Or),
                _ => None,
            };
            (term, sign == positive, op)
        };
        let outer = read(formula, positive).2.unwrap_or(Op::And);
        let (mut stack, mut seen, mut parts) = (vec![(formula, positive)], Set::default(), vec![]);
        while let Some((next, sign)) = stack.pop() {
            let (term, sign, op) = read(next, sign);
            if !seen.insert((term, sign)) {
                continue;
            }
            if op == Some(outer) {
                stack.extend(self.args(term).iter().rev().map(|&arg| (arg, sign)));
            } else {
                parts.push((term, sign));
            }
        }
        (outer, parts)
    }
}
