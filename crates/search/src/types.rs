//! The types met in the current world, with the characterizations that found them.
//!
//! Invariant: a witness that must come first is linked to a type that was founded earlier in the
//! same direction. A type's cube may grow, since a characterization holds for every completion.

use std::rc::Rc;

use itertools::Itertools;
use oscsat_characterize::{Characterization, Cube, Literal};
use oscsat_logic::{Direction, id};

use crate::lemmas::Lemmas;

const BLOCK: usize = u64::BITS as usize;

id! {
    /// A type of the store.
    pub(crate) Stored
}

#[derive(Clone)]
pub(crate) struct Founding {
    pub characterization: Rc<Characterization>,
    /// The type of each witness in a segment, once it has one.
    pub links: Vec<Option<Stored>>,
    /// The types of the witnesses that come first.
    pub first: Vec<Stored>,
    pub time: u64,
}

pub(crate) struct Type {
    pub cube: Cube,
    /// By direction. Where none is asked for, any characterization counts as founding downwards.
    pub foundings: [Option<Founding>; 2],
    pub is_dead: bool,
}

#[derive(Default)]
pub(crate) struct Types {
    all: Vec<Type>,
    /// For each block of types and each literal, a bit for each type that has it.
    index: Vec<Vec<u64>>,
    clock: u64,
    pub ticks: usize,
}

impl std::ops::Index<Stored> for Types {
    type Output = Type;

    fn index(&self, id: Stored) -> &Type {
        &self.all[id.index()]
    }
}

impl std::ops::IndexMut<Stored> for Types {
    fn index_mut(&mut self, id: Stored) -> &mut Type {
        &mut self.all[id.index()]
    }
}

impl Types {
    /// A type that has all `directions` founded and agrees with `cube`; it is narrowed to fit.
    pub fn find(
        &mut self,
        cube: &Cube,
        directions: &[Direction],
        lemmas: &Lemmas,
    ) -> Option<Stored> {
        let opposites = cube.literals().map(Literal::opposite).collect_vec();
        self.ticks += 2 * self.index.len() + opposites.len();
        let (id, narrowed) = self.index.iter().enumerate().rev().find_map(|(block, holders)| {
            let agreeing = |mask: u64, literal: &Literal| {
                Some(mask & !holders[literal.index()]).filter(|&mask| mask != 0)
            };
            let mask = opposites.iter().try_fold(u64::MAX, agreeing)?;
            let members = self.all[block * BLOCK..].iter().take(BLOCK).enumerate().rev();
            members.filter(|(at, _)| mask >> at & 1 == 1).find_map(|(at, known)| {
                directions.iter().try_for_each(|&direction| {
                    known.foundings[direction as usize].as_ref().map(drop)
                })?;
                let mut both = known.cube.clone();
                both.extend(cube);
                (!lemmas.exclude(&both)).then_some((Stored::new(block * BLOCK + at), both))
            })
        })?;
        self.narrow(id, narrowed);
        Some(id)
    }

    /// Gives a type a cube that implies its present one.
    pub fn narrow(&mut self, id: Stored, cube: Cube) {
        let block = id.index() / BLOCK;
        let at = id.index() % BLOCK;
        self.index.resize_with(self.index.len().max(block + 1), || vec![0; cube.width()]);
        cube.literals().for_each(|literal| self.index[block][literal.index()] |= 1 << at);
        self[id].cube = cube;
    }

    /// Adds the type of a characterization, whose witnesses that come first in `direction` are
    /// linked. If none would come first the other way, it founds that way too.
    pub fn add(
        &mut self,
        found: Characterization,
        links: Vec<Option<Stored>>,
        direction: Direction,
        both: bool,
    ) {
        self.clock += 1;
        let cube = found.cube.clone();
        let first = links.iter().flatten().copied().collect();
        let founding =
            Founding { characterization: Rc::new(found), links, first, time: self.clock };
        let mut foundings = [None, None];
        foundings[direction.opposite() as usize] =
            both.then(|| Founding { first: Vec::new(), ..founding.clone() });
        foundings[direction as usize] = Some(founding);
        self.all.push(Type { cube: cube.clone(), foundings, is_dead: false });
        self.narrow(Stored::new(self.all.len() - 1), cube);
    }

    /// Drops the foundings that `is_bad` picks, and those that rest on them.
    fn retract(&mut self, is_bad: impl Fn(Stored, &Founding) -> bool) {
        for way in 0..2 {
            let times = self
                .all
                .iter()
                .enumerate()
                .filter_map(|(at, known)| Some((known.foundings[way].as_ref()?.time, at)));
            for id in times.sorted().map(|(_, at)| Stored::new(at)) {
                let is_unfounded = |&earlier: &Stored| self[earlier].foundings[way].is_none();
                if self[id].foundings[way]
                    .as_ref()
                    .is_some_and(|f| is_bad(id, f) || f.first.iter().any(is_unfounded))
                {
                    self[id].foundings[way] = None;
                }
            }
        }
        self.ticks += 4 * self.all.len();
    }

    /// Gives up a characterization, one of whose witnesses a lemma excludes.
    pub fn discard(&mut self, characterization: &Rc<Characterization>) {
        self.retract(|_, founding| Rc::ptr_eq(&founding.characterization, characterization));
    }

    /// Gives up a type that a lemma excludes.
    pub fn kill(&mut self, id: Stored) {
        self.retract(|other, _| other == id);
        self[id].is_dead = true;
    }
}
