//! The paper's complete axiom sets `Ξ_min` and `Ξ_max` for a formula of OSC\*.

use std::ops::ControlFlow;

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_characterize::{Alphabet, Oracle, Question};
use oscsat_ground::Ground;
use oscsat_logic::{Direction, ModelClass, Order, Pool, Term};
use oscsat_proof::Axiom;

/// Admits all literals that can hold together in a total order.
pub struct OrderOracle<'a> {
    pool: &'a Pool,
    ground: Ground,
    budget: &'a Budget,
}

impl<'a> OrderOracle<'a> {
    /// An oracle for the answers to `questions`.
    pub fn new(pool: &'a Pool, order: Order, questions: &[Question], budget: &'a Budget) -> Self {
        let mut ground = Ground::new(&[order]);
        questions
            .iter()
            .flat_map(|question| &question.answers)
            .for_each(|&answer| _ = ground.lit(pool, answer));
        Self { pool, ground, budget }
    }
}

impl Oracle for OrderOracle<'_> {
    fn admits(&mut self, literals: &[Term]) -> Result<bool, Stop> {
        let assumptions =
            literals.iter().map(|&literal| self.ground.lit(self.pool, literal)).collect_vec();
        self.ground.solve(&assumptions, &[], self.budget)
    }

    fn holds(&self, literal: Term) -> bool {
        self.ground.holds(self.pool, literal)
    }
}

/// The axioms that `intended` grants for each summary characterization over `alphabet`; `None` if
/// there are more than `limit` characterizations.
pub fn complete_axioms(
    pool: &mut Pool,
    alphabet: &Alphabet,
    intended: &ModelClass,
    limit: usize,
    budget: &Budget,
) -> Result<Option<Vec<Axiom>>, Stop> {
    let order = alphabet.order;
    let var = pool.var("x", alphabet.order.sort);
    let mut questions = alphabet.questions(pool, var);
    questions.iter_mut().for_each(|q| q.answers.retain(|&answer| Some(answer) != q.regular));
    let mut characterizations = Vec::new();
    Question::enumerate(
        &questions,
        &mut OrderOracle::new(pool, order, &questions, budget),
        |answers| {
            characterizations
                .push(answers.iter().zip(&questions).map(|(&at, q)| q.answers[at]).collect_vec());
            if characterizations.len() > limit {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        },
    )?;
    if characterizations.len() > limit {
        return Ok(None);
    }
    let mut axioms = Vec::new();
    for literals in characterizations {
        let property = pool.and(literals);
        let both = Direction::BOTH.map(|direction| Axiom { order, direction, var, property });
        axioms.extend(both.into_iter().filter(|axiom| axiom.is_sound(pool, intended)));
    }
    Ok(Some(axioms))
}
