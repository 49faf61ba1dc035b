//! How a search for the witnesses of a conjunction is split and ordered.

use std::cmp::Reverse;

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_logic::{Args, Map, Op, Operands, Pool, Quantifier, Signed, Term};
use petgraph::unionfind::UnionFind;

/// Choosing a good order of variables is quadratic, so larger blocks keep their own.
const MAX_PLANNED: usize = 32;

/// A test that waits for more variables than this is worth no less.
const MAX_WAITING: usize = 8;

/// `∃vars. conjuncts`.
pub(crate) struct Block {
    vars: Args,
    /// The position of each variable.
    places: Map<Term, usize>,
    conjuncts: Vec<Signed>,
}

impl Block {
    /// `∃vars. whole`, whose `operands` are conjuncts, with the existential quantifiers among those
    /// moved to the front.
    pub fn prenex(
        pool: &Pool,
        vars: &[Term],
        whole: Term,
        operands: &[Signed],
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let mut block = Self { vars: Args::new(), places: Map::default(), conjuncts: Vec::new() };
        block.bind(vars);
        let mut pending = operands.iter().rev().copied().collect_vec();
        while let Some(conjunct) = pending.pop() {
            budget.spend(4)?;
            let Some(body) = block.absorb(pool, whole, conjunct) else {
                block.conjuncts.push(conjunct);
                continue;
            };
            match pool.operands(body) {
                Operands { op: Op::And, parts } => pending.extend(parts.into_iter().rev()),
                _ => block.conjuncts.push(body),
            }
        }
        Ok(block)
    }

    fn bind(&mut self, vars: &[Term]) {
        self.places.extend(vars.iter().copied().zip(self.vars.len()..));
        self.vars.extend_from_slice(vars);
    }

    /// Takes the variables of `conjunct` and returns its body, if it is existential and none would
    /// clash.
    fn absorb(&mut self, pool: &Pool, whole: Term, conjunct: Signed) -> Option<Signed> {
        let (quantifier, vars, body) = pool.binder(conjunct.formula)?;
        let is_existential = (quantifier == Quantifier::Exists) == conjunct.positive;
        let is_new = |var: &Term| !self.places.contains_key(var) && !pool.mentions(whole, *var);
        if !is_existential || !vars.iter().all(is_new) {
            return None;
        }
        self.bind(vars);
        Some(Signed::new(body, conjunct.positive))
    }

    fn places_in(&self, pool: &Pool, conjunct: Signed) -> impl Iterator<Item = usize> {
        pool.free(conjunct.formula).iter().filter_map(|var| self.places.get(var).copied())
    }

    /// The conjuncts, in groups that share no variable of the block.
    pub fn independent_groups(&self, pool: &Pool) -> Vec<Vec<Signed>> {
        let mut linked = UnionFind::new(self.vars.len());
        for &conjunct in &self.conjuncts {
            for (one, other) in self.places_in(pool, conjunct).tuple_windows() {
                linked.union(one, other);
            }
        }
        let group = |&conjunct: &Signed| {
            self.places_in(pool, conjunct).next().map(|place| linked.find(place))
        };
        let conjuncts = self.conjuncts.iter().copied().sorted_by_key(group).collect_vec();
        let are_linked =
            |one: &Signed, other: &Signed| group(one).is_some() && group(one) == group(other);
        conjuncts.chunk_by(are_linked).map(Vec::from).collect()
    }

    /// Those of its variables that `conjuncts` have.
    pub fn vars_of(&self, pool: &Pool, conjuncts: &[Signed]) -> Args {
        let places = conjuncts.iter().flat_map(|&conjunct| self.places_in(pool, conjunct));
        places.sorted().dedup().map(|place| self.vars[place]).collect()
    }
}

/// How much it is worth to get closer to `test`, while the variables `open` have no value.
fn worth(pool: &Pool, test: Signed, open: &[Term]) -> u64 {
    let waiting = open.iter().filter(|&&var| pool.mentions(test.formula, var)).count();
    let Signed { formula: atom, positive } = test.stripped(pool);
    // Few tuples are in a relation, and few pairs are equal.
    let selectivity = if positive { 4 } else { u64::from(pool.op(atom) != Op::Eq) };
    selectivity << (2 * MAX_WAITING.saturating_sub(waiting))
}

/// Orders the variables so that tests come early: next is the one that leaves least to wait for.
pub(crate) fn search_order(pool: &Pool, mut open: Args, tests: &[Signed]) -> Args {
    let mut order = Args::new();
    while (2..=MAX_PLANNED).contains(&open.len()) {
        let score = |var: Term| -> u64 {
            let own = tests.iter().filter(|test| pool.mentions(test.formula, var));
            own.map(|&test| worth(pool, test, &open)).sum()
        };
        let best = open.iter().map(|&var| Reverse(score(var))).position_min();
        order.push(open.remove(best.unwrap_or(0)));
    }
    order.extend(open);
    order
}
