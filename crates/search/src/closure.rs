//! The greatest fixpoint: types for the leaves, and for all that their characterizations need.

use oscsat_budget::Stop;
use oscsat_characterize::{Cube, Demand, Place};
use oscsat_logic::{Direction, Set};

use crate::descent::found;
use crate::solvers::Solvers;
use crate::types::{Stored, Types};

/// The directions in which a type needs a characterization.
pub(crate) fn directions(solvers: &Solvers, cube: &Cube) -> &'static [Direction] {
    match Direction::BOTH.map(|direction| solvers.must_found(direction, cube)) {
        [true, true] => &Direction::BOTH,
        [false, true] => &[Direction::Up],
        [_, false] => &[Direction::Down],
    }
}

/// Keeps `link` if its type lives, or else sets it to a type within `cube`, if there is one.
fn realize(
    solvers: &mut Solvers,
    types: &mut Types,
    cube: &Cube,
    link: Option<Stored>,
) -> Result<Option<Stored>, Stop> {
    let directions = directions(solvers, cube);
    let known = link
        .filter(|&id| !types[id].is_dead)
        .or_else(|| types.find(cube, directions, &solvers.lemmas));
    if known.is_some() { Ok(known) } else { found(solvers, types, cube, directions[0]) }
}

/// Founds a type in `direction` and links its witnesses, adding them to `todo`. `false` if
/// something had to be given up.
fn expand(
    solvers: &mut Solvers,
    types: &mut Types,
    id: Stored,
    direction: Direction,
    todo: &mut Vec<Stored>,
) -> Result<bool, Stop> {
    let way = direction as usize;
    if types[id].foundings[way].is_none() {
        let Some(other) = found(solvers, types, &types[id].cube.clone(), direction)? else {
            types.kill(id);
            return Ok(false);
        };
        types.narrow(id, types[other].cube.clone());
        types[id].foundings[way] = types[other].foundings[way].clone();
    }
    let Some(mut founding) = types[id].foundings[way].clone() else { return Ok(false) };
    for (witness, link) in founding.characterization.witnesses.iter().zip(&mut founding.links) {
        if let Place::Beyond(_) = witness.place {
            *link = realize(solvers, types, &witness.cube, *link)?;
            if link.is_none() {
                types.discard(&founding.characterization);
                return Ok(false);
            }
            todo.extend(*link);
        }
    }
    types[id].foundings[way] = Some(founding);
    Ok(true)
}

/// The type of each leaf in a closed set of types; `None` once a lemma excludes a leaf.
pub(crate) fn close(
    solvers: &mut Solvers,
    types: &mut Types,
    leaves: &[Demand],
) -> Result<Option<Vec<Stored>>, Stop> {
    let mut links = vec![None; leaves.len()];
    'again: loop {
        if leaves.iter().any(|leaf| solvers.lemmas.exclude(&leaf.cube)) {
            return Ok(None);
        }
        for (leaf, link) in leaves.iter().zip(&mut links) {
            *link = realize(solvers, types, &leaf.cube, *link)?;
            if link.is_none() {
                return Ok(None);
            }
        }
        let roots: Vec<Stored> = links.iter().flatten().copied().collect();
        let mut todo = roots.clone();
        let mut seen = Set::default();
        while let Some(id) = todo.pop() {
            solvers.budget.spend(10 + std::mem::take(&mut types.ticks))?;
            if seen.insert(id) {
                for &direction in directions(solvers, &types[id].cube) {
                    if !expand(solvers, types, id, direction, &mut todo)? {
                        continue 'again;
                    }
                }
            }
        }
        return Ok(Some(roots));
    }
}
