//! A world: everything ground that Ψ can see.

use itertools::Itertools;
use oscsat_ground::{Class, Ground};
use oscsat_logic::{Map, Pool, Sort, Term};
use oscsat_reduce::Reduced;

use crate::{Atoms, Cube};

/// Where an element lies among the cuts.
#[derive(Clone, Copy, Debug)]
pub enum Location {
    /// At this point.
    Point(usize),
    /// In this segment.
    Segment(usize),
}

/// What a model of the ground part fixes for all elements.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct World {
    /// True ground literals that describe it. The predicates at the cuts are many, and are added
    /// only as they come to matter.
    pub literals: Vec<Term>,
    /// The cuts in ascending order, equal ones together. Segment `s` lies below point `s`.
    pub points: Vec<Vec<usize>>,
    /// For each predicate, the first one that the equalities among arguments make the same.
    aliases: Vec<usize>,
    classes: Vec<Vec<usize>>,
}

impl World {
    /// The world of the model that `top` holds. `probed` are the atoms at cuts that have mattered.
    pub fn new(
        pool: &mut Pool,
        reduced: &Reduced,
        atoms: &Atoms,
        probed: &[Term],
        top: &Ground,
    ) -> Self {
        let mut literals = Vec::new();
        for &atom in reduced.ground_atoms.iter().chain(probed) {
            literals.push(pool.signed(atom, top.holds(pool, atom)));
        }

        let rank = |cut: usize| top.class(pool, atoms.cuts[cut]).map(|class| top.rank(class));
        let ascending = (0..atoms.cuts.len()).sorted_by_key(|&cut| rank(cut)).collect_vec();
        let points =
            ascending.chunk_by(|&a, &b| rank(a) == rank(b)).map(<[usize]>::to_vec).collect_vec();
        for point in &points {
            literals.extend(
                point[1..].iter().map(|&cut| pool.eq(atoms.cuts[point[0]], atoms.cuts[cut])),
            );
        }
        for (low, high) in points.iter().tuple_windows() {
            literals.push(atoms.order.less(pool, atoms.cuts[low[0]], atoms.cuts[high[0]]));
        }

        literals.extend(argument_equalities(pool, reduced, top));
        let mut firsts = Map::default();
        let mut classes = vec![Vec::new(); atoms.predicates.len()];
        let mut aliases = Vec::new();
        for (number, predicate) in atoms.predicates.iter().enumerate() {
            let arguments = predicate.fixed.iter().map(|&arg| top.class(pool, arg)).collect_vec();
            aliases.push(*firsts.entry((predicate.symbol, arguments)).or_insert(number));
            classes[aliases[number]].push(number);
        }
        Self { literals, points, aliases, classes }
    }

    /// The predicates that are the same as this one here, itself included.
    pub(crate) fn same_as(&self, predicate: usize) -> &[usize] {
        &self.classes[self.aliases[predicate]]
    }

    /// Where `class` lies in a model of this world.
    pub fn locate(&self, pool: &Pool, atoms: &Atoms, model: &Ground, class: Class) -> Location {
        let rank =
            |point: &Vec<usize>| model.class(pool, atoms.cuts[point[0]]).map(|cut| model.rank(cut));
        match self.points.binary_search_by_key(&Some(model.rank(class)), rank) {
            Ok(point) => Location::Point(point),
            Err(segment) => Location::Segment(segment),
        }
    }

    /// Adds a segment's position to `cube`. It is stated against every cut, not just the nearest,
    /// so that a lemma can keep the one cut that matters and hold in other worlds too.
    pub fn confine(&self, atoms: &Atoms, cube: &mut Cube, segment: usize) {
        for (index, point) in self.points.iter().enumerate() {
            point.iter().for_each(|&cut| cube.set(atoms.side(cut, segment <= index), true));
        }
    }

    /// The segment that a confined cube is in.
    pub fn segment(&self, atoms: &Atoms, cube: &Cube) -> usize {
        self.points.partition_point(|point| cube.has(atoms.side(point[0], false)))
    }
}

/// The equations among the ground arguments in Ψ that hold in `top`. No disequation is stated: a
/// query that merges more arguments has only more to satisfy.
fn argument_equalities(pool: &mut Pool, reduced: &Reduced, top: &Ground) -> Vec<Term> {
    let applications = reduced.applications.iter().chain(&reduced.witnesses);
    let mut arguments =
        applications.flat_map(|&term| pool.args(term)).copied().sorted().dedup().collect_vec();
    arguments.retain(|&argument| pool.is_closed(argument) && pool.sort(argument) != Sort::BOOL);
    let mut firsts = Map::<Option<Class>, Term>::default();
    let mut equations = Vec::new();
    for argument in arguments {
        let first = *firsts.entry(top.class(pool, argument)).or_insert(argument);
        if first != argument {
            equations.push(pool.eq(first, argument));
        }
    }
    equations
}
