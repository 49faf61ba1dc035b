//! Transitive relations that the ground solver does not know: partial orders, and a second total
//! order on a sort.
//!
//! Closing a long chain takes quadratically many atoms. So once a relation is large, the prover
//! searches it as a graph for what contradicts transitivity, and puts the closure off.

use std::collections::VecDeque;

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_ground::Class;
use oscsat_logic::{Map, Symbol, Term};
use oscsat_tuning::prices;

use crate::bindings::Instance;
use crate::rule::{Literal, Register, Rule, RuleId};
use crate::view::View;

/// The most paths that one round follows.
const PATHS_PER_ROUND: usize = 64;

/// A rule `R(x, y) ∧ R(y, z) → R(x, z)`.
#[derive(Clone, Copy)]
pub(crate) struct Transitivity {
    pub rule: RuleId,
    relation: Symbol,
    /// `x`, `y` and `z`.
    variables: [Register; 3],
}

type Successors = Map<Class, Vec<Class>>;

/// For each class that `start` leads to, the one before it on a shortest way.
fn reach(
    successors: &Successors,
    start: Class,
    budget: &Budget,
) -> Result<Map<Class, Class>, Stop> {
    let mut before = Map::default();
    let mut queue = VecDeque::from([start]);
    while let Some(from) = queue.pop_front() {
        let next = successors.get(&from).map_or(&[][..], Vec::as_slice);
        budget.spend(1 + next.len())?;
        for &to in next {
            before.entry(to).or_insert_with(|| {
                queue.push_back(to);
                from
            });
        }
    }
    Ok(before)
}

impl Transitivity {
    pub fn of(id: RuleId, rule: &Rule) -> Option<Self> {
        let sorted = rule.literals.iter().sorted_by_key(|literal| literal.positive);
        let [first, second, conclusion]: [&Literal; 3] = sorted.collect_array()?;
        let relation = conclusion.flat_predicate()?;
        let &[x, z] = &conclusion.args[..] else { return None };
        let y = *first.args.iter().find(|&&arg| arg != x && arg != z)?;
        let is_premise = |args: [Register; 2]| {
            [first, second].iter().any(|literal| {
                !literal.positive
                    && literal.flat_predicate() == Some(relation)
                    && literal.args == args
            })
        };
        let is_general = rule.vars.len() == 3 && rule.patterns.len() == 3;
        (is_general && conclusion.positive && is_premise([x, y]) && is_premise([y, z]))
            .then_some(Self { rule: id, relation, variables: [x, y, z] })
    }

    /// How long the closure is put off in `view`; `None` while the relation is small.
    pub fn delay(&self, view: &View) -> Option<u32> {
        let size = view.tuples(self.relation, true).len() / prices::small_relation();
        Some(prices::closure() * (1 + size.checked_ilog2()?))
    }

    /// The instances along each path whose ends are known not to be related, or that closes a
    /// cycle.
    pub fn along_paths(
        &self,
        rule: &Rule,
        view: &View,
        budget: &Budget,
    ) -> Result<Vec<Instance>, Stop> {
        let edges = view.tuples(self.relation, true).iter().filter(|edge| edge[0] != edge[1]);
        let mut successors = Successors::default();
        let mut wanted = Successors::default();
        for edge in edges {
            successors.entry(edge[0]).or_default().push(edge[1]);
            if view.value(self.relation, &[edge[1], edge[0]]).is_none() {
                wanted.entry(edge[1]).or_default().push(edge[0]);
            }
        }
        for pair in view.tuples(self.relation, false) {
            wanted.entry(pair[0]).or_default().push(pair[1]);
        }

        let mut instances = Vec::new();
        let mut paths = 0;
        for (&start, ends) in &wanted {
            let before = reach(&successors, start, budget)?;
            for &end in ends.iter().filter(|&end| before.contains_key(end)) {
                let backwards = std::iter::successors(Some(end), |to| {
                    before.get(to).copied().filter(|&from| from != start)
                });
                let path = backwards.collect_vec();
                for (&from, &to) in path.iter().rev().tuple_windows() {
                    instances.extend(self.instance(rule, view, [start, from, to]));
                }
                if view.value(self.relation, &[start, end]).is_none() {
                    // An order has no cycle, and its other axioms will find that from this one.
                    instances.extend(self.instance(rule, view, [start, end, start]));
                    return Ok(instances);
                }
                paths += 1;
                if paths == PATHS_PER_ROUND {
                    return Ok(instances);
                }
            }
        }
        Ok(instances)
    }

    fn instance(&self, rule: &Rule, view: &View, classes: [Class; 3]) -> Option<Instance> {
        let mut values = [Term::FALSE; 3];
        for (variable, class) in self.variables.into_iter().zip(classes) {
            values[variable.index()] = view.member(class)?.term;
        }
        let matched = rule.literals.iter().map(|literal| !literal.positive).collect();
        Some(Instance { rule: self.rule, values: values[..].into(), matched, generation: None })
    }
}
