//! Skolemization, in which each function takes just the variables free in its formula.

use oscsat_budget::{Budget, Stop};

use crate::{Args, Entailment, Map, Pool, Quantifier, Symbol, Term, Warrant, deep};

/// The state of the pass, shared by all formulas of a problem.
#[derive(Default)]
pub struct Skolemizer {
    memo: Map<Term, Term>,
}

impl Skolemizer {
    /// An equisatisfiable universal formula, for a formula in negation normal form.
    ///
    /// It works from the top, so an inner witness never takes an outer witness as an argument.
    pub fn run(&mut self, pool: &mut Pool, formula: Term, budget: &Budget) -> Result<Term, Stop> {
        if !pool.is_quantified(formula) {
            return Ok(formula);
        }
        if let Some(&done) = self.memo.get(&formula) {
            return Ok(done);
        }
        pool.charge(budget)?;
        let result = if let Some((Quantifier::Exists, ..)) = pool.binder(formula) {
            let before = pool.size();
            let (_, body) = pool.witness(formula);
            budget.spend(8 * (pool.size() - before))?;
            let result = deep(|| self.run(pool, body, budget))?;
            pool.note_chain([formula, body, result]);
            result
        } else {
            let args = pool.map_args(formula, |pool, arg| self.run(pool, arg, budget))?;
            pool.weaken(formula, &args)
        };
        self.memo.insert(formula, result);
        Ok(result)
    }
}

impl Pool {
    /// The Skolem terms made for `var`: good first guesses when evaluating its quantifier.
    pub fn witnesses_of(&self, var: Term) -> &[Term] {
        self.witnesses.get(&var).map_or(&[], |terms| terms)
    }

    /// Whether `term` is an application of a Skolem symbol.
    pub fn is_witness(&self, term: Term) -> bool {
        self.head(term).and_then(|symbol| self.existential_of(symbol)).is_some()
    }

    /// The formula that a Skolem symbol was made for. Its free variables are the symbol's
    /// arguments.
    pub fn existential_of(&self, symbol: Symbol) -> Option<Term> {
        self.existentials.get(&symbol).copied()
    }

    /// New Skolem terms for the variables of the existential `formula`, and its body about them.
    pub fn witness(&mut self, formula: Term) -> (Args, Term) {
        let Some((Quantifier::Exists, vars, body)) = self.binder(formula) else {
            return (Args::new(), formula);
        };
        let vars = Args::from_slice(vars);
        let free = Args::from_slice(self.free(formula));
        let mut witnesses = Args::new();
        for &var in &vars {
            let stem = self.name(var).to_owned();
            let witness = self.fresh_app(&stem, &free, self.sort(var));
            self.witnesses.entry(var).or_default().push(witness);
            self.existentials.extend(self.head(witness).map(|symbol| (symbol, formula)));
            witnesses.push(witness);
        }
        let body = self.substitute(body, &vars, &witnesses);
        self.note(Entailment::new(formula, body), Warrant::Witness(witnesses.clone()));
        (witnesses, body)
    }
}
