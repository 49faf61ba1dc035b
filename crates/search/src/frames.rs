//! Property-directed reachability over types.
//!
//! A cube is *blocked at level k* when none of its characterizations has all its first witnesses
//! outside the cubes blocked at level `k - 1` or above; at level 1, when none does without such
//! witnesses. If a set of cubes is blocked by itself alone, its extreme element would have a
//! witness in the set beyond it. So the set is empty, by one induction axiom.

use itertools::Itertools;
use oscsat_budget::Stop;
use oscsat_characterize::{Cube, Literal, Query};
use oscsat_ground::Lit;
use oscsat_logic::{Direction, Set, Term};
use oscsat_tuning as tuning;

use crate::lemmas::Induction;
use crate::solvers::Solvers;

/// The hypothesis that no witness beyond `x` is in a cube.
struct Blocked {
    cube: Cube,
    level: u32,
    switch: Lit,
}

pub(crate) struct Frames {
    direction: Direction,
    blocked: Vec<Blocked>,
    /// Switches on the hypothesis that no witness is beyond `x` at all.
    bottom: Lit,
    /// The witnesses that the hypotheses are instantiated at: those that have mattered so far.
    watched: Vec<Term>,
}

impl Frames {
    pub fn new(solvers: &mut Solvers, direction: Direction) -> Self {
        Self {
            direction,
            blocked: Vec::new(),
            bottom: solvers.local.ground.switch(),
            watched: Vec::new(),
        }
    }

    /// The hypotheses of a query at `level`.
    pub fn switches(&self, level: u32) -> Vec<Lit> {
        match level {
            ..=1 => vec![self.bottom],
            _ => self.blocked.iter().filter(|b| b.level >= level - 1).map(|b| b.switch).collect(),
        }
    }

    pub fn blocks(&self, cube: &Cube, level: u32) -> bool {
        level == 0 || self.blocked.iter().any(|b| b.level >= level && cube.implies(&b.cube))
    }

    fn hypothesise(&self, solvers: &mut Solvers, switch: Lit, cube: &Cube, witness: Term) {
        let beyond =
            solvers.atoms.order.beyond(solvers.pool, self.direction, witness, solvers.reduced.x);
        let clause = solvers.atoms.excluding(solvers.pool, &[beyond], cube, witness);
        solvers.local.ground.assert_if(solvers.pool, switch, clause);
    }

    /// Extends the hypotheses to `witness`.
    pub fn watch(&mut self, solvers: &mut Solvers, witness: Term) {
        if !self.watched.contains(&witness) {
            self.watched.push(witness);
            self.hypothesise(solvers, self.bottom, &solvers.atoms.any(), witness);
            self.blocked.iter().for_each(|b| self.hypothesise(solvers, b.switch, &b.cube, witness));
        }
    }

    fn new_hypothesis(&self, solvers: &mut Solvers, cube: &Cube) -> Lit {
        let switch = solvers.local.ground.switch();
        self.watched.iter().for_each(|&witness| self.hypothesise(solvers, switch, cube, witness));
        switch
    }

    /// Under `nat` only bounded sets have a greatest element, so a cube keeps some `x < c`.
    fn keep_bounded(&self, solvers: &Solvers, cube: &mut Cube, bounds: &[Literal]) {
        if !solvers.must_found(self.direction, cube) {
            bounds.iter().take(1).for_each(|&bound| cube.set(bound, true));
        }
    }

    /// Blocks `concrete`, whose query at `level` failed for `core`, and as much more as it can.
    pub fn block(
        &mut self,
        solvers: &mut Solvers,
        concrete: &Cube,
        core: Cube,
        level: u32,
    ) -> Result<(), Stop> {
        let mut cube = core;
        self.keep_bounded(solvers, &mut cube, &solvers.atoms.upper_bounds(concrete).collect_vec());
        for literal in cube.clone().literals().rev() {
            let mut wider = cube.clone();
            wider.set(literal, false);
            if wider == cube || !solvers.must_found(self.direction, &wider) {
                continue;
            }
            // The cube may assume itself: an extreme element of it has no witness in it.
            let own = self.new_hypothesis(solvers, &wider);
            let query = solvers.query(&wider, [vec![own], self.switches(level)].concat());
            if let Some(core) = solvers.refute(&query)? {
                cube = core.cube;
                self.keep_bounded(
                    solvers,
                    &mut cube,
                    &solvers.atoms.upper_bounds(&wider).collect_vec(),
                );
            }
            solvers.local.ground.add_clause([!own]);
        }
        let switch = match self.blocked.iter().position(|b| b.cube == cube) {
            Some(same) => self.blocked.remove(same).switch,
            None => self.new_hypothesis(solvers, &cube),
        };
        for weaker in self.blocked.extract_if(.., |b| b.level <= level && b.cube.implies(&cube)) {
            solvers.local.ground.add_clause([!weaker.switch]);
        }
        self.blocked.push(Blocked { cube, level, switch });
        Ok(())
    }

    /// The core of each cube in the largest set that blocks itself; `None` for the others.
    fn inductive_cores(&mut self, solvers: &mut Solvers) -> Result<Vec<Option<Query>>, Stop> {
        // Low levels fall first, and take down what rests on them within the same pass.
        self.blocked.sort_by_key(|b| b.level);
        let mut standing: Set<Lit> = self.blocked.iter().map(|b| b.switch).collect();
        let mut cores: Vec<Option<Query>> = vec![None; self.blocked.len()];
        loop {
            let count = standing.len();
            for (blocked, core) in self.blocked.iter().zip(&mut cores) {
                let is_proved = core
                    .as_ref()
                    .is_some_and(|core| core.switches.iter().all(|s| standing.contains(s)));
                if standing.contains(&blocked.switch) && !is_proved {
                    let switches =
                        self.blocked.iter().map(|b| b.switch).filter(|s| standing.contains(s));
                    *core = solvers.refute(&solvers.query(&blocked.cube, switches.collect()))?;
                    if core.is_none() {
                        standing.remove(&blocked.switch);
                    }
                }
            }
            if standing.len() == count {
                return Ok(cores);
            }
        }
    }

    /// Learns a lemma that excludes `root`, if the blocked cubes have become inductive.
    pub fn conclude(&mut self, solvers: &mut Solvers, root: &Cube) -> Result<(), Stop> {
        let cores = self.inductive_cores(solvers)?;
        let covering =
            (0..cores.len()).filter(|&i| cores[i].is_some() && root.implies(&self.blocked[i].cube));
        let mut needed =
            Vec::from_iter(covering.min_by_key(|&i| self.blocked[i].cube.literals().count()));
        let mut guard = Vec::new();
        let mut next = 0;
        while let Some(Some(core)) = needed.get(next).map(|&index| &cores[index]) {
            guard.extend(&core.world);
            let used = self.blocked.iter().positions(|b| core.switches.contains(&b.switch));
            needed.extend(used.filter(|index| !needed.contains(index)).collect_vec());
            next += 1;
        }
        if needed.is_empty() {
            return Ok(());
        }
        let (cubes, switches): (Vec<Cube>, Vec<Lit>) = needed
            .iter()
            .map(|&index| (self.blocked[index].cube.clone(), self.blocked[index].switch))
            .unzip();
        let guard =
            weakest_guard(solvers, guard.into_iter().unique().collect(), &cubes, &switches)?;
        let induction = Induction { direction: self.direction, witnesses: self.watched.clone() };
        solvers.learn(guard, cubes, Some(induction));
        Ok(())
    }

    /// Switches all hypotheses off for good.
    pub fn retire(self, solvers: &mut Solvers) {
        for switch in self.blocked.iter().map(|b| b.switch).chain([self.bottom]) {
            solvers.local.ground.add_clause([!switch]);
        }
    }
}

/// Drops the literals of `guard` without which the hypotheses `switches` still block all `cubes`.
fn weakest_guard(
    solvers: &mut Solvers,
    mut guard: Vec<Term>,
    cubes: &[Cube],
    switches: &[Lit],
) -> Result<Vec<Term>, Stop> {
    let tries = tuning::decision::guard_queries() / cubes.len();
    'literals: for literal in guard.clone().into_iter().rev().take(tries) {
        let world = guard.iter().copied().filter(|&other| other != literal).collect_vec();
        for cube in cubes {
            let query =
                Query { cube: cube.clone(), switches: switches.into(), world: world.clone() };
            if solvers.refute(&query)?.is_none() {
                continue 'literals;
            }
        }
        guard = world;
    }
    Ok(guard)
}
