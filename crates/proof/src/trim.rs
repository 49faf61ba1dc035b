//! Cuts a step down to the facts that it needs, which also proves it a second time.

use std::cmp::Reverse;

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_ground::{Ground, Lit};
use oscsat_logic::{Map, Order, Pool};

use crate::{Fact, Refutation, Source, Step};

/// The effort spent on leaving out sources, beyond that of the first proof.
const EFFORT: u64 = 20_000_000;

/// Sources are left out in this order: induction first, then the latest assertion, whose absence
/// shows that a proof is vacuous.
fn priority(source: Source) -> (u8, Reverse<usize>) {
    match source {
        Source::Hypothesis(..) | Source::Axiom(_) => (0, Reverse(0)),
        Source::Lemma(id) => (1, Reverse(id.index())),
        Source::Assertion(id) => (2, Reverse(id.index())),
        _ => (3, Reverse(0)),
    }
}

/// Ground `facts` that still contradict each other, from few sources; `None` if all of them do not.
pub fn trim(
    pool: &Pool,
    orders: &[Order],
    facts: Vec<Fact>,
    budget: &Budget,
) -> Result<Option<Vec<Fact>>, Stop> {
    let sources =
        facts.iter().map(|fact| fact.source).unique().sorted_by_key(|&s| priority(s)).collect_vec();
    let places: Map<Source, usize> = sources.iter().copied().zip(0..).collect();
    let Some(needed) = needed(pool, orders, &facts, |index| places[&facts[index].source], budget)?
    else {
        return Ok(None);
    };
    let facts = facts.into_iter().filter(|fact| needed[places[&fact.source]]).collect_vec();
    let needed = self::needed(pool, orders, &facts, |index| index, budget)?;
    Ok(needed.map(|needed| {
        facts.into_iter().zip(needed).filter(|pair| pair.1).map(|pair| pair.0).collect()
    }))
}

impl Refutation {
    /// The same proof with each of its ground steps trimmed; `None` if one of them fails.
    pub fn trimmed(&self, pool: &Pool, budget: &Budget) -> Result<Option<Self>, Stop> {
        let mut steps = Vec::new();
        for step in &self.steps {
            let Some(facts) = trim(pool, &self.orders, step.facts.clone(), budget)? else {
                return Ok(None);
            };
            steps.push(Step { facts, ..*step });
        }
        let (orders, lemmas, goal) = (self.orders.clone(), self.lemmas.clone(), self.goal.clone());
        Ok(Some(Self { orders, lemmas, goal, steps }))
    }
}

/// Which groups of facts the contradiction needs. Earlier groups are the first to be left out.
fn needed(
    pool: &Pool,
    orders: &[Order],
    facts: &[Fact],
    group: impl Fn(usize) -> usize,
    budget: &Budget,
) -> Result<Option<Vec<bool>>, Stop> {
    let mut ground = Ground::new(orders);
    let count = (0..facts.len()).map(|index| group(index) + 1).max().unwrap_or(0);
    let switches = (0..count).map(|_| ground.switch()).collect_vec();
    for (index, fact) in facts.iter().enumerate() {
        budget.spend(10)?;
        ground.assert_if(pool, switches[group(index)], fact.formula);
    }
    let mut core: Vec<Lit> = switches.iter().rev().copied().collect();
    if ground.solve(&core, &[], budget)? {
        return Ok(None);
    }
    core.retain(|&switch| ground.is_blamed(switch));
    budget.within(EFFORT, || {
        for candidate in core.clone().into_iter().rev() {
            let rest = core.iter().copied().filter(|&switch| switch != candidate).collect_vec();
            if rest.len() < core.len() && !ground.solve(&rest, &[], budget)? {
                core = rest.into_iter().filter(|&switch| ground.is_blamed(switch)).collect();
            }
        }
        Ok(())
    })?;
    core.reverse();
    Ok(Some(switches.iter().map(|switch| core.binary_search(switch).is_ok()).collect()))
}
