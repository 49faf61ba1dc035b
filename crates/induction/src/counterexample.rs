//! Picks a counterexample to one case of the goal whose measures are extreme, one after the other.
//!
//! Each measure takes one induction, and new constants for the variables that are not fixed yet.
//! A measure that is a variable then stays fixed, and the last constants are an example for the next
//! induction. All is noted, so that the journal leads from the case to what is assumed.

use oscsat_logic::{Args, Entailment, Map, Minimum, Pool, Term};
use oscsat_proof::Axiom;

use crate::cases::{Case, note_example};
use crate::goal::Induction;

/// That no counterexample has a measure beyond that of the chosen one.
pub(crate) struct Hypothesis {
    pub sentence: Term,
    /// For each variable that the sentence binds, that of the case, unless the measure has it.
    others: Vec<Option<Term>>,
}

pub(crate) struct Counterexample {
    /// The constant for each variable of the case.
    constants: Map<Term, Term>,
    /// The matrix of the case, about the constants.
    pub holds: Term,
    /// One for each measure.
    pub hypotheses: Vec<Hypothesis>,
}

impl Counterexample {
    pub fn new(pool: &mut Pool, case: &Case, induction: &Induction) -> Self {
        let mut this = Self { constants: Map::default(), holds: case.matrix, hypotheses: vec![] };
        let mut open = case.vars.clone();
        let mut property = case.matrix;
        if induction.is_empty() {
            open.retain(|var| pool.mentions(property, *var));
            let some = pool.exists(&open, property);
            this.holds = pool.witness(some).1;
        }
        for (at, &(Axiom { order, direction, .. }, measure)) in induction.iter().enumerate() {
            open.retain(|var| pool.mentions(property, *var) || pool.mentions(measure, *var));
            let minimum = Minimum { order, direction, variables: open.clone(), measure, property };
            if at > 0 {
                note_example(pool, property, &open, &this.values(&open));
            }
            this.make_extreme(pool, &minimum);
            open.retain(|var| *var != measure);
            if let Some(&constant) = this.constants.get(&measure) {
                property = pool.substitute(property, &[measure], &[constant]);
            }
        }
        this
    }

    fn values(&self, vars: &[Term]) -> Args {
        vars.iter().map(|var| self.constants.get(var).copied().unwrap_or(*var)).collect()
    }

    fn make_extreme(&mut self, pool: &mut Pool, minimum: &Minimum) {
        let vars = &minimum.variables;
        let extreme = minimum.assume(pool);
        let (constants, _) = pool.witness(extreme.some_extreme);
        self.constants.extend(vars.iter().copied().zip(constants.iter().copied()));
        self.holds = pool.substitute(minimum.property, vars, &constants);
        let sentence = pool.substitute(extreme.none_beyond, vars, &constants);
        let others = vars.iter().map(|&var| (!pool.mentions(minimum.measure, var)).then_some(var));
        self.hypotheses.push(Hypothesis { sentence, others: others.collect() });
    }

    /// The hypothesis with the constants for all variables but those of its measure, if that is
    /// another sentence.
    pub fn with_others_unchanged(&self, pool: &mut Pool, hypothesis: &Hypothesis) -> Option<Term> {
        let (_, bound, _) = pool.binder(hypothesis.sentence)?;
        let value = |(&var, other): (&Term, &Option<Term>)| {
            other.and_then(|other| self.constants.get(&other).copied()).unwrap_or(var)
        };
        let values: Args = bound.iter().zip(&hypothesis.others).map(value).collect();
        if values[..] == *bound || values.len() != hypothesis.others.len() {
            return None;
        }
        let instance = pool.specialize(hypothesis.sentence, &values);
        let sentence = pool.closure(instance);
        let general = Entailment::new(hypothesis.sentence, instance);
        pool.note_inside(hypothesis.sentence, sentence, general);
        Some(sentence)
    }
}
