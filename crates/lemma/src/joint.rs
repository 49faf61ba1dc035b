//! The largest set of statements that one induction proves together.
//!
//! All are assumed at smaller measures, and each is refuted at one fixed measure. One that fails is
//! dropped, and those whose proofs used it are tried again. This is Houdini's algorithm.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_instantiate::{Assumption, Prover};
use oscsat_logic::{Pool, Term};
use oscsat_proof::{Measure, Statement};
use oscsat_tuning as tuning;

use crate::agenda::Rank;
use crate::board::{Board, Trial};
use crate::conjecture::{ConjectureId, FIRST_RANK};
use crate::knowledge::Knowledge;
use crate::step::{Attempt, MAX_TRIES, occurs, tentative};

/// A statement with one measure.
#[derive(Clone)]
pub(crate) struct Candidate {
    pub conjecture: ConjectureId,
    pub statement: Statement,
    pub attempt: Attempt,
}

enum Standing {
    Untried,
    /// Its step follows from the hypotheses of these members.
    Supported(Vec<usize>),
    Dropped,
}

struct Member {
    candidate: Candidate,
    hypothesis: Assumption,
    standing: Standing,
}

pub(crate) struct Joint {
    prover: Prover,
    /// The constant for the measure at which the steps are tried.
    level: Term,
    members: Vec<Member>,
}

/// The joint rounds so far. The orders and directions take turns, and each time they have more
/// members, and more effort for each.
#[derive(Default)]
pub(crate) struct Rounds {
    count: usize,
    /// The conjectures that there were when all last had their turn.
    known: usize,
}

impl Rounds {
    pub fn has_news(&self, board: &Board) -> bool {
        board.len() > self.known
    }

    /// The rank of the next round, if there is no new conjecture for it.
    pub fn rank(&self) -> Rank {
        FIRST_RANK + 1 + self.count as Rank
    }

    pub fn start(
        &mut self,
        pool: &mut Pool,
        knowledge: &Knowledge,
        board: &Board,
        budget: &Budget,
    ) -> Result<Joint, Stop> {
        budget.spend(10_000)?;
        let ways = knowledge.setting.intended.inductions();
        let (order, direction) = ways[self.count % ways.len()];
        let round = self.count / ways.len();
        self.count += 1;
        if self.count.is_multiple_of(ways.len()) {
            self.known = board.len();
        }
        // Many members with a little effort each take turns with a few that get much.
        let is_deep = round % 3 == 2;
        let members = tuning::lemmas::members() * if is_deep { 1 } else { 1 + round };
        let tries = if is_deep { (1 + round as u32 / 3).min(MAX_TRIES) } else { 0 };
        let factor = if is_deep { 3 } else { 2 + round as u64 };
        let candidate = |trial: &Trial| {
            let omitted = board.get(trial.conjecture).omitted.clone();
            Candidate {
                conjecture: trial.conjecture,
                statement: board.statement(trial),
                attempt: Attempt::numbered(tries, omitted).times(factor),
            }
        };
        let trials = board.joinable(pool, order, direction);
        let candidates = trials.iter().take(members).map(candidate).collect();
        let level = pool.fresh_app("level", &[], order.sort);
        Joint::new(pool, knowledge, candidates, level, budget)
    }
}

/// That `statement` holds where its measure lies beyond `level`.
fn hypothesis(pool: &mut Pool, statement: &Statement, level: Term) -> Term {
    let Measure { order, direction, term } = statement.measures[0];
    let parts = [order.beyond(pool, direction, term, level), statement.counterexample];
    let earlier = pool.and(parts);
    let none_earlier = pool.not(earlier);
    pool.closure(none_earlier)
}

impl Joint {
    /// The `candidates` have one order and direction, and the likeliest come first.
    fn new(
        pool: &mut Pool,
        knowledge: &Knowledge,
        candidates: Vec<Candidate>,
        level: Term,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let mut prover = knowledge.prover.fork(budget);
        let mut members = Vec::new();
        for candidate in candidates {
            let sentence = hypothesis(pool, &candidate.statement, level);
            let premise = tentative(pool, sentence, budget)?;
            let hypothesis = prover.offer(pool, &[premise], budget)?;
            members.push(Member { candidate, hypothesis, standing: Standing::Untried });
        }
        Ok(Self { prover, level, members })
    }

    /// Tries the step of one member, and tells whether there was one left to try. The least likely
    /// come first, so that few proofs rest on what is dropped later.
    pub fn step(
        &mut self,
        pool: &mut Pool,
        knowledge: &Knowledge,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let is_untried = |member: &Member| matches!(member.standing, Standing::Untried);
        let Some(at) = self.members.iter().rposition(is_untried) else { return Ok(false) };
        let mark = pool.mark();
        let support = self.support(pool, knowledge, &self.members[at].candidate, budget)?;
        pool.truncate(mark);
        if let Some(support) = support {
            self.members[at].standing = Standing::Supported(support);
            return Ok(true);
        }
        self.members[at].standing = Standing::Dropped;
        for member in &mut self.members {
            if matches!(&member.standing, Standing::Supported(support) if support.contains(&at)) {
                member.standing = Standing::Untried;
            }
        }
        Ok(true)
    }

    fn support(
        &self,
        pool: &mut Pool,
        knowledge: &Knowledge,
        Candidate { statement, attempt, .. }: &Candidate,
        budget: &Budget,
    ) -> Result<Option<Vec<usize>>, Stop> {
        let parts = [statement.counterexample, pool.eq(statement.measures[0].term, self.level)];
        let counterexample = pool.and(parts);
        let occurs = occurs(pool, counterexample);
        let premise = tentative(pool, occurs, budget)?;
        let mut prover = knowledge.fork_for(&self.prover, statement, budget);
        prover.focus_on(pool, occurs);
        prover.add(pool, &[premise], budget)?;
        let standing = self.members.iter().filter(|m| !matches!(m.standing, Standing::Dropped));
        prover.assume(
            knowledge
                .assumptions(&attempt.omitted)
                .into_iter()
                .chain(standing.map(|m| m.hypothesis)),
        );
        let is_refuted = prover.refutes_within(attempt.effort, pool, budget)?;
        let is_blamed = |member: &Member| prover.is_blamed(member.hypothesis);
        Ok(is_refuted.then(|| self.members.iter().positions(is_blamed).collect()))
    }

    /// Once no member is left to try: for each that stands, those that it needs, itself among them.
    /// The smallest sets come first.
    pub fn groups(&self) -> Vec<Vec<Candidate>> {
        let groups = (0..self.members.len())
            .filter_map(|at| self.needed_by(at))
            .unique()
            .sorted_by_key(Vec::len);
        groups
            .map(|group| group.iter().map(|&at| self.members[at].candidate.clone()).collect())
            .collect()
    }

    /// The members that the proof of `first` rests on, sorted; `None` if one of them does not
    /// stand.
    fn needed_by(&self, first: usize) -> Option<Vec<usize>> {
        let mut needed = vec![first];
        let mut next = 0;
        while let Some(&at) = needed.get(next) {
            let Standing::Supported(support) = &self.members[at].standing else { return None };
            for other in support {
                if !needed.contains(other) {
                    needed.push(*other);
                }
            }
            next += 1;
        }
        needed.sort_unstable();
        Some(needed)
    }
}
