//! The queue of places to look for patterns. Light patterns about few elements come first.

use std::rc::Rc;

use oscsat_budget::{Budget, Stop};
use oscsat_instantiate::Places;
use oscsat_logic::{Op, Pool, Set, Term};
use oscsat_tuning as tuning;
use oscsat_tuning::ranks;

use crate::abstraction::{Abstractor, Draft};
use crate::agenda::{Agenda, Rank, by_position};
use crate::conjecture::{
    Conjecture, ConjectureId, FIRST_RANK, Provenance, is_granted, may_recur, measures,
};
use crate::focus::{Focus, LITERAL, Weight};
use crate::knowledge::Knowledge;
use crate::language::Language;
use crate::method::Method;
use crate::novelty::{Judge, Novelty};
use crate::observation::{Detail, observe};
use crate::probe::{Found, Pass, Probe, Reader};
use crate::study::Study;
use crate::subsumption::Covered;
use crate::vocabulary::{self, Signature};
use crate::worlds::{WorldId, Worlds};

/// The weights up to which a probe looks in its passes. Each adds as much to the rank.
const FIRST_WEIGHT: Weight = 7;
const WEIGHT_STEP: Weight = 2;
const MAX_WEIGHT: Weight = 25;

/// The elements that a finite model may have beside the parameters, and in all.
const SPARE_ORDERED: usize = 3;
const SPARE_TIMES: usize = 6;
const SPARE_OTHERS: usize = 2;
const MAX_SIZE: usize = 8;

/// Where a focus comes from.
#[derive(Clone, Copy)]
pub(crate) struct Origin {
    /// The conjecture whose step failed, if it comes from one.
    pub parent: Option<ConjectureId>,
    /// What it adds to the rank of all that is guessed from it.
    pub rank: Rank,
}

enum Job {
    Observe { study: Rc<Study>, places: Places, detail: Detail },
    Enumerate(Signature),
    Probe { probe: Probe, weight: Weight },
}

struct Task {
    origin: Origin,
    job: Job,
}

/// What a task works with.
struct Context<'a> {
    pool: &'a mut Pool,
    knowledge: &'a Knowledge<'a>,
    language: &'a mut Language,
    budget: &'a Budget,
    /// Those of the task.
    rank: Rank,
    origin: Origin,
}

pub(crate) struct Guesser {
    method: Method,
    worlds: Worlds,
    judge: Judge,
    agenda: Agenda<Task>,
    /// The literals of each focus so far.
    seen: Set<Vec<Term>>,
    covered: Covered,
}

fn world_rank(world: WorldId) -> Rank {
    ranks::world() * by_position(world.index())
}

impl Guesser {
    /// A guesser whose finite models have room for the parameters of `study`. `None` if they are
    /// too costly.
    pub fn new(
        pool: &mut Pool,
        knowledge: &Knowledge,
        language: &Language,
        method: Method,
        study: &Study,
        budget: &Budget,
    ) -> Result<Option<Self>, Stop> {
        let counts = study.parameter_counts(pool, language);
        let size = |sort| {
            let spare = match (language.is_inductive(sort), method) {
                (false, _) => SPARE_OTHERS,
                (true, Method::Scenes) => SPARE_ORDERED,
                (true, Method::Vocabulary) => SPARE_TIMES,
            };
            MAX_SIZE.min(counts.get(&sort).unwrap_or(&1) + spare)
        };
        // The first sort is that of the truth values.
        let sizes = [2].into_iter().chain(pool.sorts().skip(1).map(size)).collect();
        let Some(worlds) = Worlds::new(pool, &knowledge.setting, sizes, budget)? else {
            return Ok(None);
        };
        let mut this = Self {
            method,
            worlds,
            judge: Judge::new(knowledge, budget),
            agenda: Agenda::default(),
            seen: Set::default(),
            covered: Covered::default(),
        };
        if method == Method::Vocabulary {
            for signature in vocabulary::signatures(pool, language) {
                let ordered = signature.iter().filter(|&&sort| language.is_inductive(sort)).count();
                let rank = (signature.len() - 1 + ordered.saturating_sub(1)) as Rank;
                this.add(Origin { parent: None, rank }, Job::Enumerate(signature));
            }
        }
        Ok(Some(this))
    }

    /// Whether all the assertions together have a finite model. It must be asked first.
    pub fn finds_model(&mut self, pool: &Pool, budget: &Budget) -> Result<bool, Stop> {
        let has_model = self.worlds.has_model(budget)?;
        self.worlds.weaken_endless(pool, budget)?;
        Ok(has_model)
    }

    fn add(&mut self, origin: Origin, job: Job) {
        self.agenda.push(FIRST_RANK + origin.rank, Task { origin, job });
    }

    pub fn add_scene(
        &mut self,
        pool: &Pool,
        language: &Language,
        study: &Rc<Study>,
        origin: Origin,
    ) {
        let delay = if self.method == Method::Scenes { 0 } else { ranks::second_choice() };
        for (more, foci) in (0..).zip(study.foci(pool, language)) {
            for (position, places) in foci.into_iter().enumerate() {
                let rank = origin.rank + delay + ranks::variable() * more + by_position(position);
                let job = Job::Observe { study: study.clone(), places, detail: Detail::Atoms };
                self.add(Origin { rank, ..origin }, job);
            }
        }
    }

    /// The rank of the next task, if there is one.
    pub fn next_rank(&self) -> Option<Rank> {
        self.agenda.next_rank()
    }

    /// Does the next task. Its conjectures may have been made before.
    pub fn step(
        &mut self,
        pool: &mut Pool,
        knowledge: &Knowledge,
        language: &mut Language,
        budget: &Budget,
    ) -> Result<Vec<Conjecture>, Stop> {
        let Some((rank, Task { origin, job })) = self.agenda.pop() else { return Ok(Vec::new()) };
        let context = &mut Context { pool, knowledge, language, budget, rank, origin };
        let world = match &job {
            Job::Probe { probe, .. } => probe.world,
            _ => WorldId::new(0),
        };
        match job {
            Job::Observe { study, places, detail } => {
                self.observe(context, study, places, detail)?
            }
            job if !self.worlds.has(world) => self.await_world(context, world, job)?,
            Job::Enumerate(signature) => self.enumerate(context, &signature)?,
            Job::Probe { probe, weight } => return self.probe(context, probe, weight),
        }
        Ok(Vec::new())
    }

    /// Looks for `world`, if that is due, and puts `job` back unless there is no hope of it.
    fn await_world(&mut self, context: &mut Context, world: WorldId, job: Job) -> Result<(), Stop> {
        let origin = context.origin;
        let due = FIRST_RANK + origin.rank + world_rank(world);
        if due > context.rank || self.worlds.try_next(context.pool, context.budget)? {
            self.agenda.push(due.max(context.rank), Task { origin, job });
        }
        Ok(())
    }

    fn observe(
        &mut self,
        context: &mut Context,
        study: Rc<Study>,
        places: Places,
        detail: Detail,
    ) -> Result<(), Stop> {
        let Context { pool, language, budget, origin, .. } = context;
        let focus = observe(pool, language, &study, &places, detail, budget)?;
        if self.seen.insert(focus.literals.iter().map(|literal| literal.formula).collect()) {
            if detail == Detail::Atoms && !language.subformulas.is_empty() {
                let job = Job::Observe { study, places, detail: Detail::Subformulas };
                self.add(Origin { rank: origin.rank + ranks::subformulas(), ..*origin }, job);
            }
            self.start(Rc::new(Reader::new(pool, focus)), WorldId::new(0), *origin);
        }
        Ok(())
    }

    fn enumerate(&mut self, context: &mut Context, signature: &Signature) -> Result<(), Stop> {
        let Context { pool, knowledge, language, budget, origin, .. } = context;
        // The first world says nothing of a constant that only the goal has.
        let first = WorldId::new(0);
        let omitted = &self.worlds.get(first).omitted;
        let stated = knowledge.setting.universal.formulas().enumerate();
        let terms = pool.subterms(stated.filter(|(at, _)| !omitted.contains(at)).map(|(_, it)| it));
        let mut parameters = language.parameters.clone();
        parameters.retain(|parameter| terms.binary_search(parameter).is_ok());
        let focus = vocabulary::focus(pool, language, signature, &parameters, budget)?;
        self.start(Rc::new(Reader::new(pool, focus)), first, *origin);
        Ok(())
    }

    fn start(&mut self, reader: Rc<Reader>, world: WorldId, origin: Origin) {
        let job = Job::Probe { probe: Probe::new(reader, world), weight: FIRST_WEIGHT };
        self.agenda.push(FIRST_RANK + origin.rank + world_rank(world), Task { origin, job });
    }

    fn probe(
        &mut self,
        context: &mut Context,
        mut probe: Probe,
        weight: Weight,
    ) -> Result<Vec<Conjecture>, Stop> {
        let Context { rank, origin, budget, .. } = *context;
        let world = probe.world;
        let reader = probe.reader.clone();
        if !std::mem::replace(&mut probe.has_started, true) {
            self.start(reader.clone(), WorldId::new(world.index() + 1), origin);
        }
        let mut pass = Pass {
            pool: context.pool,
            worlds: &mut self.worlds,
            covered: &self.covered,
            found: Vec::new(),
            room: tuning::lemmas::patterns_per_pass(),
            budget,
        };
        let is_done = budget
            .within(tuning::lemmas::pass_effort(), || probe.run(&mut pass, weight))?
            .is_some();
        let found = pass.found;
        let is_full = found.len() == tuning::lemmas::patterns_per_pass();
        let next = if is_done && !is_full { weight + WEIGHT_STEP } else { weight };
        if !probe.is_hopeless() && next <= MAX_WEIGHT {
            let later = if is_done && is_full { 0 } else { WEIGHT_STEP };
            self.agenda
                .push(rank + later, Task { origin, job: Job::Probe { probe, weight: next } });
        }

        let mut conjectures = Vec::new();
        for found in found {
            let rank = rank + found.weight.max(2 * LITERAL) - weight;
            conjectures.extend(self.conjecture(context, &reader.focus, world, found, rank)?);
        }
        Ok(conjectures)
    }

    /// The conjecture that a pattern never occurs, in its most general form, if that is worth a
    /// try.
    fn conjecture(
        &mut self,
        context: &mut Context,
        focus: &Focus,
        world: WorldId,
        Found { literals, .. }: Found,
        mut rank: Rank,
    ) -> Result<Option<Conjecture>, Stop> {
        let Context { pool, knowledge, language, budget, origin, .. } = context;
        let setting = &knowledge.setting;
        let mut draft = Draft::new(pool, &literals, &focus.terms);
        if self.covered.contains(pool, &literals)
            || !language.may_recur(pool, &literals, &draft.terms)
        {
            return Ok(None);
        }
        let omitted = self.worlds.get(world).omitted.clone();
        match self.judge.judge(pool, knowledge, draft.pattern, &omitted, budget)? {
            Novelty::New => {
                let worlds = &mut self.worlds;
                draft = Abstractor { pool, setting, language, worlds, world, budget }
                    .generalize(draft)?;
                self.judge.believe(pool, draft.pattern, &omitted, budget)?;
            }
            // The strongest invariants come first there, and need not be the inductive ones.
            Novelty::Implied if self.method == Method::Vocabulary => rank += ranks::implied(),
            Novelty::Implied | Novelty::Idle => {
                self.covered.insert(literals);
                return Ok(None);
            }
        }
        let Draft { pattern, terms } = draft.canonical(pool, language);
        self.covered.insert(pool.flatten(Op::And, pattern).into_iter().collect());
        let mut measures = measures(pool, setting, &terms);
        measures.retain(|it| {
            is_granted(pool, setting, it, pattern) && may_recur(pool, language, it, pattern)
        });
        let provenance = Provenance::Guess { parent: origin.parent };
        Ok((!measures.is_empty()).then_some(Conjecture {
            pattern,
            measures,
            rank,
            provenance,
            omitted,
        }))
    }
}
