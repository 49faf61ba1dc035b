//! Picks a counterexample whose measures are extreme, one after the other.
//!
//! Each measure takes one induction, and new constants for the variables that are not fixed yet.
//! The measure then keeps its value, and the last constants are an example for the next induction.
//! All is noted, so that the journal leads from the case to what is assumed.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_logic::{Args, Entailment, Map, Minimum, ModelClass, Pool, Term};
use oscsat_proof::{Axiom, Measure, is_bounded};

use crate::cases::{Case, note_example};
use crate::setting::universal_form;

/// Measures that are made extreme one after the other, each with the axiom that allows it.
#[derive(Default)]
pub struct Induction {
    levels: Vec<Level>,
}

#[derive(Clone, Copy)]
struct Level {
    axiom: Axiom,
    measure: Term,
}

impl Induction {
    /// The induction on `measures` over the counterexamples of `case`, if `intended` grants it. The
    /// axiom for each has the values of those before it as parameters.
    pub fn new(
        pool: &mut Pool,
        case: &Case,
        measures: &[Measure],
        intended: &ModelClass,
    ) -> Option<Self> {
        let mut matrix = case.matrix;
        let mut open = case.vars.clone();
        let mut levels = Vec::new();
        for &Measure { order, direction, term } in measures {
            let var = if pool.is_var(term) { term } else { pool.var("x", order.sort) };
            let parts = [matrix, pool.eq(var, term)];
            matrix = pool.and(parts);
            let unfixed = open.clone();
            open.retain(|other| *other != var);
            let axiom = Axiom { order, direction, var, property: pool.exists(&open, matrix) };
            let is_granted = intended.founds(&order, direction)
                || intended.founds_bounded(&order, direction)
                    && is_bounded(pool, &order, term, &unfixed, case.matrix);
            if !is_granted {
                return None;
            }
            levels.push(Level { axiom, measure: term });
        }
        Some(Self { levels })
    }

    /// Whether there is no measure.
    pub fn is_empty(&self) -> bool {
        self.levels.is_empty()
    }
}

/// What may be assumed of a counterexample, as a universal formula.
pub struct Supposed {
    /// The formula.
    pub formula: Term,
    /// For an induction hypothesis, its axiom.
    pub axiom: Option<Axiom>,
    /// Whether it is a hypothesis whose likeliest instance is supposed as well.
    pub is_wide: bool,
}

/// That no counterexample has a measure beyond that of the chosen one.
struct Hypothesis {
    sentence: Term,
    axiom: Axiom,
    /// For each variable that the sentence binds, that of the case, unless the measure has it.
    others: Vec<Option<Term>>,
}

/// The chosen counterexample to a case.
pub struct Counterexample {
    /// The constant for each variable of the case.
    pub constants: Map<Term, Term>,
    /// The matrix of the case, about the constants.
    holds: Term,
    /// One for each measure.
    hypotheses: Vec<Hypothesis>,
}

impl Counterexample {
    /// Chooses one by `induction`.
    pub fn new(pool: &mut Pool, case: &Case, induction: &Induction) -> Self {
        let mut this = Self { constants: Map::default(), holds: case.matrix, hypotheses: vec![] };
        let mut open = case.vars.clone();
        let mut property = case.matrix;
        if induction.is_empty() {
            open.retain(|var| pool.mentions(property, *var));
            let some = pool.exists(&open, property);
            let (constants, holds) = pool.witness(some);
            this.constants.extend(open.iter().copied().zip(constants));
            this.holds = holds;
        }
        for (at, &Level { axiom, measure }) in induction.levels.iter().enumerate() {
            let Axiom { order, direction, .. } = axiom;
            let fixed =
                this.constants.keys().copied().filter(|var| !open.contains(var)).collect_vec();
            let measure = pool.substitute(measure, &fixed, &this.values(&fixed));
            let is_used =
                |var: &&Term| pool.mentions(property, **var) || pool.mentions(measure, **var);
            let variables: Args = open.iter().filter(is_used).copied().collect();
            if at > 0 {
                note_example(pool, property, &variables, &this.values(&variables));
            }
            let minimum = Minimum { order, direction, variables, measure, property };
            this.make_extreme(pool, &minimum, axiom);
            let value = pool.substitute(measure, &open, &this.values(&open));
            property = if pool.is_var(measure) {
                open.retain(|var| *var != measure);
                pool.substitute(property, &[measure], &[value])
            } else {
                let parts = [property, pool.eq(measure, value)];
                pool.and(parts)
            };
        }
        this
    }

    fn values(&self, vars: &[Term]) -> Args {
        vars.iter().map(|var| self.constants.get(var).copied().unwrap_or(*var)).collect()
    }

    fn make_extreme(&mut self, pool: &mut Pool, minimum: &Minimum, axiom: Axiom) {
        let vars = &minimum.variables;
        let extreme = minimum.assume(pool);
        let (constants, _) = pool.witness(extreme.some_extreme);
        self.constants.extend(vars.iter().copied().zip(constants.iter().copied()));
        self.holds = pool.substitute(minimum.property, vars, &constants);
        let sentence = pool.substitute(extreme.none_beyond, vars, &constants);
        let others = vars.iter().map(|&var| (!pool.mentions(minimum.measure, var)).then_some(var));
        self.hypotheses.push(Hypothesis { sentence, axiom, others: others.collect() });
    }

    /// The hypothesis with the constants for all variables but those of its measure, if that is
    /// another sentence.
    fn with_others_unchanged(&self, pool: &mut Pool, hypothesis: &Hypothesis) -> Option<Term> {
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

    /// That it is a counterexample, and that none lies beyond it.
    pub fn supposed(&self, pool: &mut Pool, budget: &Budget) -> Result<Vec<Supposed>, Stop> {
        let mut all = vec![Supposed { formula: self.holds, axiom: None, is_wide: false }];
        for hypothesis in &self.hypotheses {
            // The hypothesis is most often needed with the other variables unchanged. Stating that
            // instance spares the prover from guessing them.
            let special = self.with_others_unchanged(pool, hypothesis);
            let axiom = Some(hypothesis.axiom);
            all.push(Supposed { formula: hypothesis.sentence, axiom, is_wide: special.is_some() });
            all.extend(special.map(|formula| Supposed { formula, axiom, is_wide: false }));
        }
        for supposed in &mut all {
            supposed.formula = universal_form(pool, supposed.formula, budget)?;
        }
        Ok(all)
    }
}
