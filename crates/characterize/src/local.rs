//! The local solver: it holds Ψ(x), and each of its models is a characterization.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_ground::{Ground, Lit};
use oscsat_logic::{Direction, Pool, Term};
use oscsat_reduce::{Reduced, Unary};

use crate::world::Location;
use crate::{Atoms, Cube, Literal, World, demands};

/// Where a witness lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// It is `x` itself.
    Same,
    /// It is at this point of the world.
    Point(usize),
    /// It is in a segment, on this side of `x`.
    Beyond(Direction),
}

/// An element that Ψ needs for `x`.
#[derive(Clone, Debug)]
pub struct Witness {
    /// The terms `f(x)` that denote it; at least one.
    pub terms: Vec<Term>,
    /// Where it lies.
    pub place: Place,
    /// What it must be like; in a segment, that includes the segment.
    pub cube: Cube,
}

/// A way to satisfy Ψ. Whatever it leaves open does not matter.
#[derive(Clone, Debug)]
pub struct Characterization {
    /// What `x` must be like.
    pub cube: Cube,
    /// The witnesses that it needs, in ascending order.
    pub witnesses: Vec<Witness>,
}

/// A question to the local solver, or the part of one that is to blame for its failure.
#[derive(Clone, Debug)]
pub struct Query {
    /// What `x` must be like.
    pub cube: Cube,
    /// The hypotheses that are switched on.
    pub switches: Vec<Lit>,
    /// The ground literals that are assumed.
    pub world: Vec<Term>,
}

/// What the local solver says.
pub enum Answer {
    /// There is a model.
    Possible,
    /// There is none, already for this part of the query.
    Impossible(Query),
}

/// The solver.
pub struct Local {
    /// The solver itself, for adding lemmas and hypotheses.
    pub ground: Ground,
    x: Term,
    psi: Vec<Term>,
    literals: Vec<Option<Lit>>,
    /// By direction of founding. They keep the set of types small: a witness is best `x` itself,
    /// or else not beyond it, and as like it as can be.
    wishes: [Vec<Lit>; 2],
}

/// If `atom` applies a predicate to a witness, the formula that `x` agrees with it on that.
pub fn likeness(pool: &mut Pool, reduced: &Reduced, atom: Term) -> Option<Term> {
    reduced.applications.binary_search(&atom).ok()?;
    let (predicate, _) =
        Unary::split(pool, &reduced.order, atom).filter(|&(_, argument)| argument != reduced.x)?;
    let own = predicate.at(pool, reduced.x);
    let both = [pool.implies(own, atom), pool.implies(atom, own)];
    Some(pool.and(both))
}

impl Local {
    /// A solver for the Ψ of `reduced`.
    pub fn new(pool: &mut Pool, reduced: &Reduced, atoms: &Atoms) -> Self {
        let mut ground = Ground::new(&[reduced.order]);
        let x = reduced.x;
        let psi = reduced.psi.iter().map(|conjunct| conjunct.formula).collect_vec();
        psi.iter().for_each(|&formula| ground.assert(pool, formula));
        atoms.cuts.iter().chain([&x]).for_each(|&term| ground.mention(pool, term));
        let wishes = Direction::BOTH.map(|direction| {
            let mut formulas =
                reduced.witnesses.iter().map(|&witness| pool.eq(witness, x)).collect_vec();
            for &witness in &reduced.witnesses {
                let beyond = reduced.order.beyond(pool, direction, witness, x);
                formulas.push(pool.not(beyond));
            }
            formulas.extend(
                reduced.applications.iter().filter_map(|&atom| likeness(pool, reduced, atom)),
            );
            formulas.into_iter().map(|formula| ground.lit(pool, formula)).collect()
        });
        Self { ground, x, psi, literals: vec![None; atoms.literal_count()], wishes }
    }

    fn literal(&mut self, pool: &mut Pool, atoms: &Atoms, literal: Literal) -> Lit {
        *self.literals[literal.index()].get_or_insert_with(|| {
            let formula = atoms.at(pool, literal, self.x);
            self.ground.lit(pool, formula)
        })
    }

    /// Asks a query. With a direction, the model is one that is good for founding that way.
    pub fn ask(
        &mut self,
        pool: &mut Pool,
        atoms: &Atoms,
        query: &Query,
        direction: Option<Direction>,
        budget: &Budget,
    ) -> Result<Answer, Stop> {
        // The world comes last, so that it is blamed only where nothing else will do.
        let mut assumptions = query.switches.clone();
        assumptions.extend(query.cube.literals().map(|literal| self.literal(pool, atoms, literal)));
        assumptions.extend(query.world.iter().map(|&literal| self.ground.lit(pool, literal)));
        budget.record(20 + assumptions.len());
        let wishes = direction.map_or(&[][..], |direction| &self.wishes[direction as usize]);
        if self.ground.solve(&assumptions, wishes, budget)? {
            return Ok(Answer::Possible);
        }
        let mut blamed = assumptions.iter().map(|&lit| self.ground.is_blamed(lit));
        let mut core = query.clone();
        core.switches.retain(|_| blamed.next() == Some(true));
        query
            .cube
            .literals()
            .for_each(|literal| core.cube.set(literal, blamed.next() == Some(true)));
        core.world.retain(|_| blamed.next() == Some(true));
        Ok(Answer::Impossible(core))
    }

    /// The characterization in the model of the last query, which assumed `cube` and all of
    /// `world`.
    pub fn read(
        &mut self,
        pool: &Pool,
        atoms: &Atoms,
        world: &World,
        cube: &Cube,
        budget: &Budget,
    ) -> Characterization {
        let literals = self.ground.implicant(pool, &self.psi);
        budget.record(20 + 4 * literals.len());
        let model = &self.ground;
        let own = model.class(pool, self.x).map(|class| model.rank(class));
        let mut result = Characterization { cube: cube.clone(), witnesses: Vec::new() };
        for mut demand in
            demands(pool, atoms, world, model, &literals, |term| !pool.is_closed(term))
        {
            let rank = Some(model.rank(demand.class));
            let place = match world.locate(pool, atoms, model, demand.class) {
                _ if rank == own => Place::Same,
                Location::Point(point) => Place::Point(point),
                Location::Segment(segment) => {
                    world.confine(atoms, &mut demand.cube, segment);
                    Place::Beyond(if rank < own { Direction::Down } else { Direction::Up })
                }
            };
            if place == Place::Same {
                result.cube.extend(&demand.cube);
                demand.terms.retain(|&term| term != self.x);
            }
            if !demand.terms.is_empty() {
                result.witnesses.push(Witness { terms: demand.terms, place, cube: demand.cube });
            }
        }
        result
    }
}
