//! Induction on the goal, with Z3 for the steps: on integers, on datatypes, and on the semantics'
//! order.
//!
//! Each lemma excludes some of the counterexamples to a case of the goal. It is proved by taking an
//! extreme one. Once the lemmas exclude all, the case is refuted.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_fragment::Universal;
use oscsat_induction::{Case, Goal, Setting, goals, note_example, universal_form};
use oscsat_logic::{Abbreviation, Args, Conjunct, Entailment, Extreme, Minimum, Pool, Term};
use oscsat_proof::{Axiom, Claim, Measure, Source, Statement, Step, Theorem, TheoremId};
use oscsat_tuning as tuning;

use crate::Refuted;
use crate::instances::Premises;
use crate::measures::{Measures, neighbours};

const MAX_ROUNDS: usize = 4;

/// How hard a step is tried.
#[derive(Clone, Copy)]
struct Pass {
    number: usize,
}

/// The lemmas so far for one case of the goal, and those that are still to be tried.
struct Work<'a> {
    number: usize,
    case: &'a Case,
    /// What the lemmas say of the case's variables, each with the journal's way there.
    excluded: Vec<Excluded>,
    open: Vec<Statement>,
}

/// A lemma: `pattern` holds for no values of `variables`.
struct Excluded {
    source: Source,
    variables: Args,
    pattern: Term,
}

impl Excluded {
    /// That the pattern fails where the `variables` of the case have these `values`. Notes that
    /// this follows.
    fn at(&self, pool: &mut Pool, variables: &[Term], values: &[Term]) -> Term {
        let own: Args =
            self.variables.iter().map(|&it| pool.substitute(it, variables, values)).collect();
        let example = note_example(pool, self.pattern, &self.variables, &own);
        let [lemma, instance] = [example.to, example.from].map(|formula| pool.not(formula));
        pool.note_follows(lemma, instance, [example]);
        instance
    }
}

/// The axiom that an induction on `measure` is shown as.
fn axiom(pool: &mut Pool, variables: &[Term], pattern: Term, measure: Measure) -> Axiom {
    let Measure { order, direction, term } = measure;
    let var = if pool.is_var(term) { term } else { pool.var("m", order.sort) };
    let parts = [pattern, pool.eq(var, term)];
    let matrix = pool.and(parts);
    let others = variables.iter().copied().filter(|&it| it != var).collect_vec();
    Axiom { order, direction, var, property: pool.exists(&others, matrix) }
}

/// The hypothesis `sentence` with its abbreviated order spelled out, so that Z3 need not unfold it.
/// Notes that this follows.
fn spelled_out(pool: &mut Pool, sentence: Term, measure: Measure) -> Term {
    let (Some(Abbreviation { name, body }), Some((_, variables, matrix))) =
        (pool.abbreviation(measure.order.symbol), pool.binder(sentence))
    else {
        return sentence;
    };
    let variables = Args::from_slice(variables);
    let parameters = pool.copy_args(name);
    let general = Entailment::outright(pool.eq(name, body));
    let mut parts = pool.copy_args(matrix);
    let Some(denial) =
        parts.iter_mut().find(|part| pool.head(pool.atom_of(**part)) == Some(measure.order.symbol))
    else {
        return sentence;
    };
    let args = pool.copy_args(pool.atom_of(*denial));
    let instance = Entailment::outright(pool.substitute(general.to, &parameters, &args));
    pool.note_instance(instance, general, &parameters, &args);
    let meaning = pool.substitute(body, &parameters, &args);
    *denial = pool.not(meaning);
    let inner = pool.rebuild(matrix, &parts);
    pool.note_follows(matrix, inner, [instance]);
    let result = pool.forall(&variables, inner);
    pool.note_inside(sentence, result, Entailment::new(matrix, inner));
    result
}

/// The instances of `hypothesis` that are mostly needed: at the `constants` for its `variables`,
/// with one of them moved to a neighbour.
fn at_neighbours(
    pool: &mut Pool,
    hypothesis: Term,
    measure: Measure,
    variables: &[Term],
    constants: &Args,
) -> Vec<Term> {
    let mut instances = Vec::new();
    if pool.binder(hypothesis).is_none_or(|(_, bound, _)| bound.len() != constants.len()) {
        return instances;
    }
    for at in variables.iter().positions(|&it| pool.mentions(measure.term, it)).collect_vec() {
        for neighbour in neighbours(pool, measure, variables[at], constants[at]) {
            let mut values = constants.clone();
            values[at] = neighbour;
            instances.push(pool.specialize(hypothesis, &values));
        }
    }
    instances
}

struct Search<'a> {
    pool: &'a mut Pool,
    /// The assertions apart from the goal, and the lemmas.
    known: Premises,
    proof: Refuted,
    budget: &'a Budget,
}

impl Search<'_> {
    fn assume(
        &mut self,
        premises: &mut Premises,
        source: Source,
        sentence: Term,
    ) -> Result<(), Stop> {
        let formula = universal_form(self.pool, sentence, self.budget)?;
        premises.add(self.pool, source, formula, self.budget)
    }

    /// Adds the step if Z3 refutes `premises`: with their instances alone, or else with their
    /// quantifiers too.
    fn refute(
        &mut self,
        claim: Claim,
        supposition: Term,
        premises: &Premises,
        pass: Pass,
    ) -> Result<bool, Stop> {
        let Self { pool, proof, budget, .. } = self;
        let effort = tuning::theories::step_effort()
            .saturating_mul(tuning::theories::step_growth().saturating_pow(pass.number as u32));
        let mut queries = vec![premises.instances(pool, pass.number % (MAX_ROUNDS + 1), budget)?];
        if pass.number > 1 && !premises.quantified().is_empty() {
            queries.push([&premises.instances(pool, 1, budget)?, premises.quantified()].concat());
        }
        for facts in queries {
            if budget.within(effort, || {
                proof.attempt(pool, Step { claim, supposition, facts }, budget)
            })? == Some(true)
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// What is known, with the lemmas of `work` about the `values` of its `variables`.
    fn known_about(&mut self, work: &Work, variables: &[Term], values: &[Term]) -> Premises {
        let mut premises = self.known.clone();
        for lemma in work
            .excluded
            .iter()
            .filter(|lemma| lemma.variables.iter().all(|it| variables.contains(it)))
        {
            let instance = lemma.at(self.pool, variables, values);
            premises.add_as_it_is(self.pool, lemma.source, instance);
        }
        premises
    }

    /// Tries to refute the case with the lemmas so far.
    fn close(&mut self, work: &Work, pass: Pass) -> Result<bool, Stop> {
        let Case { sentence, vars, matrix } = work.case;
        let variables: Args =
            vars.iter().copied().filter(|&it| self.pool.mentions(*matrix, it)).collect();
        let some = self.pool.exists(&variables, *matrix);
        let (constants, holds) = self.pool.witness(some);
        let mut premises = self.known_about(work, &variables, &constants);
        self.assume(&mut premises, Source::Case(work.number, None), holds)?;
        self.refute(Claim::Case(work.number), *sentence, &premises, pass)
    }

    /// Tries the induction for `statement`, and keeps it as a lemma if that succeeds.
    fn prove(&mut self, work: &mut Work, statement: &Statement, pass: Pass) -> Result<bool, Stop> {
        let pool = &mut *self.pool;
        let pattern = statement.counterexample;
        let measure = statement.measures[0];
        let variables = Case::of(pool, statement).vars;
        let Measure { order, direction, term } = measure;
        let minimum = Minimum {
            order,
            direction,
            variables: variables.clone(),
            measure: term,
            property: pattern,
        };
        let Extreme { some, none_beyond, some_extreme, .. } = minimum.assume(pool);
        let (constants, _) = pool.witness(some_extreme);
        let [holds, hypothesis] =
            [pattern, none_beyond].map(|it| pool.substitute(it, &variables, &constants));
        let hypothesis = spelled_out(pool, hypothesis, measure);

        let instances = at_neighbours(pool, hypothesis, measure, &variables, &constants);
        let id = TheoremId::new(self.proof.refutation.theorems.len());
        let by_induction =
            Source::Counterexample(id, Some(axiom(pool, &variables, pattern, measure)));
        let mut premises = self.known_about(work, &variables, &constants);
        self.assume(&mut premises, Source::Counterexample(id, None), holds)?;
        for sentence in instances {
            self.assume(&mut premises, by_induction, sentence)?;
        }
        if pass.number > 0 {
            self.assume(&mut premises, by_induction, hypothesis)?;
        }
        if !self.refute(Claim::Theorem(id), some, &premises, pass)? {
            return Ok(false);
        }
        self.proof.refutation.theorems.push(Theorem { statements: vec![statement.clone()] });
        work.excluded.push(Excluded { source: Source::Theorem(id), variables, pattern });
        Ok(true)
    }

    /// One pass over the open lemmas of `work`. Tells whether its case is refuted.
    fn advance(&mut self, work: &mut Work, pass: Pass) -> Result<bool, Stop> {
        if self.close(work, pass)? {
            return Ok(true);
        }
        for statement in std::mem::take(&mut work.open) {
            if !self.prove(work, &statement, pass)? {
                work.open.push(statement);
            } else if self.close(work, pass)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Lets the other cases use that `case` is impossible.
    fn learn(&mut self, work: &Work) -> Result<(), Stop> {
        let mut known = std::mem::take(&mut self.known);
        let denial = self.pool.not(work.case.sentence);
        self.assume(&mut known, Source::Refuted(work.number), denial)?;
        self.known = known;
        Ok(())
    }
}

/// The search for one reading of the goal.
struct Attempt<'a> {
    known: Premises,
    proof: Refuted,
    open: Vec<Work<'a>>,
}

impl<'a> Attempt<'a> {
    fn new(
        pool: &mut Pool,
        setting: &Setting,
        measures: &mut Measures,
        goal: &'a Goal,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let rest =
            setting.normal.conjuncts.iter().copied().filter(|it| !goal.conjuncts.contains(it));
        let mut known = Premises::default();
        for Conjunct { formula, origin } in
            Universal::new(pool, &rest.collect_vec(), &[], budget)?.conjuncts
        {
            known.add(pool, Source::Assertion(origin), formula, budget)?;
        }
        let mut proof = Refuted::new(0);
        proof.refutation.goal.clone_from(&goal.conjuncts);
        let work = |(number, case)| Work {
            number,
            case,
            excluded: Vec::new(),
            open: measures.statements(pool, case),
        };
        Ok(Self { known, proof, open: goal.cases.iter().enumerate().map(work).collect() })
    }

    fn advance(self, pool: &mut Pool, pass: Pass, budget: &Budget) -> Result<Self, Stop> {
        let mut search = Search { pool, known: self.known, proof: self.proof, budget };
        let mut open = Vec::new();
        for mut work in self.open {
            if search.advance(&mut work, pass)? { search.learn(&work)? } else { open.push(work) }
        }
        Ok(Self { known: search.known, proof: search.proof, open })
    }
}

/// The last conjunct, with an integer that a function of the script is applied to made a variable,
/// on either side of that integer. So a claim about 60, or about a bound `n`, is one about all up
/// to it.
fn generalizations(pool: &mut Pool, setting: &Setting) -> Vec<Goal> {
    let Some(&last) = setting.normal.conjuncts.last() else { return Vec::new() };
    let applications = pool
        .subterms([last.formula])
        .into_iter()
        .filter(|&it| pool.head(it).is_some() && pool.operator_of(it).is_none());
    let is_integer = |&term: &Term| pool.is_closed(term) && pool.is_int(pool.sort(term));
    let integers = applications
        .flat_map(|it| pool.copy_args(it))
        .filter(is_integer)
        .unique()
        .take(2)
        .collect_vec();
    let mut goals = Vec::new();
    for (integer, is_below) in integers.into_iter().cartesian_product([true, false]) {
        let variable = pool.var("n", pool.sort(integer));
        let general =
            pool.replace(last.formula, &mut |_, term| (term == integer).then_some(variable));
        let [low, high] = if is_below { [variable, integer] } else { [integer, variable] };
        let cases = [pool.less(low, high), pool.eq(low, high)];
        let is_on_that_side = pool.or(cases);
        let matrix = pool.and([general, is_on_that_side]);
        let example = note_example(pool, matrix, &[variable], &[integer]);
        pool.note_follows(last.formula, example.to, [example]);
        goals.push(Goal { conjuncts: vec![last], cases: vec![Case::new(pool, example.to)] });
    }
    goals
}

/// A proof by induction on the goal; `None` if there is nothing to do that on.
pub fn by_induction(
    pool: &mut Pool,
    setting: &Setting,
    budget: &Budget,
) -> Result<Option<Refuted>, Stop> {
    let mut readings = goals(pool, &setting.normal.conjuncts, budget)?;
    let first_generalization = readings.len().min(1);
    readings.splice(first_generalization..first_generalization, generalizations(pool, setting));
    let mut measures = Measures::new(pool, setting);
    let mut attempts: Vec<Attempt> = readings
        .iter()
        .map(|goal| Attempt::new(pool, setting, &mut measures, goal, budget))
        .try_collect()?;
    attempts.retain(|attempt| attempt.open.iter().any(|work| !work.open.is_empty()));
    for pass in (0..).map(|number| Pass { number }) {
        if attempts.is_empty() {
            break;
        }
        for attempt in std::mem::take(&mut attempts) {
            let mut attempt = attempt.advance(pool, pass, budget)?;
            if attempt.open.is_empty() {
                attempt.proof.refutation.drop_unused_theorems();
                return Ok(Some(attempt.proof));
            }
            attempts.push(attempt);
        }
    }
    Ok(None)
}
