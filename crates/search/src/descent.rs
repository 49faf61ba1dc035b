//! Founds a cube in one direction, or learns a lemma that excludes it.
//!
//! Two searches take turns. A plain walk follows characterizations as deep as they go, which is
//! linear in a long chain but never refutes a loop. A descent of bounded depth fails at the bottom,
//! and its failures fill the [`Frames`]. That depth doubles until the frames are inductive, which
//! they are at the latest when there are more levels than cubes.

use oscsat_budget::Stop;
use oscsat_characterize::{Characterization, Cube};
use oscsat_logic::{Direction, Set};
use oscsat_tuning as tuning;

use crate::frames::Frames;
use crate::solvers::{Characterized, Solvers};
use crate::types::{Stored, Types};

/// A cube that is to be founded.
struct Obligation {
    cube: Cube,
    level: u32,
    attempt: Option<Characterization>,
}

struct Descent {
    direction: Direction,
    stack: Vec<Obligation>,
    /// `None` for the walk.
    frames: Option<Frames>,
    /// The cubes on the walk's stack.
    visiting: Set<Cube>,
    spent: u64,
}

impl Descent {
    fn new(direction: Direction, frames: Option<Frames>) -> Self {
        Self { direction, stack: Vec::new(), frames, visiting: Set::default(), spent: 0 }
    }

    fn push(&mut self, cube: Cube, level: u32) {
        if self.frames.is_none() && !self.visiting.insert(cube.clone()) {
            // The walk has met itself, and leaves the rest to the frames.
            return self.stack.clear();
        }
        self.stack.push(Obligation { cube, level, attempt: None });
    }

    /// Does one query's worth of work.
    fn step(&mut self, solvers: &mut Solvers, types: &mut Types) -> Result<(), Stop> {
        let before = solvers.budget.spent();
        if let Some(mut obligation) = self.stack.pop() {
            match obligation.attempt.take() {
                Some(attempt) => self.pursue(solvers, types, obligation, attempt),
                None => self.attempt(solvers, obligation)?,
            }
        }
        solvers.budget.spend(10 + std::mem::take(&mut types.ticks))?;
        self.spent += solvers.budget.spent() - before;
        Ok(())
    }

    fn attempt(&mut self, solvers: &mut Solvers, obligation: Obligation) -> Result<(), Stop> {
        let Obligation { cube, level, .. } = obligation;
        let switches =
            self.frames.as_ref().map(|frames| frames.switches(level)).unwrap_or_default();
        let core = match solvers.characterize(&cube, &switches, self.direction)? {
            Characterized::Found(found) => {
                self.stack.push(Obligation { cube, level, attempt: Some(found) });
                return Ok(());
            }
            Characterized::Impossible(core) => core,
        };
        self.visiting.remove(&cube);
        match &mut self.frames {
            Some(frames) if !core.switches.is_empty() => {
                frames.block(solvers, &cube, core.cube, level)
            }
            _ if solvers.lemmas.exclude(&cube) => Ok(()),
            _ => solvers.learn_impossible(core),
        }
    }

    /// Goes on to a first witness that is not founded yet, or else founds the type. If a witness
    /// is known to fail, the obligation goes back without its attempt.
    fn pursue(
        &mut self,
        solvers: &mut Solvers,
        types: &mut Types,
        obligation: Obligation,
        attempt: Characterization,
    ) {
        if solvers.lemmas.exclude(&attempt.cube) {
            return self.stack.push(obligation);
        }
        let mut links = Vec::new();
        for witness in &attempt.witnesses {
            if !solvers.comes_first(self.direction, witness) {
                links.push(None);
            } else if let Some(founded) =
                types.find(&witness.cube, &[self.direction], &solvers.lemmas)
            {
                links.push(Some(founded));
            } else {
                let cube = witness.cube.clone();
                let level = obligation.level.saturating_sub(1);
                self.frames.iter_mut().for_each(|frames| frames.watch(solvers, witness.terms[0]));
                if solvers.lemmas.exclude(&cube)
                    || self.frames.as_ref().is_some_and(|f| f.blocks(&cube, level))
                {
                    return self.stack.push(obligation);
                }
                self.stack.push(Obligation { attempt: Some(attempt), ..obligation });
                return self.push(cube, level);
            }
        }
        self.visiting.remove(&obligation.cube);
        let both = !attempt
            .witnesses
            .iter()
            .any(|witness| solvers.comes_first(self.direction.opposite(), witness));
        types.add(attempt, links, self.direction, both);
    }
}

/// A type within `cube` that is founded in `direction`; `None` once a lemma excludes the cube.
pub(crate) fn found(
    solvers: &mut Solvers,
    types: &mut Types,
    cube: &Cube,
    direction: Direction,
) -> Result<Option<Stored>, Stop> {
    let mut walk = Descent::new(direction, None);
    let mut bounded = Descent::new(direction, None);
    walk.push(cube.clone(), 0);
    let mut depth = 1_u32;
    let mut steps = 0;
    let mut may_be_settled = true;
    let result = loop {
        if may_be_settled {
            if solvers.lemmas.exclude(cube) {
                break None;
            }
            if let Some(founded) = types.find(cube, &[direction], &solvers.lemmas) {
                break Some(founded);
            }
        }
        steps += 1;
        if !walk.stack.is_empty()
            && (steps <= tuning::decision::walk_head_start()
                || walk.spent <= tuning::decision::walk_share() * bounded.spent)
        {
            walk.step(solvers, types)?;
            may_be_settled = walk.stack.is_empty();
        } else if !bounded.stack.is_empty() {
            bounded.step(solvers, types)?;
            may_be_settled = bounded.stack.is_empty();
        } else {
            let before = solvers.budget.spent();
            bounded
                .frames
                .get_or_insert_with(|| Frames::new(solvers, direction))
                .conclude(solvers, cube)?;
            bounded.spent += solvers.budget.spent() - before;
            bounded.push(cube.clone(), depth);
            depth = depth.saturating_mul(2);
            may_be_settled = true;
        }
    };
    bounded.frames.into_iter().for_each(|frames| frames.retire(solvers));
    Ok(result)
}
