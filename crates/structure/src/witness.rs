//! The elements behind the truth value of a formula.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_logic::{Op, Pool, Quantifier, Set, Term, deep};

use crate::{Element, Evaluator, Program, Reach, Structure};

/// Among this many solutions, the one with the smallest indices is shown.
const CHOICES: usize = 256;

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
        let mut inquiry = Inquiry {
            pool,
            structure: self,
            budget,
            program: Program::default(),
            seen: Set::default(),
            found: vec![],
        };
        inquiry.explain(sentence, value)?;
        Ok(inquiry.found)
    }
}

impl Inquiry<'_> {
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
            (Op::Or, parts) => {
                for (part, sign) in parts {
                    let goal = self.program.compile(self.pool, part, self.budget)?;
                    if self.evaluator().value(goal)?.is_true() == sign {
                        return self.explain(part, sign);
                    }
                }
                Ok(())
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
