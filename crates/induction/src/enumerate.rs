//! Tries the candidate axioms one by one and in batches, with ever more effort for each.
//!
//! It needs no goal and no spurious model, so it is what is left when the other strategies have
//! nothing to go on.

use oscsat_budget::{Budget, Stop};
use oscsat_logic::Pool;
use oscsat_proof::{Axiom, Refutation};

use crate::Setting;
use crate::candidates::Candidates;
use crate::rank::rank;

/// The effort for the first try of an attempt. It triples with each try.
const FIRST_EFFORT: u64 = 150_000;

/// The attempts of one class.
struct Stream<'a> {
    attempts: Vec<&'a [Axiom]>,
    share: u64,
    /// How often each has been tried.
    tries: Vec<u32>,
    spent: u64,
}

impl<'a> Stream<'a> {
    /// The next attempt, and its effort. Earlier attempts are likelier, and get their second and
    /// third tries before later ones get their first.
    fn next(&mut self) -> (&'a [Axiom], u64) {
        let factor = |at: usize| 3_u64.saturating_pow(self.tries[at]);
        let at = (0..self.attempts.len())
            .min_by_key(|&at| factor(at).saturating_mul(at as u64 + 4))
            .unwrap_or(0);
        let effort = FIRST_EFFORT.saturating_mul(factor(at));
        self.tries[at] += 1;
        (self.attempts[at], effort)
    }
}

/// Searches until it has a proof; `None` if there is no candidate.
pub fn enumerate(
    pool: &mut Pool,
    setting: &Setting,
    budget: &Budget,
) -> Result<Option<Refutation>, Stop> {
    let mut candidates = Candidates::new(pool, setting, budget)?;
    rank(pool, setting, &[], &mut [&mut candidates.ground, &mut candidates.bounded], budget)?;
    let Candidates { ground, singles, bounded, pairs } = &candidates;
    let alone = [(ground, 4), (bounded, 3), (singles, 1), (pairs, 1)]
        .map(|(class, share)| (class.chunks(1).collect(), share));
    let together = [ground, singles].map(|class| (class.chunks(class.len().max(1)).collect(), 1));
    let streams = alone.into_iter().chain(together).map(|(attempts, share): (Vec<_>, u64)| {
        Stream { tries: vec![0; attempts.len()], attempts, share, spent: 0 }
    });
    let mut streams: Vec<Stream> = streams.filter(|stream| !stream.attempts.is_empty()).collect();
    while let Some(stream) = streams.iter_mut().min_by_key(|stream| stream.spent / stream.share) {
        let ((axioms, effort), before) = (stream.next(), budget.spent());
        // A failed attempt leaves its terms behind, so each gets a pool of its own.
        let mut scratch = pool.clone();
        budget.spend(scratch.size())?;
        if let Some(Some(refutation)) =
            budget.within(effort, || setting.prove(&mut scratch, axioms, budget))?
        {
            *pool = scratch;
            return Ok(Some(refutation));
        }
        stream.spent += budget.spent() - before;
    }
    Ok(None)
}
