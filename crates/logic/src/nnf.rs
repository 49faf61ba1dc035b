//! Negation normal form. Each subformula is converted once for each polarity, so nested
//! equivalences stay linear.

use oscsat_budget::{Budget, Stop};
use smallvec::{SmallVec, smallvec};

use crate::seen::Seen;
use crate::{Args, Entailment, Map, Op, Pass, Pool, Quantifier, Sort, Term, Uses, Warrant, deep};

/// A formula, and whether it is taken as it is or negated.
type Signed = (Term, bool);

/// The state of the pass, shared by all formulas of a problem.
#[derive(Default)]
pub struct Nnf {
    memo: Map<Signed, Term>,
    /// Whether it notes each of its steps.
    explains: bool,
}

impl Nnf {
    pub(crate) fn explaining() -> Self {
        Self { explains: true, ..Self::default() }
    }

    /// An equivalent of a lifted formula that uses only `∧`, `∨`, quantifiers and literals.
    pub fn run(&mut self, pool: &mut Pool, formula: Term, budget: &Budget) -> Result<Term, Stop> {
        let result = self.convert(pool, formula, true, budget)?;
        pool.note(Entailment::new(formula, result), Warrant::Pass(Pass::Nnf));
        Ok(result)
    }

    fn convert(
        &mut self,
        pool: &mut Pool,
        formula: Term,
        positive: bool,
        budget: &Budget,
    ) -> Result<Term, Stop> {
        if pool.head(formula).is_some() && !self.explains {
            return Ok(pool.signed(formula, positive));
        }
        if let Some(&done) = self.memo.get(&(formula, positive)) {
            return Ok(done);
        }
        pool.charge(budget)?;
        let args = pool.copy_args(formula);
        let result = deep(|| match pool.op(formula) {
            Op::Not => self.convert(pool, args[0], !positive, budget),
            Op::And | Op::Or => self.junction(pool, formula, positive, budget),
            Op::Eq if pool.sort(args[0]) == Sort::BOOL => {
                let branches = [(args[1], positive), (args[1], !positive)];
                self.choice(pool, (formula, positive), branches, budget)
            }
            Op::Ite => {
                let branches = [(args[1], positive), (args[2], positive)];
                self.choice(pool, (formula, positive), branches, budget)
            }
            Op::Bind(quantifier) => self.block(pool, quantifier, formula, positive, budget),
            _ => Ok(pool.signed(formula, positive)),
        })?;
        self.memo.insert((formula, positive), result);
        Ok(result)
    }

    fn junction(
        &mut self,
        pool: &mut Pool,
        formula: Term,
        positive: bool,
        budget: &Budget,
    ) -> Result<Term, Stop> {
        let (op, operands) = pool.operands(formula, positive);
        let parts = operands.iter().map(|&(term, sign)| self.convert(pool, term, sign, budget));
        let parts: Args = parts.collect::<Result<_, _>>()?;
        let result = pool.junction(op, parts);
        self.note(pool, (formula, positive), result, &operands);
        Ok(result)
    }

    /// A run of equal quantifiers becomes one block.
    fn block(
        &mut self,
        pool: &mut Pool,
        quantifier: Quantifier,
        formula: Term,
        positive: bool,
        budget: &Budget,
    ) -> Result<Term, Stop> {
        let mut vars = Args::new();
        let mut body = formula;
        while let Some((_, more, inner)) = pool.binder(body).filter(|b| b.0 == quantifier) {
            vars.extend_from_slice(more);
            body = inner;
        }
        let converted = self.convert(pool, body, positive, budget)?;
        let quantifier = if positive { quantifier } else { quantifier.dual() };
        let result = pool.bind(quantifier, &vars, converted);
        if self.explains {
            let bodies = Entailment::new(pool.signed(body, positive), converted);
            let from = pool.signed(formula, positive);
            pool.note_inside(from, result, bodies);
        }
        Ok(result)
    }

    /// `(¬condition ∨ then) ∧ (condition ∨ otherwise)`, where the condition is the first argument.
    fn choice(
        &mut self,
        pool: &mut Pool,
        choice: Signed,
        branches: [Signed; 2],
        budget: &Budget,
    ) -> Result<Term, Stop> {
        let (formula, positive) = choice;
        let condition = pool.args(formula)[0];
        let mut clauses = Args::new();
        for (escape, (branch, sign)) in [false, true].into_iter().zip(branches) {
            let parts = [
                self.convert(pool, condition, escape, budget)?,
                self.convert(pool, branch, sign, budget)?,
            ];
            let clause = pool.or(parts);
            self.note(pool, choice, clause, &[(condition, escape), (branch, sign)]);
            clauses.push(clause);
        }
        let result = pool.and(clauses.iter().copied());
        if self.explains {
            let from = pool.signed(formula, positive);
            pool.note_follows(from, result, clauses.iter().map(|&to| Entailment::new(from, to)));
        }
        Ok(result)
    }

    /// Notes that `result` follows from a formula, given the normal forms of its `parts`.
    fn note(&self, pool: &mut Pool, (formula, positive): Signed, result: Term, parts: &[Signed]) {
        if self.explains {
            let converted = |&(part, sign): &Signed| {
                Entailment::new(pool.signed(part, sign), self.memo[&(part, sign)])
            };
            let uses: Uses = parts.iter().map(converted).collect();
            let from = pool.signed(formula, positive);
            pool.note_follows(from, result, uses);
        }
    }
}

impl Pool {
    /// Reads a formula, negated unless `positive`, as one flat conjunction or disjunction of
    /// signed operands. Anything but `∧` and `∨` is a conjunction of itself.
    pub fn operands(&self, formula: Term, positive: bool) -> (Op, SmallVec<[Signed; 8]>) {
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
        let mut stack: SmallVec<[Signed; 16]> = smallvec![(formula, positive)];
        let mut seen = Seen::new();
        let mut parts = SmallVec::new();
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
