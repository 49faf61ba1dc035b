//! The elements behind the truth value of a formula.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_logic::{Op, Pool, Quantifier, Set, Sort, Term, deep};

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
    seen: Set<(Term, bool)>,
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
        inquiry.explain(sentence, value)?;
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
        let (claim, value) = inquiry.narrow(denial)?;
        inquiry.explain(claim, value)?;
        Ok(Counterexample { claim, value, witnesses: inquiry.found })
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

    /// Goes from a true `denial` to the conjunct of the goal that fails, past any `premises → …` around it.
    /// Returns that with its truth value.
    fn narrow(&mut self, denial: Term) -> Result<(Term, bool), Stop> {
        let mut claim = self.pool.unsigned(denial);
        loop {
            self.budget.spend(10)?;
            claim = match (self.pool.op(claim.0), self.pool.args(claim.0), claim.1) {
                (Op::And, _, false) | (Op::Or, _, true) => {
                    match self.true_operand(claim.0, claim.1)? {
                        Some(part) => part,
                        None => return Ok(claim),
                    }
                }
                (Op::Or, &[_, .., last], false) | (Op::And, &[_, .., last], true)
                    if self.pool.is_quantified(last) =>
                {
                    let (term, sign) = self.pool.unsigned(last);
                    (term, sign == claim.1)
                }
                _ => return Ok(claim),
            };
        }
    }

    /// An operand that gives the junction `formula` its `value`, with its own.
    fn true_operand(&mut self, formula: Term, value: bool) -> Result<Option<(Term, bool)>, Stop> {
        for (part, sign) in self.pool.operands(formula, value).1 {
            let goal = self.program.compile(self.pool, part, self.budget)?;
            if self.evaluator().value(goal)?.is_true() == sign {
                return Ok(Some((part, sign)));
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

    fn explain(&mut self, formula: Term, value: bool) -> Result<(), Stop> {
        self.budget.spend(10)?;
        if !self.pool.is_quantified(formula) || !self.seen.insert((formula, value)) {
            return Ok(());
        }
        deep(|| match self.pool.operands(formula, value) {
            (Op::Or, _) => {
                let operand = self.true_operand(formula, value)?;
                operand.map_or(Ok(()), |(part, sign)| self.explain(part, sign))
            }
            (_, parts) if parts[..] != [(formula, value)] => {
                parts.into_iter().try_for_each(|(part, sign)| self.explain(part, sign))
            }
            _ => self.choose(formula, value),
        })
    }

    fn choose(&mut self, formula: Term, value: bool) -> Result<(), Stop> {
        let Some((_, vars, body)) =
            self.pool.binder(formula).filter(|binder| (binder.0 == Quantifier::Exists) == value)
        else {
            return Ok(());
        };
        let tests = match self.pool.operands(body, value) {
            (Op::And, parts) => parts.into_iter().map(|(part, sign)| (part, !sign)).collect_vec(),
            _ => vec![(body, !value)],
        };
        let goal = self.program.refuter(self.pool, vars, &tests, self.budget)?;
        let solutions = self.evaluator().solutions(
            goal,
            vars,
            if self.structure.is_finite() { 1 } else { CHOICES },
        )?;
        let nearest = solutions
            .into_iter()
            .min_by_key(|values| values.iter().map(|value| value.index.abs()).sum::<i64>());
        self.found.extend(vars.iter().copied().zip(nearest.into_iter().flatten()));
        self.explain(body, value)
    }
}
