//! Parts of the assertions that have finite models.
//!
//! All the assertions together have none, or there would be nothing to prove. A *world* leaves one
//! conjunct out. The proof of a lemma does without some conjunct, mostly one of the goal, so the
//! lemma holds in the finite models of that world.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_finder::acyclicity;
use oscsat_induction::Setting;
use oscsat_logic::{Args, Direction, Map, Op, Pool, Shape, Symbol, Term, id};
use oscsat_sat::Lit;
use oscsat_tuning as tuning;

use crate::bounded::{Bounded, Exemption};
use crate::model::Model;
use crate::step::Omitted;

const MIN_SIZE: usize = 2;

id! {
    /// A world, by the order in which they are found.
    pub(crate) WorldId
}

pub(crate) struct World {
    /// The conjuncts that it leaves out in full.
    pub omitted: Omitted,
    switches: Vec<Lit>,
    /// The choices of the SAT solver that made its last model.
    last: Vec<Lit>,
    /// Its models so far.
    pub models: Vec<Model>,
}

/// What a search for a model came to.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Outcome {
    Found,
    Impossible,
    Undecided,
}

/// A conjunct, and the element that it might not hold of.
#[derive(Clone, Copy)]
struct Weakening {
    conjunct: usize,
    exemption: Exemption,
}

/// Ground conjuncts that share constants which no universal one has.
struct Cluster {
    members: Omitted,
    constants: Vec<Symbol>,
}

/// The assertions in all small structures.
struct Encoding {
    bounded: Bounded,
    /// The literal of each conjunct.
    switches: Vec<Lit>,
}

pub(crate) struct Worlds {
    bounded: Bounded,
    conjuncts: Vec<Term>,
    /// The literal of each conjunct.
    switches: Vec<Lit>,
    /// The conjuncts that are still to be left out, the next last.
    candidates: Vec<Omitted>,
    /// All that could be, in the same order.
    suspects: Vec<Omitted>,
    /// The conjuncts that are still to be weakened, should leaving one out never be enough.
    weakenings: Vec<Weakening>,
    /// The conjunct that is weakened at present, with its full literal.
    weakened: Option<(usize, Lit)>,
    found: Vec<World>,
    /// Whether a model was found for each pattern, sorted.
    realized: Map<(WorldId, Args), bool>,
}

fn clusters(pool: &Pool, conjuncts: &[Term], ground: &[usize], shared: &[Symbol]) -> Vec<Cluster> {
    let mut clusters: Vec<Cluster> = Vec::new();
    for &at in ground {
        let mut locals = pool.symbols_in([conjuncts[at]]);
        locals.retain(|symbol| {
            pool.info(*symbol).domain.is_empty() && shared.binary_search(symbol).is_err()
        });
        let mut joined = Cluster { members: vec![at], constants: locals.clone() };
        for linked in
            clusters.extract_if(.., |it| it.constants.iter().any(|it| locals.contains(it)))
        {
            joined.members.extend(linked.members);
            joined.constants.extend(linked.constants);
        }
        clusters.push(joined);
    }
    clusters
}

/// The conjuncts that make new elements of an order, the next to be weakened last.
fn weakenings(pool: &Pool, setting: &Setting) -> Vec<Weakening> {
    let mut weakenings = Vec::new();
    for (order, direction) in
        setting.intended.inductions().into_iter().unique_by(|(order, _)| *order)
    {
        let exemption = Exemption { sort: order.sort, is_last: direction == Direction::Down };
        let is_made = |&term: &Term| {
            pool.sort(term) == order.sort && !pool.is_closed(term) && !pool.is_var(term)
        };
        let makers = setting
            .universal
            .formulas()
            .positions(|formula| pool.subterms([formula]).iter().any(is_made));
        weakenings.extend(makers.map(|conjunct| Weakening { conjunct, exemption }));
    }
    weakenings.reverse();
    weakenings
}

impl Encoding {
    /// With at most `sizes` elements in each sort, and the formulas `acyclic` in any case.
    fn new(
        pool: &Pool,
        setting: &Setting,
        acyclic: &[Term],
        sizes: &[usize],
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let mut bounded = Bounded::new(sizes, &setting.universal.orders);
        for &formula in acyclic {
            let lit = bounded.lit(pool, formula, budget)?;
            bounded.sat.add_clause([lit]);
        }
        let switches = setting
            .universal
            .formulas()
            .map(|formula| bounded.lit(pool, formula, budget))
            .try_collect()?;
        Ok(Self { bounded, switches })
    }
}

/// What to leave out, the next last. The goal is mostly ground once it is Skolemized, and mostly
/// comes last.
fn by_suspicion(pool: &Pool, setting: &Setting) -> Vec<Omitted> {
    let conjuncts = setting.universal.formulas().collect_vec();
    let (ground, universal): (Vec<usize>, Vec<usize>) =
        (0..conjuncts.len()).partition(|&at| !pool.is_quantified(conjuncts[at]));

    // Without all that is said of the goal's own constants, only general truths remain. Each single
    // world would have a smaller pattern within those, which is as hard to prove as the goal.
    let shared = pool.symbols_in(universal.iter().map(|&at| conjuncts[at]));
    let clusters = clusters(pool, &conjuncts, &ground, &shared).into_iter();
    let goals = clusters.map(|cluster| cluster.members).filter(|members| members.len() > 1);
    let singles = universal.iter().chain(&ground).map(|&at| vec![at]);
    let mut candidates = singles.chain(goals).collect_vec();
    // What belongs to the last assertion is likeliest of all, if that is a negation or ground.
    let origin = |at: usize| setting.universal.conjuncts[at].origin;
    let is_negated = |at: usize| pool.op(setting.assertions[origin(at).index()].formula) == Op::Not;
    let last = (0..conjuncts.len())
        .filter(|&at| is_negated(at) || ground.contains(&at))
        .max_by_key(|&at| origin(at));
    candidates
        .sort_by_key(|omitted| omitted.iter().any(|&at| Some(origin(at)) == last.map(origin)));
    candidates
}

impl Worlds {
    /// The worlds with at most `sizes` elements in each sort, or fewer if that is too costly.
    /// `None` if no size is cheap enough.
    pub fn new(
        pool: &mut Pool,
        setting: &Setting,
        mut sizes: Vec<usize>,
        budget: &Budget,
    ) -> Result<Option<Self>, Stop> {
        let conjuncts = setting.universal.formulas().collect_vec();
        let relations = setting.intended.inductions().into_iter().map(|(order, _)| order);
        let relations = relations.filter(|order| order.shape == Shape::Relation).collect_vec();
        let acyclic = relations.iter().map(|order| acyclicity(pool, order)).collect_vec();
        let Encoding { bounded, switches } = loop {
            let encode = || Encoding::new(pool, setting, &acyclic, &sizes, budget);
            if let Some(encoded) = budget.within(tuning::lemmas::encoding_effort(), encode)? {
                break encoded;
            }
            let largest = sizes.iter().copied().max().unwrap_or(0);
            if largest <= MIN_SIZE {
                return Ok(None);
            }
            sizes.iter_mut().for_each(|size| *size = (largest - 1).min(*size));
        };

        Ok(Some(Self {
            bounded,
            candidates: by_suspicion(pool, setting),
            suspects: by_suspicion(pool, setting),
            conjuncts,
            switches,
            weakenings: weakenings(pool, setting),
            weakened: None,
            found: Vec::new(),
            realized: Map::default(),
        }))
    }

    fn solve(
        &mut self,
        assumptions: &[Lit],
        wishes: &[Lit],
        effort: u64,
        budget: &Budget,
    ) -> Result<Outcome, Stop> {
        let sat = &mut self.bounded.sat;
        sat.forget_phases();
        Ok(match budget.within(effort, || sat.solve(assumptions, wishes, budget))? {
            Some(true) => Outcome::Found,
            Some(false) => Outcome::Impossible,
            None => Outcome::Undecided,
        })
    }

    /// Whether these of the switches have a model. If they have none, only a conjunct that is to
    /// blame is still worth leaving out.
    fn is_consistent(&mut self, switches: &[Lit], budget: &Budget) -> Result<bool, Stop> {
        let outcome = self.solve(switches, &[], tuning::lemmas::world_effort(), budget)?;
        if outcome == Outcome::Impossible {
            let is_blamed = |&at: &usize| self.bounded.sat.is_blamed(self.switches[at]);
            self.candidates.retain(|omitted| omitted.iter().any(is_blamed));
        }
        Ok(outcome == Outcome::Found)
    }

    /// Weakens each conjunct that has no finite model even by itself.
    pub fn weaken_endless(&mut self, pool: &Pool, budget: &Budget) -> Result<(), Stop> {
        for Weakening { conjunct: at, exemption } in self.weakenings.clone() {
            let formula = self.conjuncts[at];
            if self.solve(&[self.switches[at]], &[], tuning::lemmas::brief_effort(), budget)?
                == Outcome::Impossible
            {
                self.switches[at] = self.bounded.lit_exempting(pool, formula, exemption, budget)?;
                self.candidates = self.suspects.clone();
                self.candidates.push(Omitted::new());
            }
        }
        Ok(())
    }

    /// Whether all the assertions together have a finite model.
    pub fn has_model(&mut self, budget: &Budget) -> Result<bool, Stop> {
        self.is_consistent(&self.switches.clone(), budget)
    }

    pub fn get(&self, id: WorldId) -> &World {
        &self.found[id.index()]
    }

    pub fn has(&self, id: WorldId) -> bool {
        id.index() < self.found.len()
    }

    /// Tries one more candidate for a world, and tells whether there was one.
    pub fn try_next(&mut self, pool: &mut Pool, budget: &Budget) -> Result<bool, Stop> {
        let Some(omitted) = self.candidates.pop() else {
            let omits_goal = |world: &World| {
                world.omitted.iter().any(|&at| !pool.is_quantified(self.conjuncts[at]))
            };
            return Ok(!self.found.iter().any(omits_goal) && self.weaken_next(pool, budget)?);
        };
        let kept = (0..self.switches.len()).filter(|at| !omitted.contains(at));
        let mut switches = kept.map(|at| self.switches[at]).collect_vec();
        if self.is_consistent(&switches, budget)? {
            let models = vec![self.bounded.model(pool, budget)];
            let last = self.bounded.choices();
            // If the assertions have no finite model, the rest of them contradict the one omitted.
            if let [at] = omitted[..]
                && !pool.is_quantified(self.conjuncts[at])
            {
                let denial = pool.not(self.conjuncts[at]);
                switches.push(self.bounded.lit(pool, denial, budget)?);
            }
            self.found.push(World { omitted, switches, last, models });
        }
        Ok(true)
    }

    /// An axiom such as "every element has a successor" allows no finite model by itself. This lets
    /// the next conjunct fail at the end of the order, and starts the search for worlds again.
    fn weaken_next(&mut self, pool: &Pool, budget: &Budget) -> Result<bool, Stop> {
        if let Some((at, full)) = self.weakened.take() {
            self.switches[at] = full;
        }
        let Some(Weakening { conjunct: at, exemption }) = self.weakenings.pop() else {
            return Ok(false);
        };
        self.weakened = Some((at, self.switches[at]));
        self.switches[at] =
            self.bounded.lit_exempting(pool, self.conjuncts[at], exemption, budget)?;
        self.candidates = self.suspects.clone();
        self.candidates.push(Omitted::new());
        Ok(true)
    }

    /// What [`Worlds::realize`] has said of `pattern`, if it was asked.
    pub fn recall(&self, world: WorldId, pattern: &[Term]) -> Option<bool> {
        self.realized.get(&(world, pattern.iter().copied().sorted().collect())).copied()
    }

    /// Looks for a model of `world` in which some values satisfy all of `pattern`, and tells
    /// whether one was added to its models. If not, the world is taken to have none from now on.
    pub fn realize(
        &mut self,
        pool: &mut Pool,
        world: WorldId,
        pattern: &[Term],
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let key = (world, pattern.iter().copied().sorted().collect::<Args>());
        let mut assumptions = self.found[world.index()].switches.clone();
        for &literal in pattern {
            assumptions.push(self.bounded.lit(pool, literal, budget)?);
        }
        // Most patterns have a tiny model, or one that is close to the last.
        let tiny = self.bounded.elements().map(|exists| !exists).collect_vec();
        let close = self.found[world.index()].last.clone();
        let mut outcome = Outcome::Undecided;
        for (wishes, effort) in [
            (&tiny[..], tuning::lemmas::likely_model_effort()),
            (&close[..], tuning::lemmas::likely_model_effort()),
            (&[][..], tuning::lemmas::any_model_effort()),
        ] {
            if outcome == Outcome::Undecided {
                outcome = self.solve(&assumptions, wishes, effort, budget)?;
            }
        }
        self.realized.insert(key, outcome == Outcome::Found);
        let world = &mut self.found[world.index()];
        if outcome == Outcome::Found {
            world.models.push(self.bounded.model(pool, budget));
            world.last = self.bounded.choices();
        }
        Ok(outcome == Outcome::Found)
    }
}
