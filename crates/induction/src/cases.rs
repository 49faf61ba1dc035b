//! Finds what may be the negated goal, and splits it into cases.
//!
//! A user may have Skolemized it already, as constants with a few assertions about them. Those
//! constants become variables again. What holds of a constant holds of some element, so the cases
//! follow from the conjuncts whichever constants are picked.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_logic::{
    Args, Conjunct, Entailment, Map, Op, Origin, Pool, Quantifier, Set, Sort, Term,
};
use oscsat_proof::Statement;

/// A disjunction with more parts than this is one case.
const MAX_CASES: usize = 32;
/// The most goals that are tried, the last first.
const MAX_GOALS: usize = 3;
/// The most constants that become variables.
const MAX_CONSTANTS: usize = 12;

/// `∃vars. matrix`.
pub struct Case {
    /// The sentence. The journal leads from it to its prenex form.
    pub sentence: Term,
    /// The variables, sorted.
    pub vars: Args,
    /// What they satisfy, in negation normal form.
    pub matrix: Term,
}

/// Conjuncts that imply one of the cases.
pub struct Goal {
    /// The conjuncts.
    pub conjuncts: Vec<Conjunct>,
    /// The cases.
    pub cases: Vec<Case>,
}

impl Case {
    /// Brings the existential quantifiers of `sentence` that stand under conjunctions to the front.
    pub fn new(pool: &mut Pool, sentence: Term) -> Self {
        // Witnesses stand in for the variables at first, since that is how the kernel opens `∃`.
        let mut witnesses = Args::new();
        let mut parts = Vec::new();
        let mut pending = vec![sentence];
        let mut uses = Vec::new();
        while let Some(formula) = pending.pop() {
            for part in pool.flatten(Op::And, formula) {
                if pool.op(part) == Op::Bind(Quantifier::Exists) {
                    let (more, body) = pool.witness(part);
                    uses.push(Entailment::new(part, body));
                    pending.push(body);
                    witnesses.extend(more);
                } else {
                    parts.push(part);
                }
            }
        }
        let witnessed = pool.and(parts);
        let (vars, matrix) = with_variables(pool, witnessed, &witnesses);
        let prenex = note_example(pool, matrix, &vars, &witnesses);
        pool.note_follows(sentence, prenex.to, uses.into_iter().chain([prenex]));
        Self { sentence, vars, matrix }
    }

    /// The case that `statement` fails.
    pub fn of(pool: &mut Pool, statement: &Statement) -> Self {
        let matrix = statement.counterexample;
        let measured = statement.measures.iter().flat_map(|measure| pool.free(measure.term));
        let vars: Args =
            pool.free(matrix).iter().chain(measured).copied().sorted().dedup().collect();
        Self { sentence: pool.exists(&vars, matrix), vars, matrix }
    }

    /// The case that one of `statements` fails, and its variable `level` is the first measure of
    /// that one.
    pub fn joint(pool: &mut Pool, statements: &[Statement], level: Term) -> Self {
        let at_level = |statement: &Statement| {
            let measure = statement.measures[0].term;
            if pool.is_var(measure) {
                return pool.substitute(statement.counterexample, &[measure], &[level]);
            }
            let parts = [statement.counterexample, pool.eq(level, measure)];
            pool.and(parts)
        };
        let parts = statements.iter().map(at_level).collect_vec();
        let matrix = pool.or(parts);
        let vars = Args::from_slice(pool.free(matrix));
        let prenex = pool.exists(&vars, matrix);
        let mut uses = Vec::new();
        for statement in statements {
            let value = |&var: &Term| if var == level { statement.measures[0].term } else { var };
            let example = note_example(pool, matrix, &vars, &vars.iter().map(value).collect_vec());
            let alone = Self::of(pool, statement);
            pool.note_follows(alone.matrix, prenex, [example]);
            pool.note_inside(alone.sentence, prenex, Entailment::new(alone.matrix, prenex));
            uses.push(Entailment::new(alone.sentence, prenex));
        }
        let sentence = pool.or(uses.iter().map(|used| used.from));
        pool.note_follows(sentence, prenex, uses);
        Self { sentence, vars, matrix }
    }
}

/// New variables, and `formula` with them in place of `constants`.
fn with_variables(pool: &mut Pool, formula: Term, constants: &[Term]) -> (Args, Term) {
    let vars: Args = constants.iter().map(|&constant| pool.var_like(constant)).collect();
    let by_constant: Map<Term, Term> = constants.iter().copied().zip(vars.clone()).collect();
    (vars, pool.replace(formula, &mut |_, term| by_constant.get(&term).copied()))
}

/// Notes and returns that `∃vars. matrix` follows from `matrix` about `values`.
pub fn note_example(pool: &mut Pool, matrix: Term, vars: &[Term], values: &[Term]) -> Entailment {
    let existential = pool.exists(vars, matrix);
    let example = Entailment::new(pool.substitute(matrix, vars, values), existential);
    pool.note_instance(example, Entailment::new(matrix, existential), vars, values);
    example
}

impl Goal {
    /// The conjuncts with `constants` as variables, if they then say that something exists.
    pub fn new(pool: &mut Pool, conjuncts: Vec<Conjunct>, constants: &[Term]) -> Option<Self> {
        let stated = pool.and(conjuncts.iter().map(|conjunct| conjunct.formula));
        let (vars, whole) = with_variables(pool, stated, constants);
        let mut parts = pool.flatten(Op::Or, whole);
        if parts.len() > MAX_CASES {
            parts = vec![whole];
        }
        let examples =
            parts.into_iter().map(|part| note_example(pool, part, &vars, constants)).collect_vec();
        let cases = examples.iter().map(|example| Case::new(pool, example.to)).collect_vec();
        let some_case = pool.or(cases.iter().map(|case| case.sentence));
        pool.note_follows(stated, some_case, examples);
        cases.iter().any(|case| !case.vars.is_empty()).then_some(Self { conjuncts, cases })
    }
}

/// Where the constants occur that may be Skolem constants of the goal: those that no universal
/// formula mentions, but for the last conjunct.
struct Locals {
    of_conjunct: Vec<Vec<Term>>,
    places: Map<Term, Vec<usize>>,
}

/// Local constants, and the positions of the conjuncts that have them.
struct Cluster {
    constants: Vec<Term>,
    conjuncts: Vec<usize>,
}

impl Locals {
    fn new(pool: &Pool, conjuncts: &[Conjunct], budget: &Budget) -> Result<Self, Stop> {
        let is_constant = |&term: &Term| {
            let is_declared = pool.head(term).is_some_and(|s| {
                matches!(pool.info(s).origin, Origin::Declared | Origin::Recursive)
            });
            is_declared && pool.args(term).is_empty() && pool.sort(term) != Sort::BOOL
        };
        let mut of_conjunct = Vec::new();
        let mut global = Set::default();
        for (at, conjunct) in conjuncts.iter().enumerate() {
            let terms = pool.subterms([conjunct.formula]);
            budget.spend(2 * terms.len())?;
            let constants = terms.iter().copied().filter(is_constant).collect_vec();
            let is_universal = |&term: &Term| pool.op(term) == Op::Bind(Quantifier::Forall);
            if at + 1 < conjuncts.len() && terms.iter().any(is_universal) {
                global.extend(constants.iter().copied());
            }
            of_conjunct.push(constants);
        }
        let mut places = Map::<Term, Vec<usize>>::default();
        for (at, constants) in of_conjunct.iter_mut().enumerate() {
            constants.retain(|constant| !global.contains(constant));
            constants.iter().for_each(|&constant| places.entry(constant).or_default().push(at));
        }
        Ok(Self { of_conjunct, places })
    }

    /// What is linked to conjunct `at`, unless that is no constant, or too many.
    fn around(&self, at: usize) -> Option<Cluster> {
        let mut constants = Vec::new();
        let mut linked = vec![at];
        let mut pending = vec![at];
        while let Some(at) = pending.pop() {
            for constant in &self.of_conjunct[at] {
                if !constants.contains(constant) {
                    constants.push(*constant);
                    linked.extend(&self.places[constant]);
                    pending.extend(&self.places[constant]);
                }
                if constants.len() > MAX_CONSTANTS {
                    return None;
                }
            }
        }
        let conjuncts = linked.into_iter().sorted().dedup().collect();
        (!constants.is_empty()).then_some(Cluster { constants, conjuncts })
    }
}

/// The likeliest goals first.
pub fn goals(pool: &mut Pool, conjuncts: &[Conjunct], budget: &Budget) -> Result<Vec<Goal>, Stop> {
    let locals = Locals::new(pool, conjuncts, budget)?;
    let skolemized = |pool: &mut Pool, at: usize| {
        let Cluster { constants, conjuncts: linked } = locals.around(at)?;
        Goal::new(pool, linked.into_iter().map(|at| conjuncts[at]).collect(), &constants)
    };
    let latest = (0..conjuncts.len()).rev();
    let mut goals = Vec::from_iter(latest.clone().next().and_then(|last| skolemized(pool, last)));
    let is_new = |goals: &[Goal], at: usize| {
        goals.len() < MAX_GOALS && goals.iter().all(|goal| !goal.conjuncts.contains(&conjuncts[at]))
    };
    for at in latest.clone() {
        budget.spend(10)?;
        if is_new(&goals, at) {
            goals.extend(Goal::new(pool, vec![conjuncts[at]], &[]));
        }
    }
    // Constants elsewhere are more often the parameters of a step, so they are a last resort.
    if goals.is_empty() {
        for at in latest {
            budget.spend(100)?;
            if is_new(&goals, at) {
                goals.extend(skolemized(pool, at));
            }
        }
    }
    Ok(goals)
}
