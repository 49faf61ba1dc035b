//! Takes formulas out of terms: `ite` on terms, Boolean arguments and Boolean variables.
//!
//! Afterwards an argument is a variable, an application, `true` or `false`. An atom with an open
//! choice in it is split into cases, because a name for the choice would be a new function and
//! could take the formula out of EPR or OSC. Closed choices, and those with too many cases, get a
//! name and a definition, which keeps the result linear.

use oscsat_budget::{Budget, Stop};

use crate::{Args, Map, Op, Pool, Quantifier, Sort, Term, deep};

/// The most cases that one term is split into.
const MAX_CASES: u64 = 256;
/// The most Boolean variables of one binder that are expanded; more stay variables.
const MAX_EXPANDED: usize = 4;

/// The state of the pass, shared by all assertions of a problem.
#[derive(Default)]
pub struct Lifter {
    formulas: Map<Term, Term>,
    terms: Map<Term, Term>,
    splits: Map<Term, Term>,
    cases: Map<Term, u64>,
    names: Map<Term, (Term, Term)>,
    definitions: Vec<Term>,
}

impl Lifter {
    /// An equisatisfiable formula without formulas inside terms.
    pub fn run(&mut self, pool: &mut Pool, formula: Term, budget: &Budget) -> Result<Term, Stop> {
        let lifted = self.formula(pool, formula, budget)?;
        if !self.definitions.is_empty() {
            // Each assertion carries the definitions that it needs, so any subset makes sense.
            self.formulas.clear();
            self.terms.clear();
        }
        Ok(pool.and(self.definitions.drain(..).chain([lifted])))
    }

    fn formula(&mut self, pool: &mut Pool, formula: Term, budget: &Budget) -> Result<Term, Stop> {
        if let Some(&done) = self.formulas.get(&formula) {
            return Ok(done);
        }
        pool.charge(budget)?;
        let result = match pool.op(formula) {
            Op::Const(_) | Op::Var(_) => formula,
            Op::App(_) => self.atom(pool, formula, budget)?,
            Op::Eq if pool.sort(pool.args(formula)[0]) != Sort::BOOL => {
                self.atom(pool, formula, budget)?
            }
            Op::Bind(quantifier) => self.binder(pool, quantifier, formula, budget)?,
            _ => {
                let args = pool.map_args(formula, |pool, arg| self.formula(pool, arg, budget))?;
                pool.rebuild(formula, &args)
            }
        };
        self.formulas.insert(formula, result);
        Ok(result)
    }

    fn binder(
        &mut self,
        pool: &mut Pool,
        quantifier: Quantifier,
        formula: Term,
        budget: &Budget,
    ) -> Result<Term, Stop> {
        let mut vars = pool.copy_args(formula);
        let mut body = vars.pop().unwrap_or(formula);
        let flags: Args = vars.iter().copied().filter(|&v| pool.sort(v) == Sort::BOOL).collect();
        // Only innermost binders are expanded, or nested ones would double at every level.
        if flags.len() <= MAX_EXPANDED && !pool.is_quantified(body) {
            let op = if quantifier == Quantifier::Forall { Op::And } else { Op::Or };
            for flag in flags {
                let cases = [Term::TRUE, Term::FALSE].map(|v| pool.substitute(body, &[flag], &[v]));
                body = pool.junction(op, cases);
            }
        }
        let body = deep(|| self.formula(pool, body, budget))?;
        Ok(pool.bind(quantifier, &vars, body))
    }

    fn atom(&mut self, pool: &mut Pool, atom: Term, budget: &Budget) -> Result<Term, Stop> {
        let atom = self.application(pool, atom, budget)?;
        self.split(pool, atom, budget)
    }

    /// Lifts the arguments of `term`, naming those whose cases would multiply past the limit.
    fn application(&mut self, pool: &mut Pool, term: Term, budget: &Budget) -> Result<Term, Stop> {
        let mut args = pool.map_args(term, |pool, arg| self.term(pool, arg, budget))?;
        let mut cases = 1;
        for arg in &mut args {
            if cases * self.cases(*arg) > MAX_CASES {
                *arg = self.name(pool, *arg, budget)?;
            }
            cases *= self.cases(*arg);
        }
        Ok(self.rebuild(pool, term, &args))
    }

    /// Rebuilds an application or equation, and counts its cases.
    fn rebuild(&mut self, pool: &mut Pool, term: Term, args: &[Term]) -> Term {
        let result = pool.rebuild(term, args);
        let cases = args.iter().map(|&arg| self.cases(arg)).product();
        if cases > 1 && pool.op(result) == pool.op(term) {
            self.cases.insert(result, cases);
        }
        result
    }

    fn cases(&self, term: Term) -> u64 {
        self.cases.get(&term).copied().unwrap_or(1)
    }

    fn term(&mut self, pool: &mut Pool, term: Term, budget: &Budget) -> Result<Term, Stop> {
        if pool.args(term).is_empty() {
            return Ok(term);
        }
        if let Some(&done) = self.terms.get(&term) {
            return Ok(done);
        }
        pool.charge(budget)?;
        let result = if pool.sort(term) == Sort::BOOL {
            self.choice(pool, [term, Term::TRUE, Term::FALSE], budget)?
        } else if let (Op::Ite, &[condition, then, otherwise]) = (pool.op(term), pool.args(term)) {
            self.choice(pool, [condition, then, otherwise], budget)?
        } else {
            self.application(pool, term, budget)?
        };
        self.terms.insert(term, result);
        Ok(result)
    }

    fn choice(&mut self, pool: &mut Pool, parts: [Term; 3], budget: &Budget) -> Result<Term, Stop> {
        let condition = deep(|| self.formula(pool, parts[0], budget))?;
        let then = deep(|| self.term(pool, parts[1], budget))?;
        let otherwise = deep(|| self.term(pool, parts[2], budget))?;
        let choice = pool.ite(condition, then, otherwise);
        if choice == then || choice == otherwise {
            return Ok(choice);
        }
        let cases = self.cases(then) + self.cases(otherwise);
        self.cases.insert(choice, cases);
        if pool.is_closed(choice) || cases > MAX_CASES {
            return self.name(pool, choice, budget);
        }
        Ok(choice)
    }

    fn name(&mut self, pool: &mut Pool, term: Term, budget: &Budget) -> Result<Term, Stop> {
        if !self.names.contains_key(&term) {
            let free = Args::from_slice(pool.free(term));
            let name = pool.fresh_app("ite", &free, pool.sort(term));
            let equation = pool.eq(name, term);
            let definition = self.split(pool, equation, budget)?;
            self.names.insert(term, (name, pool.closure(definition)));
        }
        let (name, definition) = self.names[&term];
        self.definitions.push(definition);
        Ok(name)
    }

    /// `atom[ite(c, a, b)]` becomes `ite(c, atom[a], atom[b])`.
    fn split(&mut self, pool: &mut Pool, atom: Term, budget: &Budget) -> Result<Term, Stop> {
        let Some(choice) = self.first_choice(pool, atom) else { return Ok(atom) };
        if let Some(&done) = self.splits.get(&atom) {
            return Ok(done);
        }
        pool.charge(budget)?;
        let parts = pool.copy_args(choice);
        let mut cases = [parts[1], parts[2]];
        for case in &mut cases {
            let branch = self.choose(pool, atom, choice, *case);
            *case = deep(|| self.split(pool, branch, budget))?;
        }
        let result = pool.ite(parts[0], cases[0], cases[1]);
        self.splits.insert(atom, result);
        Ok(result)
    }

    fn first_choice(&self, pool: &Pool, atom: Term) -> Option<Term> {
        let mut term = atom;
        while matches!(pool.op(term), Op::App(_) | Op::Eq) {
            term = *pool.args(term).iter().find(|&&arg| self.cases(arg) > 1)?;
        }
        (term != atom).then_some(term)
    }

    /// `term` with `choice` replaced by `branch`, outside the conditions of other choices.
    fn choose(&mut self, pool: &mut Pool, term: Term, choice: Term, branch: Term) -> Term {
        if term == choice {
            return branch;
        }
        if pool.op(term) == Op::Ite {
            return term;
        }
        let mut args = pool.copy_args(term);
        for arg in &mut args {
            if self.cases(*arg) > 1 {
                *arg = deep(|| self.choose(pool, *arg, choice, branch));
            }
        }
        self.rebuild(pool, term, &args)
    }
}
