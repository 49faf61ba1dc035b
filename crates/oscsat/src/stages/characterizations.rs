//! The paper's characterizations, listed one by one.

use std::fmt;
use std::ops::ControlFlow;

use itertools::Itertools;
use oscsat_characterize::{Alphabet, Question};
use oscsat_induction::OrderOracle;
use oscsat_render::{math, one_line};
use oscsat_search::Search;

use super::reduce::SingleSorted;
use crate::{Error, Options, Problem, Semantics};

/// Which characterizations to list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scope {
    /// Those that some element has in some first-order model of the formula.
    Consistent,
    /// Every one.
    All,
}

/// A maximal satisfiable set of literals about `x`. It prints as its kind and its literals.
#[derive(Clone, Debug)]
pub struct Characterization<'a> {
    is_regular: bool,
    literals: Vec<&'a str>,
}

impl Characterization<'_> {
    /// Whether it says that `x` is a ground term. If not, it is a summary characterization.
    pub fn is_regular(&self) -> bool {
        self.is_regular
    }

    /// Its literals, in infix notation.
    pub fn literals(&self) -> &[&str] {
        &self.literals
    }
}

impl fmt::Display for Characterization<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}: {}",
            if self.is_regular { "regular" } else { "summary" },
            self.literals.join(" ∧ ")
        )
    }
}

impl Problem {
    /// Calls `visit` with each characterization of the reduced formula, until it breaks.
    pub fn characterizations(
        &self,
        scope: Scope,
        options: &Options,
        mut visit: impl FnMut(&Characterization) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let SingleSorted { mut pool, mut reduced, budget, .. } =
            SingleSorted::new(self, &options.clone().semantics(Semantics::Standard))?;
        let alphabet = Alphabet::new(&pool, &reduced);
        let shown = alphabet.questions(&mut pool, reduced.x);
        let element = pool.fresh_app("x", &[], reduced.order.sort);
        let texts = shown
            .iter()
            .map(|q| q.answers.iter().map(|&a| one_line(&math(&pool, a))).collect_vec())
            .collect_vec();
        let questions = alphabet.questions(&mut pool, element);
        let visit = |answers: &[usize]| {
            let is_regular =
                answers.iter().zip(&questions).any(|(&at, q)| Some(q.answers[at]) == q.regular);
            visit(&Characterization {
                is_regular,
                literals: answers.iter().zip(&texts).map(|(&at, texts)| &*texts[at]).collect(),
            })
        };
        if scope == Scope::All {
            let mut oracle = OrderOracle::new(&pool, reduced.order, &questions, &budget);
            return Ok(Question::enumerate(&questions, &mut oracle, visit)?);
        }
        // The element and its images join the ground terms, so that the top solver speaks of them.
        reduced.ground_terms.push(element);
        reduced.ground_terms.extend(alphabet.functions.iter().map(|&f| pool.app(f, &[element])));
        let mut search = Search::new(&mut pool, &reduced, Semantics::Standard, &budget)?;
        Ok(Question::enumerate(&questions, &mut search, visit)?)
    }
}
