//! The elements behind the truth value of a formula.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_logic::{Op, Pool, Quantifier, Set, Sort, Term, deep};
use oscsat_logic::{Operands, Signed};

use crate::{Element, Evaluator, Program, Reach, Structure};

/// Among this many solutions, the one with the smallest indices is shown.
const CHOICES: usize = 256;

/// A part of a goal that fails in a structure.
#[derive(Clone, Debug)]
pub struct Counterexample {
    /// The sentence.
    pub claim: Term,
    /// Its truth value, which is not what the goal says.
    pub value: bool,
    /// The elements that show it.
    pub witnesses: Vec<(Term, Element)>,
}

struct Inquiry<'a> {
    pool: &'a Pool,
    structure: &'a Structure,
    budget: &'a Budget,
    program: Program,
    seen: Set<Signed>,
    found: Vec<(Term, Element)>,
}

impl Structure {
    /// Given that a sentence has the truth value `value`: elements for the outermost variables
    /// that show it. For a true one they are its witnesses, for a false one a counterexample.
    pub fn witnesses(
        &self,
        pool: &Pool,
        sentence: Term,
        value: bool,
        budget: &Budget,
    ) -> Result<Vec<(Term, Element)>, Stop> {
        let mut inquiry = Inquiry::new(pool, self, budget);
        inquiry.explain(Signed::new(sentence, value))?;
        Ok(inquiry.found)
    }

    /// Given that `denial` is true: the part of the goal that it denies which fails.
    pub fn counterexample(
        &self,
        pool: &Pool,
        denial: Term,
        budget: &Budget,
    ) -> Result<Counterexample, Stop> {
        let mut inquiry = Inquiry::new(pool, self, budget);
        let failure = inquiry.narrow(denial)?;
        inquiry.explain(failure)?;
        Ok(Counterexample {
            claim: failure.formula,
            value: failure.positive,
            witnesses: inquiry.found,
        })
    }

    /// The value of a closed `term`.
    pub fn evaluate(&self, pool: &Pool, term: Term, budget: &Budget) -> Result<Element, Stop> {
        let mut program = Program::default();
        let goal = program.compile(pool, term, budget)?;
        let mut evaluator = Evaluator::new(&program, self, Reach::Exact, budget);
        match pool.sort(term) {
            Sort::BOOL => evaluator.decide(goal).map(Element::truth),
            _ => evaluator.value(goal),
        }
    }
}

impl<'a> Inquiry<'a> {
    fn new(pool: &'a Pool, structure: &'a Structure, budget: &'a Budget) -> Self {
        Self {
            pool,
            structure,
            budget,
            program: Program::default(),
            seen: Set::default(),
            found: vec![],
        }
    }

    /// Goes from a true `denial` to the conjunct of the goal that fails, past any `premises → …`
    /// around it. Returns that with the sign that makes it true.
    fn narrow(&mut self, denial: Term) -> Result<Signed, Stop> {
        let pool = self.pool;
        let mut claim = Signed::new(denial, true).stripped(pool);
        loop {
            self.budget.spend(10)?;
            let inner = match (pool.op(claim.formula), pool.args(claim.formula), claim.positive) {
                (Op::And, _, false) | (Op::Or, _, true) => self.true_operand(claim)?,
                (Op::Or, &[_, .., last], false) | (Op::And, &[_, .., last], true)
                    if pool.is_quantified(last) =>
                {
                    Some(Signed::new(last, claim.positive).stripped(pool))
                }
                _ => None,
            };
            let Some(inner) = inner else { return Ok(claim) };
            claim = inner;
        }
    }

    /// An operand that makes `disjunction` true.
    fn true_operand(&mut self, disjunction: Signed) -> Result<Option<Signed>, Stop> {
        for part in self.pool.operands(disjunction).parts {
            let goal = self.program.compile(self.pool, part.formula, self.budget)?;
            if self.evaluator().value(goal)?.is_true() == part.positive {
                return Ok(Some(part));
            }
        }
        Ok(None)
    }

    fn evaluator(&self) -> Evaluator<'_> {
        let mut evaluator =
            Evaluator::new(&self.program, self.structure, Reach::Exact, self.budget);
        self.found.iter().for_each(|&(var, value)| evaluator.assign(var, value));
        evaluator
    }

    /// Finds the elements that make `truth` true.
    fn explain(&mut self, truth: Signed) -> Result<(), Stop> {
        self.budget.spend(10)?;
        if !self.pool.is_quantified(truth.formula) || !self.seen.insert(truth) {
            return Ok(());
        }
        let Operands { op, parts } = self.pool.operands(truth);
        deep(|| match op {
            Op::Or => self.true_operand(truth)?.map_or(Ok(()), |part| self.explain(part)),
            _ if parts[..] == [truth] => self.choose(truth),
            _ => parts.into_iter().try_for_each(|part| self.explain(part)),
        })
    }

    /// Finds values for the variables of `truth`, if it says that some exist.
    fn choose(&mut self, truth: Signed) -> Result<(), Stop> {
        let Some((quantifier, vars, body)) = self.pool.binder(truth.formula) else { return Ok(()) };
        if (quantifier == Quantifier::Exists) != truth.positive {
            return Ok(());
        }
        let body = Signed::new(body, truth.positive);
        let denials = match self.pool.operands(body) {
            Operands { op: Op::And, parts } => parts.into_iter().map(Signed::negated).collect_vec(),
            _ => vec![body.negated()],
        };
        let goal = self.program.refuter(self.pool, vars, &denials, self.budget)?;
        let limit = if self.structure.is_finite() { 1 } else { CHOICES };
        let solutions = self.evaluator().solutions(goal, vars, limit)?;
        let distance =
            |values: &Vec<Element>| values.iter().map(|value| value.index.abs()).sum::<i64>();
        let nearest = solutions.into_iter().min_by_key(distance).unwrap_or_default();
        self.found.extend(vars.iter().copied().zip(nearest));
        self.explain(body)
    }
}
