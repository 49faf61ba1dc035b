//! Keeps the local solver in step with the top solver's world and with the lemmas.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_characterize::{
    Answer, Atoms, Characterization, Cube, Demand, Local, Place, Query, Witness, World,
};
use oscsat_ground::Lit;
use oscsat_logic::{Direction, Fault, ModelClass, Pool, Set, Term};
use oscsat_proof::LemmaId;
use oscsat_reduce::Reduced;

use crate::lemmas::{Induction, Instance, Learned, Lemmas};
use crate::top::Top;

/// What a search has done.
#[derive(Clone, Copy, Debug, Default)]
pub struct Statistics {
    /// Queries to the top solver.
    pub top_queries: u64,
    /// Queries to the local solver.
    pub local_queries: u64,
    /// Lemmas learned.
    pub lemmas: u64,
    /// Those of them that took an induction axiom.
    pub inductions: u64,
}

/// What has come of the search for a characterization.
pub(crate) enum Characterized {
    Found(Characterization),
    /// This part of the query is to blame.
    Impossible(Query),
}

pub(crate) struct Solvers<'a> {
    pub pool: &'a mut Pool,
    pub reduced: &'a Reduced,
    pub budget: &'a Budget,
    pub intended: ModelClass,
    pub atoms: Atoms,
    pub top: Top,
    pub local: Local,
    pub world: World,
    pub lemmas: Lemmas,
    pub statistics: Statistics,
    /// The atoms at cuts that are part of every world from now on.
    probed: Vec<Term>,
    probed_set: Set<Term>,
}

impl<'a> Solvers<'a> {
    pub fn new(
        pool: &'a mut Pool,
        reduced: &'a Reduced,
        intended: ModelClass,
        budget: &'a Budget,
    ) -> Result<Self, Stop> {
        let atoms = Atoms::new(pool, reduced);
        Ok(Self {
            top: Top::new(pool, reduced, budget)?,
            local: Local::new(pool, reduced, &atoms),
            world: World::default(),
            lemmas: Lemmas::default(),
            statistics: Statistics::default(),
            probed: Vec::new(),
            probed_set: Set::default(),
            pool,
            reduced,
            budget,
            intended,
            atoms,
        })
    }

    /// Moves to the world of the top solver's model, and tells whether it is a new one.
    pub fn enter_world(&mut self) -> bool {
        let world =
            World::new(self.pool, self.reduced, &self.atoms, &self.probed, &self.top.ground);
        let is_new = !world.literals.iter().sorted().eq(self.world.literals.iter().sorted());
        self.world = world;
        let holds = |lemma: &Learned| {
            lemma.guard.iter().all(|&literal| self.top.ground.holds(self.pool, literal))
        };
        self.lemmas.active = self.lemmas.all.iter().positions(holds).map(LemmaId::new).collect();
        is_new
    }

    /// Whether the semantics asks that the elements of `cube` be founded in `direction`.
    pub fn must_found(&self, direction: Direction, cube: &Cube) -> bool {
        let order = &self.reduced.order;
        self.intended.founds(order, direction)
            || self.intended.founds_bounded(order, direction)
                && self.atoms.upper_bounds(cube).next().is_some()
    }

    /// Whether a witness must be founded before the element that needs it.
    pub fn comes_first(&self, direction: Direction, witness: &Witness) -> bool {
        witness.place == Place::Beyond(direction) && self.must_found(direction, &witness.cube)
    }

    /// The query for `cube` in this world.
    pub fn query(&self, cube: &Cube, switches: Vec<Lit>) -> Query {
        Query { cube: cube.clone(), switches, world: self.world.literals.clone() }
    }

    /// The part of `query` that is to blame, if it has no model.
    pub fn refute(&mut self, query: &Query) -> Result<Option<Query>, Stop> {
        self.statistics.local_queries += 1;
        Ok(match self.local.ask(self.pool, &self.atoms, query, None, self.budget)? {
            Answer::Possible => None,
            Answer::Impossible(core) => Some(core),
        })
    }

    /// Looks for a characterization in `cube` that agrees with the world and the lemmas.
    pub fn characterize(
        &mut self,
        cube: &Cube,
        switches: &[Lit],
        direction: Direction,
    ) -> Result<Characterized, Stop> {
        loop {
            self.statistics.local_queries += 1;
            let query = self.query(cube, switches.into());
            if let Answer::Impossible(core) =
                self.local.ask(self.pool, &self.atoms, &query, Some(direction), self.budget)?
            {
                return Ok(Characterized::Impossible(core));
            }
            let found = self.local.read(self.pool, &self.atoms, &self.world, cube, self.budget);
            let objections = found.witnesses.iter().filter(|witness| !self.admit(witness)).count();
            if objections == 0 {
                return Ok(Characterized::Found(found));
            }
        }
    }

    /// Whether a witness can exist. If not, the local solver learns why.
    fn admit(&mut self, witness: &Witness) -> bool {
        match witness.place {
            Place::Same => true,
            Place::Point(point) => {
                let cut = self.atoms.cuts[self.world.points[point][0]];
                let mut agrees = true;
                for literal in self.atoms.all_at(self.pool, &witness.cube, cut) {
                    let (atom, sign) = self.pool.unsigned(literal);
                    let holds = self.top.ground.holds(self.pool, literal);
                    agrees &= holds;
                    if self.probed_set.insert(atom) {
                        self.probed.push(atom);
                        self.world.literals.push(self.pool.signed(atom, sign == holds));
                    }
                }
                agrees
            }
            Place::Beyond(_) => {
                let Some((id, cube)) = self.lemmas.excluding(&witness.cube) else { return true };
                self.instantiate(id, &cube.clone(), witness.terms[0]);
                false
            }
        }
    }

    /// Tells the top solver of the lemma that excludes `leaf`, if one does.
    pub fn exclude_at_top(&mut self, leaf: &Demand) {
        let Some((lemma, cube)) = self.lemmas.excluding(&leaf.cube) else { return };
        let term = leaf.terms[0];
        let clause =
            self.atoms.excluding(self.pool, &self.lemmas.all[lemma.index()].guard, cube, term);
        self.top.ground.assert(self.pool, clause);
        self.lemmas.top_instances.push(Instance { lemma, term });
    }

    fn instantiate(&mut self, id: LemmaId, cube: &Cube, term: Term) {
        let clause =
            self.atoms.excluding(self.pool, &self.lemmas.all[id.index()].guard, cube, term);
        self.local.ground.assert(self.pool, clause);
        self.lemmas.local_instances.push(Instance { lemma: id, term });
    }

    /// Adds a lemma whose guard holds in this world.
    pub fn learn(&mut self, guard: Vec<Term>, mut cubes: Vec<Cube>, induction: Option<Induction>) {
        if self.pool.has_fault(Fault::DroppedLiteral) {
            for cube in &mut cubes {
                cube.clone().literals().take(1).for_each(|literal| cube.set(literal, false));
            }
        }
        let id = LemmaId::new(self.lemmas.all.len());
        let known = self.lemmas.local_instances.len();
        self.statistics.lemmas += 1;
        self.statistics.inductions += u64::from(induction.is_some());
        self.lemmas.all.push(Learned { guard, cubes: cubes.clone(), induction, known });
        self.lemmas.active.push(id);
        cubes.iter().for_each(|cube| self.instantiate(id, cube, self.reduced.x));
    }

    /// Learns that the cube of a failed query without hypotheses is empty, as generally as it can.
    pub fn learn_impossible(&mut self, mut core: Query) -> Result<(), Stop> {
        for literal in core.world.clone().into_iter().rev() {
            let mut smaller = core.clone();
            smaller.world.retain(|&other| other != literal);
            if smaller.world.len() < core.world.len() {
                core = self.refute(&smaller)?.unwrap_or(core);
            }
        }
        for literal in core.cube.clone().literals().rev() {
            if core.cube.has(literal) {
                let mut smaller = core.clone();
                smaller.cube.set(literal, false);
                core = self.refute(&smaller)?.unwrap_or(core);
            }
        }
        self.learn(core.world, vec![core.cube], None);
        Ok(())
    }
}
