//! The two ways to choose the instances of a round.

use std::sync::Arc;

use oscsat_budget::{Budget, Stop};
use oscsat_ground::Ground;
use oscsat_logic::Pool;
use oscsat_tuning::prices;

use crate::bindings::{Instance, Vacuous};
use crate::ematch::EMatcher;
use crate::lazy::unfold_on_demand;
use crate::matching::{Matcher, Scope};
use crate::rule::{Rule, RuleId};
use crate::transitive::Transitivity;
use crate::trigger::{Trigger, triggers};
use crate::view::View;

/// How instances are chosen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tactic {
    /// By how little of them is guessed. It suits relations, and misses no instance for ever.
    #[default]
    Violations,
    /// By their triggers. It suits equations and nested terms, and may run out of instances early.
    Triggers,
}

/// Rules, made ready for a tactic.
#[derive(Clone, Default)]
pub(crate) struct Program {
    tactic: Tactic,
    rules: Vec<Rule>,
    /// By rule, if the tactic needs them.
    triggers: Arc<[Vec<Trigger>]>,
    transitivities: Vec<Transitivity>,
}

impl Program {
    pub fn new(
        pool: &Pool,
        ground: &Ground,
        mut rules: Vec<Rule>,
        tactic: Tactic,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let mut chosen = Vec::new();
        match tactic {
            Tactic::Violations => unfold_on_demand(&mut rules),
            Tactic::Triggers => {
                for rule in &mut rules {
                    budget.spend(20 * rule.patterns.len())?;
                    chosen.push(triggers(pool, ground, rule));
                    // A trigger in a conclusion leads backwards, to premises that are not known
                    // yet.
                    rule.literals.iter_mut().for_each(|literal| literal.is_premise = false);
                }
            }
        }
        let numbered = (0..).map(RuleId::new).zip(&rules);
        let transitivities = numbered.filter_map(|(id, rule)| Transitivity::of(id, rule)).collect();
        Ok(Self { tactic, rules, triggers: chosen.into(), transitivities })
    }

    pub fn rule(&self, id: RuleId) -> &Rule {
        &self.rules[id.index()]
    }

    /// The cheapest instances that have no true literal in `view`.
    pub fn instances(
        &self,
        view: &View,
        vacuous: &Vacuous,
        scope: Scope,
        budget: &Budget,
    ) -> Result<Vec<Instance>, Stop> {
        if self.tactic == Tactic::Violations {
            return self.violated(view, vacuous, scope, budget);
        }
        let mut matcher = EMatcher::new(view, vacuous, budget)?;
        for (at, (rule, triggers)) in self.rules.iter().zip(&*self.triggers).enumerate() {
            matcher.run(RuleId::new(at), rule, triggers)?;
        }
        Ok(matcher.into_cheapest())
    }

    /// Raises the limit on the cost until there are instances. A round costs as much as its view is
    /// large, so a large one goes a little further if it has found few.
    fn violated(
        &self,
        view: &View,
        vacuous: &Vacuous,
        scope: Scope,
        budget: &Budget,
    ) -> Result<Vec<Instance>, Stop> {
        // For each rule, the least cost at which it may have a further instance.
        let mut limits = vec![Some(0); self.rules.len()];
        let mut instances = Vec::new();
        for transitivity in &self.transitivities {
            if let Some(delay) = transitivity.delay(view).filter(|_| scope == Scope::Any) {
                limits[transitivity.rule.index()] = Some(prices::bargain() + delay);
                instances.extend(transitivity.along_paths(
                    self.rule(transitivity.rule),
                    view,
                    budget,
                )?);
            }
        }
        let mut limit = prices::bargain();
        let mut least_cost = limit;
        loop {
            for (at, rule) in self.rules.iter().enumerate() {
                if limits[at].is_some_and(|least| least <= limit) {
                    let mut matcher = Matcher::new(view, vacuous, RuleId::new(at), rule, budget);
                    matcher.run(scope, limit)?;
                    limits[at] = matcher.next_limit;
                    instances.extend(matcher.found);
                }
            }
            let Some(&next) = limits.iter().flatten().min() else { return Ok(instances) };
            if instances.is_empty() {
                least_cost = next;
            } else if scope == Scope::KnownTerms
                || next > least_cost + prices::lookahead()
                || instances.len() * prices::ticks_per_instance() >= view.ticks
            {
                return Ok(instances);
            }
            limit = next;
        }
    }
}
