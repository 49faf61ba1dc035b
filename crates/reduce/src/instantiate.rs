//! Instantiates the other sorts, and moves every `∀x` to the top.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_fragment::{AlternationGraph, Universal};
use oscsat_logic::{Args, AssertionId, Conjunct, Map, Op, Order, Pool, Set, Sort, Term, deep};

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
        let mut state = Instantiation {
            order: self.order,
            x: pool.var("x", self.order.sort),
            universes: Map::from_iter([(Sort::BOOL, vec![Term::FALSE, Term::TRUE])]),
            memo: Map::default(),
            origin: AssertionId::new(0),
            gamma: Vec::new(),
            psi: Vec::new(),
            guards: Vec::new(),
            budget,
        };
        // Only terms that occur in some instance are needed: a model can send a function to any
        // existing element where no instance looks.
        let mut others = Vec::new();
        for (sort, terms) in &self.patterns {
            let mut universe = Vec::new();
            for &term in terms {
                if !pool.is_var(term) {
                    universe.extend(state.instances(
                        pool,
                        &Args::from_slice(pool.free(term)),
                        term,
                    )?);
                }
            }
            if universe.is_empty() {
                universe.push(pool.fresh_app("some", &[], *sort));
            }
            let universe = universe.into_iter().sorted().dedup().collect_vec();
            others.extend(&universe);
            state.universes.insert(*sort, universe);
        }
        for conjunct in &self.conjuncts {
            state.origin = conjunct.origin;
            state.assert(pool, conjunct.formula)?;
        }
        let Instantiation { x, mut gamma, mut psi, guards, .. } = state;
        let mut seen = Set::default();
        [&mut gamma, &mut psi].into_iter().for_each(|part| part.retain(|c| seen.insert(c.formula)));
        Ok(Reduced { guards, others, ..Reduced::new(pool, self.order, x, gamma, psi) })
    }
}

struct Instantiation<'a> {
    order: Order,
    x: Term,
    universes: Map<Sort, Vec<Term>>,
    memo: Map<Term, Term>,
    origin: AssertionId,
    gamma: Vec<Conjunct>,
    psi: Vec<Conjunct>,
    guards: Vec<Term>,
    budget: &'a Budget,
}

impl Instantiation<'_> {
    fn instances(&self, pool: &mut Pool, vars: &[Term], body: Term) -> Result<Vec<Term>, Stop> {
        let universes =
            vars.iter().map(|&var| self.universes[&pool.sort(var)].iter().copied()).collect_vec();
        let mut instances = Vec::new();
        for values in universes.into_iter().multi_cartesian_product() {
            let before = pool.size();
            instances.push(pool.substitute(body, vars, &values));
            self.budget.record(8 * (pool.size() - before));
            pool.charge(self.budget)?;
        }
        Ok(instances)
    }

    /// The instances of a universal formula, with its ordered variable, if any, renamed to `x`.
    fn open(&self, pool: &mut Pool, formula: Term) -> Result<(bool, Vec<Term>), Stop> {
        let mut vars = pool.copy_args(formula);
        let body = vars.pop().unwrap_or(formula);
        let (ordered, others): (Vec<Term>, Vec<Term>) =
            vars.iter().partition(|&&v| pool.sort(v) == self.order.sort);
        let body = pool.substitute(body, &ordered, &[self.x]);
        Ok((!ordered.is_empty(), self.instances(pool, &others, body)?))
    }

    /// Adds a formula that holds outright, for every `x`.
    fn assert(&mut self, pool: &mut Pool, formula: Term) -> Result<(), Stop> {
        for part in pool.flatten(Op::And, formula) {
            if pool.binder(part).is_some() {
                let (_, instances) = self.open(pool, part)?;
                deep(|| {
                    instances.into_iter().try_for_each(|instance| self.assert(pool, instance))
                })?;
            } else {
                let conjunct = Conjunct { formula: self.convert(pool, part)?, origin: self.origin };
                if pool.is_closed(conjunct.formula) { &mut self.gamma } else { &mut self.psi }
                    .push(conjunct);
            }
        }
        Ok(())
    }

    /// A quantifier-free formula that implies `formula`, given what it adds to Ψ.
    fn convert(&mut self, pool: &mut Pool, formula: Term) -> Result<Term, Stop> {
        if let Some(&done) = self.memo.get(&formula) {
            return Ok(done);
        }
        pool.charge(self.budget)?;
        let result = match pool.op(formula) {
            Op::Bind(_) => {
                let (binds_x, instances) = self.open(pool, formula)?;
                let parts: Vec<Term> =
                    deep(|| instances.into_iter().map(|t| self.convert(pool, t)).try_collect())?;
                if binds_x { self.guard(pool, parts) } else { pool.and(parts) }
            }
            op @ (Op::And | Op::Or) => {
                let mut parts = pool.map_args(formula, |pool, part| self.convert(pool, part))?;
                // A model is explained by the first true disjunct, and should need few witnesses.
                parts.sort_by_key(|&part| self.complexity(pool, part));
                pool.junction(op, parts)
            }
            _ => formula,
        };
        self.memo.insert(formula, result);
        Ok(result)
    }

    /// 0 for a ground formula, 1 for a literal about `x` alone, else 2.
    fn complexity(&self, pool: &Pool, formula: Term) -> u8 {
        let is_plain = |&arg: &Term| arg == self.x || pool.is_closed(arg);
        u8::from(!pool.is_closed(formula))
            + u8::from(!pool.args(pool.unsigned(formula).0).iter().all(is_plain))
    }

    fn guard(&mut self, pool: &mut Pool, parts: Vec<Term>) -> Term {
        let guard = pool.fresh_app("guard", &[], Sort::BOOL);
        self.guards.push(guard);
        for part in parts {
            let conjunct = Conjunct { formula: pool.implies(guard, part), origin: self.origin };
            self.psi.extend((conjunct.formula != Term::TRUE).then_some(conjunct));
        }
        guard
    }
}
