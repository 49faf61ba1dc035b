//! Reading `Int` as an interval, and writing what was found there in the script's own terms.

use crate::{
    Abbreviation, Args, Interval, Map, Operator, Pool, Quantifier, Semantics, Symbol, Term,
};

impl Interval {
    /// What `<` obeys on it.
    pub fn semantics(self) -> Semantics {
        match (self.lower, self.upper) {
            (Some(_), Some(_)) => Semantics::Finite,
            (Some(_), None) => Semantics::Nat,
            (None, Some(_)) => Semantics::Upwf,
            (None, None) => Semantics::Standard,
        }
    }

    /// The literals which say that `term` lies in it; none unless that is an integer.
    pub fn guards(self, pool: &mut Pool, term: Term) -> Args {
        let mut guards = Args::new();
        if pool.is_int(pool.sort(term)) {
            guards.extend(self.lower.map(|lower| pool.at_most(lower, term)));
            guards.extend(self.upper.map(|upper| pool.at_most(term, upper)));
        }
        guards
    }

    /// That all of `terms` lie in it.
    pub fn holds(self, pool: &mut Pool, terms: &[Term]) -> Term {
        let guards: Args = terms.iter().flat_map(|&term| self.guards(pool, term)).collect();
        pool.and(guards)
    }

    /// The sentence that `function` never leads out of it.
    pub fn is_closed_under(self, pool: &mut Pool, function: Symbol) -> Term {
        let domain = pool.info(function).domain.clone();
        let variables: Args = domain.iter().map(|&sort| pool.var("x", sort)).collect();
        let value = pool.app(function, &variables);
        let premise = self.holds(pool, &variables);
        let conclusion = self.holds(pool, &[value]);
        let body = pool.implies(premise, conclusion);
        pool.forall(&variables, body)
    }

    /// Whether `atom` says that some term lies beyond an end.
    pub fn is_violation(self, pool: &Pool, atom: Term) -> bool {
        pool.operator_of(atom) == Some(Operator::Less)
            && (Some(pool.args(atom)[1]) == self.lower || Some(pool.args(atom)[0]) == self.upper)
    }
}

impl Pool {
    /// From now on, the quantifiers over `Int` range over `interval` only.
    pub fn set_interval(&mut self, interval: Interval) {
        self.interval = Some(interval);
    }

    /// What the quantifiers over `Int` range over, unless that is all integers.
    pub fn interval(&self) -> Option<Interval> {
        self.interval
    }

    /// Records what the symbol at the head of its name stands for.
    pub fn abbreviate(&mut self, abbreviation: Abbreviation) {
        let symbol = self.head(abbreviation.name);
        self.abbreviations.extend(symbol.map(|symbol| (symbol, abbreviation)));
    }

    /// What `symbol` stands for, if it is an abbreviation.
    pub fn abbreviation(&self, symbol: Symbol) -> Option<Abbreviation> {
        self.abbreviations.get(&symbol).copied()
    }

    /// `term` as it must be written in the script: with its abbreviations spelled out, and a guard
    /// on each quantifier that ranges over an interval.
    pub fn spelled_out(&mut self, term: Term) -> Term {
        let mut results = Map::default();
        for part in self.subterms([term]) {
            let mut args: Args = self.args(part).iter().map(|arg| results[arg]).collect();
            if let (Some((quantifier, ..)), Some(interval)) = (self.binder(part), self.interval)
                && let [variables @ .., body] = &mut args[..]
            {
                let guard = interval.holds(self, variables);
                *body = match quantifier {
                    Quantifier::Forall => self.implies(guard, *body),
                    Quantifier::Exists => self.and([guard, *body]),
                };
            }
            let result = match self.head(part).and_then(|symbol| self.abbreviation(symbol)) {
                Some(Abbreviation { name, body }) => {
                    self.substitute(body, &self.copy_args(name), &args)
                }
                None => self.rebuild(part, &args),
            };
            results.insert(part, result);
        }
        results[&term]
    }
}
