//! Instances over the smallest terms, whatever the model suggests.
//!
//! In algebra every known fact matches some rule and makes a new term, so what the model suggests
//! is a flood. The term that a proof needs is small, but nothing points to it.

use itertools::Itertools;
use oscsat_budget::{Budget, Stop};
use oscsat_logic::{Pool, Sort, Symbol, Term};

use crate::Prover;
use crate::prover::Ending;

/// The most terms of one size with one function at their head.
const MAX_TERMS: usize = 256;
/// How many terms are let in at a time.
const BATCH: usize = 8;
/// The size of the largest terms that are made.
const MAX_SIZE: usize = 12;

/// The ground terms, by their number of symbols.
struct Universe {
    functions: Vec<Symbol>,
    /// Those at position `n` have `n + 1` symbols.
    levels: Vec<Vec<Term>>,
}

impl Universe {
    fn new(pool: &mut Pool, formulas: Vec<Term>) -> Self {
        let symbols = pool.symbols_in(formulas).into_iter();
        let (constants, functions): (Vec<_>, Vec<_>) = symbols
            .filter(|&symbol| pool.info(symbol).range != Sort::BOOL)
            .partition(|&symbol| pool.info(symbol).domain.is_empty());
        let mut leaves = constants.into_iter().map(|symbol| pool.app(symbol, &[])).collect_vec();
        for sort in pool.sorts().skip(1).collect_vec() {
            if leaves.iter().all(|&leaf| pool.sort(leaf) != sort) {
                leaves.push(pool.fresh_app("some", &[], sort));
            }
        }
        leaves.extend([Term::FALSE, Term::TRUE]);
        Self { functions, levels: vec![leaves] }
    }

    /// Lists of terms of these `sorts`, with `size` symbols in all.
    fn tuples(
        &self,
        pool: &Pool,
        sorts: &[Sort],
        size: usize,
        budget: &Budget,
    ) -> Result<Vec<Vec<Term>>, Stop> {
        let Some((&sort, others)) = sorts.split_last() else {
            return Ok(if size == 0 { vec![Vec::new()] } else { Vec::new() });
        };
        let mut tuples = Vec::new();
        for (last_size, level) in (1..=size.saturating_sub(others.len())).zip(&self.levels) {
            budget.spend(level.len() + 1)?;
            let firsts = self.tuples(pool, others, size - last_size, budget)?;
            let lasts = level.iter().filter(|&&term| pool.sort(term) == sort);
            let joined = lasts
                .cartesian_product(&firsts)
                .map(|(&last, first)| [first, &[last][..]].concat());
            tuples.extend(joined.take(MAX_TERMS - tuples.len()));
        }
        Ok(tuples)
    }

    fn grow(&mut self, pool: &mut Pool, budget: &Budget) -> Result<(), Stop> {
        let mut level = Vec::new();
        for &function in &self.functions {
            let tuples =
                self.tuples(pool, &pool.info(function).domain, self.levels.len(), budget)?;
            level.extend(tuples.iter().map(|args| pool.app(function, args)));
        }
        self.levels.push(level);
        Ok(())
    }
}

impl Prover {
    /// As [`Prover::run`], but it makes terms in the order of their size, and gives up at large
    /// ones.
    pub fn run_by_size(&mut self, pool: &mut Pool, budget: &Budget) -> Result<Ending, Stop> {
        let mut universe = Universe::new(pool, self.formulas());
        for size in 0..MAX_SIZE {
            for batch in universe.levels[size].chunks(BATCH) {
                self.seed(pool, batch);
                if self.settle(pool, budget)? == Ending::Refuted {
                    return Ok(Ending::Refuted);
                }
            }
            universe.grow(pool, budget)?;
        }
        Ok(Ending::Saturated)
    }
}
