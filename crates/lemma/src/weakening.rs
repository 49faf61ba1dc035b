//! Weakens a cube until it recurs.
//!
//! The *cube* of an element of a scene is all that is known of it. That no element has the cube is
//! a weak lemma, whose step mostly fails: the scene of the step has a predecessor with only a part
//! of the cube. That part is tried next. A step that succeeds tells which literals it needed.

use std::cmp::Reverse;
use std::rc::Rc;

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_induction::Setting;
use oscsat_instantiate::{Place, Places, Scene};
use oscsat_logic::{Args, Op, Pool, Set, Term};
use oscsat_proof::{Measure, Statement};
use oscsat_tuning::ranks;

use crate::agenda::{Agenda, Rank, by_position};
use crate::conjecture::{is_direct, is_granted, measures};
use crate::focus::{Focus, LITERAL, Literal, Weight};
use crate::knowledge::Knowledge;
use crate::language::Language;
use crate::model::{Interpretation, is_beyond};
use crate::observation::{Detail, observe};
use crate::step::{Attempt, Examined, Failure, MAX_TRIES, Omitted};
use crate::study::Study;

/// The heaviest literal of a cube, the most that are positional, and the most others.
const MAX_WEIGHT: Weight = LITERAL + 2;
const MAX_POSITIONS: usize = 8;
const MAX_FACTS: usize = 12;
/// The most elements and measures of a cube, and the most of its parts that are tried.
const MAX_ELEMENTS: usize = 2;
const MAX_MEASURES: usize = 3;
const MAX_PARTS: usize = 2;

/// The most tuples that are looked at for a predecessor.
const MAX_TUPLES: usize = 1000;

/// That no values satisfy all of `literals`, by induction on `measure`.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Cube {
    literals: Args,
    measure: Measure,
}

enum Task {
    Seed { study: Rc<Study>, places: Places },
    Step { cube: Cube, tries: u32 },
}

/// A statement whose step has succeeded in this attempt.
pub(crate) struct Inductive {
    pub statement: Statement,
    pub attempt: Attempt,
}

#[derive(Default)]
pub(crate) struct Weakener {
    agenda: Agenda<Task>,
    seen: Set<Cube>,
}

impl Cube {
    fn pattern(&self, pool: &mut Pool) -> Term {
        pool.and(self.literals.iter().copied())
    }

    fn statement(&self, pool: &mut Pool) -> Statement {
        Statement { counterexample: self.pattern(pool), measures: vec![self.measure] }
    }

    /// The part of it that is `needed`, with a bound if the induction is granted only below one.
    fn narrowed(&self, pool: &mut Pool, setting: &Setting, needed: Args) -> Self {
        let mut part = Self { literals: needed, ..*self };
        let pattern = part.pattern(pool);
        if !is_granted(pool, setting, &self.measure, pattern) {
            let is_bound = |&&literal: &&Term| is_granted(pool, setting, &self.measure, literal);
            part.literals.extend(self.literals.iter().find(is_bound).copied());
        }
        part
    }

    /// Whether it places its element against a constant of the goal. A lemma that does not has a
    /// smallest pattern, and is found as that.
    fn is_anchored(&self, pool: &Pool, language: &Language) -> bool {
        let positions =
            self.literals.iter().copied().filter(|&it| language.is_positional(pool, it));
        pool.subterms(positions).iter().any(|term| language.locals.contains(term))
    }

    /// Its largest parts that hold beyond the counterexample of `failure`, the best first.
    fn recurring_parts(
        &self,
        pool: &mut Pool,
        language: &Language,
        Failure { scene, places, .. }: &Failure,
        budget: &Budget,
    ) -> Result<Vec<Args>, Stop> {
        let Some(places) = places else { return Ok(Vec::new()) };
        let pattern = self.pattern(pool);
        let variables = pool.free(pattern);
        let extreme =
            variables.iter().copied().zip(places.iter().map(|it| it.index())).collect_vec();
        let domains = variables.iter().map(|&var| scene.domain(pool.sort(var)));
        let mut parts: Vec<Args> = Vec::new();
        for tuple in domains.multi_cartesian_product().take(MAX_TUPLES) {
            let mut values = variables.iter().copied().zip(tuple).collect_vec();
            budget.spend(10)?;
            if is_beyond(pool, scene, &self.measure, &values, &extreme) {
                budget.spend(6 * self.literals.len())?;
                let literals = self.literals.iter().copied();
                parts.push(literals.filter(|&it| is_known(pool, scene, it, &mut values)).collect());
            }
        }
        let facts =
            |part: &Args| part.iter().filter(|&&it| !language.is_positional(pool, it)).count();
        parts.retain(|part| facts(part) > 0);
        parts.sort_by_key(|part| Reverse(facts(part) + part.len()));
        let mut largest: Vec<Args> = Vec::new();
        for part in parts {
            let is_within = |larger: &Args| part.iter().all(|literal| larger.contains(literal));
            if largest.len() < MAX_PARTS && !largest.iter().any(is_within) {
                largest.push(part);
            }
        }
        Ok(largest)
    }
}

/// Whether `literal` is known to hold in `scene`.
fn is_known(pool: &Pool, scene: &Scene, literal: Term, values: &mut Vec<(Term, usize)>) -> bool {
    let (atom, is_positive) = pool.unsigned(literal);
    let Some(symbol) = pool.head(atom) else {
        return scene.evaluate(pool, literal, values) == Some(1);
    };
    let args = pool.args(atom).iter().map(|&arg| scene.evaluate(pool, arg, values).map(Place::new));
    let value = args.collect::<Option<Places>>().and_then(|args| scene.value(symbol, &args));
    value == Some(Place::truth(is_positive))
}

/// All that is known of `focus`; nothing if that is only its position. How it happens to lie in the
/// order counts too, since the goal's constants may lie in any way.
fn known_literals(pool: &Pool, language: &Language, focus: &Focus) -> Args {
    let light =
        focus.literals.iter().filter(|it| it.weight <= MAX_WEIGHT && !pool.is_closed(it.formula));
    let (mut positions, mut facts): (Vec<&Literal>, Vec<&Literal>) =
        light.partition(|it| language.is_positional(pool, it.formula));
    facts.retain(|fact| !fact.is_accident);
    facts.truncate(MAX_FACTS);
    if facts.is_empty() {
        return Args::new();
    }
    let is_equation = |it: &Literal| pool.op(pool.atom_of(it.formula)) == Op::Eq;
    let is_about_measure = |it: &Literal| pool.mentions(it.formula, focus.variables[0]);
    positions.retain(|it| !is_equation(it) || !it.is_accident && !is_about_measure(it));
    positions.sort_by_key(|it| is_equation(it));
    positions.truncate(MAX_POSITIONS);
    facts.iter().chain(&positions).map(|literal| literal.formula).sorted().collect()
}

impl Weakener {
    pub fn has_tasks(&self) -> bool {
        self.agenda.next_rank().is_some()
    }

    pub fn add_scene(&mut self, pool: &Pool, language: &Language, study: &Rc<Study>) {
        for (more, foci) in (0..).zip(study.foci(pool, language)).take(MAX_ELEMENTS) {
            for (position, places) in foci.into_iter().enumerate() {
                let rank = ranks::variable() * more + by_position(position);
                self.agenda.push(rank, Task::Seed { study: study.clone(), places });
            }
        }
    }

    /// Does the next task.
    pub fn step(
        &mut self,
        pool: &mut Pool,
        knowledge: &Knowledge,
        language: &mut Language,
        budget: &Budget,
    ) -> Result<Option<Inductive>, Stop> {
        let setting = &knowledge.setting;
        let Some((rank, task)) = self.agenda.pop() else { return Ok(None) };
        let (cube, tries) = match task {
            Task::Step { cube, tries } => (cube, tries),
            Task::Seed { study, places } => {
                let focus = observe(pool, language, &study, &places, Detail::Atoms, budget)?;
                self.seed(pool, setting, language, &focus, rank);
                return Ok(None);
            }
        };
        let attempt = Attempt::numbered(tries, Omitted::new());
        let statement = cube.statement(pool);
        match knowledge.examine(pool, &statement, &attempt, budget)? {
            Examined::Needs(literals) => {
                let statement = cube.narrowed(pool, setting, literals).statement(pool);
                return Ok(Some(Inductive { statement, attempt }));
            }
            Examined::Failed(failure) => {
                let parts = cube.recurring_parts(pool, language, &failure, budget)?;
                for literals in parts {
                    self.push(pool, setting, Cube { literals, ..cube }, rank);
                }
                // The step may have failed only for want of effort, the likelier the smaller the
                // cube.
                if !failure.is_stuck && tries < MAX_TRIES && cube.is_anchored(pool, language) {
                    let later = tries + cube.literals.len().div_ceil(3) as Rank;
                    self.agenda.push(rank + later, Task::Step { cube, tries: tries + 1 });
                }
            }
            Examined::Nothing => {}
        }
        Ok(None)
    }

    fn seed(
        &mut self,
        pool: &mut Pool,
        setting: &Setting,
        language: &Language,
        focus: &Focus,
        rank: Rank,
    ) {
        let known = known_literals(pool, language, focus);
        let mut measures = measures(pool, setting, &focus.terms);
        measures.retain(|measure| is_direct(pool, measure));
        for (position, measure) in (0..).zip(measures).take(MAX_MEASURES) {
            let mut literals = known.clone();
            literals.retain(|literal| language.may_recur(pool, &[*literal], &[measure.term]));
            self.push(pool, setting, Cube { literals, measure }, rank + position);
        }
    }

    fn push(&mut self, pool: &mut Pool, setting: &Setting, cube: Cube, rank: Rank) {
        let pattern = cube.pattern(pool);
        let is_measured =
            pool.free(cube.measure.term).iter().all(|&var| pool.mentions(pattern, var));
        if is_measured
            && is_granted(pool, setting, &cube.measure, pattern)
            && self.seen.insert(cube.clone())
        {
            self.agenda.push(rank, Task::Step { cube, tries: 0 });
        }
    }
}
