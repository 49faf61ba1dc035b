//! First-order satisfiability, by Z3.

use oscsat_budget::{Budget, Stop};
use oscsat_logic::{Map, Op, Pool, Quantifier, Sort, Symbol, Term};
use z3::ast::{Ast, Bool, Dynamic, quantifier_const};
use z3::{FuncDecl, Params, Solver};

use crate::check::{Satisfiability, check, prepare, with_stack};

/// A query that Z3 has been asked.
pub(crate) struct Checked {
    pub solver: Solver,
    /// One for each tracked formula.
    switches: Vec<Bool>,
}

/// The terms of one pool as Z3 holds them, and the last query about them.
///
/// Sorts and symbols go to Z3 by number, so no name can clash with one of its own.
#[derive(Default)]
pub struct FirstOrder {
    sorts: Map<Sort, z3::Sort>,
    symbols: Map<Symbol, FuncDecl>,
    terms: Map<Term, Dynamic>,
    /// The nesting of each term.
    depths: Map<Term, usize>,
    pub(crate) last: Option<Checked>,
}

impl FirstOrder {
    pub(crate) fn sort(&mut self, sort: Sort) -> z3::Sort {
        let make = || match sort {
            Sort::BOOL => z3::Sort::bool(),
            _ => z3::Sort::uninterpreted(format!("s{}", sort.index()).into()),
        };
        self.sorts.entry(sort).or_insert_with(make).clone()
    }

    pub(crate) fn symbol(&mut self, pool: &Pool, symbol: Symbol) -> &FuncDecl {
        let info = pool.info(symbol);
        let domain: Vec<z3::Sort> = info.domain.iter().map(|&sort| self.sort(sort)).collect();
        let range = self.sort(info.range);
        self.symbols.entry(symbol).or_insert_with(|| {
            FuncDecl::new(
                format!("f{}", symbol.index()),
                &domain.iter().collect::<Vec<_>>(),
                &range,
            )
        })
    }

    fn formulas(&self, terms: &[Term]) -> Vec<Bool> {
        terms.iter().filter_map(|term| self.terms[term].as_bool()).collect()
    }

    /// Translates a term whose arguments are translated.
    fn translate(&mut self, pool: &Pool, term: Term) -> Dynamic {
        let args = pool.args(term);
        let values: Vec<Dynamic> = args.iter().map(|arg| self.terms[arg].clone()).collect();
        let asts: Vec<&dyn Ast> = values.iter().map(|value| value as &dyn Ast).collect();
        match pool.op(term) {
            Op::Const(value) => Bool::from_bool(value).into(),
            Op::Var(number) => {
                Dynamic::new_const(format!("v{number}"), &self.sort(pool.sort(term)))
            }
            Op::App(symbol) => self.symbol(pool, symbol).apply(&asts),
            Op::Not => self.formulas(args)[0].not().into(),
            Op::And => Bool::and(&self.formulas(args)).into(),
            Op::Or => Bool::or(&self.formulas(args)).into(),
            Op::Eq => values[0].eq(&values[1]).into(),
            Op::Ite => self.formulas(args)[0].ite(&values[1], &values[2]),
            Op::Bind(quantifier) => {
                let vars = &asts[..args.len() - 1];
                let body = self.formulas(&args[args.len() - 1..]);
                let is_forall = quantifier == Quantifier::Forall;
                let name = format!("q{}", term.index());
                // Weight 1, as in a script. With the crate's default of 0, an instance costs no
                // more than the terms that it came from, and matching loops flood the search.
                quantifier_const(is_forall, 1, &*name, &*name, vars, &[], &[], &body[0]).into()
            }
        }
    }

    /// Whether `fixed` and `tracked` are satisfiable together. The `seed` varies Z3's heuristics.
    pub fn check(
        &mut self,
        pool: &Pool,
        fixed: &[Term],
        tracked: &[Term],
        seed: u32,
        budget: &Budget,
    ) -> Result<Satisfiability, Stop> {
        prepare()?;
        let formulas = fixed.iter().chain(tracked).copied();
        let new = pool.subterms(formulas.clone().filter(|term| !self.terms.contains_key(term)));
        for &term in &new {
            let deepest = pool.args(term).iter().map(|arg| self.depths[arg]).max();
            self.depths.insert(term, 1 + deepest.unwrap_or(0));
        }
        let depth = formulas.map(|formula| self.depths[&formula]).max().unwrap_or(0);
        with_stack(depth, || {
            self.translate_all(pool, &new, budget)?;
            self.solve(fixed, tracked, seed, budget)
        })
    }

    /// Translates `terms`, each of which comes after its arguments.
    fn translate_all(&mut self, pool: &Pool, terms: &[Term], budget: &Budget) -> Result<(), Stop> {
        for &term in terms {
            if !self.terms.contains_key(&term) {
                budget.spend(50)?;
                let translated = self.translate(pool, term);
                self.terms.insert(term, translated);
            }
        }
        Ok(())
    }

    fn solve(
        &mut self,
        fixed: &[Term],
        tracked: &[Term],
        seed: u32,
        budget: &Budget,
    ) -> Result<Satisfiability, Stop> {
        let solver = Solver::new();
        if seed != 0 {
            let mut params = Params::new();
            params.set_u32("random_seed", seed);
            solver.set_params(&params);
        }
        self.formulas(fixed).iter().for_each(|formula| solver.assert(formula));
        let mut switches = Vec::new();
        for (index, formula) in self.formulas(tracked).iter().enumerate() {
            let switch = Bool::new_const(format!("t{index}"));
            solver.assert(switch.implies(formula));
            switches.push(switch);
        }
        let result = check(&solver, &switches, budget);
        self.last = Some(Checked { solver, switches });
        result
    }

    /// After an unsatisfiable check: for each tracked formula, whether the proof used it.
    pub fn core(&self) -> Vec<bool> {
        let Some(Checked { solver, switches }) = &self.last else { return Vec::new() };
        let core: oscsat_logic::Set<Bool> = solver.get_unsat_core().into_iter().collect();
        switches.iter().map(|switch| core.contains(switch)).collect()
    }
}
