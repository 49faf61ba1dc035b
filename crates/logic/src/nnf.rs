//! Negation normal form. Each subformula is converted once for each polarity, so nested
//! equivalences stay linear.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use smallvec::{SmallVec, smallvec};

use crate::seen::Seen;
use crate::{Args, Entailment, Map, Op, Pass, Pool, Quantifier, Sort, Term, Uses, Warrant, deep};

/// A formula, taken as it is or negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Signed {
    /// The formula.
    pub formula: Term,
    /// Whether it is taken as it is.
    pub positive: bool,
}

impl Signed {
    /// `formula`, negated unless `positive`.
    pub fn new(formula: Term, positive: bool) -> Self {
        Self { formula, positive }
    }

    /// With the other sign.
    #[must_use]
    pub fn negated(self) -> Self {
        Self::new(self.formula, !self.positive)
    }

    /// The same, with an outer negation moved into the sign.
    #[must_use]
    pub fn stripped(self, pool: &Pool) -> Self {
        let (formula, positive) = pool.unsigned(self.formula);
        Self::new(formula, positive == self.positive)
    }

    /// Whether it reads as `∧` or as `∨`, if as either.
    fn junction(self, pool: &Pool) -> Option<Op> {
        match (pool.op(self.formula), self.positive) {
            (Op::And, true) | (Op::Or, false) => Some(Op::And),
            (Op::Or, true) | (Op::And, false) => Some(Op::Or),
            _ => None,
        }
    }

    fn term(self, pool: &mut Pool) -> Term {
        pool.signed(self.formula, self.positive)
    }
}

/// One flat conjunction or disjunction.
pub struct Operands {
    /// Which of the two it is.
    pub op: Op,
    /// Its parts.
    pub parts: SmallVec<[Signed; 8]>,
}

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
        let result = self.convert(pool, Signed::new(formula, true), budget)?;
        pool.note(Entailment::new(formula, result), Warrant::Pass(Pass::Nnf));
        Ok(result)
    }

    fn convert(&mut self, pool: &mut Pool, signed: Signed, budget: &Budget) -> Result<Term, Stop> {
        let Signed { formula, positive } = signed;
        if pool.head(formula).is_some() && !self.explains {
            return Ok(signed.term(pool));
        }
        if let Some(&done) = self.memo.get(&signed) {
            return Ok(done);
        }
        pool.charge(budget)?;
        let args = pool.copy_args(formula);
        let argument = |at: usize| Signed::new(args[at], positive);
        let result = deep(|| match pool.op(formula) {
            Op::Not => self.convert(pool, argument(0).negated(), budget),
            Op::And | Op::Or => self.junction(pool, signed, budget),
            Op::Eq if pool.sort(args[0]) == Sort::BOOL => {
                self.choice(pool, signed, [argument(1), argument(1).negated()], budget)
            }
            Op::Ite => self.choice(pool, signed, [argument(1), argument(2)], budget),
            Op::Bind(quantifier) => self.block(pool, quantifier, signed, budget),
            _ => Ok(signed.term(pool)),
        })?;
        self.memo.insert(signed, result);
        Ok(result)
    }

    fn junction(
        &mut self,
        pool: &mut Pool,
        junction: Signed,
        budget: &Budget,
    ) -> Result<Term, Stop> {
        let Operands { op, parts } = pool.operands(junction);
        let converted: Args =
            parts.iter().map(|&part| self.convert(pool, part, budget)).try_collect()?;
        let result = pool.junction(op, converted);
        self.note(pool, junction, result, &parts);
        Ok(result)
    }

    /// A run of equal quantifiers becomes one block.
    fn block(
        &mut self,
        pool: &mut Pool,
        quantifier: Quantifier,
        Signed { formula, positive }: Signed,
        budget: &Budget,
    ) -> Result<Term, Stop> {
        let mut vars = Args::new();
        let mut body = formula;
        while let Some((next, more, inner)) = pool.binder(body)
            && next == quantifier
        {
            vars.extend_from_slice(more);
            body = inner;
        }
        let converted = self.convert(pool, Signed::new(body, positive), budget)?;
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
        let condition = Signed::new(pool.args(choice.formula)[0], true);
        let mut clauses = Args::new();
        for (escape, branch) in [condition.negated(), condition].into_iter().zip(branches) {
            let parts = [self.convert(pool, escape, budget)?, self.convert(pool, branch, budget)?];
            let clause = pool.or(parts);
            self.note(pool, choice, clause, &[escape, branch]);
            clauses.push(clause);
        }
        let result = pool.and(clauses.iter().copied());
        if self.explains {
            let from = choice.term(pool);
            pool.note_follows(from, result, clauses.iter().map(|&to| Entailment::new(from, to)));
        }
        Ok(result)
    }

    /// Notes that `result` follows from a formula, given the normal forms of its `parts`.
    fn note(&self, pool: &mut Pool, formula: Signed, result: Term, parts: &[Signed]) {
        if self.explains {
            let uses: Uses = parts
                .iter()
                .map(|part| Entailment::new(part.term(pool), self.memo[part]))
                .collect();
            let from = formula.term(pool);
            pool.note_follows(from, result, uses);
        }
    }
}

impl Pool {
    /// Reads `formula` as one flat conjunction or disjunction. Anything but `∧` and `∨` is a
    /// conjunction of itself.
    pub fn operands(&self, formula: Signed) -> Operands {
        let op = formula.stripped(self).junction(self).unwrap_or(Op::And);
        let mut stack: SmallVec<[Signed; 16]> = smallvec![formula];
        let mut seen = Seen::new();
        let mut parts = SmallVec::new();
        while let Some(next) = stack.pop() {
            let next = next.stripped(self);
            if !seen.insert(next) {
                continue;
            }
            if next.junction(self) == Some(op) {
                let args = self.args(next.formula).iter().rev();
                stack.extend(args.map(|&arg| Signed::new(arg, next.positive)));
            } else {
                parts.push(next);
            }
        }
        Operands { op, parts }
    }
}
