//! Instantiates the other sorts, and moves every `∀x` to the top.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_fragment::{AlternationGraph, Universal};
use oscsat_logic::{
    Args, AssertionId, Conjunct, Entailment, Map, Op, Order, Pool, Set, Sort, Term, Uses, Warrant,
    deep,
};

use crate::Reduced;

/// A problem of OSC, ready to be reduced.
pub struct Reduction {
    order: Order,
    conjuncts: Vec<Conjunct>,
    /// The terms of the other sorts as they occur, variables included; upstream sorts first.
    patterns: Vec<(Sort, Vec<Term>)>,
}

impl Reduction {
    /// Prepares the reduction of a normal form that violates no condition of OSC for `order`.
    pub fn new(pool: &Pool, universal: &Universal, graph: &AlternationGraph, order: Order) -> Self {
        let mut by_sort =
            pool.subterms(universal.formulas()).into_iter().into_group_map_by(|&t| pool.sort(t));
        let sorts = graph
            .sorts_upstream_first()
            .into_iter()
            .filter(|&s| s != order.sort && s != Sort::BOOL);
        let patterns = sorts.filter_map(|sort| Some((sort, by_sort.remove(&sort)?))).collect();
        Self { order, conjuncts: universal.conjuncts.clone(), patterns }
    }

    /// A bound on the number of terms in Γ and Ψ, found without building them.
    pub fn size(&self, pool: &Pool) -> u64 {
        let mut counts = Map::from_iter([(Sort::BOOL, 2), (self.order.sort, 1)]);
        let instances = |counts: &Map<Sort, u64>, term: Term| {
            pool.free(term).iter().map(|&var| counts[&pool.sort(var)]).fold(1, u64::saturating_mul)
        };
        for (sort, terms) in &self.patterns {
            let values = terms.iter().filter(|&&term| !pool.is_var(term));
            let count = values.map(|&term| instances(&counts, term)).fold(0, u64::saturating_add);
            counts.insert(*sort, count.max(1));
        }
        let subterms = pool.subterms(self.conjuncts.iter().map(|conjunct| conjunct.formula));
        subterms.into_iter().map(|term| instances(&counts, term)).fold(0, u64::saturating_add)
    }

    /// The formula of OSC\*.
    pub fn run(&self, pool: &mut Pool, budget: &Budget) -> Result<Reduced, Stop> {
        let x = pool.var("x", self.order.sort);
        let mut state = Instantiation {
            order: self.order,
            x,
            universes: Map::from_iter([
                (Sort::BOOL, vec![Term::FALSE, Term::TRUE]),
                (self.order.sort, vec![x]),
            ]),
            memo: Map::default(),
            current: Conjunct { formula: Term::TRUE, origin: AssertionId::new(0) },
            gamma: Vec::new(),
            psi: Vec::new(),
            guards: Vec::new(),
            budget,
        };
        // Only terms that occur in some instance are needed: a model can send a function to any
        // existing element where no instance looks.
        let mut others = Vec::new();
        for (sort, terms) in &self.patterns {
            let universe = state.universe(pool, *sort, terms)?;
            others.extend(&universe);
            state.universes.insert(*sort, universe);
        }
        for conjunct in &self.conjuncts {
            state.current = *conjunct;
            state.assert(pool, conjunct.formula)?;
        }
        let Instantiation { mut gamma, mut psi, guards, .. } = state;
        let mut seen = Set::default();
        gamma.retain(|conjunct| seen.insert(conjunct.formula));
        psi.retain(|conjunct| seen.insert(conjunct.formula));
        Ok(Reduced { guards, others, ..Reduced::new(pool, self.order, x, gamma, psi) })
    }
}

struct Instantiation<'a> {
    order: Order,
    x: Term,
    universes: Map<Sort, Vec<Term>>,
    memo: Map<Term, Term>,
    /// The conjunct that is being reduced.
    current: Conjunct,
    gamma: Vec<Conjunct>,
    psi: Vec<Conjunct>,
    guards: Vec<Term>,
    budget: &'a Budget,
}

impl Instantiation<'_> {
    /// What `make` gives for each way to take values for `vars` from their universes.
    fn for_values(
        &self,
        pool: &mut Pool,
        vars: &[Term],
        make: impl Fn(&mut Pool, &[Term]) -> Term,
    ) -> Result<Vec<Term>, Stop> {
        let universes =
            vars.iter().map(|&var| self.universes[&pool.sort(var)].iter().copied()).collect_vec();
        let mut instances = Vec::new();
        for values in universes.into_iter().multi_cartesian_product() {
            let before = pool.size();
            instances.push(make(pool, &values));
            self.budget.record(8 * (pool.size() - before));
            pool.charge(self.budget)?;
        }
        Ok(instances)
    }

    /// The instances of `terms`, which are of `sort`, over the universes so far; at least one.
    fn universe(&self, pool: &mut Pool, sort: Sort, terms: &[Term]) -> Result<Vec<Term>, Stop> {
        let mut universe = Vec::new();
        for &term in terms {
            if !pool.is_var(term) {
                let vars = Args::from_slice(pool.free(term));
                universe.extend(self.for_values(pool, &vars, |pool, values| {
                    pool.substitute(term, &vars, values)
                })?);
            }
        }
        if universe.is_empty() {
            universe.push(pool.fresh_app("some", &[], sort));
        }
        Ok(universe.into_iter().sorted().dedup().collect())
    }

    /// The instances of a universal formula, with its ordered variable, if any, renamed to `x`.
    fn open(&self, pool: &mut Pool, formula: Term) -> Result<Vec<Term>, Stop> {
        let mut vars = pool.copy_args(formula);
        vars.pop();
        self.for_values(pool, &vars, |pool, values| pool.specialize(formula, values))
    }

    /// Adds a formula that holds outright, for every `x`.
    fn assert(&mut self, pool: &mut Pool, formula: Term) -> Result<(), Stop> {
        for part in pool.flatten(Op::And, formula) {
            if pool.binder(part).is_some() {
                for instance in self.open(pool, part)? {
                    deep(|| self.assert(pool, instance))?;
                }
            } else {
                let formula = self.convert(pool, part)?;
                pool.note_follows(part, formula, []);
                let conjunct = Conjunct { formula, ..self.current };
                if pool.is_closed(formula) {
                    self.gamma.push(conjunct);
                } else {
                    self.psi.push(conjunct);
                }
            }
        }
        Ok(())
    }

    /// A quantifier-free formula that implies `formula`, given what it adds to Ψ. Each guard is
    /// defined as the formula that it stands for, so the converse holds too, and is noted.
    fn convert(&mut self, pool: &mut Pool, formula: Term) -> Result<Term, Stop> {
        if let Some(&done) = self.memo.get(&formula) {
            return Ok(done);
        }
        pool.charge(self.budget)?;
        let result = match pool.op(formula) {
            Op::Bind(_) => self.convert_universal(pool, formula)?,
            op @ (Op::And | Op::Or) => {
                let mut parts = pool.map_args(formula, |pool, part| self.convert(pool, part))?;
                let pairs = pool.args(formula).iter().zip(&parts);
                let uses: Uses = pairs.map(|(&old, &new)| Entailment::new(old, new)).collect();
                // A model is explained by the first true disjunct, and should need few witnesses.
                parts.sort_by_key(|&part| self.complexity(pool, part));
                let result = pool.junction(op, parts);
                if pool.is_quantified(formula) {
                    pool.note_follows(formula, result, uses);
                }
                result
            }
            _ => formula,
        };
        self.memo.insert(formula, result);
        Ok(result)
    }

    fn convert_universal(&mut self, pool: &mut Pool, formula: Term) -> Result<Term, Stop> {
        let mut parts = Vec::new();
        for instance in self.open(pool, formula)? {
            let part = deep(|| self.convert(pool, instance))?;
            pool.note_chain([formula, instance, part]);
            parts.push(part);
        }
        if pool.args(formula).iter().any(|&var| pool.sort(var) == self.order.sort) {
            return Ok(self.guard(pool, formula, parts));
        }
        let result = pool.and(parts.iter().copied());
        pool.note_follows(formula, result, parts.iter().map(|&to| Entailment::new(formula, to)));
        Ok(result)
    }

    /// 0 for a ground formula, 1 for a literal about `x` alone, else 2.
    fn complexity(&self, pool: &Pool, formula: Term) -> u8 {
        let is_plain = |&arg: &Term| arg == self.x || pool.is_closed(arg);
        u8::from(!pool.is_closed(formula))
            + u8::from(!pool.args(pool.atom_of(formula)).iter().all(is_plain))
    }

    /// A new atom that stands for the universal `formula`, and switches its `parts` on.
    fn guard(&mut self, pool: &mut Pool, formula: Term, parts: Vec<Term>) -> Term {
        let guard = pool.fresh_app("guard", &[], Sort::BOOL);
        self.guards.push(guard);
        let unfolding = Entailment::new(guard, formula);
        for direction in [unfolding, unfolding.converse()] {
            pool.note(direction, Warrant::Definition { name: guard, body: formula });
        }
        for part in parts {
            let conjunct = Conjunct { formula: pool.implies(guard, part), ..self.current };
            let uses = [unfolding, Entailment::new(formula, part)];
            pool.note_follows(self.current.formula, conjunct.formula, uses);
            self.psi.extend((conjunct.formula != Term::TRUE).then_some(conjunct));
        }
        guard
    }
}
