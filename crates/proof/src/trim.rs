//! Cuts a step down to the facts that it needs, which also proves it a second time.

use std::cmp::Reverse;

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_ground::{Ground, Lit};
use oscsat_logic::{Map, Order, Pool};
use oscsat_tuning as tuning;

use crate::{Fact, Refutation, Source, Step};

/// Sources are left out in this order: induction first, then the latest assertion, whose absence
/// shows that a proof is vacuous.
fn priority(source: Source) -> (u8, Reverse<usize>) {
    match source {
        Source::Hypothesis(..) | Source::Axiom(_) => (0, Reverse(0)),
        Source::Lemma(id) => (1, Reverse(id.index())),
        Source::Theorem(id) => (1, Reverse(id.index())),
        Source::Assertion(id) => (2, Reverse(id.index())),
        _ => (3, Reverse(0)),
    }
}

/// Ground `facts` that still contradict each other, from few sources; `None` if all of them do not.
pub fn trim(
    pool: &Pool,
    orders: &[Order],
    mut facts: Vec<Fact>,
    budget: &Budget,
) -> Result<Option<Vec<Fact>>, Stop> {
    let sources =
        facts.iter().map(|fact| fact.source).unique().sorted_by_key(|&s| priority(s)).collect_vec();
    let places: Map<Source, usize> = sources.iter().copied().zip(0..).collect();
    let effort = tuning::evidence::trimming_effort();
    let by_source = |index: usize| places[&facts[index].source];
    let Some(is_source_needed) = needed(pool, orders, &facts, by_source, effort, budget)? else {
        return Ok(None);
    };
    facts.retain(|fact| is_source_needed[places[&fact.source]]);

    let Some(is_needed) = needed(pool, orders, &facts, |index| index, effort, budget)? else {
        return Ok(None);
    };
    let mut is_needed = is_needed.into_iter();
    facts.retain(|_| is_needed.next() == Some(true));
    Ok(Some(facts))
}

/// Those of the contradictory `facts` that one refutation of them uses.
pub fn core(
    pool: &Pool,
    orders: &[Order],
    mut facts: Vec<Fact>,
    budget: &Budget,
) -> Result<Vec<Fact>, Stop> {
    if let Some(needed) = needed(pool, orders, &facts, |index| index, 0, budget)? {
        let mut needed = needed.into_iter();
        facts.retain(|_| needed.next() == Some(true));
    }
    Ok(facts)
}

impl Refutation {
    /// The same proof with only the facts and theorems that it needs; `None` if a step fails.
    pub fn trimmed(&self, pool: &Pool, budget: &Budget) -> Result<Option<Self>, Stop> {
        let mut trimmed = self.trimmed_steps(pool, budget)?;
        trimmed.iter_mut().for_each(Self::drop_unused_theorems);
        Ok(trimmed)
    }

    /// The same steps, each with only the facts that it needs; `None` if one of them fails.
    pub fn trimmed_steps(&self, pool: &Pool, budget: &Budget) -> Result<Option<Self>, Stop> {
        let mut steps = Vec::new();
        for step in &self.steps {
            let Some(facts) = trim(pool, &self.orders, step.facts.clone(), budget)? else {
                return Ok(None);
            };
            steps.push(Step { facts, ..*step });
        }
        Ok(Some(Self {
            orders: self.orders.clone(),
            lemmas: self.lemmas.clone(),
            theorems: self.theorems.clone(),
            goal: self.goal.clone(),
            has_theories: self.has_theories,
            steps,
        }))
    }
}

/// Which groups of facts the contradiction needs. Earlier groups are the first to be left out.
fn needed(
    pool: &Pool,
    orders: &[Order],
    facts: &[Fact],
    group: impl Fn(usize) -> usize,
    effort: u64,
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
    budget.within(effort, || {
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
