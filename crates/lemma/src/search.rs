//! The loop, which shares its effort between guessing and proving.

use std::rc::Rc;

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_induction::Setting;
use oscsat_instantiate::Places;
use oscsat_logic::{Map, Pool};
use oscsat_proof::{Refutation, Statement};
use oscsat_tuning as tuning;
use oscsat_tuning::ranks;

use crate::agenda::Rank;
use crate::board::{Board, Queue, Trial};
use crate::conjecture::{ConjectureId, FIRST_RANK, Provenance};
use crate::guess::{Guesser, Origin};
use crate::joint::{Candidate, Joint, Rounds};
use crate::knowledge::{Knowledge, Outcome};
use crate::language::Language;
use crate::method::{Method, Work};
use crate::offered::{self, Offer};
use crate::relevance::Relevance;
use crate::report::{Miss, Observer};
use crate::step::{Attempt, Examined, Failure, Omitted, contradiction};
use crate::study::Study;
use crate::weakening::{Inductive, Weakener};
use crate::{neighbours, step};

/// The tries at the main proof whose scenes are looked at.
const MAIN_SCENES: u32 = 3;

/// Whether there is anything to guess from.
enum Guessing {
    NotBegun,
    Begun(Box<Guesser>),
    /// Finite models are too costly.
    Unaffordable,
}

struct Search<'a> {
    pool: &'a mut Pool,
    method: Method,
    knowledge: Knowledge<'a>,
    language: Language,
    guessing: Guessing,
    weakener: Weakener,
    board: Board,
    joint: Option<Joint>,
    rounds: Rounds,
    /// The tries at the main proof since the last theorem.
    main_tries: u32,
    /// The conjecture that the observer was last told is nearest.
    nearest: Option<ConjectureId>,
    spent: Map<Work, u64>,
    observer: &'a mut dyn Observer,
    is_abandoned: bool,
    budget: &'a Budget,
}

/// Searches until it has a proof, and tries the `offers` first. `None` if the assertions have a
/// finite model, or if the `observer` objects to a theorem.
pub fn discover(
    pool: &mut Pool,
    setting: &Setting,
    method: Method,
    offers: &[Offer],
    observer: &mut dyn Observer,
    budget: &Budget,
) -> Result<Option<Refutation>, Stop> {
    let mut universal = setting.for_prover(pool, budget)?;
    let formulas = universal.formulas().collect_vec();
    let orders = setting.intended.orders.iter().chain(&setting.universal.orders);
    let offered = pool.symbols_in(offers.iter().map(|offer| offer.sentence));
    let kept = orders.map(|order| order.symbol).chain(offered).collect();
    let Relevance { conjuncts, hidden } = Relevance::new(pool, &formulas, &kept, budget)?;
    universal.conjuncts = conjuncts.into_iter().map(|at| universal.conjuncts[at]).collect();
    let setting = Setting { universal: &universal, ..*setting };

    let mut search = Search {
        knowledge: Knowledge::new(pool, setting, method.naming(), budget)?,
        language: Language::new(pool, &setting, hidden, budget)?,
        pool,
        method,
        guessing: Guessing::NotBegun,
        weakener: Weakener::default(),
        board: Board::default(),
        joint: None,
        rounds: Rounds::default(),
        main_tries: 0,
        nearest: None,
        spent: Map::default(),
        observer,
        is_abandoned: false,
        budget,
    };
    search.begin(offers)?;
    while !search.is_over() {
        search.step()?;
    }
    Ok(search.knowledge.is_refuted.then(|| {
        let mut proof = search.knowledge.proof;
        proof.drop_unused_theorems();
        proof
    }))
}

impl Search<'_> {
    fn is_over(&self) -> bool {
        self.knowledge.is_refuted || self.is_abandoned
    }

    /// Tries what needs no guessing.
    fn begin(&mut self, offers: &[Offer]) -> Result<(), Stop> {
        let setting = self.knowledge.setting;
        for successor in neighbours::candidates(self.pool, &setting, &self.language) {
            if let Some(statement) = successor.statement(self.pool).filter(|_| !self.is_over()) {
                let outcome = self.knowledge.prove_stated(self.pool, statement, self.budget)?;
                self.announce(outcome)?;
                if matches!(outcome, Outcome::Proved | Outcome::Evident) {
                    self.knowledge.successors.push(successor);
                }
            }
        }
        self.add_offers(offers)?;
        let is_early = |rank: Rank| rank < ranks::offers_alone();
        while self.board.next_rank(Queue::First).is_some_and(is_early) && !self.is_over() {
            self.try_solo(Queue::First)?;
        }
        for _ in setting.intended.inductions() {
            while self.board.open_count() > 1 && !self.is_over() && self.try_joint()? {}
        }
        let goal = offered::of_goal(self.pool, &setting, &self.language, self.budget)?;
        let equations = offered::of_equations(self.pool, &setting, &self.language, self.budget)?;
        for conjecture in goal.into_iter().chain(equations) {
            self.board.insert(self.pool, conjecture);
        }
        let bare = offered::bare(self.pool, &setting, &mut self.language);
        self.board.insert(self.pool, bare);
        Ok(())
    }

    fn add_offers(&mut self, offers: &[Offer]) -> Result<(), Stop> {
        let setting = self.knowledge.setting;
        for &offer in offers {
            for conjecture in offered::of_offer(self.pool, &setting, offer, self.budget)? {
                self.board.insert(self.pool, conjecture);
            }
        }
        Ok(())
    }

    /// The rank of the next guess.
    fn frontier(&self) -> Option<Rank> {
        match &self.guessing {
            Guessing::Begun(guesser) => guesser.next_rank(),
            _ => None,
        }
    }

    fn is_due(&self, work: Work) -> bool {
        // A proof is no better a bet than the next guess, at the same rank.
        let is_reached =
            |rank: Rank| self.frontier().is_none_or(|next| rank <= next + ranks::lead());
        match work {
            Work::Main => true,
            Work::Guessing => self.frontier().is_some(),
            Work::Solo => self.board.next_rank(Queue::First).is_some_and(is_reached),
            Work::Retry => self.board.next_rank(Queue::Long).is_some(),
            Work::Again => self.board.next_rank(Queue::Again).is_some(),
            Work::Examining => self.board.next_rank(Queue::Failed).is_some_and(is_reached),
            Work::Weakening => self.weakener.has_tasks(),
            Work::Joint => {
                let is_worthwhile =
                    self.rounds.has_news(&self.board) || is_reached(self.rounds.rank());
                self.joint.is_some() || self.board.open_count() > 2 && is_worthwhile
            }
        }
    }

    /// The work that is due, and has had least for its share.
    fn next_work(&self) -> Work {
        if self.main_tries == 0 {
            return Work::Main;
        }
        let load = |work: Work| {
            let spent = self.spent.get(&work).copied().unwrap_or(0);
            spent.checked_div(self.method.share(work)?)
        };
        let due = Work::ALL.into_iter().filter(|&work| self.is_due(work) && load(work).is_some());
        due.min_by_key(|&work| load(work)).unwrap_or(Work::Main)
    }

    fn step(&mut self) -> Result<(), Stop> {
        let news = self.observer.news(self.pool, self.budget);
        self.add_offers(&news)?;
        let work = self.next_work();
        let before = self.budget.spent();
        self.budget.spend(100)?;
        match work {
            Work::Main => self.try_main()?,
            Work::Guessing => self.guess()?,
            Work::Solo => self.try_solo(Queue::First)?,
            Work::Retry => self.try_solo(Queue::Long)?,
            Work::Again => self.try_solo(Queue::Again)?,
            Work::Joint => _ = self.try_joint()?,
            Work::Examining => self.examine_failure()?,
            Work::Weakening => self.weaken()?,
        }
        *self.spent.entry(work).or_default() += self.budget.spent() - before;
        Ok(())
    }

    fn prove(&mut self, statements: &[Statement], attempt: &Attempt) -> Result<Outcome, Stop> {
        let outcome = self.knowledge.prove(self.pool, statements, attempt, self.budget)?;
        self.announce(outcome)?;
        Ok(outcome)
    }

    /// Makes use of a new theorem, if `outcome` is one.
    fn announce(&mut self, outcome: Outcome) -> Result<(), Stop> {
        if outcome == Outcome::Proved && !self.knowledge.is_refuted {
            self.main_tries = 0;
            self.board.reconsider(self.pool);
            let goes_on = self.observer.proved(self.pool, &self.knowledge.proof, self.budget)?;
            self.is_abandoned |= !goes_on;
        }
        Ok(())
    }

    fn try_main(&mut self) -> Result<(), Stop> {
        let tries = self.main_tries;
        self.main_tries = tries.saturating_add(1).min(step::MAX_TRIES);
        let attempt = Attempt::numbered(tries, Omitted::new());
        let outcome = self.prove(&[contradiction()], &attempt)?;
        if outcome == Outcome::Stuck {
            // It has cost little, and trying again at once would only waste that.
            *self.spent.entry(Work::Main).or_default() += attempt.effort.min(self.budget.spent());
        }
        if outcome != Outcome::Proved
            && tries < MAIN_SCENES
            && let Examined::Failed(failure) =
                self.knowledge.examine(self.pool, &contradiction(), &attempt, self.budget)?
        {
            let study = Rc::new(Study::new(failure.scene, self.budget)?);
            if self.method.share(Work::Weakening).is_some() {
                self.weakener.add_scene(self.pool, &self.language, &study);
            }
            self.add_scene(&study, Origin { parent: None, rank: 0 })?;
        }
        Ok(())
    }

    fn add_scene(&mut self, study: &Rc<Study>, origin: Origin) -> Result<(), Stop> {
        if let Guessing::NotBegun = self.guessing {
            let Self { pool, knowledge, language, method, budget, .. } = self;
            self.guessing = match Guesser::new(pool, knowledge, language, *method, study, budget)? {
                Some(mut guesser) => {
                    self.is_abandoned = guesser.finds_model(pool, budget)?;
                    Guessing::Begun(guesser.into())
                }
                None => Guessing::Unaffordable,
            };
        }
        if let Guessing::Begun(guesser) = &mut self.guessing {
            guesser.add_scene(self.pool, &self.language, study, origin);
        }
        Ok(())
    }

    fn guess(&mut self) -> Result<(), Stop> {
        let Guessing::Begun(guesser) = &mut self.guessing else { return Ok(()) };
        for conjecture in
            guesser.step(self.pool, &self.knowledge, &mut self.language, self.budget)?
        {
            self.board.insert(self.pool, conjecture);
        }
        Ok(())
    }

    fn weaken(&mut self) -> Result<(), Stop> {
        let found =
            self.weakener.step(self.pool, &self.knowledge, &mut self.language, self.budget)?;
        if let Some(Inductive { statement, attempt }) = found {
            self.prove(&[statement], &attempt.times(tuning::lemmas::confirming_factor()))?;
        }
        Ok(())
    }

    /// Looks in the scene of a failed step for further measures, and further guesses.
    fn examine_failure(&mut self) -> Result<(), Stop> {
        let Some((rank, trial)) = self.board.pop(Queue::Failed) else { return Ok(()) };
        let conjecture = self.board.get(trial.conjecture).clone();
        let attempt = Attempt::numbered(0, conjecture.omitted.clone());
        let statement = self.board.statement(&trial);
        let examined = self.knowledge.examine(self.pool, &statement, &attempt, self.budget)?;
        let Examined::Failed(Failure { scene, places, .. }) = examined else { return Ok(()) };
        for next in conjecture.tie_breakers(self.pool, &scene, &trial.measures, self.budget)? {
            self.board.refine(&trial, next);
        }
        let study = Rc::new(Study::new(scene, self.budget)?);
        self.report_failure(&trial, &study, places)?;
        let origin = Origin { parent: Some(trial.conjecture), rank: rank - FIRST_RANK };
        self.add_scene(&study, origin)
    }

    /// Tells the observer of the failure, if its conjecture is now the likeliest that is open.
    fn report_failure(
        &mut self,
        trial: &Trial,
        study: &Study,
        places: Option<Places>,
    ) -> Result<(), Stop> {
        let remoteness = |id| {
            let conjecture = self.board.get(id);
            (conjecture.provenance == Provenance::Goal, conjecture.rank)
        };
        if self.nearest.is_none_or(|nearest| remoteness(trial.conjecture) < remoteness(nearest)) {
            self.nearest = Some(trial.conjecture);
            let statement = self.board.statement(trial);
            let miss =
                Miss::new(self.pool, &mut self.language, statement, study, places, self.budget)?;
            self.observer.missed(self.pool, Some(&miss));
        }
        Ok(())
    }

    fn try_solo(&mut self, queue: Queue) -> Result<(), Stop> {
        let Some((rank, trial)) = self.board.pop(queue) else { return Ok(()) };
        let omitted = self.board.get(trial.conjecture).omitted.clone();
        let attempt = Attempt::numbered(trial.tries, omitted);
        match self.prove(&[self.board.statement(&trial)], &attempt)? {
            outcome @ (Outcome::Proved | Outcome::Evident) => {
                self.settle(trial.conjecture, outcome)
            }
            _ if queue == Queue::Again => {}
            Outcome::Open | Outcome::Stuck => self.board.postpone(rank, trial),
            Outcome::NotGranted => {}
        }
        Ok(())
    }

    fn settle(&mut self, id: ConjectureId, outcome: Outcome) {
        self.board.settle(id);
        if self.nearest.take_if(|nearest| *nearest == id).is_some() {
            self.observer.missed(self.pool, None);
        }
        if let Provenance::Guess { parent: Some(parent) } = self.board.get(id).provenance
            && outcome == Outcome::Proved
        {
            self.board.schedule(self.pool, parent);
        }
    }

    /// Goes on with the joint round, or starts one. Tells whether it has more to do.
    fn try_joint(&mut self) -> Result<bool, Stop> {
        let Some(joint) = &mut self.joint else {
            self.joint =
                Some(self.rounds.start(self.pool, &self.knowledge, &self.board, self.budget)?);
            return Ok(true);
        };
        if joint.step(self.pool, &self.knowledge, self.budget)? {
            return Ok(true);
        }
        let groups = joint.groups();
        self.joint = None;
        groups.into_iter().try_for_each(|group| self.prove_group(group))?;
        Ok(false)
    }

    fn prove_group(&mut self, mut group: Vec<Candidate>) -> Result<(), Stop> {
        group.retain(|member| self.board.is_open(member.conjecture));
        let Some(first) = group.first().filter(|_| !self.is_over()) else { return Ok(()) };
        let mut attempt =
            first.attempt.clone().times(tuning::lemmas::confirming_factor() * group.len() as u64);
        attempt.omitted.retain(|at| group.iter().all(|member| member.attempt.omitted.contains(at)));
        let statements = group.iter().map(|member| member.statement.clone()).collect_vec();
        let outcome = self.prove(&statements, &attempt)?;
        if matches!(outcome, Outcome::Proved | Outcome::Evident) {
            group.iter().for_each(|member| self.settle(member.conjecture, outcome));
        }
        Ok(())
    }
}
