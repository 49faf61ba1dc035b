//! A problem on the interval of the integers that its quantifiers are guarded by.
//!
//! There `<` is an order like any other, under `nat` or `finite`, so all engines apply. The guards
//! go, and what does not [carry over](crate::carry) is left out. That may cost a proof, and never
//! gives one.

use std::cmp::Reverse;

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_certify::{Derivation, Restriction};
use oscsat_fragment::Normal;
use oscsat_logic::{Assertion, Interval, Map, Operator, Pool, Problem, Term};
use oscsat_tuning as tuning;

use crate::Derived;
use crate::carry::{Carrier, unguarded};

/// A problem on an interval.
pub struct Restricted {
    /// The problem.
    pub derived: Derived,
    /// The same with no greatest element, or no least one, if the interval has none. Only a model
    /// needs that.
    pub endless: Option<Derived>,
    /// The interval.
    pub interval: Interval,
}

/// The constants that integers are most often said to be at least, and at most.
fn likeliest_ends(pool: &Pool, normal: &Normal) -> Interval {
    let mut lower = Map::<Term, usize>::default();
    let mut upper = Map::<Term, usize>::default();
    let is_constant = |term: Term| pool.is_constant(term);
    let is_numeral = |term: Term| matches!(pool.operator_of(term), Some(Operator::Numeral(_)));
    for atom in pool.subterms(normal.conjuncts.iter().map(|conjunct| conjunct.formula)) {
        if let (Some(Operator::Less), &[low, high]) = (pool.operator_of(atom), pool.args(atom)) {
            // The atom of `0 ≤ x` is `x < 0`, and that of `x ≤ n` is `n < x`.
            for (counts, end, other) in [(&mut lower, high, low), (&mut upper, low, high)] {
                if is_constant(end) && !is_numeral(other) {
                    *counts.entry(end).or_default() += if pool.is_closed(other) { 1 } else { 2 };
                }
            }
        }
    }
    let strict_ends = upper.keys().copied().filter(|&it| is_numeral(it)).collect_vec();
    // A lower end is mostly a numeral, even where the script has `x < n` or `0 < x` more often.
    strict_ends.into_iter().for_each(|end| _ = lower.entry(end).or_default());
    let lower = lower
        .into_iter()
        .max_by_key(|&(end, count)| (is_numeral(end), count, Reverse(end)))
        .map(|(end, _)| end);
    upper.retain(|&end, _| Some(end) != lower);
    Interval {
        lower,
        upper: upper
            .into_iter()
            .max_by_key(|&(end, count)| (count, Reverse(end)))
            .map(|(end, _)| end),
    }
}

/// An interval, with what carries over to it.
struct Attempt {
    problem: Problem,
    derivation: Derivation,
    restriction: Restriction,
    /// The parts of assertions that do not.
    losses: usize,
}

fn attempt(
    problem: &Problem,
    interval: Interval,
    budget: &Budget,
) -> Result<Option<Attempt>, Stop> {
    let Some(mut carrier) = Carrier::new(problem.clone(), interval, budget)? else {
        return Ok(None);
    };
    let parts = carrier.carry_all(problem.assertions.len())?;
    let Carrier { source: Derived { problem, derivation, .. }, closures, losses, .. } = carrier;
    Ok(Some(Attempt {
        problem,
        derivation,
        restriction: Restriction { interval, parts, closures },
        losses,
    }))
}

impl Attempt {
    /// The problem; with the last of the parts, which says that the interval has no end, if
    /// `is_endless`.
    fn derived(&self, is_endless: bool, budget: &Budget) -> Result<Derived, Stop> {
        let Restriction { interval, parts, .. } = &self.restriction;
        let mut problem = self.problem.clone();
        let pool = &mut problem.pool;
        problem.assertions.resize(parts.len(), Assertion::unstated(Term::TRUE));
        for (assertion, parts) in problem.assertions.iter_mut().zip(parts) {
            assertion.formula = pool.and(parts.iter().map(|part| part.unguarded));
        }
        if let Some(last) = problem.assertions.last_mut().filter(|_| !is_endless) {
            last.formula = Term::TRUE;
        }

        // An end that nothing else mentions would only be one more constant for lemmas to speak of.
        let used = pool.subterms(problem.assertions.iter().map(|assertion| assertion.formula));
        let [lower, upper] = [interval.lower, interval.upper]
            .map(|end| end.filter(|end| used.binary_search(end).is_ok()));
        let int = pool.integer_order().sort;
        let x = pool.var("x", int);
        for guard in (Interval { lower, upper }).guards(pool, x) {
            problem.assertions.push(Assertion::unstated(pool.closure(guard)));
        }
        problem.lemmas.iter_mut().for_each(|lemma| *lemma = unguarded(pool, *interval, *lemma));
        problem.definitions.iter_mut().for_each(|it| it.body = unguarded(pool, *interval, it.body));
        pool.set_interval(*interval);
        let normal = Normal::new(&mut problem, budget)?;
        let restriction = Some(self.restriction.clone());
        Ok(Derived {
            problem,
            normal,
            derivation: Derivation { restriction, ..self.derivation.clone() },
        })
    }
}

/// `problem`, whose negation normal form is `normal`, on the interval that loses least of it.
pub fn restrict(
    problem: &Problem,
    normal: &Normal,
    budget: &Budget,
) -> Result<Option<Restricted>, Stop> {
    let pool = &problem.pool;
    let terms = pool.subterms(normal.conjuncts.iter().map(|conjunct| conjunct.formula));
    if !terms.iter().any(|&term| !pool.is_closed(term) && pool.is_int(pool.sort(term))) {
        return Ok(None);
    }
    let ends = likeliest_ends(pool, normal);
    let intervals = [ends, Interval { upper: None, ..ends }, Interval { lower: None, ..ends }];
    let mut best: Option<Attempt> = None;
    for interval in intervals.into_iter().dedup().filter(|it| it.lower.or(it.upper).is_some()) {
        if best.as_ref().is_none_or(|best| best.losses > 0) {
            let Some(next) = budget.within(tuning::theories::translation_effort(), || {
                attempt(problem, interval, budget)
            })?
            else {
                break;
            };
            best = best.into_iter().chain(next).min_by_key(|attempt| attempt.losses);
        }
    }
    let Some(best) = best else { return Ok(None) };
    let interval = best.restriction.interval;
    let is_bounded = interval.lower.and(interval.upper).is_some();
    let endless = (!is_bounded).then(|| best.derived(true, budget)).transpose()?;
    Ok(Some(Restricted { derived: best.derived(false, budget)?, endless, interval }))
}
